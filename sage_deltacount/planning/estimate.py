"""What the planner would do, told to the user."""

from typing import NamedTuple

from ..running.progress import describe_seconds
from ..system.rows import System
from .planner import candidates, find_pieces, reduction_seconds

# More than a count would spend on them: here the estimate is all that the user waits for.
_SECONDS_A_METHOD = 0.02


class Estimate(NamedTuple):
    """The method that ``"auto"`` would favour, why, and its rough cost on one thread."""

    algorithm: str
    reason: str
    seconds: float

    def __repr__(self) -> str:
        return f'algorithm "{self.algorithm}", about {describe_seconds(self.seconds)}: {self.reason}'


def estimate(system: System) -> Estimate:
    pieces = find_pieces(system, "auto") or []
    unbounded = any(piece.unbounded for piece in pieces)
    rankings = []
    for piece in pieces:
        if jobs := candidates(piece, "auto", unbounded):
            for job in jobs:
                job.estimate(_SECONDS_A_METHOD / len(pieces))
            rankings.append(sorted(jobs, key=lambda job: job.seconds))
    if not rankings:
        return Estimate(
            "characters", "reducing the system already gives the count", reduction_seconds(system)
        )
    best, *others = max(rankings, key=lambda jobs: jobs[0].seconds)
    remarks = [best.basis]
    if len(rankings) > 1:
        remarks[0] += f" in the costliest of {len(rankings)} independent blocks"
    remarks += [f'"{job.algorithm}" would take {describe_seconds(job.seconds)}' for job in others]
    return Estimate(best.algorithm, "; ".join(remarks), sum(jobs[0].seconds + 1e-4 for jobs in rankings))
