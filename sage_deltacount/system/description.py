"""The forms in which a polyhedron can be given, each turned into the same description."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from math import lcm
from typing import Any, NamedTuple

from sage.geometry.polyhedron.base import Polyhedron_base
from sage.rings.infinity import Infinity
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from ..limits import DIMENSION, check_shape
from .rows import Rows, System, unit_row, with_primitive_normals
from .validation import RationalRow, as_sequence, exact_matrix, exact_number, exact_vector


class Description(NamedTuple):
    """A system, the matrix whose Delta it has, and the Sage polyhedron if one was given."""

    system: System
    matrix: System
    polyhedron: Any = None
    stored_incidences: Rows | None = None

    def incidences(self) -> Rows | None:
        """Return the inequalities that are tight at each of Sage's vertices, if it found any."""
        if self.polyhedron is None:
            return self.stored_incidences
        place = {row.index(): number for number, row in enumerate(self.polyhedron.inequalities())}
        vertices = self.polyhedron.vertices() if self.polyhedron.n_lines() == 0 else ()
        return tuple(
            [tuple([place[row.index()] for row in v.incident() if row.is_inequality()]) for v in vertices]
        )

    def to_data(self) -> dict[str, Any]:
        return {
            "system": self.system._asdict(),
            "matrix": self.matrix._asdict(),
            "incidences": self.incidences(),
        }

    @classmethod
    def from_data(cls, data: dict[str, Any]) -> "Description":
        return cls(System(**data["system"]), System(**data["matrix"]), None, data["incidences"])


def _integer_rows(rows: Iterable[RationalRow], first: int = 0) -> Rows:
    """Clear the denominators of each row, from this column on. Earlier ones get rounded."""
    scaled: list[Any] = []
    for row in rows:
        if Fraction in map(type, row):
            factor = lcm(*[entry.denominator for entry in row[first:]])
            row = tuple([int(factor * entry) for entry in row])
        scaled.append(row)
    return tuple(scaled)


def describe_rows(
    dimension: int, inequalities: Sequence[RationalRow], equations: Sequence[RationalRow] = ()
) -> Description:
    """Describe valid rows ``(b, *a)``."""
    check_shape(len(inequalities) + len(equations), dimension)
    system = System(dimension, _integer_rows(inequalities), _integer_rows(equations))
    if all(type(row[0]) is int for row in inequalities):
        return Description(system, system)
    # The denominator of a right-hand side must not enlarge Delta.
    return Description(system, system._replace(inequalities=_integer_rows(inequalities, 1)))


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
    return Description(system, System(dimension, _integer_rows(equations, 1)))


def describe_system(ieqs: Any, eqns: Any) -> Description:
    inequalities, width = exact_matrix(() if ieqs is None else ieqs, "ieqs", constants=1)
    equations, other_width = exact_matrix(() if eqns is None else eqns, "eqns", constants=1)
    if inequalities and equations and width != other_width:
        raise ValueError(f"row 0 of eqns has length {other_width}, but the rows of ieqs have length {width}")
    return describe_rows(
        ((other_width if equations else width or other_width) or 1) - 1, inequalities, equations
    )


def describe_polyhedron(polyhedron: Any) -> Description:
    if not isinstance(polyhedron, Polyhedron_base):
        from sage.geometry.lattice_polytope import LatticePolytopeClass
        from sage.geometry.polyhedron.constructor import Polyhedron

        if not isinstance(polyhedron, LatticePolytopeClass):
            raise TypeError(
                f"expected a Polyhedron or a LatticePolytope, not {type(polyhedron).__name__}; "
                "rows go to from_inequalities, from_equations or from_system"
            )
        vertices = [list(vertex) for vertex in polyhedron.vertices()]
        polyhedron = Polyhedron(vertices=vertices, ambient_dim=polyhedron.lattice_dim(), base_ring=ZZ)
    ring = polyhedron.base_ring()
    if ring is not ZZ and ring is not QQ:
        kind = "a number field" if ring.is_exact() else "floats"
        raise TypeError(
            f"the polyhedron is over {ring}, and {kind} cannot be counted exactly; "
            "build it from rational data (for a linear program with integer coefficients, "
            "with p.polyhedron(base_ring=QQ))"
        )
    dimension = int(polyhedron.ambient_dim())
    if polyhedron.is_empty():
        return describe_rows(dimension, [(-1, *[0] * dimension)])
    inequalities, _ = exact_matrix([row.vector() for row in polyhedron.inequalities()], "ieqs", constants=1)
    equations, _ = exact_matrix([row.vector() for row in polyhedron.equations()], "eqns", constants=1)
    system = describe_rows(dimension, inequalities, equations).system
    # How a backend scales its rows is no property of the polyhedron.
    return Description(system, with_primitive_normals(system)[1], polyhedron)
