"""The paper's Delta(A): the largest absolute value of a minor whose order is the rank."""

from collections.abc import Iterable
from math import comb, prod

from .._kernels.linear import echelon_form
from ..limits import MINORS
from .lattice import solve_equations
from .rows import Row, System, negated, unit_row


def _largest_determinant(rows: list[Row], previous_pivot: int = 1) -> int:
    """Try every choice of as many rows as columns, sharing Bareiss's elimination between them."""
    width = len(rows[0])
    if width == 1:
        return max(abs(row[0]) for row in rows)
    best = 0
    for number, first in enumerate(rows[: len(rows) - width + 1]):
        column = next((j for j, entry in enumerate(first) if entry), None)
        if column is None:
            continue
        pivot, others = first[column], [j for j in range(width) if j != column]
        rest = [
            tuple([(pivot * row[j] - row[column] * first[j]) // previous_pivot for j in others])
            for row in rows[number + 1 :]
        ]
        best = max(best, _largest_determinant(rest, pivot))
    return best


def _largest_full_minor(matrix: Iterable[Row]) -> int:
    """Return Delta for a matrix whose columns are linearly independent."""
    rows = list({max(row, negated(row)): None for row in matrix if any(row)})
    height, width = len(rows), len(rows[0])
    MINORS.check("the number of minors to compare is", comb(height, width))
    if 2 * width <= height:
        return _largest_determinant(rows)
    # The minors are, up to their gcd, the complementary ones of the kernel, which is narrower.
    extended = [row + unit_row(height, number)[1:] for number, row in enumerate(rows)]
    echelon, _ = echelon_form(extended, width)
    divisor = prod(echelon[j][j] for j in range(width))
    kernel = [row[width:] for row in echelon[width:]]
    return divisor * _largest_full_minor(zip(*kernel)) if kernel else divisor


def delta(system: System) -> int:
    """Return Delta of the normals of the inequalities, on the lattice where the equations' are 0."""
    solved = solve_equations(system.dilated(0))
    assert solved is not None
    matrix = [row[1:] for row in solved[1].inequalities]
    echelon, pivots = echelon_form(matrix, solved[1].dimension)
    if not pivots:
        return 1
    # The matrix is U H for the echelon rows H, so each minor is one of U times one of H.
    by_rows = _largest_full_minor(tuple([row[j] for j in pivots]) for row in matrix)
    by_columns = _largest_full_minor(zip(*echelon[: len(pivots)]))
    return by_rows * by_columns // prod(row[j] for row, j in zip(echelon, pivots))
