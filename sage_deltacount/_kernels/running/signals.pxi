"""The system's handlers of signals, which Python's module ``signal`` does not see if C code set them."""


cdef extern from "Python.h":
    void PyErr_SetInterrupt() noexcept nogil

cdef volatile int held = 0


cdef void note_signal(int number) noexcept nogil:
    global held
    held = number
    PyErr_SetInterrupt()


def take_held():
    """Return the number of the signal that is held back, or 0, and forget it."""
    global held
    number, held = held, 0
    return number


# cysignals.pysignals saves handlers too, but cannot be imported in a side thread or under faulthandler.
cdef class SystemHandler:
    """The handler that a signal has now."""

    cdef readonly int number
    cdef sigaction_t action

    def __cinit__(self, int number):
        self.number = number
        sigaction(number, NULL, &self.action)

    def is_other_than(self, SystemHandler other):
        """Return whether this is a function, and not the other's."""
        return self.action.sa_handler not in (SIG_DFL, SIG_IGN, other.action.sa_handler)

    def hold(self):
        """From now on only note the signal, and have Python call its handler of SIGINT when it can."""
        cdef sigaction_t noting = self.action
        noting.sa_handler = note_signal
        noting.sa_flags = 0
        sigaction(self.number, &noting, NULL)

    def restore(self):
        sigaction(self.number, &self.action, NULL)
