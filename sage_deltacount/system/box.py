"""The sums that a table has to follow, and a good order in which to add the variables."""

from typing import NamedTuple

from ..system.bounds import Bounds
from ..system.rows import System, support


class Sum(NamedTuple):
    """The condition ``low <= sum a_j y_j <= high``, for variables ``0 <= y_j <= largest[j]``."""

    terms: dict[int, int]
    low: int
    high: int


def reach(terms: dict[int, int], largest: list[int]) -> tuple[int, int]:
    """Return the least and the largest value of a sum."""
    extremes = [a * largest[j] for j, a in terms.items()]
    return sum([value for value in extremes if value < 0]), sum([value for value in extremes if value > 0])


def binding_sums(system: System, bounds: Bounds) -> list[Sum] | None:
    """
    Move the lower bounds to 0, pair opposite rows, and drop the rows that the bounds imply.

    Return None if the bounds leave no point.
    """
    largest = [high - low for low, high in bounds]
    if min(largest, default=0) < 0:
        return None
    ranges: dict[tuple[tuple[int, int], ...], tuple[int, int]] = {}
    for rows, is_equation in ((system.inequalities, False), (system.equations, True)):
        for row in rows:
            variables = support(row)
            target = -row[0] - sum([row[j + 1] * bounds[j][0] for j in variables])
            terms = {j: row[j + 1] for j in variables if largest[j]}
            least, most = reach(terms, largest)
            low, high = max(least, target), min(most, target) if is_equation else most
            if (low, high) == (least, most):
                continue
            if terms and next(iter(terms.values())) < 0:
                terms, low, high = {j: -a for j, a in terms.items()}, -high, -low
            key = tuple(terms.items())
            known = ranges.get(key, (low, high))
            low, high = ranges[key] = max(low, known[0]), min(high, known[1])
            if low > high:
                return None
    return [Sum(dict(key), low, high) for key, (low, high) in ranges.items()]


def variable_orders(sums: list[Sum]) -> list[list[int]]:
    """
    Return orders worth trying for the variables that occur: the given one, and a greedy one.

    The greedy one finishes next the row that has the fewest variables left, open rows first, so
    that few rows are open at a time.
    """
    weight: dict[int, int] = {}
    for row in sums:
        for j, a in row.terms.items():
            weight[j] = weight.get(j, 0) + abs(a)
    greedy: list[int] = []
    left = [(set(row.terms), len(row.terms)) for row in sums]
    while left:
        variables = min(left, key=lambda row: (len(row[0]) == row[1], len(row[0])))[0].copy()
        greedy += sorted(variables, key=lambda j: (weight[j], j))
        for row_variables, _ in left:
            row_variables -= variables
        left = [row for row in left if row[0]]
    return [greedy] if len(sums) <= 1 else [greedy, sorted(weight)]
