"""The forms in which a polyhedron can be given, each turned into the same description."""

from collections.abc import Iterable, Sequence, Set
from fractions import Fraction
from itertools import pairwise
from math import lcm
from typing import Any, NamedTuple

from sage.geometry.polyhedron.base import Polyhedron_base
from sage.rings.infinity import Infinity
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from ..limits import DIMENSION, check_shape
from .generators import Generators
from .piece import Piece, pieces_of
from .polytope import implicit_equations, relative_interior
from .rows import Rows, System, negated, unit_row, with_primitive_normals
from .validation import RationalRow, as_sequence, exact_matrix, exact_number, exact_vector


class Description(NamedTuple):
    """
    A polyhedron as it was given: by ``rows`` or by ``generators``.

    With rows come the matrix whose Delta it has, and Sage's polyhedron if that was given.
    """

    rows: System | None
    matrix: System | None
    polyhedron: Any = None
    stored_incidences: Rows | None = None
    generators: Generators | None = None

    @property
    def system(self) -> System:
        """The rows. For generators, these are found the first time."""
        if self.generators:
            return self.generators.system()
        assert self.rows is not None
        return self.rows

    @property
    def dimension(self) -> int:
        return (self.generators or self.system).dimension

    def delta_matrix(self) -> System:
        # How a backend or a hull scales its rows is no property of the polyhedron.
        return self.matrix or with_primitive_normals(self.system.closure())[1]

    def _with_rows(self, rows: System) -> "Description":
        return self._replace(rows=rows, polyhedron=None, stored_incidences=None)

    def dilated(self, factor: int) -> "Description":
        if self.generators:
            return self._replace(generators=self.generators.dilated(factor))
        return self._with_rows(self.system.dilated(factor))

    def interior(self) -> "Description":
        if self.generators:
            return self._replace(generators=Generators(self.generators.vectors, is_open=True))
        if self._has_few_vertices():
            return Description(None, None, generators=_generators_of(self.polyhedron)).interior()
        return self._with_rows(relative_interior(self.system))

    def closure(self) -> "Description":
        if self.generators:
            return self._replace(generators=Generators(self.generators.vectors)) if self.is_open() else self
        if not self.system.strict or implicit_equations(self.system) is None:
            return self
        return self._with_rows(self.system.closure())

    def is_open(self) -> bool:
        """Return whether a strict row rules out the dilation by 0."""
        if self.generators:
            return self.generators.is_open and self.generators.span.dimension > 0
        return bool(self.system.strict)

    def has_full_dimension(self) -> bool:
        interior = relative_interior(self.system)
        return not any(any(row[1:]) for row in interior.equations)

    def _has_few_vertices(self) -> bool:
        """Return whether Sage has vertices for a polytope, and about as few as it has rows."""
        polyhedron = self.polyhedron
        return (
            polyhedron is not None
            and polyhedron.n_Vrepresentation() <= self.system.size() + 2 * self.dimension
            and polyhedron.is_compact()
        )

    def tell_vertices(self, piece: Piece) -> Piece:
        """Let the piece, which is the whole polyhedron, have Sage's vertices if they are worth it."""
        return (
            piece.with_generators(lambda: _generators_of(self.polyhedron))
            if self._has_few_vertices()
            else piece
        )

    def pieces(self) -> list[Piece] | None:
        """Return the factors for a count, or None if there is evidently no integer point."""
        if (generators := self.generators) and generators.is_bounded:
            return [Piece(None).with_generators(lambda: generators)]
        pieces = pieces_of(self.system)
        return [self.tell_vertices(*pieces)] if pieces and len(pieces) == 1 else pieces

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
        if self.generators:
            return {"generators": self.generators.vectors, "is_open": self.generators.is_open}
        matrix = self.delta_matrix()._asdict()
        return {"system": self.system._asdict(), "matrix": matrix, "incidences": self.incidences()}

    @classmethod
    def from_data(cls, data: dict[str, Any]) -> "Description":
        if "generators" in data:
            return cls(None, None, generators=Generators(data["generators"], data["is_open"]))
        return cls(System(**data["system"]), System(**data["matrix"]), None, data["incidences"])


def _generators_of(polytope: Any) -> Generators:
    vertices, _ = exact_matrix([vertex.vector() for vertex in polytope.vertices()], "vertices")
    return Generators(_integer_rows([(1, *vertex) for vertex in vertices]))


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
    both_ways = _integer_rows([(0, *line) for line in lines])
    vectors = _integer_rows([(1, *vertex) for vertex in vertices] + [(0, *ray) for ray in rays])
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


def describe_polyhedron(polyhedron: Any) -> Description:
    if not isinstance(polyhedron, Polyhedron_base):
        from sage.geometry.lattice_polytope import LatticePolytopeClass

        if not isinstance(polyhedron, LatticePolytopeClass):
            raise TypeError(
                f"expected a Polyhedron or a LatticePolytope, not {type(polyhedron).__name__}; "
                "rows go to from_inequalities, from_equations or from_system"
            )
        vertices = [tuple(map(int, vertex)) for vertex in polyhedron.vertices()]
        return describe_generators(int(polyhedron.lattice_dim()), vertices)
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
    return Description(system, None, polyhedron)
