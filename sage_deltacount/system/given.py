"""The forms in which rows and points can be given, each turned into the same description."""

from collections.abc import Sequence, Set
from itertools import pairwise
from typing import Any

from sage.rings.infinity import Infinity

from ..limits import DIMENSION, check_shape
from .description import Description
from .generators import Generators
from .rows import System, negated, unit_row
from .validation import RationalRow, as_sequence, exact_matrix, exact_number, exact_vector, integer_rows


def describe_rows(
    dimension: int, inequalities: Sequence[RationalRow], equations: Sequence[RationalRow] = ()
) -> Description:
    """Describe valid rows ``(b, *a)``."""
    check_shape(len(inequalities) + len(equations), dimension)
    system = System(dimension, integer_rows(inequalities), integer_rows(equations))
    if all(type(row[0]) is int for row in inequalities):
        return Description(system, system)
    # The denominator of a right-hand side must not enlarge Delta.
    return Description(system, system._replace(inequalities=integer_rows(inequalities, 1)))


def _rows_of(A: Any, b: Any) -> tuple[int, list[RationalRow]]:
    """Return the number of variables, and the rows of ``b - A x``."""
    matrix, width = exact_matrix(A, "A")
    constants = exact_vector(b, "b", len(matrix), f"A has {len(matrix)} rows")
    return width or 0, [(constant, *[-entry for entry in row]) for constant, row in zip(constants, matrix)]


def describe_inequalities(A: Any, b: Any) -> Description:
    return describe_rows(*_rows_of(A, b))


def describe_equations(A: Any, b: Any, upper: Any) -> Description:
    dimension, equations = _rows_of(A, b)
    bounds = [None] * dimension if upper is None else as_sequence(upper, "upper", DIMENSION.value())
    if len(bounds) != dimension:
        raise ValueError(f"upper has length {len(bounds)}, but A has {dimension} columns")
    inequalities: list[RationalRow] = [unit_row(dimension, j) for j in range(dimension)]
    for j, bound in enumerate(bounds):
        if not (bound is None or bound is Infinity or (isinstance(bound, float) and bound == float("inf"))):
            inequalities.append((exact_number(bound, f"entry {j} of upper"), *unit_row(dimension, j, -1)[1:]))
    system = describe_rows(dimension, inequalities, equations).system
    return Description(system, System(dimension, integer_rows(equations, 1)))


def describe_system(ieqs: Any, eqns: Any) -> Description:
    inequalities, width = exact_matrix(() if ieqs is None else ieqs, "ieqs", constants=1)
    equations, other_width = exact_matrix(() if eqns is None else eqns, "eqns", constants=1)
    if inequalities and equations and width != other_width:
        raise ValueError(f"row 0 of eqns has length {other_width}, but the rows of ieqs have length {width}")
    return describe_rows(
        ((other_width if equations else width or other_width) or 1) - 1, inequalities, equations
    )


def describe_generators(
    dimension: int,
    vertices: Sequence[RationalRow],
    rays: Sequence[RationalRow] = (),
    lines: Sequence[RationalRow] = (),
) -> Description:
    """Describe valid points and directions. Without a point, the polyhedron is empty."""
    if not vertices:
        return describe_rows(dimension, [(-1, *[0] * dimension)])
    check_shape(len(vertices) + len(rays) + len(lines), dimension)
    both_ways = integer_rows([(0, *line) for line in lines])
    vectors = integer_rows([(1, *vertex) for vertex in vertices] + [(0, *ray) for ray in rays])
    return Description(None, None, generators=Generators([*vectors, *both_ways, *map(negated, both_ways)]))


def describe_vertices(vertices: Any, rays: Any, lines: Any) -> Description:
    given = {"vertices": vertices, "rays": rays, "lines": lines}
    groups = {
        name: exact_matrix(() if rows is None else _as_points(rows), name) for name, rows in given.items()
    }
    widths = [(name, width) for name, (rows, width) in groups.items() if rows]
    for (name, width), (other, other_width) in pairwise(widths):
        if width != other_width:
            raise ValueError(f"row 0 of {other} has length {other_width}, but the {name} have length {width}")
    dimension = (widths[0][1] if widths else groups["vertices"][1]) or 0
    points, *directions = [rows for rows, _ in groups.values()]
    # As in Sage, directions without a point start at the origin.
    return describe_generators(dimension, points or [(0,) * dimension] * bool(widths), *directions)


def _as_points(points: Any) -> Any:
    """The order of points means nothing, so a set of them will do."""
    return list(points) if isinstance(points, Set) else points
