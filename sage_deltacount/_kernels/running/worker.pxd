cdef class Worker:
    cdef list tasks
    cdef double work_done
