@cython.final
cdef class ConeSeries:
    cdef Moduli* moduli
    cdef int blocks, dimension, length
    cdef vector[Lanes] weights       # the W_i, for each block
    cdef const int* copies           # if not NULL: how many equal W_i each stands for in power sums
    cdef vector[Lanes] product       # of the 2 W_i, for each block
    cdef vector[Lanes] coefficients  # `length` terms of A, for each block
    cdef vector[Lanes] squares, powers_of_two, scratch

    cdef int set_weights(self, Int* weights, Clock clock) except -1 nogil
    cdef void clear(self) noexcept nogil
    cdef void set_constant(self, Int* value) noexcept nogil
    cdef int add(self, vector[int]* poles, vector[int]* regular, Lanes* sums, Clock clock) except -1 nogil


cdef ConeSeries new_series(Moduli* moduli, int dimension, int degree)
cdef int raise_vanishing(bint modulo_a_prime) except -1 with gil
