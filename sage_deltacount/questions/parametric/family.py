"""
The reduction of a system with parameters ``p`` to a family of polytopes with lattice parameters ``q``.

Over each inner point of its domain, which has full dimension in ``q``, the polytope has full dimension.
"""

from collections.abc import Sequence
from fractions import Fraction
from math import gcd
from operator import add, mul
from typing import NamedTuple

from ..._kernels.linear import LinearProgram, echelon_form
from ...system.blocks import variable_blocks
from ...system.lattice import in_lexicographic_variables, solve_equations
from ...system.polynomials import Polynomial, composed, of_affine
from ...system.polytope import implicit_equations
from ...system.rows import Row, Rows, System, primitive, unit_row
from ...system.validation import integer_rows


class Lattice(NamedTuple):
    """
    The parameters at which the equations can be solved. All rows are forms in ``(1, *p)``.

    The ``coordinates`` are a positive multiple of ``(1, *q)``, where the ``equations`` hold. If the
    lattice ``is_void``, no ``p`` has an integer solution, and otherwise those with integer ``q``.
    """

    coordinates: Rows
    equations: Rows
    is_void: bool

    def scaled(self, point: Row) -> Row | None:
        """Return a multiple of ``(1, *q)`` for one of ``(1, *p)``, or None if an equation fails."""
        if any(sum(map(mul, row, point)) for row in self.equations):
            return None
        return tuple([sum(map(mul, row, point)) for row in self.coordinates])

    def locate(self, p: Sequence[int]) -> Row | None:
        """Return ``(1, *q)``, or None off the lattice."""
        scaled = self.scaled((1, *p))
        if self.is_void or scaled is None or any(entry % scaled[0] for entry in scaled):
            return None
        return tuple([entry // scaled[0] for entry in scaled])

    @property
    def scale(self) -> int:
        return self.coordinates[0][0]

    def in_parameters(self, form: Sequence[int]) -> Row:
        """Return a form in ``(1, *q)``, times the scale."""
        return tuple([sum(map(mul, form, column)) for column in zip(*self.coordinates)])


# For the exponents of each monomial in y, a polynomial in q, whose keys count from 1.
Weight = dict[Row, Polynomial]


class Family(NamedTuple):
    """
    The rows ``constants[i] . (1, *q) + normals[i] . y >= 0``.

    If ``unbounded``, the count is infinite wherever this polytope has an integer point. Weights are then 1.
    """

    lattice: Lattice
    constants: Rows
    normals: Rows
    dimension: int
    unbounded: bool
    weights: list[Weight]
    blocks: list[list[int]]  # of independent variables; at least one


def _without_quotients(system: System, kept: int) -> System:
    """Drop each later variable that only occurs as ``0 <= L - g t < g``, such as the number of a tile."""
    for j in reversed(range(kept + 1, system.dimension + 1)):
        pair = [row for row in system.inequalities if row[j]]
        if len(pair) == 2 and not any(row[j] for row in system.equations):
            width, *rest = map(add, *pair)
            if width == abs(pair[0][j]) - 1 and not any(rest):
                groups = [tuple([r[:j] + r[j + 1 :] for r in rows if not r[j]]) for rows in system[1:]]
                system = System(system.dimension - 1, *groups)
    return system


def _lattice(forms: Rows, stride: int) -> Lattice:
    """Invert ``stride * p = forms . (1, *q)``. Each form brings in at most one new coordinate."""
    size = len(forms)
    coordinates, equations = [[Fraction(1), *[Fraction(0)] * size]], []
    for place, form in enumerate(forms):
        known = [sum(map(mul, form, column)) for column in zip(*coordinates)]
        rest = [Fraction(a - b) for a, b in zip(unit_row(size, place, stride), known)]
        if any(form[len(coordinates) :]):
            coordinates.append([entry / form[len(coordinates)] for entry in rest])
        else:
            equations.append(tuple(rest))
    (entries,) = integer_rows([tuple([entry for row in coordinates for entry in row])])
    rows = tuple([entries[first : first + size + 1] for first in range(0, len(entries), size + 1)])
    return Lattice(rows, tuple(map(primitive, integer_rows(equations))), stride > 1)


def _bounded(constants: Rows, normals: Rows) -> tuple[Rows, Rows, bool]:
    """Divide out lines, and drop rows that grow along a ray. That keeps which ``q`` have a point."""
    unbounded = False
    while normals and (dimension := len(normals[0])):
        program = LinearProgram([(0, *normal) for normal in normals], dimension)
        if not program.pointed:
            columns, pivots = echelon_form(list(zip(*normals)), len(normals))
            normals = tuple(
                [tuple([column[i] for column in columns[: len(pivots)]]) for i in range(len(normals))]
            )
        elif growing := program.growing_rows():
            constants, normals = (
                tuple([row for i, row in enumerate(rows) if i not in growing])
                for rows in (constants, normals)
            )
        else:
            break
        unbounded = True
    return constants, normals, unbounded


def _in_new_variables(weight: Polynomial, coordinates: Rows, width: int, dimension: int) -> Weight:
    parts: Weight = {}
    forms = [{}, *[of_affine({j: a for j, a in enumerate(row) if a}) for row in coordinates]]
    for monomial, value in composed(weight, forms.__getitem__).items():
        exponents = tuple([monomial.count(width + j) for j in range(dimension)])
        parts.setdefault(exponents, {})[tuple([j for j in monomial if j < width])] = value
    return parts


def reduce_to_family(system: System, parameters: int, weights: Sequence[Polynomial]) -> Family | None:
    """
    The parameters are the first variables, and the weights' keys are the columns, from 1.

    Return None if the polyhedron is empty for all parameters.
    """
    kept = max([parameters, *[j for weight in weights for monomial in weight for j in monomial]])
    system = _without_quotients(system.without_strict_rows(), kept)
    if (implicit := implicit_equations(system)) is None:
        return None
    rows = system.inequalities
    solved = solve_equations(
        System(
            system.dimension,
            tuple([row for place, row in enumerate(rows) if place not in implicit]),
            system.equations + tuple([rows[place] for place in sorted(implicit)]),
            tuple([unit_row(system.dimension, j) for j in range(kept)]),
        )
    )
    assert solved is not None
    system = in_lexicographic_variables(solved[1], parameters)
    lattice = _lattice(system.coordinates[:parameters], solved[0])
    # The row 1 >= 0 keeps the lists from being empty, and is a wall at infinity.
    width, rows = len(lattice.coordinates), (*system.inequalities, (1,) + (0,) * system.dimension)
    rows = tuple(dict.fromkeys([primitive(row) for row in rows if gcd(*row)]))
    constants, normals, unbounded = _bounded(
        tuple([r[:width] for r in rows]), tuple([r[width:] for r in rows])
    )
    dimension = len(normals[0])
    # Whether an unbounded family has a point is all that counts.
    weights = [{(): 1}] * len(weights) if unbounded else weights
    moved = [_in_new_variables(weight, system.coordinates, width, dimension) for weight in weights]
    blocks = variable_blocks(System(dimension, tuple([(0, *normal) for normal in normals]))) or [[]]
    return Family(lattice, constants, normals, dimension, unbounded, moved, blocks)
