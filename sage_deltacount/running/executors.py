"""A job's tasks on the user's executor, which does all the scheduling and any retrying."""

from concurrent.futures import Executor, Future
from contextlib import suppress
from queue import Empty, SimpleQueue
from time import perf_counter

from .._kernels.running.clock import Clock
from .job import Outcome, Problem, Task, TaskJob
from .progress import Progress

SLICE_SECONDS = 0.25
# Slices are short at first, since it is their ends that yield the tasks for more workers.
_FIRST_SLICE_SECONDS = 0.005
_MOST_IN_FLIGHT = 1024


def run_remotely(problem: Problem, tasks: list[Task], seconds: float) -> Outcome:
    """Do what an executor is given. It needs the kernels, but not Sage."""
    return problem.worker().run(tasks, Clock(seconds))


def run_on_executor(job: TaskJob, executor: Executor, deadline: float, progress: Progress) -> None:
    """Submit batches until the deadline, and then wait for those that are out."""
    finished: SimpleQueue[Future[Outcome]] = SimpleQueue()
    in_flight: set[Future[Outcome]] = set()
    start = perf_counter()
    try:
        while not job.has_answer():
            while job.batches and len(in_flight) < _MOST_IN_FLIGHT and (now := perf_counter()) < deadline:
                seconds = min(SLICE_SECONDS, _FIRST_SLICE_SECONDS + job.spent + now - start, deadline - now)
                future = executor.submit(run_remotely, job.problem, job.batches.pop(), seconds)
                in_flight.add(future)
                future.add_done_callback(finished.put)
            if not in_flight:
                return
            # A signal that another thread received would not end an endless wait.
            with suppress(Empty):
                future = finished.get(timeout=0.05)
                in_flight.remove(future)
                job.absorb(future.result(), 2 if len(in_flight) + len(job.batches) < _MOST_IN_FLIGHT else 1)
                progress.show(job)
    finally:
        for future in in_flight:
            future.cancel()
