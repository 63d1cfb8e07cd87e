"""Jobs that keep their state in memory, and so go to an executor whole."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from .job import Job, Outcome, Task, TaskJob
from .runner import Runner

# Work goes to an executor once it has taken this long here.
SECONDS_AT_HOME = 0.05
_FIRST_ALLOWANCE = 1.0
# A job may go on if it seems to end within this many allowances, and no longer. The manual states it.
_GRACE = 4


class _Recipe(NamedTuple):
    """
    The worker for whole jobs. A task has an allowance of seconds, and is handed back if that is too short.

    Another process cannot be called back, and a hopeless job must not keep a worker from its rivals.
    """

    make: Callable[[Any], Job]

    def worker(self) -> "_Recipe":
        return self

    def run(self, tasks: list[Task], clock: Any) -> Outcome:
        number, argument, allowance = tasks.pop()
        job = self.make(argument)
        with Runner(threads=1, progress=False) as runner:
            while not runner.advance(job, _FIRST_ALLOWANCE / 10):
                if job.spent > allowance and job.spent + job.seconds_left() > _GRACE * allowance:
                    return [*tasks, (number, argument, job.spent)], 0, {}
        return tasks, 1, {number: job.result()}


class WholeJobs(TaskJob):
    """The results of the jobs that ``make`` gives for the arguments, which start in that order."""

    def __init__(self, make: Callable[[Any], Job], arguments: Sequence[Any]) -> None:
        self._results: dict[int, Any] = {}
        self.work = max(len(arguments), 1)
        self.start(_Recipe(make), *[(*pair, _FIRST_ALLOWANCE) for pair in enumerate(arguments)])

    def take_batches(self, most: int) -> list[list[Task]]:
        """No task waits behind another. Each may take as long as the race has given them all so far."""
        tasks = sorted([task for batch in self.batches for task in batch], key=lambda task: task[0])
        self.batches = [[task] for task in tasks[most:]]
        return [
            [(number, argument, max(allowance, self.spent))] for number, argument, allowance in tasks[:most]
        ]

    def probe(self, paths: int, clock: Any) -> None:
        """The job that sends these has the estimate."""

    def record(self, findings: Any) -> list[Task]:
        self._results |= findings
        return []

    def result(self) -> list[Any]:
        return [result for _, result in sorted(self._results.items())]
