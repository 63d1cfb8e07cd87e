"""Where tasks run: in the calling thread, on a pool of threads, or on the user's executor."""

from concurrent.futures import Executor, ThreadPoolExecutor
from time import perf_counter
from typing import Any

from ..machine import usable_cores
from .executors import Dispatch
from .job import Job, TaskJob
from .progress import Progress
from .threads import Team

# A job gets helpers once it has run this long: most jobs end sooner than a thread would start.
SECONDS_ALONE = 0.002
_SHORTEST_TURN = 0.0002
_LONGEST_TURN = 5.0
_MOST_THREADS = 512


class Runner:
    """The resources of one call. As a context manager, it leaves no thread and no bar behind."""

    def __init__(
        self, threads: int | None = None, progress: bool | None = None, executor: Executor | None = None
    ) -> None:
        self.threads = min(threads or usable_cores(), _MOST_THREADS)
        self.progress = Progress(progress)
        self.executor = executor
        self._dispatches: dict[TaskJob, Dispatch] = {}
        self._pool: ThreadPoolExecutor | None = None

    def __enter__(self) -> "Runner":
        return self

    def __exit__(self, *_: object) -> None:
        if self._pool is not None:
            self._pool.shutdown(cancel_futures=True)
        self._cancel_dispatches()
        self.progress.close()

    def _cancel_dispatches(self) -> None:
        while self._dispatches:
            self._dispatches.popitem()[1].cancel()

    def _dispatch(self, job: TaskJob, executor: Executor) -> Dispatch:
        if job in self._dispatches and self._dispatches[job].problem is not job.problem:
            self._dispatches.pop(job).cancel()
        if job not in self._dispatches:
            self._dispatches[job] = Dispatch(job, executor)
        return self._dispatches[job]

    def finish(self, job: Job) -> Any:
        """Return the job's result."""
        self.progress.follow(job)
        while not self.advance(job, _LONGEST_TURN):
            pass
        self._cancel_dispatches()
        self.progress.show(done=True)
        return job.result()

    def advance(self, job: Job, seconds: float) -> bool:
        """Let the job work for about this long, and return whether it is done."""
        start = perf_counter()
        done = job.advance(self, seconds)
        job.spent += perf_counter() - start
        if not done:
            self.progress.show()
        return done

    def show_progress(self) -> None:
        self.progress.show()

    def run_tasks(self, job: TaskJob, seconds: float) -> None:
        start, seconds = perf_counter(), max(seconds, _SHORTEST_TURN)
        if self.executor is not None and job.can_travel:
            self._dispatch(job, self.executor).run(start + seconds, self.progress)
            return
        alone = seconds if self.threads == 1 else min(seconds, SECONDS_ALONE - job.spent)
        if alone > 0:
            Team(job, 1, start + alone).run(self.progress)
        if alone < seconds and not job.is_done():
            self._pool = self._pool or ThreadPoolExecutor(self.threads - 1, "deltacount")
            Team(job, self.threads, start + seconds).run(self.progress, self._pool)
