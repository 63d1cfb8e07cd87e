"""From a point to its place in lexicographic order and back, by counting."""

from collections.abc import Callable, Sequence
from functools import partial

from ...planning.planner import count_points
from ...running.runner import Runner
from ...system.bounds import bounds_by_programming, bounds_by_propagation
from ...system.lattice import fix_leading_variables
from ...system.rows import System, unit_row

INFINITELY_MANY = "the polyhedron has infinitely many integer points, so they have no lexicographic numbering"


def finite_count(system: System, runner: Runner) -> int:
    count = count_points(system, "auto", runner)
    if count is None:
        raise ValueError(INFINITELY_MANY)
    return count


def _count_below(system: System, total: int, runner: Runner, value: int) -> int:
    """Count the points whose first coordinate is below the value."""
    # Raising a lower bound keeps a knapsack a simplex, where an upper bound would double its cones.
    row = unit_row(system.dimension, 0, constant=-value)
    return total - finite_count(system._replace(inequalities=(*system.inequalities, row)), runner)


def locate(below: Callable[[int], int], index: int, low: int, high: int, total: int) -> tuple[int, int, int]:
    """
    Return ``v`` with ``below(v) <= index < below(v + 1)``, and those two counts.

    Counts are costly and nearly smooth, so secants are tried before bisection.
    """
    bracket = [(low, 0), (high + 1, total)]
    recent = bracket.copy()
    secants_left = (high - low).bit_length()
    while (width := bracket[1][0] - bracket[0][0]) > 1:
        (x0, y0), (x1, y1) = recent
        value = bracket[0][0] + width // 2
        if secants_left and y0 != y1:
            secants_left -= 1
            guess = x1 + (2 * (index - y1) + 1) * (x1 - x0) // (2 * (y1 - y0))
            if bracket[0][0] <= guess <= bracket[1][0]:
                value = min(max(guess, bracket[0][0] + 1), bracket[1][0] - 1)
        recent = [recent[1], (value, below(value))]
        bracket[recent[1][1] > index] = recent[1]
    return bracket[0][0], bracket[0][1], bracket[1][1]


def unrank(system: System, index: int, total: int, runner: Runner) -> list[int]:
    """Return the point with this index, which is below their total number."""
    point = []
    while system.dimension:
        low, high = (bounds_by_propagation(system) or bounds_by_programming(system))[0]
        value, before, through = locate(partial(_count_below, system, total, runner), index, low, high, total)
        index, total = index - before, through - before
        point.append(value)
        system = fix_leading_variables(system, [value])
    return point


def rank(system: System, point: Sequence[int], runner: Runner) -> int:
    """Return the index of a point of the system."""
    index, total = 0, finite_count(system, runner)
    for value in point:
        index += _count_below(system, total, runner, value)
        system = fix_leading_variables(system, [value])
        total = finite_count(system, runner)
    return index
