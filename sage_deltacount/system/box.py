"""A bounded system as variables in a box at the origin, and the few sums that they must keep to."""

from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from math import inf
from operator import add
from typing import Any, NamedTuple

from .bounds import Bounds
from .rows import System, support


class Lookup(tuple[int, ...]):
    """In place of a coefficient: a term's value at each value of its variable. The first is 0."""

    def __neg__(self) -> "Lookup":
        return Lookup([-value for value in self])


# For each variable, an integer or a ``Lookup``.
Terms = dict[int, Any]
# A sum, with the least and the largest value of a range.
Range = tuple[Terms, int, int]


class Sum(NamedTuple):
    """
    The condition ``high - width <= sum a_j y_j <= high``, which a width of None leaves open below.

    With a ``modulus``, the sum is congruent to ``high`` instead.
    """

    terms: Terms
    high: int
    width: int | None
    modulus: int = 0


class Derived(NamedTuple):
    """A variable that the box has replaced: the constant plus the terms in the others, over the divisor."""

    constant: int
    terms: Terms
    divisor: int = 1


class Box(NamedTuple):
    """
    The points with ``0 <= y_j <= largest[j]`` that keep to the sums, and stay out of the ``holes``.

    The way back to a part's variables is ``x_j = starts[j] + y_j``, except for the ``derived`` ones, each of
    which may use those that were derived after it.

    A question may add ``weights``, for each value of some variables. If it ``maximises``, they are added up
    in place of multiplied. If it ``has_statistic``, that is the last sum, whose value is wanted.
    """

    largest: list[int]
    sums: list[Sum]
    starts: Sequence[int] = ()
    derived: Mapping[int, Derived] = {}
    holes: Sequence[Range] = ()
    weights: Mapping[int, tuple[int, ...]] = {}
    maximises: bool = False
    has_statistic: bool = False

    def points(self, inside: Iterable[Sequence[int]]) -> list[list[int]]:
        """Return points of the box in the part's variables."""
        points = [list(map(add, point, self.starts)) for point in inside]
        for j, (constant, terms, divisor) in reversed(list(self.derived.items())):
            for point in points:
                values = [
                    a[point[i] - self.starts[i]] if type(a) is Lookup else a * point[i]
                    for i, a in terms.items()
                ]
                point[j] = (constant + sum(values)) // divisor
        return points


def ends(a: Any, largest: int) -> tuple[int, int]:
    """Return the least and the largest value of a term."""
    return (min(a), max(a)) if type(a) is Lookup else (0, a * largest) if a > 0 else (a * largest, 0)


def reach(terms: Terms, largest: list[int]) -> tuple[int, int]:
    """Return the least and the largest value of a sum."""
    least = most = 0
    for j, a in terms.items():
        if type(a) is Lookup:
            least, most = least + min(a), most + max(a)
        elif a > 0:
            most += a * largest[j]
        else:
            least += a * largest[j]
    return least, most


def _leans_down(terms: Terms) -> bool:
    """Return whether the opposite sum is the one to keep."""
    slopes = [next(filter(None, a)) if type(a) is Lookup else a for _, a in sorted(terms.items())]
    return (sum(slopes) or slopes[0]) < 0


def _negated(terms: Terms) -> Terms:
    return {j: -a for j, a in terms.items()}


def _as_sums(system: System, bounds: Bounds, derived: dict[int, Derived], kept: Collection[int]) -> list[Sum]:
    """Return the rows as sums. A variable that occurs in one equation alone makes that a congruence."""
    sums = []
    for rows, width in ((system.inequalities, None), (system.equations, 0)):
        sums += [Sum({j: -row[j + 1] for j in support(row)}, row[0], width) for row in rows]
    uses = Counter([j for row in sums for j in row.terms])
    for number, (terms, high, width, _) in enumerate(sums):
        free = [j for j in terms if uses[j] == 1 and j not in kept] if width == 0 else []
        if free and bounds[free[0]][0] <= bounds[free[0]][1]:
            sums[number] = Sum(terms, high, 0, abs(a := terms.pop(free[0])))
            derived[free[0]] = Derived(high, _negated(terms), a)
            bounds[free[0]] = (0, 0)
    return sums


def _substitute_pairs(sums: list[Sum], bounds: Bounds, derived: dict[int, Derived]) -> None:
    """Let each equation ``a x + b y = c`` with ``|b| = 1`` replace y, which is then fixed at 0."""
    for pair in range(len(sums)):
        terms, c, width, modulus = sums[pair]
        if len(terms) != 2 or width != 0 or modulus:
            continue
        (y, b), (x, a) = sorted(terms.items(), key=lambda term: abs(term[1]))
        if abs(b) != 1 or bounds[y][0] > bounds[y][1]:
            continue
        slope, start = -a * b, c * b
        low, high = sorted([(end - start) * (1 if slope > 0 else -1) for end in bounds[y]])
        bounds[x] = max(bounds[x][0], -(-low // abs(slope))), min(bounds[x][1], high // abs(slope))
        bounds[y], derived[y] = (0, 0), Derived(start, {x: slope})
        for number, row in enumerate(sums):
            if factor := row.terms.pop(y, 0):
                if coefficient := row.terms.pop(x, 0) + factor * slope:
                    row.terms[x] = coefficient
                sums[number] = row._replace(high=row.high - factor * start)


def boxed(system: System, bounds: Bounds, kept: Collection[int] = ()) -> Box | None:
    """
    Return the system with its lower bounds moved to 0, or None if it evidently has no point.

    Each variable that is ``kept`` is a function of a single one of the box.
    """
    bounds, derived = list(bounds), dict[int, Derived]()
    given = _as_sums(system, bounds, derived, kept)
    _substitute_pairs(given, bounds, derived)
    largest, congruences, ranges = [high - low for low, high in bounds], [], []
    for terms, high, width, modulus in given:
        high -= sum([a * bounds[j][0] for j, a in terms.items()])
        if not modulus:
            ranges.append((terms, -inf if width is None else high, high))
        elif terms := {j: a % modulus for j, a in terms.items() if largest[j] and a % modulus}:
            congruences.append(Sum(terms, high % modulus, 0, modulus))
        elif high % modulus:
            return None
    box = box_of_ranges(largest, ranges)
    return box and Box(largest, congruences + box.sums, [low for low, _ in bounds], derived)


def box_of_ranges(largest: list[int], given: Iterable[tuple[Terms, Any, int]]) -> Box | None:
    """Join the ranges of equal or opposite sums, and drop implied ones. None stands for no point."""
    if min(largest, default=0) < 0:
        return None
    sums, ranges = [], dict[tuple[tuple[int, int], ...], tuple[int, int]]()
    for terms, low, high in given:
        terms = {j: a for j, a in terms.items() if largest[j]}
        least, most = reach(terms, largest)
        low, high = max(least, low), min(most, high)
        if (low, high) == (least, most):
            continue
        if terms and _leans_down(terms):
            terms, low, high = _negated(terms), -high, -low
        key = tuple(sorted(terms.items()))
        known = ranges.get(key, (low, high))
        low, high = ranges[key] = max(low, known[0]), min(high, known[1])
        if low > high:
            return None
    for key, (low, high) in ranges.items():
        least, most = reach(terms := dict(key), largest)
        if low < high and (low == least or high == most):
            sums.append(Sum(terms, high, None) if low == least else Sum(_negated(terms), -low, None))
        else:
            sums.append(Sum(terms, high, high - low))
    return Box(largest, sums)
