@cython.final
cdef class ByFractions:
    cdef vector[Lanes] values, steps, taylor, fractions
    cdef vector[char] is_unit

    cdef int expand_exponentials(self, HalfOrbit* half, Block* block, Lanes* weights) except -1 nogil
    cdef int start_powers(self, HalfOrbit* half, Block* block, u64 power, u64 stride) except -1 nogil
    cdef int find_sums(
        self, Lanes* sums, HalfOrbit* half, Block* block, Lanes* weights, Clock clock
    ) except -1 nogil
