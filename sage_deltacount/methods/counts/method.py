"""The fallback by counts as the planner sees it."""

from collections.abc import Iterator
from math import prod
from random import Random

from ...running.job import Routine, Steps
from ...running.method import Ask, Method, Offer
from ...running.questions import Distribution, Draw, Marginals, Moments, Optimum, Question
from ...system.part import Part
from ...system.rows import Row
from .optimum import best_point, some_point
from .ranking import axis, unrank
from .sums import moments
from .values import distribution, marginals, moments_of_marginals, weighted_moments, weighted_points

# A quick count takes about this long for each variable, and for each pair of them.
_SECONDS_A_VARIABLE, _SECONDS_A_PAIR = 1e-4, 2e-6
# The counts that it takes to find one coordinate from an index.
_COUNTS_A_COORDINATE = 10
# What is left is taken to be at least the first, and at most the second, times the time so far.
_GROWTHS = 3, 100
# More powers of single variables than this are also summed from the marginals, if their ranges are short.
_FEW_MONOMIALS, _LONGEST_MARGINAL = 3, 10_000
# A long range may hold few values, so a statistic is taken to have at most this many.
_MANY_VALUES = 1000


def _seconds_a_count(part: Part) -> float:
    return _SECONDS_A_VARIABLE * (part.dimension + 2) + _SECONDS_A_PAIR * part.dimension**2


def _is_short(part: Part) -> bool:
    return all(
        high - low < _LONGEST_MARGINAL for low, high in part.evident_bounds or [(0, _LONGEST_MARGINAL)]
    )


def _values(part: Part, form: Row) -> int:
    ranges = part.evident_bounds or [(0, _MANY_VALUES)] * part.dimension
    return min(
        1 + sum([abs(a) * max(high - low, 0) for a, (low, high) in zip(form, ranges) if a]), _MANY_VALUES
    )


def _offer(part: Part, steps: Steps, counts: int, likely: int = 0) -> Offer:
    """Return the offer of steps that take at least so many counts, and ``likely`` more."""
    job = Routine(steps, "counts", "a series of counts", sorted([*_GROWTHS, counts + likely])[1])
    return Offer(lambda: job, lambda: min(counts, 10**100) * _seconds_a_count(part))


def by_counts(ask: Ask) -> Method:
    """Return the method, which asks for its counts there."""

    def offers(part: Part, question: Question) -> Iterator[Offer]:
        if not part.has_rows or part.keeps_shape:
            return
        ways = prod(map(len, getattr(question, "weights", {}).values()))
        if isinstance(question, Moments):
            counts = sum([prod([k + 1 for k in m]) * (1 + sum(m)) for m in question.monomials])
            steps = (weighted_moments if question.weights else moments)(ask, part, question)
            yield _offer(part, steps, ways if question.weights else counts)
            sizes = [len(m) - m.count(0) for m in question.monomials]
            if max(sizes) == 1 and sum(sizes) > _FEW_MONOMIALS and _is_short(part):
                job = Routine(moments_of_marginals(ask, part, question), "counts", "the marginals")
                yield Offer(lambda: job, lambda: _seconds_a_count(part))
        elif isinstance(question, Distribution):
            yield _offer(part, distribution(ask, part, question), _values(part, question.form))
        elif isinstance(question, Marginals):
            yield _offer(
                part,
                marginals(ask, part, question),
                1 + sum([_values(part, axis(part, j)) for j in question.places]),
            )
        elif isinstance(question, Optimum):
            objective = question.objective
            steps = best_point(ask, part, objective) if any(objective) else some_point(ask, part)
            yield _offer(part, steps, _GROWTHS[0], _COUNTS_A_COORDINATE)

    def by_indices(part: Part, question: Draw) -> Steps:
        below, points = Random(question.seed).randrange, []
        for _ in range(question.number):
            points.append((yield unrank(ask, part, below(question.total), question.total, part.dimension)))
        return points

    def sampler(part: Part, question: Draw) -> Steps:
        values = min(prod(map(len, question.weights.values())), 10**100)
        yield (question.number + values) * part.dimension * _COUNTS_A_COORDINATE * _seconds_a_count(part)
        return weighted_points(ask, part, question) if question.weights else by_indices(part, question)

    return Method("counts", offers, lambda part, question: [sampler(part, question)])
