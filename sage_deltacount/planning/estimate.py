"""What the planner would do, told to the user."""

from collections.abc import Callable
from contextlib import suppress
from time import perf_counter
from typing import Any, NamedTuple

from .._kernels.running import OutOfPatience, patience
from ..running.job import Job
from ..running.progress import describe_seconds
from ..running.runner import Runner
from ..storage import stored
from ..system.part import Part
from .planner import planner_for
from .product import Product
from .race import Race

# The count is tried for a while, and then each method may look ahead. All of it ends within a second.
_SECONDS_TO_TRY, _SECONDS_A_TURN, _SECONDS_A_METHOD, _MOST_SECONDS = 0.4, 0.05, 0.06, 0.8
_LOWER_BOUND = "only a lower bound is known"


@stored("estimate")
class Estimate(NamedTuple):
    """The method that ``"auto"`` would favour, why, and its rough cost on one thread."""

    algorithm: str
    reason: str
    seconds: float

    def __repr__(self) -> str:
        about = "at least" if self.reason.endswith(_LOWER_BOUND) else "about"
        time = f"{about} {describe_seconds(self.seconds)}".replace(f"{about} over", "over")
        return f'algorithm "{self.algorithm}", {time}: {self.reason}'

    def _to_data(self) -> Any:
        return tuple(self)

    @classmethod
    def _from_data(cls, data: Any) -> "Estimate":
        return cls(*data)


def _try_out(product: Product, deadline: float) -> float | None:
    """A job that has run knows more than any sample. Return its time if it is done by the deadline."""
    start = perf_counter()
    with Runner(threads=1, progress=False) as runner:
        while (left := deadline - perf_counter()) > 0:
            if runner.advance(product, min(left, _SECONDS_A_TURN)):
                return perf_counter() - start
    return None


def estimate(find_parts: Callable[[], list[Part] | None]) -> Estimate:
    start, product = perf_counter(), None
    with suppress(OutOfPatience), patience(_MOST_SECONDS):
        product = planner_for().count(find_parts())
        if _try_out(product, start + _SECONDS_TO_TRY) is not None:
            return _of_finished(product, perf_counter() - start)
        spent = perf_counter() - start
        product.estimate(_SECONDS_A_METHOD)
        return _described(product, spent)
    if product is None or not (
        product.races
        and all(race.jobs and all(job.basis for job in race.jobs) for race in product.races.values())
    ):
        return Estimate("characters", f"simplifying the system takes long, so {_LOWER_BOUND}", _MOST_SECONDS)
    return _described(product, _MOST_SECONDS)


def _of_finished(product: Product, seconds: float) -> Estimate:
    winner = product.leader()
    if winner is product:
        return Estimate("characters", "reducing the system already gives the count", seconds)
    if not winner.basis:
        winner.estimate(0)
    return Estimate(winner.algorithm, winner.basis, seconds)


def _ranked(race: Race) -> list[Job]:
    """Return each method's best job, the best first. One that knows only its own time so far comes last."""
    best: dict[str, Job] = {}
    for job in sorted(race.jobs, key=lambda job: (job.is_lower_bound and job.seconds < 1, job.seconds)):
        best.setdefault(job.algorithm, job)
    return list(best.values())


def _described(product: Product, spent: float) -> Estimate:
    if not product.races:
        return _of_finished(product, spent)
    blocks = [_ranked(race) for race in product.races.values()]
    best, *others = max(blocks, key=lambda jobs: jobs[0].seconds)
    remarks = [best.basis + f" in the costliest of {len(blocks)} independent blocks" * (len(blocks) > 1)]
    for job in others:
        time = "at least " * job.is_lower_bound + describe_seconds(max(job.seconds, job.spent))
        remarks.append(f'"{job.algorithm}" would take {time}')
    remarks += [_LOWER_BOUND] * any(jobs[0].is_lower_bound for jobs in blocks)
    left = sum([max(jobs[0].seconds - jobs[0].spent, 0) for jobs in blocks])
    return Estimate(best.algorithm, "; ".join(remarks), spent + left)
