@cython.final
cdef class OrbitSum:
    cdef HalfOrbit half
    cdef ByLogarithms by_logarithms
    cdef ByFractions by_fractions
    cdef vector[Lanes] sums

    cdef int prepare(self, Orbit* orbit, int length) except -1 nogil
    cdef bint uses_table(self) noexcept nogil
    cdef double multiplications(self) noexcept nogil
    cdef int evaluate(self, Lanes* out, Block* block, Lanes* weights, Clock clock) except -1 nogil
