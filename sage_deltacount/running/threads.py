"""
A job's tasks on this machine: on the calling thread and its helpers.

Each thread fetches its own next batch, so none sleeps while there is work.
"""

from concurrent.futures import CancelledError, Executor, Future, wait
from threading import Condition
from time import perf_counter
from typing import Any

from .._kernels.running import Clock
from ..interrupts import postponed_interrupts
from .job import Task, TaskJob
from .progress import Progress

SLICE_SECONDS = 0.1
# How often an idle thread asks the busy ones to hand back part of their work.
_SECONDS_BETWEEN_REQUESTS = 0.002


class Team:
    """Works on a job until it is done or the deadline has passed."""

    def __init__(self, job: TaskJob, threads: int, deadline: float) -> None:
        self._job, self._threads, self._deadline = job, threads, deadline
        self._changed = Condition()
        self._clocks: set[Any] = set()
        self._stopped = False

    def run(self, progress: Progress, pool: Executor | None = None) -> None:
        """Return or raise only once every helper has stopped."""
        if pool is None:
            self._work(progress)
            return
        helpers: list[Future[None]] = []
        with postponed_interrupts(self._stop):
            try:
                while len(helpers) < self._threads - 1:
                    helpers.append(pool.submit(self._work))
                self._work(progress)
            except BaseException:
                self._stop()
                raise
            finally:
                wait(helpers)
        for helper in helpers:
            helper.result()

    def _stop(self) -> None:
        with self._changed:
            self._stopped = True
            for clock in self._clocks:
                clock.cancel()

    def _take(self) -> tuple[list[Task], Any, Any] | None:
        """Wait for a batch, and return it with a worker and a clock; None if the work is over."""
        job = self._job
        with self._changed:
            while (
                not self._stopped and (left := self._deadline - perf_counter()) > 0 and not job.has_answer()
            ):
                if job.batches:
                    clock = Clock(min(left, SLICE_SECONDS))
                    self._clocks.add(clock)
                    return job.batches.pop(), job.idle_workers.pop() if job.idle_workers else None, clock
                if not self._clocks:
                    return None
                if not self._changed.wait(_SECONDS_BETWEEN_REQUESTS):
                    for clock in self._clocks:
                        clock.hurry()
            for clock in self._clocks:
                clock.hurry()
            # The calling thread must not wait where no signal reaches it.
            while self._clocks and not self._stopped:
                self._changed.wait(_SECONDS_BETWEEN_REQUESTS)
        return None

    def _work(self, progress: Progress | None = None) -> None:
        job = self._job
        while taken := self._take():
            batch, worker, clock = taken
            try:
                worker = worker or job.problem.worker()
                outcome = worker.run(batch, clock)
                with self._changed:
                    job.absorb(outcome, 2 if len(job.batches) < 2 * self._threads - 2 else 1)
                    job.idle_workers.append(worker)
                    self._clocks.remove(clock)
                    self._changed.notify_all()
            except BaseException as error:
                if self._stopped and isinstance(error, CancelledError):
                    return
                self._stop()
                raise
            if progress:
                progress.show()
