"""The race's promise, with fake jobs on a fake clock."""

from random import Random

import pytest

from sage_deltacount.planning import race
from sage_deltacount.planning.race import LARGEST_HANDICAP, SHORTEST_TURN, Race
from sage_deltacount.running.job import Job
from sage_deltacount.running.method import OFFER_HANDICAP, Offer


class Pretender(Job):
    """Needs ``needed`` seconds, and claims to need ``claimed``."""

    def __init__(self, needed, claimed, price=0):
        self.needed, self.seconds, self.work, self.price = needed, claimed, claimed, price

    def advance(self, runner, seconds):
        self.spent = self.work_done = min(self.spent + seconds, self.needed)
        return self.spent == self.needed

    def result(self):
        return self


class Clock:
    """The runner too. Its time is what the jobs and their offers have taken."""

    def __init__(self, jobs):
        self.jobs, self.paid = jobs, 0

    def __call__(self):
        return self.paid + sum(job.spent for job in self.jobs)

    def take(self, job):
        self.paid += job.price
        return job

    def advance(self, job, seconds):
        return job.advance(self, seconds)


@pytest.fixture
def run(monkeypatch):
    def time_of_race(jobs):
        monkeypatch.setattr(race, "perf_counter", clock := Clock(jobs))
        contest = Race([Offer(lambda job=job: clock.take(job), lambda job=job: job.price) for job in jobs])
        while not contest.advance(clock, 5):
            pass
        assert contest.result().spent == contest.result().needed
        return clock()

    return time_of_race


def test_the_bound_holds_whatever_the_estimates_are(run):
    random = Random(1)
    for _ in range(300):
        times = [
            10 ** random.uniform(-4, 1),
            *[10 ** random.uniform(-4, 6) for _ in range(random.randint(1, 4))],
        ]
        jobs = [Pretender(t, t * 10 ** random.uniform(-8, 8), 10 ** random.uniform(-5, -1)) for t in times]
        best, prices = min(jobs, key=lambda job: job.needed), sum(job.price for job in jobs)
        a_rival = LARGEST_HANDICAP * (1.5 * best.needed + SHORTEST_TURN)
        assert (
            run(jobs)
            <= best.needed + (len(jobs) - 1) * a_rival + (1 + OFFER_HANDICAP) * prices + SHORTEST_TURN
        )


@pytest.mark.parametrize("needed", [0.01, 1, 100])
@pytest.mark.parametrize("ratio", [1.5, 10, 1000])
def test_with_right_estimates_a_rival_gets_its_share_alone(needed, ratio, run):
    jobs = [Pretender(needed, needed), Pretender(ratio * needed, ratio * needed)]
    run(jobs)
    assert jobs[1].spent <= (1.5 * needed + SHORTEST_TURN) / min(1 + ratio, LARGEST_HANDICAP)


@pytest.mark.parametrize("needed", [0.01, 1, 100])
@pytest.mark.parametrize("rival_claims", [1e-6, 1e-2, 0.3])
def test_a_rival_that_lies_about_its_cost_takes_no_more_than_the_honest_job(needed, rival_claims, run):
    assert run([Pretender(1e9, rival_claims * needed), Pretender(needed, needed)]) <= 2 * needed + 0.02


def test_a_job_that_has_overrun_its_estimate_is_never_nearly_done():
    job = Pretender(1e9, 1.0)
    for spent in (0.5, 0.99, 1.0, 1.01, 2, 100):
        job.spent = job.work_done = spent
        assert spent / (spent + job.seconds_left()) <= 0.8
