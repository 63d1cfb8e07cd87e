"""Some point, and the best point, by bisection on whether there is a point."""

from ..._kernels.linear import LinearProgram
from ...running.job import Steps
from ...running.method import Ask, Unsuited
from ...running.questions import UNBOUNDED, Count, Optimum
from ...system.lattice import divide_out_lines, solve_equations
from ...system.part import Part
from ...system.rows import Row, System, unit_row, value_at

_GROWTH_OF_STEPS = 8


def _has_point(ask: Ask, part: Part) -> Steps:
    return (yield ask(part, Count(one_is_enough=True))) != 0


def _any_point(ask: Ask, part: Part) -> Steps:
    return (yield ask(part, Optimum((0,) * part.dimension)))


def some_point(ask: Ask, part: Part) -> Steps:
    """Cut the part down by counts, and leave the rest to any method. Return None if there is no point."""
    if not (yield _has_point(ask, part)):
        return None
    d, radius, fixed = part.dimension, 16, []
    while part.bounds is None:
        cut = part.with_rows(*[unit_row(d, j, sign, radius) for j in range(d) for sign in (1, -1)])
        if (yield _has_point(ask, cut)):
            return (yield _any_point(ask, cut))
        radius *= radius
    for low, high in part.bounds[: (d + 1) // 2]:
        while low < high:
            middle = (low + high) // 2
            is_reached = yield _has_point(ask, part.with_rows(unit_row(part.dimension, 0, -1, middle)))
            low, high = (low, middle) if is_reached else (middle + 1, high)
        fixed.append(low)
        part = part.fixed(0, low)
    return fixed + (yield _any_point(ask, part))


def _largest_last_slack(system: System) -> int | None:
    """Return the floor of the linear bound, or None if there is none. The system has an integer point."""
    solved = solve_equations(system)
    assert solved is not None
    rows = divide_out_lines(solved[1])
    if not rows.dimension:
        return rows.inequalities[-1][0]
    return LinearProgram(rows.inequalities, rows.dimension).largest_slack([len(rows.inequalities) - 1])


def best_point(ask: Ask, part: Part, objective: Row) -> Steps:
    """Answer an ``Optimum``."""
    if part.has_choices and part.bounds is None:
        raise Unsuited("the rows show no bounds")
    if (point := (yield _any_point(ask, part))) is None:
        return None

    def reaching(value: int) -> Part:
        return part.with_rows((-value, *objective))

    first = low = value_at((0, *objective), point)
    if part.has_choices and part.bounds:
        high = sum([a * ends[a > 0] for a, ends in zip(objective, part.bounds)])
    elif (gap := _largest_last_slack(reaching(low).system)) is None:
        return UNBOUNDED
    else:
        high = low + gap
    # In a thin polytope, the first point is often the only one. In others, the optimum is near the bound.
    trial, step = low + 1, 1
    while low < high:
        low, high = (trial, high) if (yield _has_point(ask, reaching(trial))) else (low, trial - 1)
        step *= _GROWTH_OF_STEPS
        trial = max((low + high + 1) // 2, high - step)
    return point if low == first else (yield _any_point(ask, reaching(low)))
