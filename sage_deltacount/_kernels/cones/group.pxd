cdef class Group:
    cdef int dimension
    cdef u64 index
    cdef vector[u64] primes
    cdef vector[int] part_starts  # the basis for primes[k] is numbered part_starts[k]:part_starts[k + 1]
    cdef vector[u64] basis, basis_orders, rows

    cdef int decompose(self, Cone* cone) except -1 nogil
    cdef u64 take_generator(self, u64 prime, u64 power) except 0 nogil
