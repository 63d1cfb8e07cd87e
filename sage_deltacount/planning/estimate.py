"""What the planner would do, told to the user."""

from collections.abc import Callable
from contextlib import suppress
from time import perf_counter
from typing import Any, NamedTuple

from .._kernels.running.clock import OutOfPatience, patience
from ..running.job import Job
from ..running.progress import describe_seconds
from ..storage import stored
from ..system.piece import Piece
from .planner import counting
from .product import Product

# More than a count would spend on them: here the estimate is all that the user waits for.
_SECONDS_A_METHOD = 0.02
_MOST_SECONDS = 0.6
_SECONDS_A_PIECE = 2e-4
_LOWER_BOUND = "only a lower bound is known"


@stored("estimate")
class Estimate(NamedTuple):
    """The method that ``"auto"`` would favour, why, and its rough cost on one thread."""

    algorithm: str
    reason: str
    seconds: float

    def __repr__(self) -> str:
        about = "at least" if self.reason.endswith(_LOWER_BOUND) else "about"
        return f'algorithm "{self.algorithm}", {about} {describe_seconds(self.seconds)}: {self.reason}'

    def _to_data(self) -> Any:
        return tuple(self)

    @classmethod
    def _from_data(cls, data: Any) -> "Estimate":
        return cls(*data)


def estimate(find_pieces: Callable[[], list[Piece] | None]) -> Estimate:
    deadline, product = perf_counter() + _MOST_SECONDS / 2, None
    with suppress(OutOfPatience), patience(_MOST_SECONDS):
        product = counting(find_pieces())
        product.estimate(_SECONDS_A_METHOD)
        while perf_counter() < deadline and any(job.is_lower_bound for job in _favourites(product)):
            product.estimate(_SECONDS_A_METHOD)
    if product is None or not all(race.leader().basis for race in product.races.values()):
        return Estimate("characters", f"simplifying the system takes long, so {_LOWER_BOUND}", _MOST_SECONDS)
    return _described(product)


def _favourites(product: Product) -> list[Job]:
    return [race.leader() for race in product.races.values()]


def _described(product: Product) -> Estimate:
    if not product.races:
        return Estimate("characters", "reducing the system already gives the count", _SECONDS_A_PIECE)
    race = max(product.races.values(), key=lambda race: race.leader().seconds)
    best, favourites = race.leader(), _favourites(product)
    remarks = [best.basis]
    if len(favourites) > 1:
        remarks[0] += f" in the costliest of {len(favourites)} independent blocks"
    remarks += [
        f'"{job.algorithm}" would take {"at least " * job.is_lower_bound}{describe_seconds(job.seconds)}'
        for job in sorted(race.jobs, key=lambda job: job.seconds)
        if job.algorithm != best.algorithm
    ]
    remarks += [_LOWER_BOUND] * any(job.is_lower_bound for job in favourites)
    return Estimate(
        best.algorithm, "; ".join(remarks), sum(job.seconds + _SECONDS_A_PIECE for job in favourites)
    )
