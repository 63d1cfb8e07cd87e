"""The user's weights as tables of integers: plain data, which every method takes."""

from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from itertools import groupby
from math import gcd, lcm
from typing import Any, NamedTuple

from ...limits import VALUES
from ...methods.counts.ranking import axis, exact_range, range_of
from ...planning.planner import ask
from ...running.job import Routine
from ...running.questions import Optimum, Weights
from ...running.runner import Runner
from ...system.part import Part
from ...system.rows import unit_row
from ...system.validation import Number, exact_integer, exact_number
from ..measures.sums import has_finitely_many

# A function is called on a range up to this length without asking whether its ends are taken.
_SHORT_RANGE = 2000


class Weighted(NamedTuple):
    """Finitely many points. The weight of each is the ``scale`` times the product of its ``weights``."""

    part: Part
    weights: Weights
    scale: Number = 1


def _by_place(given: Any, names: Sequence[str]) -> dict[int, Any]:
    if callable(given):
        return dict.fromkeys(range(len(names)), given)
    if not isinstance(given, Mapping):
        raise TypeError(f"weights must be a function or a dict, not {type(given).__name__}")
    places, found = {name: j for j, name in enumerate(names)}, {}
    for key, own in given.items():
        if (j := places.get(str(key).replace(" ", ""))) is None:
            raise ValueError(f"{str(key)!r} in weights is not among the variables ({', '.join(names[:20])})")
        if j in found:
            raise ValueError(f"{names[j]} stands twice in weights")
        if not (callable(own) or isinstance(own, Mapping)):
            raise TypeError(f"the weights of {key} must be a function or a dict, not {type(own).__name__}")
        found[j] = own
    return found


def _checked(weight: Any, name: str, value: int) -> Number:
    if (number := exact_number(weight, f"the weight of {name} = {value}")) < 0:
        raise ValueError(f"the weight of {name} = {value} is negative: {weight}")
    return number


def _between(part: Part, ranges: Mapping[int, tuple[int, int]]) -> Part:
    ends = [(j, *end) for j, (low, high) in ranges.items() for end in ((1, -low), (-1, high))]
    return part.with_rows(*[unit_row(part.dimension, *end) for end in ends]) if ends else part


def _tabulated(
    function: Callable[[int], Any], part: Part, j: int, name: str, runner: Runner
) -> dict[int, Number]:
    """The range may have values that no point takes. Only at those may the function fail."""
    low, high = runner.finish(Routine(range_of(ask, part, axis(part, j))))
    if high - low > _SHORT_RANGE:
        low, high = runner.finish(Routine(exact_range(ask, part, axis(part, j))))
    VALUES.check(f"the number of values of {name} to weigh is", high - low + 1)
    table, errors = {}, dict[int, Exception]()
    for value in range(low, high + 1):
        try:
            table[value] = _checked(function(value), name, value)
        except Exception as error:
            errors[value] = error
    for _, pairs in groupby(enumerate(errors), lambda pair: pair[1] - pair[0]):
        run = [value for _, value in pairs]
        cut = _between(part, {j: (run[0], run[-1])})
        if (point := runner.finish(ask(cut, Optimum((0,) * part.dimension)))) is not None:
            raise errors[point[j]]
    return table


def weighted(part: Part, given: Any, names: Sequence[str], runner: Runner, consequence: str) -> Weighted:
    """Refuse infinitely many points, with this ``consequence``, unless listed values leave finitely many."""
    functions = {} if given is None else _by_place(given, names)
    tables = {
        j: {exact_integer(v, f"a value of {names[j]}"): _checked(w, names[j], v) for v, w in own.items()}
        for j, own in functions.items()
        if isinstance(own, Mapping)
    }
    part = _between(part, {j: (min(own, default=1), max(own, default=0)) for j, own in tables.items()})
    has_points = has_finitely_many(part, runner, consequence)
    for j in sorted(functions.keys() - tables.keys()):
        tables[j] = _tabulated(functions[j], part, j, names[j], runner) if has_points else {}
    if not (has_points and all(any(own.values()) for own in tables.values())):
        return Weighted(part.with_rows((-1,) + (0,) * part.dimension), {j: {0: 1} for j in tables})
    weights, scale = {}, Fraction(1)
    for j, own in tables.items():
        top, bottom = gcd(*[w.numerator for w in own.values()]), lcm(*[w.denominator for w in own.values()])
        weights[j] = {value: w.numerator // top * (bottom // w.denominator) for value, w in own.items() if w}
        scale *= Fraction(top, bottom)
    return Weighted(part, weights, scale)
