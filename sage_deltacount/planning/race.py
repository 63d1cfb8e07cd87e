"""
Running competing jobs in turns, since estimates can be far off.

The job that seems closest to its end gets most of the time. The others get a share that falls with
their handicap, but never to nothing, and a job that overruns its estimate loses its lead.
"""

from ..limits import LimitError
from ..running.job import Job
from ..running.runner import Runner

_SHORTEST_TURN = 0.0007
_LONGEST_TURN = 5.0
# A job that seems as good as the favourite gets one second for this many of the favourite's.
_HANDICAP = 2.0
# The same for a job that has no estimate yet, because even that would take long.
UNEXAMINED_HANDICAP = 4.0
_SECONDS_BEFORE_REESTIMATE = 0.1
_SHARE_FOR_ESTIMATES = 0.005


def _seconds_left(job: Job) -> float:
    fraction = job.work_done / job.work
    if fraction > 1:
        return job.spent * min(fraction, 4)
    total = job.spent / fraction if job.spent > _SHORTEST_TURN and fraction > 0 else job.seconds
    return max(total - job.spent, job.spent / 4, 1e-6)


def _turn(job: Job) -> float:
    return max(_SHORTEST_TURN, min(job.spent / 2, _LONGEST_TURN), job.least_seconds())


def _next_turn(jobs: list[Job]) -> tuple[Job, float]:
    """Return the job that is furthest behind its share, and for how long it may run."""
    if len(jobs) == 1:
        return jobs[0], min(max(3 * jobs[0].spent, _SECONDS_BEFORE_REESTIMATE), _LONGEST_TURN)
    left = {job: _seconds_left(job) for job in jobs if job.basis}
    least = min(left.values())

    def handicap(job: Job) -> float:
        if job not in left:
            return UNEXAMINED_HANDICAP
        return 1 if left[job] == least else _HANDICAP * (left[job] / least) ** 0.7

    def claim(job: Job) -> float:
        return (job.spent + _turn(job)) * handicap(job)

    job, rival = sorted(jobs, key=claim)[:2]
    lead = claim(rival) / handicap(job) - job.spent
    return job, max(_turn(job), min(lead, left.get(job, 0), 3 * job.spent, _LONGEST_TURN))


def race(jobs: list[Job], runner: Runner) -> Job:
    """Return the first job to finish. One that meets a limit drops out, unless it is the last."""
    jobs = list(jobs)
    while True:
        job, seconds = _next_turn(jobs)
        try:
            if runner.advance(job, seconds):
                return job
        except LimitError:
            jobs.remove(job)
            if not jobs:
                raise
        else:
            if job.spent > _SECONDS_BEFORE_REESTIMATE:
                job.estimate(_SHARE_FOR_ESTIMATES * seconds)
