r"""
The generating function as one quotient, over `\prod (1 - x^r)` for the rays `r`.

Adding the short terms up would pass through huge numerators. The true one lies in the hull of the
vertices plus the segments `[0, r]`, so the points up to that height determine it.
"""

from collections import Counter
from operator import add

from ..._kernels.running import Clock
from ...limits import check_memory
from ...methods.enumeration.listing import points_in
from ...planning.planner import count_points
from ...running.runner import Runner
from ...system.generators import generators_of_rows
from ...system.part import Part
from ...system.polytope import reduce_to_polytope
from ...system.rows import Row, System, negated, value_at
from ..points.listing import runs_in_order


def _points(system: System, runner: Runner) -> list[Row]:
    check_memory(
        "the numerator", (count_points(system, "auto", runner) or 0) * (1000 + 100 * system.dimension)
    )
    return [point for runs in runs_in_order(Part(system)) for point in points_in(runs)]


def quotient(rows: System, runner: Runner) -> tuple[dict[Row, int], list[Row]]:
    """Return the numerator's coefficients and the rays, in the user's coordinates."""
    system, rays, polytope = rows._replace(coordinates=()), [], reduce_to_polytope(rows, prune=False)
    height, top = (0, *list(map(sum, zip(*rows.inequalities)))[1:]), 0
    if polytope and polytope.unbounded:
        generators = generators_of_rows(rows.inequalities, rows.dimension)
        rays = [vector[1:] for vector in generators if not vector[0]]
        top = max([value_at(height, v[1:]) // v[0] for v in generators if v[0]])
        top += sum([value_at(height, ray) for ray in rays])
        system = system._replace(inequalities=(*rows.inequalities, (top, *negated(height[1:]))))
    numerator, clock = Counter(_points(system, runner)), Clock()
    for ray in rays:
        moved = {tuple(map(add, point, ray)): value for point, value in numerator.items() if value}
        numerator.subtract({point: value for point, value in moved.items() if value_at(height, point) <= top})
        clock.report(1000 * len(moved))
    return (
        {
            tuple([value_at(row, p) for row in rows.coordinates]): value
            for p, value in numerator.items()
            if value
        },
        [tuple([value_at(row, ray) - row[0] for row in rows.coordinates]) for ray in rays],
    )
