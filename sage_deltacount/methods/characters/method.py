"""The method of characters as the planner sees it."""

from collections.abc import Callable, Iterator
from functools import partial
from math import inf

from ...cones.residues.sums import Denominators, Sums, needs_denominators, number_of_shifts, sums_for
from ...running.job import Job, StagedJob, Stages
from ...running.method import OFFER_HANDICAP, Method, Offer, Unsuited
from ...running.questions import Count, Ehrhart, Moments, Question
from ...system.hull import is_quick_by_hull
from ...system.part import Part
from ...system.polytope import Polytope
from .job import CensusJob, ConeJob, ListedConesJob
from .problem import Root
from .upper_bounds import UpperBoundsJob, standard_form, with_shared_series
from .wide import Partitions, WideJob, partitions_of

_SECONDS_TO_SET_UP, _SECONDS_FOR_UPPER_BOUNDS, _SECONDS_A_COLUMN = 1e-4, 1e-4, 2e-5
# From this many dimensions for each further row, and for at least three, series may be shared.
_WIDE = 6


class TwoWalks(StagedJob):
    """The first walk finds the vertices' denominators, which say what the second has to sum."""

    algorithm = "characters"

    def __init__(self, root: Root, question: Question, job_for: Callable[[Denominators], Job]) -> None:
        self._question, self._root, self._job_for = question, root, job_for
        # Until the denominators are known, the estimate is that for a lattice polytope.
        self._sums = job_for({1: root.cones.dimension + 1})
        super().__init__(self._walks())

    def _walks(self) -> Stages:
        largest = self._question.largest_denominator if isinstance(self._question, Ehrhart) else inf
        denominators = yield CensusJob(self._root.cones, largest)
        if max(denominators) > 1:
            self._sums = self._job_for(denominators)
        return (yield self._sums)

    def estimate(self, seconds: float) -> None:
        if self.stage is not self._sums:
            self._sums.estimate(seconds)
        super().estimate(seconds)

    def seconds_after_stage(self) -> float:
        return 0.0 if self.stage is self._sums else self._sums.seconds


def _start(polytope: Polytope, question: Question) -> Job | list[Offer]:
    dilation, dimension = 1, polytope.system.dimension
    if isinstance(question, Moments) and question.continuous:
        # Integrals scale, so they are taken over the dilation that has integer right-hand sides.
        dilation, polytope = polytope.denominator, polytope._replace(denominator=1)
    sums = partial(sums_for, question, dimension, polytope.system.coordinates, dilation=dilation)
    # A listed cone gets each form through Python, which is as dear as many rows in a pivot.
    forms = sum(map(number_of_shifts, question.monomials)) if isinstance(question, Moments) else 1
    if is_quick_by_hull(len(polytope.program.loose) / forms, dimension) and not polytope.strict:
        return ListedConesJob(polytope, sums)
    root = Root(polytope)

    def job(make: Callable[[Sums], Job]) -> Job:
        if needs_denominators(question):
            return TwoWalks(root, question, lambda denominators: make(sums(denominators)))
        return make(sums({}))

    is_wide = dimension >= _WIDE * max(len(root.cones.loose_rows), 3) and not isinstance(question, Moments)
    if not is_wide or polytope.strict or polytope.denominator > 1:
        return job(partial(ConeJob, root))

    def shared(given: Partitions) -> Job:
        made = job(lambda own: WideJob(given, root.count_bound(own.points[-1][0]), own))
        made.estimate(0)
        # Both estimates count multiplications, but the walk's rests on a sample, and is more often too low.
        for rival in walks:
            rival.estimate(min(made.seconds, rival.seconds) / 100)
            made.replaces = rival if made.seconds < 2 * rival.seconds else None
        return made

    def price(given: Partitions) -> float:
        # A walk seems many times too slow in its first turns, so until it overruns its sample, that decides.
        left = [min(own.seconds_left(), max(own.seconds, own.spent)) for own in walks]
        seconds = given.seconds_to_list()
        return seconds if min(left, default=inf) > OFFER_HANDICAP * seconds else inf

    def look() -> Offer:
        return Offer(partial(shared, given := partitions_of(root)), partial(price, given))

    def walk() -> Job:
        walks.append(job(partial(ConeJob, root)))
        return walks[0]

    walks: list[Job] = []
    return [Offer(walk), Offer(look, lambda: _SECONDS_A_COLUMN * dimension)]


def _by_upper_bounds(part: Part) -> list[Offer]:
    form = standard_form(part.box) if part.evident_bounds else None
    if form is None:
        raise Unsuited("the polytope is no box with few different bounds, cut by few rows")
    seconds = form.seconds()
    makers: list[Callable[..., Job]] = [UpperBoundsJob]
    if len(form.target) == 1 and len(form.columns) >= 3 * _WIDE:
        makers.insert(0, with_shared_series)  # of two offers at one price, the first is taken
    return [Offer(partial(make, form), lambda: seconds) for make in makers]


def _offers(part: Part, question: Question) -> Iterator[Offer]:
    if isinstance(question, Count) and part.has_rows and not part.is_nearly_a_simplex():
        yield Offer(lambda: _by_upper_bounds(part), lambda: _SECONDS_FOR_UPPER_BOUNDS * part.system.dimension)
    yield Offer(
        lambda: part.prune() or _start(part.polytope, question),
        lambda: part.seconds_to_prune() + _SECONDS_TO_SET_UP,
    )


CHARACTERS = Method("characters", _offers, of_cones=True)
