"""One integer point, any one."""

from contextlib import suppress
from time import perf_counter

from ...limits import LimitError
from ...planning.planner import count_points
from ...running.runner import Runner
from ...system.bounds import bounds_by_programming, bounds_by_propagation
from ...system.lattice import fix_leading_variables
from ...system.polytope import reduce_to_polytope
from ...system.rows import Row, System, unit_row
from .listing import runs_in_any_order

# The search gets this many times what the planner took to show that there is a point, and a little more.
_PATIENCE, _LEAST_SECONDS = 5, 0.01


def with_rows(system: System, *rows: Row) -> System:
    return system._replace(inequalities=(*system.inequalities, *rows))


def has_point(system: System, runner: Runner) -> bool:
    return count_points(system, "auto", runner, one_is_enough=True) != 0


def _in_a_box(system: System, runner: Runner) -> System:
    """Cut an unbounded polyhedron down to a part that still has a point."""
    d, radius = system.dimension, 16
    while True:
        part = with_rows(system, *[unit_row(d, j, sign, radius) for j in range(d) for sign in (1, -1)])
        if has_point(part, runner):
            return part
        radius *= radius


def _least_first_coordinate(system: System, runner: Runner) -> int:
    low, high = (bounds_by_propagation(system) or bounds_by_programming(system))[0]
    while low < high:
        middle = (low + high) // 2
        is_reached = has_point(with_rows(system, unit_row(system.dimension, 0, -1, middle)), runner)
        low, high = (low, middle) if is_reached else (middle + 1, high)
    return low


def some_point(system: System, runner: Runner) -> list[int] | None:
    """Return None if there is none. Where the search is slow, the planner fixes coordinates for it."""
    start = perf_counter()
    if not has_point(system, runner):
        return None
    seconds, fixed = _PATIENCE * (perf_counter() - start) + _LEAST_SECONDS, list[int]()
    while True:
        polytope = reduce_to_polytope(system.with_coordinates())
        assert polytope is not None
        if polytope.unbounded:
            system = _in_a_box(system, runner)
            continue
        with suppress(LimitError):
            if runs := runs_in_any_order(polytope, 1, min(seconds, 60)):
                return fixed + runs[0][0]
        fixed.append(_least_first_coordinate(system, runner))
        system = fix_leading_variables(system, fixed[-1:])
