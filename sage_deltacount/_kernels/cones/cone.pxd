# A basis of d integer vectors, known only by how other things relate to it. The tableau's det is its
# index, and each row is the index times the coordinates of a vector. The first rows are `carried`
# along, and the others generate the lattice modulo the basis. Column 0 is unused.
#
# For the simple cone B x <= b(p), the basis is the rows of B. The carried rows are W = index B^-T c for
# each form c, the others are the characters, and b(p) is the sum of p_j values[j] / denominator.
# For a cone given by its edges, see ``triangulation/simplex.pxi``.
cdef struct Cone:
    Tableau tableau
    vector[Int] values  # of some linear functions on the basis, d for each
    Int denominator     # of the values
    vector[Int] walls   # the cone counts only at the p with w.p + w_0 > 0, for each row (*w, w_0)
    int carried
    bint has_basis      # the last rows are a basis of the lattice, as they are in a child
    int sign            # with which it is counted
    double weight       # its part of the estimated cost of the job


cdef int read_cone(Cone* cone, tuple data) except -1
cdef tuple write_cone(Cone* cone)
cdef void take_last(Cone* cone, vector[Cone]* cones) noexcept nogil
cdef int apex_denominator(Int* out, Cone* cone, int parameter) except -1 nogil
