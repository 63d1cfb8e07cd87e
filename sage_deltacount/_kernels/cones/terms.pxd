cimport cython
from libcpp.vector cimport vector

from ..running.clock cimport Clock
from .cone cimport Cone
from ..arithmetic.field cimport Lanes
from ..characters.group cimport Orbit
from ..arithmetic.integer cimport Int, i64, u64
from ..arithmetic.primes cimport Block, Moduli


@cython.final
cdef class Terms:
    cdef Moduli* shared
    cdef int blocks, dimension, forms, degree, length
    cdef i64 first_dilation, dilations
    cdef vector[Lanes] totals, denominators

    cdef Cone* cone
    cdef Int period
    cdef i64 residues  # how many classes of dilations modulo the period there are
    cdef int form
    cdef i64 residue
    cdef Int* exact_weights
    cdef vector[Int] floors, multipliers
    cdef vector[u64] reduced_floors
    cdef vector[Lanes] weights, doubled, squares, factors, series, scratch
    cdef vector[int] everything

    cdef int use_primes(self, Moduli* shared) except -1
    cdef int start_cone(self, Cone* cone) except -1 nogil
    cdef int start_form(self, int form, Clock clock) except -1 nogil
    cdef int start_residue(self, i64 residue) except -1 nogil
    cdef int add_orbit(self, Orbit* orbit, Lanes* sums, int length, Clock clock) except -1 nogil
    cdef int finish_residue(self, Clock clock) except -1 nogil
    cdef list take_totals(self)
