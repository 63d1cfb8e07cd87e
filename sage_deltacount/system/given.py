"""The forms in which rows and points can be given, each turned into the same description."""

import numbers
from collections.abc import Sequence, Set
from itertools import pairwise
from math import inf
from typing import Any

from .._host import is_a
from ..limits import DIMENSION, ROWS, check_shape
from .description import Description
from .generators import Generators
from .rows import System, negated, unit_row
from .validation import (
    RationalRow,
    as_sequence,
    exact_integer,
    exact_matrix,
    exact_number,
    exact_vector,
    integer_rows,
)


def describe_rows(
    dimension: int,
    inequalities: Sequence[RationalRow],
    equations: Sequence[RationalRow] = (),
    strict: Sequence[RationalRow] = (),
) -> Description:
    """Describe valid rows ``(b, *a)``."""
    check_shape(len(inequalities) + len(equations) + len(strict), dimension)
    system = System(dimension, integer_rows(inequalities), integer_rows(equations), (), integer_rows(strict))
    if strict:
        return Description(system, None)
    if all(type(row[0]) is int for row in inequalities):
        return Description(system, system)
    # The denominator of a right-hand side must not enlarge Delta.
    return Description(system, system._replace(inequalities=integer_rows(inequalities, 1)))


def _rows_of(A: Any, b: Any) -> tuple[int, list[RationalRow]]:
    """Return the number of variables, and the rows of ``b - A x``."""
    matrix, width = exact_matrix(A, "A")
    constants = exact_vector(b, "b", len(matrix), f"A has {len(matrix)} rows")
    return width or 0, [(constant, *[-entry for entry in row]) for constant, row in zip(constants, matrix)]


def _bound_rows(bounds: Any, name: str, sign: int, dimension: int) -> list[RationalRow]:
    """Return the rows ``sign * (x_j - bound) >= 0``. One number stands for all."""
    is_one = (
        isinstance(bounds, numbers.Number)
        or bounds is None
        or is_a(bounds, "rings.infinity", "PlusInfinity")
        or is_a(bounds, "rings.infinity", "MinusInfinity")
    )
    entries = [bounds] * dimension if is_one else as_sequence(bounds, name, DIMENSION.value())
    if len(entries) != dimension:
        raise ValueError(f"{name} has length {len(entries)}, but A has {dimension} columns")
    rows: list[RationalRow] = []
    for j, bound in enumerate(entries):
        is_infinite = isinstance(bound, float) or any(
            is_a(bound, "rings.infinity", f"{sign}Infinity") for sign in ("Plus", "Minus")
        )
        if not (bound is None or (is_infinite and sign * float(bound) == -inf)):
            value = exact_number(bound, name if is_one else f"entry {j} of {name}")
            rows.append((-sign * value, *unit_row(dimension, j, sign)[1:]))
    return rows


def describe_inequalities(A: Any, b: Any, lower: Any = None, upper: Any = None) -> Description:
    dimension, rows = _rows_of(A, b)
    for bounds, name, sign in ((lower, "lower", 1), (upper, "upper", -1)):
        rows += [] if bounds is None else _bound_rows(bounds, name, sign, dimension)
    return describe_rows(dimension, rows)


def describe_equations(A: Any, b: Any, upper: Any, lower: Any) -> Description:
    dimension, equations = _rows_of(A, b)
    bounds = _bound_rows(0 if lower is None else lower, "lower", 1, dimension)
    system = describe_rows(dimension, bounds + _bound_rows(upper, "upper", -1, dimension), equations).system
    return Description(system, System(dimension, integer_rows(equations, 1)))


def _rows_and_moduli(congruences: Any) -> tuple[list[Any], list[int]]:
    rows, moduli = [], []
    for number, congruence in enumerate(as_sequence(congruences, "congruences", ROWS.value())):
        pair = as_sequence(congruence, f"congruence {number}", 2)
        if len(pair) != 2 or isinstance(pair[0], numbers.Number):
            raise ValueError(f"congruence {number} must be a pair of a row and a modulus, as in ([-1, 1], 3)")
        rows.append(pair[0])
        moduli.append(exact_integer(pair[1], f"the modulus of congruence {number}"))
        if moduli[-1] <= 0:
            raise ValueError(f"the modulus of congruence {number} must be positive, not {pair[1]}")
    return rows, moduli


def _matrices(given: dict[str, Any], constants: int) -> tuple[list[list[RationalRow]], int]:
    """Return the rows under each name, and their common length."""
    groups = {
        name: exact_matrix(() if rows is None else rows, name, constants) for name, rows in given.items()
    }
    widths = [(name, width) for name, (rows, width) in groups.items() if rows]
    for (name, width), (other, other_width) in pairwise(widths):
        if width != other_width:
            raise ValueError(
                f"row 0 of {other} has length {other_width}, but the rows of {name} have length {width}"
            )
    known = [width for _, width in widths] + [width for _, width in groups.values() if width]
    return [rows for rows, _ in groups.values()], next(iter(known), None) or constants


def describe_system(ieqs: Any, eqns: Any, strict: Any = (), congruences: Any = ()) -> Description:
    rows, moduli = _rows_and_moduli(() if congruences is None else congruences)
    groups, width = _matrices({"ieqs": ieqs, "eqns": eqns, "strict": strict, "congruences": rows}, 1)
    return describe_rows(width - 1, *groups[:3]).with_congruences(list(zip(groups[3], moduli)))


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
    (points, *directions), dimension = _matrices({name: _as_points(rows) for name, rows in given.items()}, 0)
    # As in Sage, directions without a point start at the origin.
    return describe_generators(dimension, points or [(0,) * dimension] * any(directions), *directions)


def _as_points(points: Any) -> Any:
    """The order of points means nothing, so a set of them will do."""
    return list(points) if isinstance(points, Set) else points
