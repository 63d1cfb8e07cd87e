"""Each question as one table on a box, or as a few."""

from collections.abc import Iterator
from itertools import product
from math import prod
from random import Random
from typing import Any

from ...limits import LimitError
from ...model.boxes import form_in, function_of, marginals_of, values_of, with_weights
from ...running.job import Job, KnownResult, StagedJob, Stages, Steps
from ...running.method import Unsuited
from ...running.questions import Count, Distribution, Draw, Marginals, Moments, Optimum
from ...system.box import Box, Lookup, Sum, reach
from .array import ArrayJob
from .backwards import KeptLayers, Paths
from .job import TableJob
from .margins import margin_plans, matrices
from .merging import Merging
from .plan import plans
from .steps import fits_words

_TOO_LONG = 'a partial sum reaches 2^60, a limit of algorithm "table" that cannot be raised; use "characters"'
# Negative weights take a table for each choice of signs, up to this many.
_MOST_SIGNS = 64
# Optima sweep no ranges, so these must be shorter than this.
_LONGEST_FOR_OPTIMA = 100_000
# From profiles: one cell of a matrix that is drawn from a plan for its margins.
_SECONDS_A_CELL = 4e-7


def _checked(box: Box) -> Box:
    if not fits_words(box):
        raise LimitError(_TOO_LONG)
    return box


def _linked(box: Box) -> tuple[Box, int]:
    """Return the box with weights only for the variables in rows, and the total weight of the others."""
    linked = {j for row in box.sums for j in row.terms}
    factor = prod([sum(box.weights.get(j) or [n + 1]) for j, n in enumerate(box.largest) if j not in linked])
    return box._replace(weights={j: own for j, own in box.weights.items() if j in linked}), factor


def _all_linked(box: Box) -> Box:
    """Return the box with a row for each variable that has none and can vary, or else for the first."""
    linked = {j for row in box.sums for j in row.terms}
    loose = [j for j, largest in enumerate(box.largest) if largest and j not in linked] or [0] * (not linked)
    return box._replace(sums=[*box.sums, *[Sum({j: 1}, box.largest[j], None) for j in loose]])


def _array(box: Box) -> ArrayJob | None:
    if (
        len(box.sums) != 1
        or box.sums[0].modulus
        or box.has_statistic
        or Lookup in map(type, box.sums[0].terms.values())
    ):
        return None
    return job if (job := ArrayJob(box)).fits() else None


def _table(box: Box, as_array: bool = True, with_keys: bool = True) -> Job:
    """Return the job that seems quickest, for a box whose weights are all in rows."""
    jobs: list[Job] = [array] if as_array and (array := _array(box)) else []
    if with_keys and fits_words(box):
        merged = Merging(box).box
        boxes = [merged] if merged is box or (box.weights and len(box.weights) > 2) else [box, merged]
        jobs += [TableJob(iter(margin_plans(own) or plans(own))) for own in boxes]
    if not jobs:
        raise LimitError(_TOO_LONG) if with_keys else Unsuited("the table is no small array")
    return min(jobs, key=lambda job: job.seconds)


