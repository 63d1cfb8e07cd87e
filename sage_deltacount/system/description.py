"""A polyhedron as the user gave it, and the polyhedra that derive from it."""

from typing import Any, NamedTuple

from .generators import Generators
from .piece import Piece, pieces_of
from .polytope import implicit_equations, relative_interior
from .rows import Rows, System, with_primitive_normals
from .validation import exact_matrix, integer_rows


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
    return Generators(integer_rows([(1, *vertex) for vertex in vertices]))
