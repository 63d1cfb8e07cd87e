"""The answers about one variable, whose values are a list of intervals."""

from bisect import bisect_right
from itertools import accumulate
from math import comb, inf
from random import Random
from typing import Any

from ..limits import VALUES
from ..running.questions import Distribution, Draw, Marginals, Moments, Optimum
from ..system.polynomials import differences_of_power


def _power_sum(k: int, low: int, high: int) -> int:
    return sum([d * comb(high - low + 1, i) for i, d in enumerate(differences_of_power(k, low), 1)])


def answer_on_intervals(
    intervals: list[tuple[int, int]], question: Moments | Distribution | Marginals | Optimum | Draw
) -> Any:
    """The intervals are sorted, disjoint and finite."""
    if isinstance(question, Optimum):
        return ([intervals[-1][1]] if question.objective[0] > 0 else [intervals[0][0]]) if intervals else None
    # Each stretch of values has one weight.
    stretches = [(low, high, 1) for low, high in intervals]
    if question.weights:
        stretches = [
            (value, value, weight)
            for value, weight in question.weights[0].items()
            if (k := bisect_right(intervals, (value, inf))) and value <= intervals[k - 1][1]
        ]
    before = [0, *accumulate([(high - low + 1) * weight for low, high, weight in stretches])]
    if isinstance(question, Moments):
        return {
            (k,): sum([w * _power_sum(k, low, high) for low, high, w in stretches])
            for (k,) in question.monomials
        }
    if isinstance(question, Draw):
        below = Random(question.seed).randrange
        picks = [
            (index, bisect_right(before, index) - 1) for index in map(below, [before[-1]] * question.number)
        ]
        return [(stretches[k][0] + (index - before[k]) // stretches[k][2],) for index, k in picks]
    if not (a := len(question.places) if isinstance(question, Marginals) else question.form[0]):
        return question.of_count(before[-1])
    VALUES.check("the number of values is", sum([high - low + 1 for low, high, _ in stretches]))
    found = {a * value: weight for low, high, weight in stretches for value in range(low, high + 1)}
    return (before[-1], {0: found}) if isinstance(question, Marginals) else found
