"""
A job's tasks on the user's executor, which does all the scheduling and any retrying.

An executor does not say how many workers it has. So we keep somewhat more batches out than have been
seen to run at once. Each is given many round trips' worth of time.
"""

import pickle
from concurrent.futures import Executor, Future
from contextlib import suppress
from itertools import count
from queue import Empty, SimpleQueue
from time import perf_counter
from uuid import uuid4

from .._kernels.running import Clock
from .job import Outcome, TaskJob
from .progress import Progress
from .remote import SENDERS, other_version, our_version, packed_call

SLICE_SECONDS = 1.0
# Slices are short at first, since it is their ends that yield the tasks for more workers.
_FIRST_SLICE_SECONDS = 0.005
# Later they grow to this many round trips, but to no more than this share of the time that is left.
_ROUND_TRIPS_A_SLICE, _SHARE_OF_TIME_LEFT = 50, 0.2
_MOST_IN_FLIGHT = 1024
# The number of busy workers is averaged over about this many slices.
_SLICES_REMEMBERED = 2


class Dispatch:
    """The batches of one problem that are out. They stay out between the job's turns."""

    def __init__(self, job: TaskJob, executor: Executor) -> None:
        self.problem, self._job, self._executor = job.problem, job, executor
        self._packed_problem = pickle.dumps(job.problem)
        self._finished: SimpleQueue[Future[tuple[Outcome, float]]] = SimpleQueue()
        self._sent: dict[Future[tuple[Outcome, float]], float] = {}
        self._start = self._last_return = perf_counter()
        self._round_trip, self._workers = SLICE_SECONDS, 1.0
        self._name, self._numbers = uuid4().bytes, count()
        self._clock = SENDERS[self._name] = Clock()

    def _slice(self) -> float:
        so_far = perf_counter() - self._start
        seconds = min(_FIRST_SLICE_SECONDS + so_far / 2, max(_ROUND_TRIPS_A_SLICE * self._round_trip, 0.1))
        if self._job.basis:
            seconds = min(seconds, max(_SHARE_OF_TIME_LEFT * self._job.seconds_left(), 4 * self._round_trip))
        return min(seconds, SLICE_SECONDS)

    def _send(self) -> None:
        job = self._job
        free = min(int(2 * self._workers) + 2, _MOST_IN_FLIGHT) - len(self._sent)
        if free > 0 and job.batches:
            for batch in job.take_batches(free):
                call = packed_call(
                    (self._name, next(self._numbers)), self._packed_problem, batch, self._slice()
                )
                future = self._executor.submit(pickle.loads, call)
                self._sent[future], job.away[future] = perf_counter(), batch
                # The future keeps us alive, so that a task which starts late still finds our clock.
                future.add_done_callback(self._note)

    def _note(self, future: Future[tuple[Outcome, float]]) -> None:
        self._finished.put(future)

    def _receive(self, future: Future[tuple[Outcome, float]]) -> None:
        try:
            outcome, seconds = future.result()
        except ImportError as error:
            if (error.name or "").startswith(__name__.partition(".")[0]):
                raise other_version("no version or an earlier one", our_version()) from error
            raise RuntimeError(f"a worker of the executor cannot load its task: {error}") from error
        now = perf_counter()
        self._round_trip = min(self._round_trip, max(now - self._sent.pop(future) - seconds, 0))
        memory = _SLICES_REMEMBERED * (self._slice() + self._round_trip) + 1e-6
        self._workers = (self._workers * memory + seconds) / (memory + now - self._last_return)
        self._last_return = now
        del self._job.away[future]
        self._job.absorb(outcome, 1)

    def run(self, deadline: float, progress: Progress) -> None:
        while not self._job.is_done() and perf_counter() < deadline:
            self._send()
            # A signal that another thread received would not end an endless wait.
            with suppress(Empty):
                self._receive(self._finished.get(timeout=0.05))
                self._send()
                progress.show()

    def cancel(self) -> None:
        self._clock.cancel()
        for future in self._sent:
            future.cancel()
