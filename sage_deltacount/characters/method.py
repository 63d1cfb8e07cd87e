"""The method of characters as the planner sees it."""

from collections.abc import Iterator
from math import inf

from ..residues.sums import Denominators, needs_denominators, sums_for
from ..running.job import Job, StagedJob, Stages
from ..running.method import Ehrhart, Method, Offer, Question
from ..system.piece import Piece
from ..system.polytope import Polytope
from .job import CensusJob, ConeJob
from .problem import Root

_SECONDS_TO_SET_UP = 1e-4


def _cone_job(root: Root, polytope: Polytope, question: Question, denominators: Denominators) -> ConeJob:
    system = polytope.system
    return ConeJob(root, sums_for(question, system.dimension, system.coordinates, denominators))


class TwoWalks(StagedJob):
    """The first walk finds the vertices' denominators, which say what the second has to sum."""

    algorithm = "characters"

    def __init__(self, polytope: Polytope, question: Question) -> None:
        self._root = Root(polytope)
        # Until they are known, the estimate is that for a lattice polytope.
        self._sums = _cone_job(self._root, polytope, question, {1: polytope.system.dimension + 1})
        super().__init__(self._walks(polytope, question))

    def _walks(self, polytope: Polytope, question: Question) -> Stages:
        largest = question.largest_denominator if isinstance(question, Ehrhart) else inf
        denominators = yield CensusJob(self._root.cones, largest)
        if max(denominators) > 1:
            self._sums = _cone_job(self._root, polytope, question, denominators)
            self._sums.estimate(0)
        return (yield self._sums)

    def estimate(self, seconds: float) -> None:
        if self.stage is not self._sums:
            self._sums.estimate(seconds)
        super().estimate(seconds)

    def seconds_after_stage(self) -> float:
        return 0.0 if self.stage is self._sums else self._sums.seconds


def _start(polytope: Polytope, question: Question) -> Job:
    if needs_denominators(question):
        return TwoWalks(polytope, question)
    return _cone_job(Root(polytope), polytope, question, {})


def _offers(piece: Piece, question: Question) -> Iterator[Offer]:
    yield Offer(
        lambda: _start(piece.polytope(), question), lambda: piece.seconds_to_prune() + _SECONDS_TO_SET_UP
    )


CHARACTERS = Method("characters", _offers)
