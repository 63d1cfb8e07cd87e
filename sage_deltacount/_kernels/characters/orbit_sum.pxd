cimport cython
from libcpp.vector cimport vector

from ..running.clock cimport Clock
from ..arithmetic.field cimport Lanes
from .group cimport Orbit
from ..arithmetic.integer cimport u64
from ..arithmetic.primes cimport Block


@cython.final
cdef class OrbitSum:
    cdef Orbit* orbit
    cdef int length
    cdef u64 first, last
    cdef vector[Lanes] halves, scratch, taylor, power_sums
    cdef vector[u64] exponents
    cdef vector[int] members, class_starts, places
    cdef vector[char] wanted

    cdef int prepare(self, Orbit* orbit, int length) except -1 nogil
    cdef bint uses_table(self) noexcept nogil
    cdef double multiplications(self) noexcept nogil
    cdef int evaluate(self, Lanes* out, Block* block, Lanes* weights, Clock clock) except -1 nogil
    cdef int sum_by_logarithms(self, Block* block, Lanes* weights, Clock clock) except -1 nogil
    cdef int sum_by_fractions(self, Block* block, Lanes* weights, Clock clock) except -1 nogil
    cdef int mark_units(self, u64 first, u64 stride, int count) except -1 nogil
