"""What every method offers the planner: a count that can be estimated, paused and resumed."""

from abc import ABC, abstractmethod
from time import perf_counter
from typing import TYPE_CHECKING, Any, Protocol

from .._kernels.running.clock import Clock

if TYPE_CHECKING:
    from .runner import Runner

Task = tuple[Any, ...]
# The tasks that are left, the work done, and the findings.
Outcome = tuple[list[Task], float, Any]


class Job(ABC):
    """
    One method at work on one polytope.

    ``work`` and ``work_done`` are in the method's own unit. ``seconds`` is the estimate for one
    thread, and ``basis`` what it rests on, in words: nothing until there is an estimate.
    """

    algorithm: str
    basis = ""
    seconds = 0.0
    work = 1.0
    work_done = 0.0
    spent = 0.0

    def estimate(self, seconds: float) -> None:  # noqa: B027
        """Make or improve the estimate, in about this much time."""

    def least_seconds(self) -> float:
        """Return how long ``advance`` will take at least."""
        return 0.0

    @abstractmethod
    def advance(self, runner: "Runner", seconds: float) -> bool:
        """Work for about this long, and return whether the job is done."""

    @abstractmethod
    def count(self) -> int:
        """Return the result of a job that is done."""


class Problem(Protocol):
    """The plain data that all tasks of a job share."""

    def worker(self) -> Any:
        """Return a kernel object, whose ``run(tasks, clock)`` returns an outcome."""


class TaskJob(Job):
    """A job made of tasks that can run anywhere, in any order."""

    paths = 0

    def estimate(self, seconds: float) -> None:
        start = perf_counter()
        while True:
            self.sample(max(4, min(self.paths, 10**6)), Clock(seconds - (perf_counter() - start)))
            # A job that will be over soon is not worth a good estimate.
            if perf_counter() - start >= min(seconds, self.seconds / 20):
                return

    @abstractmethod
    def sample(self, paths: int, clock: Any) -> None:
        """Follow up to this many more random paths, and update the estimate from all so far."""

    def start(self, problem: Problem, task: Task) -> None:
        self.problem = problem
        self.batches = [[task]]
        self.idle_workers: list[Any] = []
        self.work_done = 0.0

    def worker(self) -> Any:
        """Return a worker that is not in use. Workers are kept for their caches."""
        if not self.idle_workers:
            self.idle_workers.append(self.problem.worker())
        return self.idle_workers[-1]

    def advance(self, runner: "Runner", seconds: float) -> bool:
        runner.run_tasks(self, seconds)
        return self.is_done()

    def has_answer(self) -> bool:
        """Return whether the tasks that are left are not needed."""
        return False

    def is_done(self) -> bool:
        return not self.batches or self.has_answer()

    def absorb(self, outcome: Outcome, shares: int) -> None:
        """Take in an outcome, and deal the tasks that follow from it into this many batches."""
        tasks, work, findings = outcome
        self.work_done += work
        tasks += self.record(findings)
        self.batches += [tasks[share::shares] for share in range(min(shares, len(tasks)))]

    @abstractmethod
    def record(self, findings: Any) -> list[Task]:
        """Add the findings to the result, and return any tasks that they call for."""