class Tables(StagedJob):
    """One table after the other. ``later`` is the number of those after the one at hand."""

    algorithm = "table"

    def __init__(self, box: Box | None, question: Any, **kinds: bool) -> None:
        self.later, self._kinds = 0, kinds
        super().__init__(self._answer(box, question))

    def seconds_after_stage(self) -> float:
        return self.later * self.stage.seconds if self.stage else 0.0

    def reconsider(self, seconds: float) -> None:
        if self.stage:
            self.stage.reconsider(seconds)

    def best_case(self) -> float:
        return self.stage.best_case() * (1 + self.later) if self.stage else 1e-6

    def least_seconds(self) -> float:
        return self.stage.least_seconds() if self.stage else 0.0

    def _answer(self, box: Box | None, question: Any) -> Stages:
        if box is None:
            return question.of_count(0)
        answers = {
            Moments: self._moments,
            Distribution: self._distribution,
            Marginals: self._marginals,
            Optimum: self._optimum,
        }
        return (yield from answers[type(question)](box, question))  # type: ignore[operator]

    def _moments(self, box: Box, question: Moments) -> Stages:
        runs, sums = [], question.of_count(0)
        for m in question.monomials:
            tables = with_weights(box, question.weights, m).weights
            signs = [[sign for sign in (1, -1) if any(sign * w > 0 for w in own)] for own in tables.values()]
            if prod(map(len, signs)) > _MOST_SIGNS:
                raise Unsuited("the monomial changes its sign too often")
            for choice in product(*signs):
                weights = {
                    j: tuple([max(sign * w, 0) for w in own])
                    for sign, (j, own) in zip(choice, tables.items())
                }
                runs.append((m, prod(choice), *_linked(box._replace(weights=weights))))
        for self.later, (m, sign, own, factor) in reversed(list(enumerate(runs))):
            sums[m] += sign * factor * ((yield _table(own, **self._kinds)) if own.sums else 1)
        return sums

    def _distribution(self, box: Box, question: Distribution) -> Stages:
        constant, terms = form_in(box, question.form)
        terms = {j: a for j, a in terms.items() if box.largest[j]}
        (least, most), (box, factor) = (
            reach(terms, box.largest),
            _linked(_all_linked(with_weights(box, question.weights))),
        )
        if (
            len(terms) == 1
            and not box.weights
            and (array := _array(box))
            and Lookup not in map(type, terms.values())
        ):
            ((j, a),) = terms.items()
            yield array
            return {constant + a * y: factor * n for y, n in enumerate(array.marginal(j)) if n and factor}
        if terms:
            box = box._replace(sums=[*box.sums, Sum(terms, most, most - least)], has_statistic=True)
        found = yield _table(box)
        return {constant + v: factor * n for v, n in (found if terms else {0: found}).items() if n and factor}

    def _marginals(self, box: Box, question: Marginals) -> Stages:
        own, factor = _linked(_all_linked(with_weights(box, question.weights)))
        bases = {function_of(box, j)[0] for j in question.places}
        if not own.weights and (array := _array(own)):
            varying = [j for j in bases if box.largest[j]]
            array.seconds += array.seconds_for_marginals(varying)
            total = yield array
            found = {j: array.marginal(j) for j in varying}
        else:
            merging = Merging(_checked(own))
            total, found = (yield KeptLayers(plans(merging.box, may_sort=False, may_meet=False))) or (0, {})
            if total:
                merging.split_marginals(found)
        if not total * factor:
            return question.of_count(0)
        return total * factor, marginals_of(
            box, question.places, {j: [factor * n for n in found.get(j, [total])] for j in bases}
        )

    def _optimum(self, box: Box, question: Optimum) -> Stages:
        gains = values_of(box, form_in(box, question.objective)[1])
        if sum(map(max, gains.values())) >= 2**62 or max(box.largest) >= _LONGEST_FOR_OPTIMA:
            raise Unsuited("the values of the objective are too large for the table")
        point = yield KeptLayers(
            plans(_checked(_all_linked(box))._replace(weights=gains, maximises=True), may_meet=False)
        )
        return point and box.points([point])[0]


def table_job(box: Box | None, question: Any, **kinds: bool) -> Job:
    """Return the job for a question. The ``kinds`` may rule out the array, or the tables with keys."""
    if not isinstance(question, Count):
        return Tables(box, question, **kinds)
    own, factor = _linked(box) if box else (None, 0)
    if own is None or not own.sums:
        return KnownResult("table", "the bounds on the variables give the count", factor)
    job: Any = _table(own, **kinds)
    job.factor = factor
    return job


def samplers(box: Box, question: Draw) -> Iterator[Steps]:
    """Yield the ways to draw from a box."""
    own, random = _linked(_all_linked(with_weights(box, question.weights)))[0], Random(question.seed)

    def indices(total: int) -> list[int]:
        return [random.randrange(total) for _ in range(question.number)]

    def from_array(array: ArrayJob) -> Steps:
        yield array.seconds_to_draw(question.number)
        total = yield array
        return lambda: box.points(array.points(indices(total)))

    def from_margins(plan: Any) -> Steps:
        yield _SECONDS_A_CELL * question.number * len(box.largest)
        yield (paths := Paths(iter([plan]))).prepare(question.number)
        return lambda: box.points(matrices(plan, box, paths.points(indices(paths.total)), random))

    def from_layers() -> Steps:
        merging = Merging(_checked(own))
        yield (paths := Paths(plans(merging.box, may_meet=False))).prepare(question.number)

        def draw() -> list[list[int]]:
            merging.split_points(points := paths.points(indices(paths.total)), random)
            return box.points(points)

        return draw

    if not own.weights:
        yield from map(from_array, filter(None, [_array(own)]))
        yield from map(from_margins, margin_plans(own)[:1])
    yield from_layers()
