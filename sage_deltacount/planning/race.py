"""
Running competing jobs in turns, since estimates can be far off.

The job that seems closest to its end gets most of the time. The others get a share that falls with
their handicap, but never to nothing, and a job that overruns its estimate loses its lead.
"""

from math import inf, sqrt
from time import perf_counter
from typing import Any

from ..limits import LimitError, memory_refusal
from ..running.job import Job
from ..running.method import Offer, Unsuited
from ..running.runner import Runner

_SHORTEST_TURN = 0.0007
_LONGEST_TURN = 1.0
# A job that seems as good as the favourite gets one second for this many of the favourite's.
_HANDICAP = 2.0
_LARGEST_HANDICAP = 100.0
# An offer is taken up once the favourite needs, or has had, this many times what that costs.
_OFFER_HANDICAP = 3.0
_LEAST_PRICE = 1e-4
_SHARE_FOR_PLANS = 0.1
_FIRST_ESTIMATE_SECONDS = 0.0005
_SHARE_FOR_FIRST_ESTIMATE = 0.02
_SECONDS_BEFORE_REESTIMATE = 0.1
_SHARE_FOR_ESTIMATES = 0.01


def _turn(job: Job) -> float:
    return max(_SHORTEST_TURN, min(job.spent / 2, _LONGEST_TURN), job.least_seconds())


def _likely(job: Job) -> float:
    return sqrt(job.best_case()) * sqrt(job.seconds_left())


def _hoped_for(job: Job) -> float:
    """A job is thought lucky until it has had a part of its lucky time."""
    lucky = max(job.best_case(), job.least_seconds())
    return lucky if job.spent < lucky / 4 else _likely(job)


def _next_turn(jobs: list[Job]) -> tuple[Job, float]:
    """Return the job that is furthest behind its share, and for how long it may run."""
    if len(jobs) == 1:
        return jobs[0], min(max(3 * jobs[0].spent, _SECONDS_BEFORE_REESTIMATE), _LONGEST_TURN)
    left = {job: job.seconds_left() for job in jobs}
    least = min(left.values())
    handicaps = {
        job: min(_HANDICAP * max(_likely(job) / least, 1) ** 0.7, _LARGEST_HANDICAP)
        if left[job] > least
        else 1
        for job in jobs
    }

    def claim(job: Job) -> float:
        return (job.spent + _turn(job)) * handicaps[job]

    job, rival = sorted(jobs, key=claim)[:2]
    lead = claim(rival) / handicaps[job] - job.spent
    return job, max(_turn(job), min(lead, left[job], 3 * job.spent, _LONGEST_TURN))


class Race(Job):
    """Has the result of the first job to finish. One that meets a limit drops out, unless it is the last."""

    def __init__(self, offers: list[Offer]) -> None:
        self._offers = offers
        self._last_resorts: list[Offer] = []
        self.jobs: list[Job] = []
        self._winner: Job | None = None
        self._refusals: list[ValueError] = []

    def _note(self, refusal: ValueError | MemoryError) -> None:
        """Keep the message alone: a traceback would keep the job's memory taken."""
        if isinstance(refusal, MemoryError):
            refusal = memory_refusal("the method", refusal)
        self._refusals.append(type(refusal)(*refusal.args))

    def _best(self) -> float:
        return min(map(_hoped_for, self.jobs), default=inf)

    def _is_worth(self, price: float) -> bool:
        return not self.jobs or _OFFER_HANDICAP * price <= max(
            self._best(), sum([job.spent for job in self.jobs])
        )

    def _reconsider(self, seconds: float) -> None:
        for job in self.jobs:
            job.reconsider(seconds)

    def take_up_offers(self) -> None:
        """Make the jobs that are worth it by now, the cheapest first."""
        while self._offers and self._is_worth(_LEAST_PRICE):
            prices = [offer.seconds() for offer in self._offers]
            offer = self._offers[prices.index(promised := min(prices))]
            if self._is_worth(promised):  # a better plan may save that
                self._reconsider(promised)
            if not self._is_worth(promised):
                break
            self._offers.remove(offer)
            try:
                if (self._offers or self.jobs) and not offer.is_promising():
                    self._last_resorts.append(offer._replace(is_promising=lambda: True))
                    continue
                if self.jobs and offer.seconds() > 2 * promised:  # a first look has shown its real cost
                    self._offers.append(offer)
                    continue
                job = offer.start()
                if self._offers or self.jobs:
                    job.estimate(min(_FIRST_ESTIMATE_SECONDS, _SHARE_FOR_FIRST_ESTIMATE * self._best()))
                self.jobs.append(job)
            except (LimitError, Unsuited, MemoryError) as refusal:
                self._note(refusal)
        self._reconsider(_SHARE_FOR_PLANS * min([job.seconds_left() for job in self.jobs], default=0))
        if not self.jobs and self._last_resorts:
            self._offers, self._last_resorts = self._last_resorts, []
            self.take_up_offers()
        if not self.jobs:
            raise max(self._refusals, key=lambda refusal: isinstance(refusal, LimitError))

    def estimate(self, seconds: float) -> None:
        self.take_up_offers()
        for job in self.jobs:
            job.estimate(seconds)
        self.take_up_offers()

    def seconds_left(self) -> float:
        return min([job.seconds_left() for job in self.jobs], default=1e-6)

    def leader(self) -> Job:
        return self._winner or min(self.jobs, key=lambda job: job.seconds_left(), default=self)

    def advance(self, runner: Runner, seconds: float) -> bool:
        deadline = perf_counter() + seconds
        while True:
            self.take_up_offers()
            job, turn = _next_turn(self.jobs)
            if self._offers and not job.spent:
                turn = _turn(job)
            elif self._offers:
                waiting = min(offer.seconds() for offer in self._offers)
                turn = min(turn, max(_turn(job), _OFFER_HANDICAP * waiting - job.spent))
            turn = min(turn, max(deadline - perf_counter(), _SHORTEST_TURN))
            try:
                if runner.advance(job, turn):
                    self._winner, self.jobs = job, [job]
                    return True
                if job.spent > _SECONDS_BEFORE_REESTIMATE:
                    job.estimate(_SHARE_FOR_ESTIMATES * turn)
            except (LimitError, Unsuited, MemoryError) as refusal:
                self._note(refusal)
                self.jobs.remove(job)
            if perf_counter() > deadline and self.jobs:
                return False

    def result(self) -> Any:
        assert self._winner is not None
        return self._winner.result()
