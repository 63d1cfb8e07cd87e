"""A polytope as the plain data that a search needs, and the basis in which a search is short."""

from operator import mul
from typing import Any, NamedTuple

from ..._kernels.enumeration import Lifting, Search
from ..._kernels.linear import reduced_basis
from ...limits import check_memory
from ...system.polytope import Polytope
from ...system.rows import Rows, System, unit_row

WHOLE_SEARCH = ((), None, None)
_ROWS_MEASURED = 12  # for each dimension


def check_search(rows: int, dimension: int) -> None:
    """It keeps a tableau for each coordinate."""
    check_memory("the search", 16 * (rows + dimension) * dimension**2)


class SearchProblem(NamedTuple):
    rows: Rows
    dimension: int
    runs_wanted: int
    coordinates: Rows = ()

    def worker(self) -> Any:
        check_search(len(self.rows), self.dimension)
        return Search(*self)


class LiftingProblem(NamedTuple):
    levels: tuple[Rows, ...]

    def worker(self) -> Any:
        return Lifting(self.levels)


def points_in_reduced_basis(points: Rows) -> Rows:
    """Return the points ``(q, q v)`` in coordinates that vary little over them, the flattest first."""
    size, dimension = len(points), len(points[0]) - 1
    spots = zip(*[[(entry << 8) // point[0] for entry in point[1:]] for point in points])
    rows = [
        [*[entry - mean for entry in column], *unit_row(dimension, j)[1:]]
        for j, column in enumerate(spots)
        for mean in [sum(column) // size]
    ]
    forms = [row[size:] for row in reduced_basis(rows)]
    return tuple([(point[0], *[sum(map(mul, form, point[1:])) for form in forms]) for point in points])


def in_reduced_basis(polytope: Polytope) -> System:
    """
    Return the facets in variables of which the first cut the polytope into the fewest slices.

    With each row scaled by the polytope's width across it, the polytope is roughly a ball. The
    last vectors of an LLL-reduced basis for that norm stand farthest from the span of the others.
    """
    program = polytope.program
    labels = program.tight + program.loose
    check_search(len(labels), polytope.system.dimension)
    rows = [polytope.system.inequalities[label] for label in labels]
    # Of very many rows a sample tells the shape, and the others are only carried along.
    step = 1 + len(labels) // (_ROWS_MEASURED * len(program.tight))
    widths = {label: program.largest_slack([label]) + 1 for label in program.tight + program.loose[::step]}
    widest = max(widths.values())
    scales = [8 * step * widest // widths[label] if label in widths else 1 for label in labels]
    if coordinates := polytope.system.coordinates:
        rows, scales = rows + list(coordinates), [widest * scale for scale in scales] + [1] * len(coordinates)
    _, *columns = zip(*[[scale * entry for entry in row] for row, scale in zip(rows, scales)])
    normals = zip(*reversed(reduced_basis(columns)))
    rows = [
        (row[0], *[entry // scale for entry in normal]) for row, normal, scale in zip(rows, normals, scales)
    ]
    return System(len(columns), tuple(rows[: len(labels)]), (), tuple(rows[len(labels) :]))
