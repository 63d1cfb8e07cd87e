"""The method of characters as the planner sees it."""

from collections.abc import Iterator
from math import inf

from ...cones.residues.sums import Denominators, needs_denominators, sums_for
from ...running.job import Job, StagedJob, Stages
from ...running.method import Count, Ehrhart, Method, Moments, Offer, Question, Unsuited
from ...system.hull import is_quick_by_hull
from ...system.part import Part
from ...system.polytope import Polytope
from .job import CensusJob, ConeJob, ListedConesJob
from .problem import Root
from .upper_bounds import UpperBoundsJob, standard_form

_SECONDS_TO_SET_UP, _SECONDS_FOR_UPPER_BOUNDS = 1e-4, 1e-4


class TwoWalks(StagedJob):
    """The first walk finds the vertices' denominators, which say what the second has to sum."""

    algorithm = "characters"

    def __init__(self, polytope: Polytope, question: Question) -> None:
        self._question, self._coordinates, self._dilation = question, polytope.system.coordinates, 1
        if isinstance(question, Moments):
            # Integrals scale, so they are taken over the dilation that has integer right-hand sides.
            self._dilation, polytope = polytope.denominator, polytope._replace(denominator=1)
        self._root = Root(polytope)
        # Until the denominators are known, the estimate is that for a lattice polytope.
        self._sums = self._second_walk({1: polytope.system.dimension + 1})
        super().__init__(self._walks())

    def _second_walk(self, denominators: Denominators) -> ConeJob:
        dimension = self._root.cones.dimension
        return ConeJob(
            self._root, sums_for(self._question, dimension, self._coordinates, denominators, self._dilation)
        )

    def _walks(self) -> Stages:
        largest = self._question.largest_denominator if isinstance(self._question, Ehrhart) else inf
        denominators = yield CensusJob(self._root.cones, largest)
        if max(denominators) > 1:
            self._sums = self._second_walk(denominators)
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
    if isinstance(question, Count) and is_quick_by_hull(
        len(polytope.program.loose), polytope.system.dimension
    ):
        return ListedConesJob(polytope)
    return ConeJob(
        Root(polytope), sums_for(question, polytope.system.dimension, polytope.system.coordinates, {})
    )


def _by_upper_bounds(part: Part) -> Offer:
    form = standard_form(part.box) if part.evident_bounds else None
    if form is None:
        raise Unsuited("the polytope is no box with few different bounds, cut by few rows")
    seconds = form.seconds()
    return Offer(lambda: UpperBoundsJob(form), lambda: seconds)


def _offers(part: Part, question: Question) -> Iterator[Offer]:
    if isinstance(question, Count) and part.has_rows and not part.is_nearly_a_simplex():
        yield Offer(lambda: _by_upper_bounds(part), lambda: _SECONDS_FOR_UPPER_BOUNDS * part.system.dimension)
    yield Offer(
        lambda: part.prune() or _start(part.polytope, question),
        lambda: part.seconds_to_prune() + _SECONDS_TO_SET_UP,
    )


CHARACTERS = Method("characters", _offers)
