"""A job's tasks on the user's executor, which does all the scheduling and any retrying."""

import pickle
from concurrent.futures import Executor, Future
from contextlib import suppress
from queue import Empty, SimpleQueue
from time import perf_counter

from .job import Outcome, TaskJob
from .progress import Progress
from .remote import other_version, our_version, packed_call

SLICE_SECONDS = 0.25
# Slices are short at first, since it is their ends that yield the tasks for more workers.
_FIRST_SLICE_SECONDS = 0.005
_MOST_IN_FLIGHT = 1024


def _outcome(future: Future[Outcome]) -> Outcome:
    try:
        return future.result()
    except ImportError as error:
        raise other_version("no version or an earlier one", our_version()) from error


def run_on_executor(job: TaskJob, executor: Executor, deadline: float, progress: Progress) -> None:
    """Submit batches until the deadline, and then wait for those that are out."""
    finished: SimpleQueue[Future[Outcome]] = SimpleQueue()
    in_flight: set[Future[Outcome]] = set()
    start, problem = perf_counter(), pickle.dumps(job.problem)
    try:
        while not job.has_answer():
            while job.batches and len(in_flight) < _MOST_IN_FLIGHT and (now := perf_counter()) < deadline:
                seconds = min(SLICE_SECONDS, _FIRST_SLICE_SECONDS + job.spent + now - start, deadline - now)
                future = executor.submit(pickle.loads, packed_call(problem, job.batches.pop(), seconds))
                in_flight.add(future)
                future.add_done_callback(finished.put)
            if not in_flight:
                return
            # A signal that another thread received would not end an endless wait.
            with suppress(Empty):
                future = finished.get(timeout=0.05)
                in_flight.remove(future)
                job.absorb(_outcome(future), 2 if len(in_flight) + len(job.batches) < _MOST_IN_FLIGHT else 1)
                progress.show()
    finally:
        for future in in_flight:
            future.cancel()
