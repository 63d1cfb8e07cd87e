"""A polyhedron as the user gave it, and the polyhedra that derive from it."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import count
from operator import mul
from typing import Any, NamedTuple

from ..limits import check_memory
from .generators import Generators
from .lattice import fix_leading_variables, solve_equations
from .part import Part
from .polytope import implicit_equations, relative_interior
from .rows import Row, Rows, System, unit_row, value_at, with_primitive_normals
from .validation import Number, RationalRow, exact_matrix, integer_rows

# A row, and its modulus.
Congruence = tuple[RationalRow, int]


class Description(NamedTuple):
    """
    A polyhedron as it was given: by ``rows`` or by ``generators``.

    With rows come the matrix whose Delta it has, and Sage's polyhedron if that was given. Each
    congruence is an equation with a variable of its own; these ``hidden`` ones come last. Before them
    stand the hidden ``floors``, each of a row and its divisor. The faces
    of the ``excluded`` rows are left out of Ehrhart functions alone, as in Normaliz.
    """

    rows: System | None
    matrix: System | None
    polyhedron: Any = None
    stored_incidences: Rows | None = None
    generators: Generators | None = None
    hidden: int = 0
    excluded: Rows = ()
    floors: tuple[tuple[Row, int], ...] = ()
    names: tuple[str, ...] = ()

    @property
    def system(self) -> System:
        """The rows. For generators, these are found the first time."""
        if self.generators:
            return self.generators.system()
        assert self.rows is not None
        return self.rows

    @property
    def dimension(self) -> int:
        """That of the user's coordinates."""
        return (self.generators or self.system).dimension - self.hidden

    def variables(self) -> tuple[str, ...]:
        return self.names or tuple([f"x{j}" for j in range(self.dimension)])

    def floor_rows(self) -> System:
        """Return the rows that define the floors."""
        rows = []
        for j, (row, divisor) in enumerate(self.floors, self.dimension + 1):
            remainder = (*row[:j], -divisor, *row[j + 1 :])
            rows += [remainder, (divisor - 1 - row[0], *[-a for a in remainder[1:]])]
        return System(self.dimension + len(self.floors), tuple(rows))

    def with_floors(self, floors: tuple[tuple[Row, int], ...]) -> "Description":
        """Let the last variables be these floors."""
        if not floors:
            return self
        given = self._replace(hidden=len(floors), floors=floors, matrix=None)
        return given._with_rows(
            self.system._replace(inequalities=self.system.inequalities + given.floor_rows().inequalities)
        )

    def as_real_set(self) -> "Description":
        """Return it for a question that looks between the integer points."""
        if self.floors:
            raise ValueError(
                "with floor, ceil, // or %, only the integer points are defined; write a congruence as "
                "x = 1 mod 3, or give CountingFunction a parameter"
            )
        return self

    def delta_matrix(self) -> System:
        # How a backend or a hull scales its rows is no property of the polyhedron.
        return self.matrix or with_primitive_normals(self.system.closure())[1]

    def _with_rows(self, rows: System) -> "Description":
        return self._replace(rows=rows, polyhedron=None, stored_incidences=None)

    def dilated(self, factor: Number) -> "Description":
        """Scale by a rational number. Rows that are scaled by 0 give the recession cone."""
        self.as_real_set()
        top, bottom = abs(factor.numerator), factor.denominator * (-1 if factor < 0 else 1)
        if self.generators:
            return self._replace(generators=self.generators.dilated(factor))
        rows = self.system._replace(coordinates=self.excluded).dilated(top).shrunk(bottom)
        return self._with_rows(rows._replace(coordinates=()))._replace(excluded=rows.coordinates)

    def is_empty(self) -> bool:
        """Return whether there is not even a real point."""
        return not self.generators and implicit_equations(self.system) is None

    def with_congruences(self, congruences: Sequence[Congruence]) -> "Description":
        """Keep the points at which each row is a multiple of its modulus. There are no others so far."""
        if not congruences:
            return self
        hidden = len(congruences)
        check_memory("the congruences", 48 * (self.dimension + hidden) * (self.size() + hidden))
        if self.generators:
            lifted: list[RationalRow] = [
                (*vector, *[Fraction(sum(map(mul, row, vector))) / m for row, m in congruences])
                for vector in self.generators.vectors
            ]
            return Description(None, None, generators=Generators(integer_rows(lifted)), hidden=hidden)
        zeros = (0,) * hidden
        rows = System(
            self.system.dimension + hidden, *[tuple([r + zeros for r in rows]) for rows in self.system[1:]]
        )
        lifts = [(*row, *unit_row(hidden, i, -m)[1:]) for i, (row, m) in enumerate(congruences)]
        rows = rows._replace(equations=rows.equations + integer_rows(lifts))
        excluded = tuple([row + zeros for row in self.excluded])
        return Description(rows, None, hidden=self.hidden + hidden, excluded=excluded, floors=self.floors)

    def without_congruences(self) -> "Description":
        width = self.dimension + 1
        if not self.as_real_set().hidden:
            return self
        if generators := self.generators:
            shadow = Generators([vector[:width] for vector in generators.vectors], generators.is_open)
            return Description(None, None, generators=shadow)
        groups = [tuple([row[:width] for row in rows if not any(row[width:])]) for rows in self.system[1:]]
        return Description(System(self.dimension, *groups), None)

    def without_excluded_faces(self) -> "Description":
        if not self.as_real_set().excluded:
            return self
        rows = self.system._replace(strict=self.system.strict + self.excluded)
        return self._with_rows(rows)._replace(excluded=())

    def meet(self, other: "Description") -> "Description":
        """Variables are matched by name. The floors of both come before the congruences."""
        names = tuple(dict.fromkeys(self.variables() + other.variables()))
        floors, hidden = len(self.floors) + len(other.floors), self.hidden + other.hidden
        own = [iter(range(len(names) + 1, len(names) + floors + 1)), count(len(names) + floors + 1)]
        groups: list[list[Row]] = [[], [], [], [], []]
        for one in (self, other):
            places = [0, *[names.index(name) + 1 for name in one.variables()]]
            places += [next(own[k >= len(one.floors)]) for k in range(one.hidden)]
            for group, rows in zip(
                groups,
                (
                    one.system.inequalities,
                    one.system.equations,
                    one.system.strict,
                    one.excluded,
                    [row for row, _ in one.floors],
                ),
            ):
                entries = [dict(zip(places, row)) for row in rows]
                group += [tuple([row.get(j, 0) for j in range(len(names) + hidden + 1)]) for row in entries]
        ieqs, eqns, strict, excluded, numerators = map(tuple, groups)
        quotients = tuple(
            [
                (row[: len(names) + floors + 1], divisor)
                for row, (_, divisor) in zip(numerators, self.floors + other.floors)
            ]
        )
        system = System(len(names) + hidden, ieqs, eqns, strict=strict)
        return Description(
            system,
            None,
            hidden=hidden,
            excluded=excluded,
            floors=quotients,
            names=names if self.names or other.names else (),
        )

    def size(self) -> int:
        return len(self.generators.vectors) if self.generators else self.system.size()

    def completed(self, point: RationalRow) -> list[int] | None:
        """Return the point with its hidden coordinates, or None if it is not one of the integer points."""
        entries = [entry for entry in point if isinstance(entry, int)]
        if len(entries) < len(point):
            return None
        for row, divisor in self.floors:
            entries.append(value_at(row, entries) // divisor)
        if self.hidden > len(self.floors):
            rest = fix_leading_variables(System(self.system.dimension, (), self.system.equations), entries)
            solved = solve_equations(rest.with_coordinates())
            if solved is None or solved[0] > 1:
                return None
            entries += [row[0] for row in solved[1].coordinates]
        return entries if self.system.contains(entries) else None

    def interior(self) -> "Description":
        self.as_real_set()
        if self.generators:
            return self._replace(generators=Generators(self.generators.vectors, is_open=True))
        if self._has_few_vertices():
            return Description(None, None, generators=_generators_of(self.polyhedron)).interior()
        return self._with_rows(relative_interior(self.system))

    def closure(self) -> "Description":
        if self.generators:
            return self._replace(generators=Generators(self.generators.vectors)) if self.is_open() else self
        if not self.system.strict or self.is_empty():
            return self
        return self._with_rows(self.system.closure())

    def is_open(self) -> bool:
        """Return whether a strict row takes a face away, which rules out the dilation by 0."""
        if self.generators:
            return self.generators.is_open and self.generators.span.dimension > 0
        closed = self.system.closure()
        faces = (closed._replace(equations=(*closed.equations, row)) for row in self.system.strict)
        return any(implicit_equations(face) is not None for face in faces)

    def has_full_dimension(self) -> bool:
        if self.generators:
            return not self.generators.span.equations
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

    def tell_vertices(self, part: Part) -> Part:
        """Let the part, which is the whole polyhedron, have Sage's vertices if they are worth it."""
        return (
            part.with_generators(lambda: _generators_of(self.polyhedron))
            if self._has_few_vertices()
            else part
        )

    def part(self, needs_rows: bool = False) -> Part:
        """Return the whole polyhedron, with its hidden variables, as the planner takes it."""
        if (generators := self.generators) and generators.is_bounded and not needs_rows:
            return Part(None).with_generators(lambda: generators)
        return self.tell_vertices(Part(self.system))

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
        data: dict[str, Any] = {
            "hidden": self.hidden,
            "excluded": self.excluded,
            "floors": self.floors,
            "names": self.names,
        }
        if self.generators:
            return data | {"generators": self.generators.vectors, "is_open": self.generators.is_open}
        matrix = self.delta_matrix()._asdict()
        return data | {"system": self.system._asdict(), "matrix": matrix, "incidences": self.incidences()}

    @classmethod
    def from_data(cls, data: dict[str, Any]) -> "Description":
        if "generators" in data:
            given = cls(None, None, generators=Generators(data["generators"], data["is_open"]))
        else:
            given = cls(System(**data["system"]), System(**data["matrix"]), None, data["incidences"])
        return given._replace(
            hidden=data["hidden"],
            excluded=data["excluded"],
            floors=data.get("floors", ()),
            names=data.get("names", ()),
        )


def _generators_of(polytope: Any) -> Generators:
    vertices, _ = exact_matrix([vertex.vector() for vertex in polytope.vertices()], "vertices")
    return Generators(integer_rows([(1, *vertex) for vertex in vertices]))
