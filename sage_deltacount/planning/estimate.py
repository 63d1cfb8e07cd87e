"""What the planner would do, told to the user."""

from typing import Any, NamedTuple

from .._kernels.running.clock import OutOfPatience, patience
from ..running.progress import describe_seconds
from ..storage import stored
from ..system.piece import Piece
from .planner import Product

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


def estimate(pieces: list[Piece] | None) -> Estimate:
    product = Product(pieces)
    try:
        with patience(_MOST_SECONDS):
            product.estimate(_SECONDS_A_METHOD)
    except OutOfPatience:
        return Estimate("characters", f"simplifying the rows takes long, so {_LOWER_BOUND}", _MOST_SECONDS)
    if not product.races:
        return Estimate("characters", product.basis, _SECONDS_A_PIECE)
    race = max(product.races.values(), key=lambda race: race.seconds)
    best = race.leader()
    remarks = [best.basis]
    if len(product.races) > 1:
        remarks[0] += f" in the costliest of {len(product.races)} independent blocks"
    remarks += [
        f'"{job.algorithm}" would take {"at least " * job.is_lower_bound}{describe_seconds(job.seconds)}'
        for job in sorted(race.jobs, key=lambda job: job.seconds)
        if job.algorithm != best.algorithm
    ]
    remarks += [_LOWER_BOUND] * product.is_lower_bound
    return Estimate(
        best.algorithm, "; ".join(remarks), product.seconds + _SECONDS_A_PIECE * len(product.races)
    )
