"""The system's handler of a signal, which Python's module ``signal`` does not see if C code set it."""

from posix.signal cimport sigaction, sigaction_t


# cysignals.pysignals has this too, but cannot be imported in a side thread or under faulthandler.
cdef class SystemHandler:
    cdef int number
    cdef sigaction_t action

    def __cinit__(self, int number):
        self.number = number
        sigaction(number, NULL, &self.action)

    def restore(self):
        sigaction(self.number, &self.action, NULL)
