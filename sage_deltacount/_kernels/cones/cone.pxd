from libcpp.vector cimport vector

from ..arithmetic.integer cimport Int
from ..linear.tableau cimport Tableau


# The simple cone B x <= rhs / denominator, without B itself. The tableau's det is its index. Its
# first rows are index * w for each linear form c, where w = B^-T c. The others, divided by the
# index, generate the row lattice of B^-1 modulo Z^d: the characters. Column 0 is unused.
cdef struct Cone:
    Tableau tableau
    vector[Int] rhs
    Int denominator
    int forms
    bint has_basis  # the characters' rows are a basis of that lattice, as they are in a child
    int sign        # with which it is counted
    double weight   # its part of the estimated cost of the job, for the progress bar


cdef int read_cone(Cone* cone, tuple data) except -1
cdef tuple write_cone(Cone* cone)
cdef int apex_denominator(Int* out, Cone* cone) except -1 nogil
