"""
The best integer point for a linear objective, by bisection on whether there is a point.

On a knapsack, branch and bound gets half as much time between the steps.
"""

from fractions import Fraction
from operator import mul
from time import perf_counter

from ..._kernels.linear import LinearProgram
from ...running.runner import Runner
from ...system.description import Description
from ...system.lattice import divide_out_lines, solve_equations
from ...system.rows import Row, System, primitive, value_at
from ...system.validation import RationalRow, integer_rows
from .knapsack import Knapsack
from .witness import has_point, some_point, with_rows

_GROWTH_OF_STEPS = 8
# The head start of branch and bound, which is about what the first point takes otherwise.
_SECONDS_A_VARIABLE = 3e-4


def _largest_last_slack(system: System) -> int | None:
    """Return the floor of the linear bound, or None if there is none. The system has an integer point."""
    solved = solve_equations(system)
    assert solved is not None
    rows = divide_out_lines(solved[1])
    if not rows.dimension:
        return rows.inequalities[-1][0]
    return LinearProgram(rows.inequalities, rows.dimension).largest_slack([len(rows.inequalities) - 1])


def _best_vertex(given: Description, objective: Row) -> list[int] | None:
    """An integer point among the best generators of a polytope needs no facets."""
    generators = given.generators
    if not generators or generators.is_open or not generators.is_bounded:
        return None
    q, *point = max(
        generators.vectors, key=lambda v: (Fraction(sum(map(mul, objective, v[1:])), v[0]), -v[0])
    )
    return point if q == 1 else None


def best_point(given: Description, c: RationalRow, runner: Runner) -> list[int] | None:
    """Return a point with the largest value, or None if the values have no bound."""
    (objective,) = integer_rows([c + (0,) * given.hidden])
    objective = primitive(objective) if any(objective) else objective
    if (vertex := _best_vertex(given, objective)) is not None:
        return vertex
    system = given.system.without_strict_rows()
    knapsack, last = Knapsack(system, objective), perf_counter()
    if knapsack.advance(_SECONDS_A_VARIABLE * system.dimension) and knapsack.best is not None:
        return knapsack.best
    if (point := some_point(system, runner)) is None:
        raise ValueError("the polyhedron has no integer point, so there is no optimum")

    def reaching(value: int) -> System:
        return with_rows(system, (-value, *objective))

    first = low = value_at((0, *objective), point)
    if (gap := _largest_last_slack(reaching(low))) is None:
        return None
    # In a thin polytope, the first point is often the only one. In others, the optimum is near the bound.
    high, trial, step = low + gap, low + 1, 1
    while low < high:
        if knapsack.advance((perf_counter() - last) / 2):
            return knapsack.best
        last = perf_counter()
        low, high = (trial, high) if has_point(reaching(trial), runner) else (low, trial - 1)
        step *= _GROWTH_OF_STEPS
        trial = max((low + high + 1) // 2, high - step)
    return point if low == first else some_point(reaching(low), runner)
