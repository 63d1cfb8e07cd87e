@cython.final
cdef class Clock:
    cdef readonly bint expired
    cdef bint gets_signals
    cdef Clock leader
    cdef object __weakref__
    cdef atomic[int] cancelled, hurried
    cdef double work, budget, deadline, patience_ends, next_signal_check

    cdef int read(self) except -1 nogil
    cdef int raise_interrupts(self) except -1 with gil


cdef inline int tick(Clock clock, double work) except -1 nogil:
    """Report work, in rough nanoseconds. Raises if the job was interrupted."""
    clock.work += work
    return clock.read() if clock.work > 5000 else 0
