"""A question about a part, in the variables of its box."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from operator import add
from typing import Any

from ..running.method import Unsuited
from ..running.questions import Distribution, Exponents, Marginals, Moments, Question, Weights
from ..system.box import Box, Lookup, Terms

# A variable of the box, and a function's value at each of its values: a ``range`` if that is linear.
Function = tuple[int, Sequence[int]]
LONGEST_TABLE = 10**6


def named_variables(question: Question) -> set[int]:
    """Return the variables whose own values the question needs."""
    named = set(getattr(question, "weights", ()))
    if isinstance(question, Marginals):
        return named.union(question.places)
    rows = question.monomials if isinstance(question, Moments) else [getattr(question, "objective", ())]
    return named.union(
        [
            j
            for row in ([question.form] if isinstance(question, Distribution) else rows)
            for j, a in enumerate(row)
            if a
        ]
    )


def function_of(box: Box, j: int) -> Function:
    """Return a part's variable as a function of one of the box."""
    if j not in box.derived:
        return j, range(box.starts[j], box.starts[j] + box.largest[j] + 1)
    constant, terms, divisor = box.derived[j]
    ((i, a),) = terms.items()
    base, values = function_of(box, i)
    if type(a) is Lookup:
        return base, [constant + value for value in a]
    assert isinstance(values, range)
    start, slope = constant * divisor, a * divisor
    return base, range(start + slope * values.start, start + slope * values.stop, slope * values.step)


def _tabulated(box: Box, base: int, values: Sequence[int]) -> Sequence[int]:
    if box.largest[base] >= LONGEST_TABLE:
        raise Unsuited("a variable has too many values for a table of them")
    return values


def sum_of(multiples: Iterable[tuple[int, Function]]) -> tuple[int, Terms]:
    """Return the constant and the terms of a sum of multiples of functions."""
    constant, slopes, tables = 0, dict[int, int](), dict[int, list[int]]()
    for factor, (base, values) in multiples:
        constant += factor * values[0]
        if isinstance(values, range):
            slopes[base] = slopes.get(base, 0) + factor * values.step
        else:
            own = [factor * (value - values[0]) for value in values]
            tables[base] = list(map(add, tables[base], own)) if base in tables else own
    terms: Terms = dict(slopes)
    for base, table in tables.items():
        table = [value + slopes.get(base, 0) * y for y, value in enumerate(table)]
        slope = table[min(1, len(table) - 1)]
        terms[base] = slope if all(value == slope * y for y, value in enumerate(table)) else Lookup(table)
    return constant, {base: a for base, a in terms.items() if a}


def form_in(box: Box, form: Sequence[int]) -> tuple[int, Terms]:
    return sum_of([(a, function_of(box, j)) for j, a in enumerate(form) if a])


def values_of(box: Box, terms: Terms) -> dict[int, tuple[int, ...]]:
    """Return each term's values, less the least."""
    tables = {}
    for j, a in terms.items():
        values = a if type(a) is Lookup else [a * y for y in _tabulated(box, j, range(box.largest[j] + 1))]
        least = min(values)
        tables[j] = tuple([value - least for value in values])
    return tables


def with_weights(box: Box, weights: Weights, monomial: Exponents = ()) -> Box:
    """Return the box with these weights, times the monomial, which may make some negative."""
    factors: list[tuple[int, Callable[[int], Any]]] = [(j, own.get) for j, own in weights.items()]
    factors += [(j, k.__rpow__) for j, k in enumerate(monomial) if k]
    tables: dict[int, tuple[int, ...]] = {}
    for j, weight in factors:
        base, values = function_of(box, j)
        own = [weight(value) or 0 for value in _tabulated(box, base, values)]
        tables[base] = tuple([a * b for a, b in zip(own, tables[base])] if base in tables else own)
    return box._replace(weights=tables) if tables else box


def marginals_of(
    box: Box, places: Iterable[int], by_base: Mapping[int, Sequence[int]]
) -> dict[int, dict[int, int]]:
    """Return the distributions of a part's variables, given the weight of each value of the box's."""
    marginals: dict[int, dict[int, int]] = {}
    for j in places:
        (base, values), own = function_of(box, j), marginals.setdefault(j, {})
        for value, weight in zip(values, by_base[base]):
            if weight:
                own[value] = own.get(value, 0) + weight
    return marginals
