"""A bounded system as variables in a box at the origin, and the few sums that they must keep to."""

from collections import Counter
from typing import NamedTuple

from .bounds import Bounds
from .rows import System, support

Terms = dict[int, int]


class Sum(NamedTuple):
    """
    The condition ``high - width <= sum a_j y_j <= high``, which a width of None leaves open below.

    With a ``modulus``, the sum is congruent to ``high`` instead.
    """

    terms: Terms
    high: int
    width: int | None
    modulus: int = 0


class Box(NamedTuple):
    """The points with ``0 <= y_j <= largest[j]`` that keep to the sums."""

    largest: list[int]
    sums: list[Sum]


def reach(terms: Terms, largest: list[int]) -> tuple[int, int]:
    """Return the least and the largest value of a sum."""
    extremes = [a * largest[j] for j, a in terms.items()]
    return sum([value for value in extremes if value < 0]), sum([value for value in extremes if value > 0])


def _negated(terms: Terms) -> Terms:
    return {j: -a for j, a in terms.items()}


def _as_sums(system: System, bounds: Bounds) -> list[Sum]:
    """A variable that occurs only in one equation makes that a congruence, and is fixed at 0."""
    sums = []
    for rows, width in ((system.inequalities, None), (system.equations, 0)):
        sums += [Sum({j: -row[j + 1] for j in support(row)}, row[0], width) for row in rows]
    uses = Counter([j for row in sums for j in row.terms])
    for number, (terms, high, width, _) in enumerate(sums):
        free = [j for j in terms if uses[j] == 1] if width == 0 else []
        if free and bounds[free[0]][0] <= bounds[free[0]][1]:
            sums[number] = Sum(terms, high, 0, abs(terms.pop(free[0])))
            bounds[free[0]] = (0, 0)
    return sums


def _substitute_pairs(sums: list[Sum], bounds: Bounds) -> None:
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
        bounds[y] = (0, 0)
        for number, row in enumerate(sums):
            if factor := row.terms.pop(y, 0):
                if coefficient := row.terms.pop(x, 0) + factor * slope:
                    row.terms[x] = coefficient
                sums[number] = row._replace(high=row.high - factor * start)


def boxed(system: System, bounds: Bounds) -> Box | None:
    """Move the lower bounds to 0, pair opposite rows, and drop implied ones. None stands for no point."""
    bounds = list(bounds)
    given = _as_sums(system, bounds)
    _substitute_pairs(given, bounds)
    largest = [high - low for low, high in bounds]
    if min(largest, default=0) < 0:
        return None
    sums, ranges = [], dict[tuple[tuple[int, int], ...], tuple[int, int]]()
    for terms, high, width, modulus in given:
        high -= sum([a * bounds[j][0] for j, a in terms.items()])
        terms = {j: a for j, a in terms.items() if largest[j] and (not modulus or a % modulus)}
        if modulus:
            if not terms and high % modulus:
                return None
            sums += [Sum({j: a % modulus for j, a in terms.items()}, high % modulus, 0, modulus)] * bool(
                terms
            )
            continue
        least, most = reach(terms, largest)
        low, high = least if width is None else max(least, high), min(most, high)
        if (low, high) == (least, most):
            continue
        if terms and (sum(terms.values()) or terms[min(terms)]) < 0:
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
