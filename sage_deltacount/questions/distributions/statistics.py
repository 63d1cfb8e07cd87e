"""Statistics as linear forms, and several of them as the digits of one."""

from collections.abc import Sequence
from fractions import Fraction
from functools import partial
from math import gcd, isqrt
from operator import mul
from typing import Any

from ...limits import VALUES
from ...methods.counts.ranking import axis, range_of
from ...model.building import Expression, cleared
from ...model.choices import Choices
from ...model.nodes import TRUE, Node, all_of, of_system, within
from ...model.regions import Region
from ...planning.planner import ask, planner_for
from ...planning.race import Race
from ...running.job import Job, Routine, Steps
from ...running.method import Offer, Unsuited
from ...running.questions import Distribution, Draw, Marginals
from ...running.runner import Runner
from ...system.part import Part
from ...system.rows import Row
from ...system.validation import Number
from ..projection.quantifiers import without_quantifiers
from .formula import by_formula
from .weights import Weighted

# Among 10 sqrt(V) draws from at most V values, 50 pairs or more are expected to be equal.
_DRAWS_A_ROOT, _FEW_REPEATS = 10, 10
# Those draws take about this long, and then what is left is taken to be this many times the time so far.
_SECONDS_TO_DRAW, _GROWTH = 0.1, 2


def with_definitions(part: Part, definitions: Node, runner: Runner) -> tuple[Part, list[int]]:
    """Return the part with the hidden variables of some statistics, and the numbers of all its variables."""
    variables = list(range(1, part.dimension + 1))
    if definitions is TRUE:
        return part, variables
    node = part.node if isinstance(part, Choices) else of_system(part.system)
    # Propagation alone may not find the ranges that linear programming shows.
    node = all_of([node, *[within({j: 1}, *ends) for j, ends in enumerate(part.bounds or (), 1)]])
    region = without_quantifiers(Region(tuple(map(str, variables)), definitions, node), runner)
    return Choices.of(region.whole(), region.variables()), region.variables()


def _too_many(points: Weighted, forms: Sequence[Row]) -> Steps:
    """Return None if a form's values hardly repeat in a sample. That ends the call long before the limit."""
    part, weights, _ = points
    total = (yield ask(part, Distribution((0,) * part.dimension, weights))).get(0, 0)
    if total > VALUES.value():
        number = _DRAWS_A_ROOT * isqrt(VALUES.value()) + 2 * _FEW_REPEATS
        sample = yield ask(part, Draw(number, 0, weights))
        if any(len({sum(map(mul, form, p)) for p in sample}) > number - _FEW_REPEATS for form in forms):
            return None
    raise Unsuited("the values may be few")


def _answer(
    points: Weighted, question: Distribution | Marginals, forms: Sequence[Row], runner: Runner
) -> Any:
    def steps() -> Steps:
        return (yield planner_for("auto", by_formula).ask(points.part, question))

    job: Job = Routine(steps())
    ranges = [runner.finish(Routine(range_of(ask, points.part, form))) for form in forms]
    if long := [form for form, (low, high) in zip(forms, ranges) if high - low >= VALUES.value()]:
        sampling = Routine(_too_many(points, long), "sampling", "a sample of the values", _GROWTH)
        job = Race(
            [
                Offer(partial(Routine, steps(), "planning", "all values")),
                Offer(lambda: sampling, lambda: _SECONDS_TO_DRAW),
            ]
        )
    if (answer := runner.finish(job)) is None:
        VALUES.refuse("a sample shows that the number of values is")
    return answer


def joint_distribution(
    points: Weighted, statistics: Sequence[Expression], variables: Sequence[int], runner: Runner
) -> dict[tuple[Number, ...], int]:
    """Return the weight of each tuple of values, in order. The part's variables have these numbers."""
    joint, digits = (0,) * len(variables), list[tuple[int, ...]]()
    for statistic in statistics:
        (form,), denominator = cleared(statistic)
        step = gcd(*[a for j, a in form.items() if j]) or 1
        row = tuple([form.get(j, 0) // step for j in variables])
        low, high = runner.finish(Routine(range_of(ask, points.part, row))) if digits else (0, 0)
        joint = tuple([a * (high - low + 1) + b for a, b in zip(joint, row)])
        digits.append((low, high - low + 1, form.get(0, 0), step, denominator))
    found = {}
    for packed, weight in sorted(
        _answer(points, Distribution(joint, points.weights), [joint], runner).items()
    ):
        values = list[Number]()
        for low, radix, constant, step, denominator in reversed(digits):
            digit = low + (packed - low) % radix if len(values) + 1 < len(digits) else packed
            packed, value = (packed - digit) // radix, constant + step * digit
            values.append(Fraction(value, denominator) if value % denominator else value // denominator)
        found[tuple(values[::-1])] = weight
    return found


def marginals(points: Weighted, number: int, runner: Runner) -> list[dict[int, int]]:
    """Return the distribution of each of the first variables, in order."""
    forms = [axis(points.part, j) for j in range(number)]
    _, found = _answer(points, Marginals(range(number), points.weights), forms, runner)
    return [dict(sorted(found[j].items())) for j in range(number)]
