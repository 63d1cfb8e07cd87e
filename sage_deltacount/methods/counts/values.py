"""Distributions, weights and weighted draws, by fixing one value after the other."""

from bisect import bisect_right
from collections import Counter
from itertools import accumulate
from random import Random

from ...limits import VALUES
from ...running.job import Steps
from ...running.method import Ask
from ...running.questions import Count, Distribution, Draw, Marginals, Moments, Weights
from ...system.part import Part
from ...system.rows import negated
from .ranking import axis, range_of

# A longer range of values is halved, so that stretches without a point cost one count.
_SHORT_RANGE = 32


def total_weight(ask: Ask, part: Part, weights: Weights) -> Steps:
    constant = (0,) * part.dimension
    return (yield ask(part, Moments([constant], weights=weights)))[constant]


def distribution(ask: Ask, part: Part, question: Distribution) -> Steps:
    form, found = question.form, {}
    stack = [(yield range_of(ask, part, form))]
    while stack:
        low, high = stack.pop()
        cut = part.with_rows((-low, *form), (high, *negated(form)))
        if low == high and (weight := (yield total_weight(ask, cut, question.weights))):
            found[low] = weight
            VALUES.check("the number of values is at least", len(found))
        elif low < high and (yield ask(cut, Count(one_is_enough=True))) != 0:
            middle, is_short = (low + high) // 2, high - low < _SHORT_RANGE
            stack += (
                [(v, v) for v in range(low, high + 1)] if is_short else [(low, middle), (middle + 1, high)]
            )
    return found


def marginals(ask: Ask, part: Part, question: Marginals) -> Steps:
    found = {}
    for j in question.places:
        found[j] = yield ask(part, Distribution(axis(part, j), question.weights))
    return sum(found[j].values()) if found else (yield total_weight(ask, part, question.weights)), found


def moments_of_marginals(ask: Ask, part: Part, question: Moments) -> Steps:
    """Answer for monomials of at most one variable each."""
    powers = {m: next(((j, k) for j, k in enumerate(m) if k), None) for m in question.monomials}
    total, found = yield ask(
        part, Marginals(sorted({power[0] for power in powers.values() if power}), question.weights)
    )
    return {
        m: sum([v ** p[1] * weight for v, weight in found[p[0]].items()]) if p else total
        for m, p in powers.items()
    }


def _first_weighted(part: Part, weights: Weights) -> tuple[int, list[int]]:
    """Return the weighted variable with the fewest values, and the places of all others."""
    first = min(weights, key=lambda j: len(weights[j]))
    return first, [j for j in range(part.dimension) if j != first]


def weighted_moments(ask: Ask, part: Part, question: Moments) -> Steps:
    (j, others), sums = _first_weighted(part, question.weights), question.of_count(0)
    for value, weight in question.weights[j].items():
        own = yield ask(part.fixed(j, value), question.of_block(others))
        for m in sums:
            sums[m] += weight * value ** m[j] * own[m[:j] + m[j + 1 :]]
    return sums


def weighted_points(ask: Ask, part: Part, question: Draw) -> Steps:
    (j, others), random = _first_weighted(part, question.weights), Random(question.seed)
    values, weights = zip(*sorted((yield ask(part, Distribution(axis(part, j), question.weights))).items()))
    before, rests = list(accumulate(weights)), {}
    picks = [values[bisect_right(before, random.randrange(before[-1]))] for _ in range(question.number)]
    for value, times in Counter(picks).items():
        own = question.of_block(others) if others else Draw(0, 0)
        rests[value] = yield ask(
            part.fixed(j, value), own._replace(number=times, seed=random.getrandbits(256))
        )
    return [[*(rest := rests[value].pop())[:j], value, *rest[j:]] for value in picks]
