"""Polyhedra that are given by points, rays and lines."""

from collections.abc import Iterable
from fractions import Fraction
from functools import cached_property
from math import gcd, lcm
from operator import mul
from typing import NamedTuple

from .._kernels.linear import echelon_form
from .hull import Hull, facets_of
from .lattice import dual_basis
from .rows import Row, Rows, System, primitive, unit_row


class Span(NamedTuple):
    """
    The generators of ``stride * P`` in variables of the lattice of its affine hull.

    No dilation but the multiples of the stride has an integer point there.
    """

    vectors: Rows
    stride: int
    coordinates: Rows  # the user's, in these variables
    variables: Rows  # these, as linear forms in the user's coordinates
    equations: Rows  # of P

    @property
    def dimension(self) -> int:
        return len(self.variables)


def _lower_span(vectors: Rows) -> Span:
    (q, *origin), size = vectors[0], len(vectors[0]) - 1
    differences = [[q * v[j + 1] - v[0] * origin[j] for v in vectors] for j in range(size)]
    rows, pivots = echelon_form(
        [(*row, *unit_row(size, j)[1:]) for j, row in enumerate(differences)], len(vectors)
    )
    forms = [row[len(vectors) :] for row in rows]
    variables, constant = forms[: len(pivots)], forms[len(pivots) :]
    levels = [sum(map(mul, form, origin)) for form in constant]  # times q
    stride = lcm(*[q // gcd(q, level) for level in levels])
    coordinates = [
        (sum(map(mul, row[len(pivots) :], levels)) * stride // q, *row[: len(pivots)])
        for row in zip(*dual_basis(forms)[1])
    ]
    return Span(
        tuple(
            [primitive((v[0], *[stride * sum(map(mul, form, v[1:])) for form in variables])) for v in vectors]
        ),
        stride,
        tuple(coordinates),
        tuple(variables),
        tuple([primitive((-level, *[q * a for a in form])) for level, form in zip(levels, constant)]),
    )


def generators_of_rows(rows: Rows, dimension: int) -> Rows:
    """Return the vertices ``(q, q v)`` and the rays ``(0, r)`` of a pointed polyhedron of full dimension."""
    if not dimension:
        return ((1,),)
    normals = {primitive(row) for row in rows if any(row[1:])} | {(1,) + (0,) * dimension}
    return facets_of(list(normals))


class Generators:
    """
    At least one point ``(q, q v)``, and directions ``(0, r)``. ``is_open`` means the relative interior.

    The facets are kept once they have been found.
    """

    def __init__(self, vectors: Iterable[Row], is_open: bool = False) -> None:
        self.vectors = tuple(sorted({primitive(vector) for vector in vectors if any(vector)}, reverse=True))
        self.dimension, self.is_open = len(self.vectors[0]) - 1, is_open
        self.is_bounded = self.vectors[-1][0] > 0
        self.known_system: System | None = None

    def dilated(self, factor: Fraction | int) -> "Generators":
        top, bottom = factor.numerator, factor.denominator
        return Generators([(bottom * q, *[top * a for a in rest]) for q, *rest in self.vectors], self.is_open)

    def best_vertex(self, objective: Row) -> list[int] | None:
        """Return an integer point among the best generators of a closed polytope, which needs no facets."""
        if self.is_open or not self.is_bounded:
            return None
        q, *point = max(self.vectors, key=lambda v: (Fraction(sum(map(mul, objective, v[1:])), v[0]), -v[0]))
        return point if q == 1 else None

    @cached_property
    def span(self) -> Span:
        _, pivots = echelon_form(list(zip(*self.vectors)), len(self.vectors))
        if len(pivots) <= self.dimension:
            return _lower_span(self.vectors)
        units = tuple([unit_row(self.dimension, j) for j in range(self.dimension)])
        return Span(self.vectors, 1, units, tuple([row[1:] for row in units]), ())

    def new_hull(self) -> Hull:
        """Return the hull in the span. It changes while it works, so each call needs its own."""
        return Hull(self.span.vectors, self.is_bounded)

    def system(self, hull: Hull | None = None) -> System:
        """Return the rows, with the help of a hull that is under way."""
        if self.known_system is None:
            span = self.span
            facets = (hull or self.new_hull()).facets() if span.dimension else ()
            if span.equations:
                columns = list(zip(*span.variables))
                normals = [
                    [span.stride * sum(map(mul, row[1:], column)) for column in columns] for row in facets
                ]
                facets = tuple([primitive((row[0], *normal)) for row, normal in zip(facets, normals)])
            facets = tuple(sorted([row for row in facets if any(row[1:])]))
            closed, strict = ((), facets) if self.is_open else (facets, ())
            self.known_system = System(self.dimension, closed, span.equations, (), strict)
        return self.known_system
