"""How a loop without the GIL learns that its time or memory is up, or that the user wants it to stop."""

cdef double SECONDS_BETWEEN_SIGNAL_CHECKS = 0.02


cdef double now() noexcept nogil:
    cdef timespec time
    clock_gettime(CLOCK_MONOTONIC, &time)
    return time.tv_sec + 1e-9 * time.tv_nsec


class OutOfPatience(Exception):
    """A loop ran past the time that :func:`patience` allows."""


class Full(MemoryError):
    """A kernel needs more memory than it was allowed."""


_this_thread = threading.local()

# Estimates refuse most work that is too large before it starts. For the rest, such as numbers that grow,
# the clocks look at what the process has gained since a public call began.
cdef int calls = 0
cdef double next_look = INFINITY, at_start = 0, at_refusal = 0
cdef object allowance, unanswered
# Kernels with a budget of their own may use all of it, and Sage's pages are touched besides.
cdef double TOLERANCE = 1.125, SPARE_BYTES = 2 ** 25


def begin_call(memory_allowed):
    global calls, next_look, at_start, at_refusal, allowance
    calls, allowance, at_start, at_refusal = calls + 1, memory_allowed, 0, 0
    next_look = min(next_look, now() + SECONDS_BETWEEN_SIGNAL_CHECKS)


def insist_on(interrupt):
    """Let the main thread's clocks raise this again, in case Python drops it. None ends that."""
    global unanswered
    unanswered = interrupt


def end_call():
    global calls, next_look
    calls -= 1
    if calls <= 0:
        calls, next_look = 0, INFINITY


cdef double resident_bytes() except -1:
    try:
        with open("/proc/self/statm", "rb") as usage:
            return int(usage.read().split()[1]) * resource.getpagesize()
    except OSError:  # the peak can only hide growth
        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)


cdef int look_at_memory() except -1:
    global next_look, at_start, at_refusal
    next_look = now() + SECONDS_BETWEEN_SIGNAL_CHECKS
    cdef double size = resident_bytes()
    at_start = at_start or size
    # What a refused job has freed may stay with the process, and is its rival's to use.
    if size > max(at_start + calls * TOLERANCE * allowance() + SPARE_BYTES, at_refusal):
        at_refusal = size
        raise Full
    return 0


@contextmanager
def patience(double seconds):
    """Let the loops that this thread starts within the block raise once this time has passed."""
    before = getattr(_this_thread, "patience_ends", INFINITY)
    _this_thread.patience_ends = min(before, now() + seconds)
    try:
        yield
    finally:
        _this_thread.patience_ends = before


@contextmanager
def cancelled_with(Clock leader):
    """Let the loops that this thread starts within the block raise once that clock is cancelled."""
    before, _this_thread.leader = getattr(_this_thread, "leader", None), leader
    try:
        yield
    finally:
        _this_thread.leader = before


cdef class Clock:
    """
    A time slice, for the thread that made it. Once it has ``expired``, a loop hands back
    its remaining work where it can. It also expires after a ``budget`` of reported work, which
    does not depend on the machine.

    Ctrl-C, Sage's ``alarm`` and :meth:`cancel` do not wait for such a place: they raise from
    the next ``tick``.
    """

    def __cinit__(self, double seconds=INFINITY, double budget=INFINITY):
        cdef double start = now()
        self.gets_signals = threading.get_ident() == threading.main_thread().ident
        self.cancelled.store(0)
        self.hurried.store(0)
        self.deadline, self.budget = start + seconds, budget
        self.patience_ends = _this_thread.__dict__.get("patience_ends", INFINITY)
        self.leader = _this_thread.__dict__.get("leader")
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
        self.budget, self.work = self.budget - self.work, 0
        if self.leader is not None and self.leader.cancelled.load():
            self.cancelled.store(1)
        self.expired = time >= self.deadline or self.budget <= 0 or self.hurried.load()
        if (
            self.cancelled.load()
            or time > min(self.patience_ends, next_look)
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
        if now() > next_look:
            look_at_memory()
        if self.gets_signals and unanswered is not None:
            raise unanswered
        return PyErr_CheckSignals()
