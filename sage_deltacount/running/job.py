"""Work that can be estimated, paused and resumed."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Generator
from concurrent.futures import Executor
from time import perf_counter
from types import GeneratorType
from typing import Any, Protocol

from .._kernels.running import Clock

Task = tuple[Any, ...]
# The tasks that are left, the work done, and the findings.
Outcome = tuple[list[Task], float, Any]

# A job's speed is believed once it has run this long.
_SECONDS_TO_MEASURE = 0.0007
_LONGEST_STEP, _SECONDS_OF_FEW_PROBES = 0.5, 0.002
_NS_A_STEP = 2e4  # of a routine, for the clock that looks at signals and memory


class Driver(Protocol):
    """What a job needs of the ``Runner``."""

    threads: int
    executor: Executor | None

    def advance(self, job: "Job", seconds: float) -> bool: ...

    def run_tasks(self, job: "TaskJob", seconds: float) -> None: ...

    def show_progress(self) -> None: ...


class Job(ABC):
    """
    One method at work on one question.

    ``work`` and ``work_done`` are in the method's own unit. ``seconds`` is the estimate for one
    thread, and ``basis`` what it rests on, in words: nothing until there is an estimate.
    """

    algorithm: str
    basis = ""
    seconds = 0.0
    is_lower_bound = False
    is_finished = False  # by making the estimate
    replaces: "Job | None" = None  # a job of the same race that is known to be slower
    work = 1.0
    work_done = 0.0
    spent = 0.0

    def estimate(self, seconds: float) -> None:  # noqa: B027
        """Make or improve the estimate, in about this much time."""

    def reconsider(self, seconds: float) -> None:  # noqa: B027
        """Look for a better way to do the job, until that has taken this long in all."""

    def seconds_left(self) -> float:
        """Return the best guess, which grows with the time spent once the estimate is overrun."""
        fraction = self.work_done / self.work
        if fraction > 1 or self.is_lower_bound:
            return max(self.spent * min(max(fraction, 2), 4), self.seconds - self.spent, 1e-6)
        total = self.spent / fraction if self.spent > _SECONDS_TO_MEASURE and fraction > 0 else self.seconds
        return max(total - self.spent, self.spent / 4, 1e-6)

    def best_case(self) -> float:
        """Return an optimistic estimate of the seconds that are left."""
        return self.seconds_left()

    def least_seconds(self) -> float:
        """Return how long ``advance`` will take at least."""
        return 0.0

    def leader(self) -> "Job":
        """Return the job whose method is expected to give the result."""
        return self

    @abstractmethod
    def advance(self, runner: Driver, seconds: float) -> bool:
        """Work for about this long, and return whether the job is done."""

    @abstractmethod
    def result(self) -> Any:
        """Return the result of a job that is done."""


class KnownResult(Job):
    """A job that is done when it is made."""

    def __init__(self, algorithm: str, basis: str, result: Any) -> None:
        self.algorithm, self.basis, self._result = algorithm, basis, result

    def advance(self, runner: Driver, seconds: float) -> bool:
        return True

    def result(self) -> Any:
        return self._result


class StepJob(Job):
    """
    Work of unknown length, in this thread. ``step`` takes seconds, and returns whether it is done.

    What is left, with all that follows it, is taken to be ``growth`` times the time so far.
    """

    is_lower_bound = True

    def __init__(self, step: Callable[[float], bool], basis: str, growth: float = 4) -> None:
        self._step, self.basis, self._growth = step, basis, growth

    def estimate(self, seconds: float) -> None:
        start = perf_counter()
        self.is_finished = self._step(seconds)
        self.seconds += perf_counter() - start

    def seconds_left(self) -> float:
        return self._growth * self.seconds + 1e-6

    def advance(self, runner: Driver, seconds: float) -> bool:
        self.estimate(min(seconds, _LONGEST_STEP))
        return self.is_finished

    def result(self) -> None:
        return None


Stages = Generator[Job, Any, Any]


class StagedJob(Job):
    """A job made of others, one after the other. Its generator yields each, and is sent its result."""

    def __init__(self, stages: Stages) -> None:
        self._stages = stages
        self.stage: Job | None = None
        self._result: Any = None
        self._go_on(None)

    def _go_on(self, result: Any) -> None:
        try:
            self.stage = self._stages.send(result)
        except StopIteration as end:
            self.stage, self._result = None, end.value

    def seconds_after_stage(self) -> float:
        """Estimate the stages to come."""
        return 0.0

    def estimate(self, seconds: float) -> None:
        start = perf_counter()
        while self.stage is not None:
            self.stage.estimate(seconds)
            if not self.stage.is_finished:
                break
            self._go_on(self.stage.result())
            self.spent, start = self.spent + perf_counter() - start, perf_counter()
        else:
            self.basis, self.seconds, self.is_lower_bound = self.basis or "no work is left", self.spent, False
            return
        self.basis, self.is_lower_bound = self.stage.basis, self.stage.is_lower_bound
        self.seconds = self.spent - self.stage.spent + self.stage.seconds + self.seconds_after_stage()

    def seconds_left(self) -> float:
        return self.stage.seconds_left() + self.seconds_after_stage() if self.stage else 1e-6

    def advance(self, runner: Driver, seconds: float) -> bool:
        deadline = perf_counter() + seconds
        while self.stage is not None:
            if not runner.advance(self.stage, deadline - perf_counter()):
                return False
            self._go_on(self.stage.result())
            if self.basis:
                self.estimate(0)
            if perf_counter() > deadline:
                break
        return self.stage is None

    def result(self) -> Any:
        return self._result


# It yields a job or other steps, and is sent their result; or else the rough seconds of what it does next.
Steps = Generator[Any, Any, Any]


class Routine(Job):
    """
    Work of unknown length, written as steps. What is left is taken to be ``growth`` times the time so far.

    ``price`` adds up the seconds that the steps have announced.
    """

    is_lower_bound = True
    price, pauses_at_prices = 0.0, False

    def __init__(self, steps: Steps, algorithm: str = "planning", basis: str = "", growth: float = 1) -> None:
        self._stack, self.algorithm, self.basis, self._growth = [steps], algorithm, basis, growth
        self._job: Job | None = None
        self._value: Any = None

    def seconds_left(self) -> float:
        if not self.basis and self._job is not None:
            return self._job.seconds_left()
        return self._growth * self.spent + 1e-5

    def least_seconds(self) -> float:
        return 0.0 if self._job is None else self._job.least_seconds()

    def leader(self) -> Job:
        return self if self.basis or self._job is None else self._job.leader()

    def advance(self, runner: Driver, seconds: float) -> bool:
        deadline, clock = perf_counter() + seconds, Clock()
        while self._stack:
            while self._job is not None:
                if runner.advance(self._job, deadline - perf_counter()):
                    self._value, self._job = self._job.result(), None
                # A routine that only waits for one job ends with it.
                if perf_counter() > deadline and (self._job is not None or self.basis):
                    return False
            try:
                step, self._value = self._stack[-1].send(self._value), None
            except StopIteration as end:
                self._value = end.value
                self._stack.pop()
                continue
            clock.report(_NS_A_STEP)
            if isinstance(step, Job):
                self._job = step
            elif isinstance(step, GeneratorType):
                self._stack.append(step)
            else:
                self.price += step
                if self.pauses_at_prices or perf_counter() > deadline:
                    return False
        return True

    def result(self) -> Any:
        return self._value


class Problem(Protocol):
    """The plain data that all tasks of a job share."""

    def worker(self) -> Any:
        """Return a kernel object, whose ``run(tasks, clock)`` returns an outcome."""


class TaskJob(Job):
    """A job made of tasks that can run anywhere, in any order."""

    paths = 0
    can_travel = True  # to an executor

    def estimate(self, seconds: float) -> None:
        start = perf_counter()
        while True:
            self.probe(max(4, min(self.paths, 10**6)), Clock(seconds - (perf_counter() - start)))
            # A job that will soon be over gets few probes. Others use their time: few probes estimate low.
            if perf_counter() - start >= min(
                seconds, max(self.seconds / 20, seconds - _SECONDS_OF_FEW_PROBES)
            ):
                return

    @abstractmethod
    def probe(self, paths: int, clock: Any) -> None:
        """Follow up to this many more random paths, and update the estimate from all so far."""

    def start(self, problem: Problem, *tasks: Task) -> None:
        self.problem = problem
        self.batches = [list(tasks)]
        self.away: dict[Any, list[Task]] = {}  # the batches that an executor has
        self.idle_workers: list[Any] = []
        self.work_done = 0.0

    def worker(self) -> Any:
        """Return a worker that is not in use. Workers are kept for their caches."""
        if not self.idle_workers:
            self.idle_workers.append(self.problem.worker())
        return self.idle_workers[-1]

    def advance(self, runner: Driver, seconds: float) -> bool:
        runner.run_tasks(self, seconds)
        return self.is_done()

    def has_answer(self) -> bool:
        """Return whether the tasks that are left are not needed."""
        return False

    def is_done(self) -> bool:
        return not (self.batches or self.away) or self.has_answer()

    def take_batches(self, most: int) -> list[list[Task]]:
        """Give up to this many batches away, for an executor."""
        tasks, self.batches = [task for batch in self.batches for task in batch], []
        return [tasks[share::most] for share in range(min(most, len(tasks)))]

    def absorb(self, outcome: Outcome, shares: int) -> None:
        """Take in an outcome, and deal the tasks that follow from it into this many batches."""
        left, work, findings = outcome
        self.work_done += work
        tasks = left + self.record(findings)
        self.batches += [tasks[share::shares] for share in range(min(shares, len(tasks)))]

    @abstractmethod
    def record(self, findings: Any) -> list[Task]:
        """Add the findings to the result, and return any tasks that they call for."""
