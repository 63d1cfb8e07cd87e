@cython.final
cdef class ByLogarithms:
    cdef vector[int] members, group_starts  # the generators with equal exponents, group after group
    cdef vector[int] powers                 # the exponent of the present character on each generator
    cdef vector[u64] keys
    cdef vector[Lanes] power_sums, scratch
    cdef vector[char] is_unit

    cdef int group_generators(self, HalfOrbit* half) except -1 nogil
    cdef int find_sums(
        self, Lanes* sums, HalfOrbit* half, Block* block, Lanes* weights, Clock clock
    ) except -1 nogil
