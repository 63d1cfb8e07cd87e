"""How a loop without the GIL learns that its time is up or that the user wants it to stop."""

import threading
from concurrent.futures import CancelledError
from contextlib import contextmanager

from cpython.exc cimport PyErr_CheckSignals
from libc.math cimport INFINITY
from posix.time cimport CLOCK_MONOTONIC, clock_gettime, timespec

cdef double SECONDS_BETWEEN_SIGNAL_CHECKS = 0.02


cdef double now() noexcept nogil:
    cdef timespec time
    clock_gettime(CLOCK_MONOTONIC, &time)
    return time.tv_sec + 1e-9 * time.tv_nsec


class OutOfPatience(Exception):
    """A loop ran past the time that :func:`patience` allows."""


_this_thread = threading.local()


@contextmanager
def patience(double seconds):
    """Let the loops that this thread starts within the block raise once this time has passed."""
    before = getattr(_this_thread, "patience_ends", INFINITY)
    _this_thread.patience_ends = min(before, now() + seconds)
    try:
        yield
    finally:
        _this_thread.patience_ends = before


cdef class Clock:
    """
    A time slice, for the thread that made it. Once it has ``expired``, a loop hands back
    its remaining work where it can.

    Ctrl-C, Sage's ``alarm`` and :meth:`cancel` do not wait for such a place: they raise from
    the next ``tick``.
    """

    def __cinit__(self, double seconds=INFINITY):
        cdef double start = now()
        self.gets_signals = threading.get_ident() == threading.main_thread().ident
        self.cancelled.store(0)
        self.hurried.store(0)
        self.deadline = start + seconds
        self.patience_ends = _this_thread.__dict__.get("patience_ends", INFINITY)
        self.next_signal_check = start + SECONDS_BETWEEN_SIGNAL_CHECKS
        self.expired = seconds <= 0

    def report(self, double work):
        """Do as ``tick`` does, for a long loop in Python."""
        tick(self, work)

    def hurry(self):
        """Let the clock expire now, from any thread."""
        self.hurried.store(1)

    def cancel(self):
        """Stop, from any thread, the loop that uses this clock."""
        self.cancelled.store(1)

    cdef int read(self) except -1 nogil:
        cdef double time = now()
        self.work = 0
        self.expired = time >= self.deadline or self.hurried.load()
        if (
            self.cancelled.load()
            or time > self.patience_ends
            or (self.gets_signals and time > self.next_signal_check)
        ):
            self.next_signal_check = time + SECONDS_BETWEEN_SIGNAL_CHECKS
            self.raise_interrupts()
        return 0

    cdef int raise_interrupts(self) except -1 with gil:
        if self.cancelled.load():
            raise CancelledError
        if now() > self.patience_ends:
            raise OutOfPatience
        return PyErr_CheckSignals()
