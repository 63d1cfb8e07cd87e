@cython.final
cdef class Parallelepiped(Group):
    cdef vector[u64] steps, orders  # the generators of the cyclic factors, the largest first
    cdef vector[u64] origin, rests
    cdef vector[Int] exact_rests

    cdef int take_up(self, Cone* cone) except -1 nogil
    cdef int set_corner(self, Int* corner) except -1 nogil
    cdef int start_run(self, u64 first, u64 last) except -1 nogil
    cdef int add_heights(self, u64* tally, int* heights, int at_corner, int count) except -1 nogil
    cdef int list_values(self, Int* out, Int* weights, int count) except -1 nogil


cdef extern from "arithmetic/vectors.h" namespace "deltacount" nogil:
    const int RUN_LANES, LONGEST_RUN
    void tally_heights(u64* tally, int count, int height, int rise, const u64* starts, const u64* steps,
                       const int* weights, int size, int modulus)
