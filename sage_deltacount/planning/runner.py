"""Where tasks run: in the calling thread, on a pool of threads, or on the user's executor."""

import os
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from queue import Empty, SimpleQueue
from time import perf_counter
from typing import Any

from .._kernels.clock import Clock
from .job import Job, Outcome, TaskJob, run_remotely
from .progress import Progress

# A job gets threads once it has run this long: most jobs end sooner than a thread would start.
_SECONDS_ALONE = 0.002
_LOCAL_SLICE = 0.1
_REMOTE_SLICE = 0.5
# While some workers have nothing to do, slices are this much shorter, since their ends yield tasks.
_HUNGRY_FACTOR = 0.05
_REMOTE_TASKS_IN_FLIGHT = 256


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Runner:
    """The resources of one call. As a context manager, it leaves no thread and no bar behind."""

    def __init__(
        self, threads: int | None = None, progress: bool | None = None, executor: Executor | None = None
    ) -> None:
        self.threads = threads or usable_cores()
        self.progress = Progress(progress)
        self._executor = executor
        self._pool: ThreadPoolExecutor | None = None

    def __enter__(self) -> "Runner":
        return self

    def __exit__(self, *_: object) -> None:
        if self._pool is not None:
            self._pool.shutdown(cancel_futures=True)
        self.progress.close()

    def advance(self, job: Job, seconds: float) -> bool:
        """Let the job work for about this long, and return whether it is done."""
        start = perf_counter()
        done = job.advance(self, seconds)
        job.spent += perf_counter() - start
        self.progress.show(job, done)
        return done

    def run_tasks(self, job: TaskJob, seconds: float) -> None:
        start = perf_counter()
        deadline = start + seconds
        if self._executor is None:
            alone_until = deadline if self.threads == 1 else min(deadline, start + _SECONDS_ALONE - job.spent)
            while not job.is_done() and (left := alone_until - perf_counter()) > 0:
                outcome = job.worker().run(job.batches.pop(), Clock(min(left, _LOCAL_SLICE)))
                job.absorb(outcome, min(2, self.threads))
                self.progress.show(job)
        if not job.is_done() and (self._executor is not None or self.threads > 1):
            self._spread(job, deadline)

    def _spread(self, job: TaskJob, deadline: float) -> None:
        """Keep the workers busy until the deadline, and then wait for what they have begun."""
        width = _REMOTE_TASKS_IN_FLIGHT if self._executor else self.threads
        finished: SimpleQueue[Future[Outcome]] = SimpleQueue()
        in_flight: dict[Future[Outcome], Any] = {}
        clocks: dict[Any, Any] = {}
        try:
            while True:
                while not job.is_done() and job.batches and len(in_flight) < width and perf_counter() < deadline:
                    hungry = len(in_flight) + len(job.batches) < self.threads
                    seconds = (_REMOTE_SLICE if self._executor else _LOCAL_SLICE) * (_HUNGRY_FACTOR if hungry else 1)
                    if self._executor:
                        worker = None
                        future = self._executor.submit(run_remotely, job.problem, job.batches.pop(), seconds)
                    else:
                        self._pool = self._pool or ThreadPoolExecutor(self.threads, "deltacount")
                        worker = job.idle_workers.pop() if job.idle_workers else job.problem.worker()
                        clocks[worker] = Clock(min(seconds, deadline - perf_counter()))
                        future = self._pool.submit(worker.run, job.batches.pop(), clocks[worker])
                    in_flight[future] = worker
                    future.add_done_callback(finished.put)
                if not in_flight:
                    return
                future = _next(finished)
                outcome, worker = future.result(), in_flight.pop(future)
                job.idle_workers += [worker] if worker else []
                job.absorb(outcome, 2 if len(in_flight) + len(job.batches) < 2 * width else 1)
                self.progress.show(job)
        finally:
            for clock in clocks.values():
                clock.cancel()
            for future in in_flight:
                future.cancel()


def _next(finished: "SimpleQueue[Future[Outcome]]") -> "Future[Outcome]":
    # A signal that another thread received would not end an endless wait.
    while True:
        try:
            return finished.get(timeout=0.05)
        except Empty:
            continue
