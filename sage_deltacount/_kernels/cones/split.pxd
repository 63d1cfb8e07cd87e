@cython.final
cdef class Splitter:
    cdef int dimension
    cdef double cone_cost, character_cost, split_cost, shrink_bits
    cdef vector[double] cost_by_bits
    cdef vector[Int] new_values

    cdef double sum_cost(self, double bits) noexcept nogil
    cdef double interpolate(self, double bits) noexcept nogil
    cdef double cost(self, Int* index) except -1 nogil
    cdef bint might_pay(self, Int* index) noexcept nogil
    cdef double choose_row(self, Cone* cone) except -1 nogil
    cdef int split(self, Cone* cone, vector[Cone]* children, Clock clock) except -1 nogil
