"""
Running competing jobs in turns, since estimates can be far off. The manual has the bound that follows.

The *favourite* is the job that seems closest to its end, and has the handicap 1. That of a job which seems
r times as far from its end is 1 + r. The next turn goes to the job whose time, times its handicap, would
then be least.
"""

from math import inf, sqrt
from operator import attrgetter
from time import perf_counter
from typing import Any

from ..limits import LimitError, memory_refusal
from ..running.job import Driver, Job, Routine
from ..running.method import OFFER_HANDICAP, Offer, Unsuited
from ..system.part import Replacement

# A turn must be long beside the 20 microseconds that changing jobs takes, and short enough for new estimates.
SHORTEST_TURN, _LONGEST_TURN = 0.0007, 1.0
# However bad a job seems, it keeps this part of the favourite's time: estimates are at times that far off.
LARGEST_HANDICAP = 100.0
# What the estimates of a job may take of its time.
_SHARE_FOR_ESTIMATES = 0.02
# What better plans may take of the favourite's time; and the seconds for them before anything has run.
_SHARE_FOR_PLANS, _FIRST_PLANS = 0.1, 0.02
# A job that is this young learns more by running than from samples.
_SECONDS_BEFORE_REESTIMATE = 0.1
# No offer is cheaper, so a quick race need not ask for prices.
_LEAST_PRICE = 1e-4


def _turn(job: Job) -> float:
    return max(SHORTEST_TURN, min(job.spent / 2, _LONGEST_TURN), job.least_seconds())


def _likely(job: Job) -> float:
    """Return the geometric mean of the optimistic estimate and the plain one."""
    return sqrt(job.best_case()) * sqrt(job.seconds_left())


def _optimistic(job: Job) -> float:
    """Return the optimistic estimate until the job has run for a quarter of it, and then the likely one."""
    optimistic = max(job.best_case(), job.least_seconds())
    return optimistic if job.spent < optimistic / 4 else _likely(job)


def _next_turn(jobs: list[Job]) -> tuple[Job, float]:
    """Return the job that is furthest behind its share, and for how long it may run."""
    if len(jobs) == 1:
        return jobs[0], max(_turn(jobs[0]), min(jobs[0].spent, _LONGEST_TURN))
    left = {job: job.seconds_left() for job in jobs}
    favourite = min(jobs, key=left.__getitem__)
    handicaps = {job: min(1 + max(_likely(job) / left[favourite], 1), LARGEST_HANDICAP) for job in jobs}
    handicaps[favourite] = 1
    claims = {job: (job.spent + _turn(job)) * handicaps[job] for job in jobs}
    job, rival = sorted(jobs, key=claims.__getitem__)[:2]
    lead = claims[rival] / handicaps[job] - job.spent
    return job, max(_turn(job), min(lead, left[job], 3 * job.spent, _LONGEST_TURN))


class Race(Job):
    """
    A job with the result of the first of several to finish. One that meets a limit drops out.

    The race is over too if an offer's reduction has found a ``replacement`` for the part.
    """

    def __init__(self, offers: list[Offer]) -> None:
        self._offers = offers
        self.jobs: list[Job] = []
        self.replacement: Replacement | None = None
        self._winner: Job | None = None
        self._refusals: list[ValueError] = []

    def _note(self, refusal: ValueError | MemoryError) -> None:
        """Remember why a job dropped out, but no traceback, which would keep its memory taken."""
        if isinstance(refusal, MemoryError):
            refusal = memory_refusal("the method", refusal)
        self._refusals.append(type(refusal)(*refusal.args))

    def _best(self) -> float:
        return min(map(_optimistic, self.jobs), default=inf)

    def _spent(self) -> float:
        return sum([job.spent for job in self.jobs])

    def _reconsider(self, seconds: float) -> None:
        for job in self.jobs:
            job.reconsider(seconds)

    def _budget(self) -> float:
        """Return the highest price that is worth paying by now."""
        return max(self._best(), self._spent()) / OFFER_HANDICAP

    def _take(self, offer: Offer) -> None:
        outcome = offer.take()
        if isinstance(outcome, (Offer, list)):
            self._offers += outcome if isinstance(outcome, list) else [outcome]
        elif isinstance(outcome, Replacement):
            self.replacement, self._offers = outcome, []
        else:
            if self._offers or self.jobs:
                outcome.estimate(min(SHORTEST_TURN, _SHARE_FOR_ESTIMATES * self._best()))
            self.jobs = [*[job for job in self.jobs if job is not outcome.replaces], outcome]

    def take_up_offers(self) -> None:
        """Make the jobs that are worth it by now, the cheapest first."""
        while self._offers and (budget := self._budget()) >= _LEAST_PRICE:
            prices = [offer.seconds() for offer in self._offers]
            if (price := min(prices)) > budget:
                break
            self._reconsider(price)  # a better plan may save that
            if self.jobs and price > self._budget():
                break
            try:
                self._take(self._offers.pop(prices.index(price)))
            except (LimitError, Unsuited, MemoryError) as refusal:
                self._note(refusal)
        if not (self.jobs or self.replacement):
            raise self._refusal()

    def _refusal(self) -> ValueError:
        no_offer = Unsuited('this algorithm gives only single counts of such input; use "auto"')
        return max(self._refusals, key=lambda refusal: isinstance(refusal, LimitError), default=no_offer)

    def estimate(self, seconds: float) -> None:
        self.take_up_offers()
        for job in self.jobs:
            job.estimate(seconds)
        self.take_up_offers()

    def seconds_left(self) -> float:
        return min([job.seconds_left() for job in self.jobs], default=1e-6)

    def leader(self) -> Job:
        return self._winner or min(self.jobs, key=lambda job: job.seconds_left(), default=self)

    def advance(self, runner: Driver, seconds: float) -> bool:
        deadline = perf_counter() + seconds
        while True:
            self.take_up_offers()
            if self.replacement:
                return True
            if len(self.jobs) > 1:  # a job that gets no turns may have a better plan
                self._reconsider(
                    min(_SHARE_FOR_PLANS * self.seconds_left(), 2 * self._spent() + _FIRST_PLANS)
                )
            job, turn = _next_turn(self.jobs)
            if self._offers:
                waiting = min(offer.seconds() for offer in self._offers) if job.spent else 0
                turn = min(turn, max(_turn(job), OFFER_HANDICAP * waiting - job.spent))
            turn = min(turn, max(deadline - perf_counter(), SHORTEST_TURN))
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


class SteadyRace(Race):
    """
    A race that no clock decides, so that a seed gives the same points again.

    Each routine announces the price of a step before it takes it, and that with the least total goes next.
    One that returns a list of steps is replaced by these.
    """

    def __init__(self, routines: list[Routine]) -> None:
        super().__init__([])
        self._enter(routines, 0)

    def _enter(self, routines: list[Routine], price: float) -> None:
        self.jobs += routines
        for routine in routines:
            routine.pauses_at_prices, routine.price = True, price

    def advance(self, runner: Driver, seconds: float) -> bool:
        deadline = perf_counter() + seconds
        while self.jobs:
            job = min(self.jobs, key=attrgetter("price"))
            try:
                if runner.advance(job, deadline - perf_counter()):
                    if not isinstance(steps := job.result(), list):
                        self._winner, self.jobs = job, [job]
                        return True
                    self.jobs.remove(job)
                    self._enter([Routine(own, job.algorithm, job.basis) for own in steps], job.price)  # type: ignore[attr-defined]
            except (LimitError, Unsuited, MemoryError) as refusal:
                self._note(refusal)
                self.jobs.remove(job)
            if perf_counter() > deadline:
                return False
        raise self._refusal()
