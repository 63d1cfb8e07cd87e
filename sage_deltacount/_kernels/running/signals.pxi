"""
Holding signals back in the system's handlers, each of which is replaced in one step.

Python's handlers are left alone: setting one also sets the system's, and a signal in between would be lost.
"""

cdef extern from "Python.h":
    int PyErr_SetInterruptEx(int number) noexcept nogil

cdef int[2] NUMBERS = [SIGINT, SIGALRM]
cdef sigaction_t[2] replaced
cdef sig_atomic_t[2] held
cdef int messenger = 0


cdef void note_signal(int number) noexcept nogil:
    held[number != SIGINT] = True
    PyErr_SetInterruptEx(messenger)


def hold_signals(int number):
    """Only note Ctrl-C and alarms from now on, and have Python call its handler of this number when it can."""
    global messenger
    cdef sigaction_t action
    messenger = number
    for k in range(2):
        sigaction(NUMBERS[k], NULL, &action)
        if action.sa_handler not in (SIG_DFL, SIG_IGN, note_signal):
            replaced[k] = action
            action.sa_handler, action.sa_flags = note_signal, 0
            sigaction(NUMBERS[k], &action, NULL)


def release_signals():
    """Give the signals their handlers back, and run these for the signals that were noted."""
    cdef sigaction_t action
    for k in range(2):
        sigaction(NUMBERS[k], NULL, &action)
        if action.sa_handler == note_signal:  # or else the user's code has set a new one
            sigaction(NUMBERS[k], &replaced[k], NULL)
    for k in range(2):
        if held[k]:
            held[k] = False
            raise_(NUMBERS[k])
    PyErr_CheckSignals()
