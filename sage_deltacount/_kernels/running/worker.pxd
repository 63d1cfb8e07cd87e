cdef class Worker:
    cdef list tasks
    cdef double work_done

    cdef int hand_back_range(self, tuple task, first, last) except -1


cdef int raise_full() except -1 with gil
