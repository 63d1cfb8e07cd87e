"""A batch of tasks on its way to an executor's worker, which needs the kernels but not Sage."""

import pickle
import sys
from time import perf_counter
from typing import Any, NamedTuple
from weakref import WeakValueDictionary

from .._kernels.running import Clock, cancelled_with
from .job import Outcome, Task

_PACKAGE = __name__.partition(".")[0]
# The clock of each sender in this process. Cancelling it stops the tasks that run here.
SENDERS: WeakValueDictionary[bytes, Any] = WeakValueDictionary()


def other_version(theirs: str, ours: str) -> RuntimeError:
    return RuntimeError(
        f"a worker of the executor has {theirs} of {_PACKAGE}, but the count was started with version "
        f"{ours}; install that version on every worker"
    )


def our_version() -> str:
    return sys.modules[_PACKAGE].__version__


def run_remotely(
    version: str, ticket: tuple[bytes, int], problem: bytes, tasks: list[Task], seconds: float
) -> tuple[Outcome, float]:
    """
    Return the outcome, and the seconds that it took.

    The ticket names the sender, and makes each call unique: Dask would merge equal ones.
    """
    start = perf_counter()
    if version != our_version():
        raise other_version(f"version {our_version()}", version)
    with cancelled_with(SENDERS.get(ticket[0])):
        return pickle.loads(problem).worker().run(tasks, Clock(seconds)), perf_counter() - start


class _Call(NamedTuple):
    arguments: tuple[Any, ...]

    def __reduce__(self) -> Any:
        return run_remotely, self.arguments


def packed_call(ticket: tuple[bytes, int], problem: bytes, tasks: list[Task], seconds: float) -> bytes:
    """
    Return what ``pickle.loads`` turns into the result of that function.

    Any worker has that function, so one that lacks this module fails within the task, where we hear of it.
    """
    return pickle.dumps(_Call((our_version(), ticket, problem, tasks, seconds)))
