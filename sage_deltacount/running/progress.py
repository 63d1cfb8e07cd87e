"""The progress bar."""

import sys
from time import perf_counter
from typing import Any

from .job import Job

_QUIET_SECONDS = 2.0
_FORMAT = "{desc}: {percentage:3.0f}%|{bar}| {elapsed}{postfix}"


def _is_interactive() -> bool:
    if getattr(sys.modules.get("sage.doctest"), "DOCTEST_MODE", False):
        return False
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    return hasattr(shell, "kernel") or (sys.stderr is not None and sys.stderr.isatty())


def describe_seconds(seconds: float) -> str:
    """Return a duration in a fitting unit, to two digits."""
    if seconds >= 3.2e10:
        return "over 1000 years"
    units = (("years", 3.2e7), ("days", 86400), ("h", 3600), ("min", 60), ("s", 1), ("ms", 1e-3))
    name, size = next(((name, size) for name, size in units if seconds >= size), units[-1])
    return f"{float(f'{seconds / size:.2g}'):g} {name}"


class Progress:
    """A bar on standard error: at once if ``wanted``, and for None if a person has been waiting."""

    def __init__(self, wanted: bool | None) -> None:
        self._wanted = wanted
        self._start = self._due = self._job_start = perf_counter()
        self._bar: Any = None
        self._job: Job | None = None
        if wanted is None:
            self._due += _QUIET_SECONDS

    def follow(self, job: Job) -> None:
        self._job, self._job_start = job, perf_counter()

    def show(self, done: bool = False) -> None:
        now, job = perf_counter(), self._job
        if self._wanted is False or job is None or (now < self._due and not (done and self._bar is not None)):
            return
        self._due = now + 0.1
        if self._bar is None:
            self._wanted = self._wanted or _is_interactive()
            if not self._wanted:
                return
            self._open()
        leader, elapsed = job.leader(), now - self._job_start
        left = 0.0 if done else job.seconds_left()
        is_known = not done and leader.basis and not leader.is_lower_bound
        self._bar.set_description_str(getattr(leader, "algorithm", "planning"), refresh=False)
        self._bar.set_postfix_str(f"about {describe_seconds(left)} left" if is_known else "", refresh=False)
        self._bar.n = elapsed / (elapsed + left) if done or is_known else 0.0
        self._bar.refresh()

    def _open(self) -> None:
        from tqdm.auto import tqdm

        # Without this, tqdm starts a monitoring thread that outlives the count.
        bar_type = type("Bar", (tqdm,), {"monitor_interval": 0})
        self._bar = bar_type(total=1.0, leave=False, bar_format=_FORMAT)
        self._bar.start_t -= perf_counter() - self._start

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()
