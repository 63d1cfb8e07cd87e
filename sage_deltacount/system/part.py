"""An independent factor of a polyhedron, with the views of it that methods need, each made on demand."""

from collections.abc import Callable, Collection
from functools import cached_property
from itertools import product
from math import gcd, inf, prod
from typing import NamedTuple

from .blocks import split_blocks, variable_blocks
from .bounds import Bounds, bounds_by_programming, bounds_by_propagation
from .box import Box, boxed
from .generators import Generators
from .hull import Hull, is_quick_by_hull
from .polytope import Polytope, reduce_to_polytope
from .rows import Row, System, negated, tighten
from .tidy import with_short_equations

# Fitted to whole reductions of the corpus: the set-up, an entry's way through Python, and its
# update in a pivot.
_SECONDS_TO_SET_UP, _SECONDS_TO_READ_AN_ENTRY, _SECONDS_AN_ENTRY = 1e-4, 2e-7, 2e-9
_SECONDS_TO_PLACE = 1e-5  # a row in the hull of the rows
_MOST_PIVOTS = 30  # that a row takes among many; fitted to tangents of balls and to cross-polytopes
_FEW_ROWS = 4  # beyond the dimension
# So many entries give their bounds, and so many points are tried, sooner than a race is set up.
_FEW_ENTRIES, _FEW_POINTS = 50, 32


class Replacement(NamedTuple):
    """
    The outcome of a reduction: the part is better replaced by these ``factors``; None if it has no point.

    If it is ``unbounded``, it has infinitely many points as soon as the factors have one.
    """

    factors: "list[Part] | None"
    unbounded: bool = False


def _needs_rounding(system: System) -> bool:
    return any(row[0] and row[0] % (gcd(*row[1:]) or 1) for row in system.inequalities)


class Part:
    """
    A polyhedron: the rows as the user gave them, their reduction, and the vertices if they are known.

    The steps ``find_vertices``, ``find_rows``, ``reduce`` and ``prune`` each make a view, once. For a
    count they round the rows, and return ``Replacement`` if that gives something better than the view.
    With ``keep_shape`` they return None: the part is then a polytope of positive dimension, whose affine
    hull has integer points.
    """

    has_choices = False

    def __init__(
        self, system: System | None, polytope: Polytope | None = None, keep_shape: bool = False
    ) -> None:
        self._system, self._polytope, self.keeps_shape = system, polytope, keep_shape
        self._is_pruned = self._is_split = False
        self.unrounded: System | None = None
        self.find_generators: Callable[[], Generators] | None = None

    def with_generators(self, find: Callable[[], Generators]) -> "Part":
        """Say how to get the vertices. The rows, if there are any, are then the facets."""
        self.find_generators, self._is_pruned = find, True
        return self

    @cached_property
    def generators(self) -> Generators:
        assert self.find_generators is not None
        return self.find_generators()

    @cached_property
    def hull(self) -> Hull:
        return self.generators.new_hull()

    @property
    def has_rows(self) -> bool:
        return self._system is not None

    @property
    def system(self) -> System:
        assert self._system is not None
        return self._system

    @property
    def dimension(self) -> int:
        return (self._system or self.generators).dimension

    def factors(self) -> "list[Part] | None":
        """Return the factors for a count, or None if there is evidently no integer point."""
        if self._system is None:
            return outcome.factors if (outcome := self.find_vertices()) else [self]
        parts = parts_of(self._system)
        if parts and len(parts) == 1 and self.find_generators:
            parts[0].with_generators(self.find_generators)
        return parts

    def blocks(self) -> "list[tuple[list[int], Part]] | None":
        """Return the same with the places of each factor's variables."""
        if self._system is None:
            return [(list(range(self.dimension)), self)]
        parts = self.factors()
        return None if parts is None else list(zip(variable_blocks(self._system), parts))

    def with_rows(self, *rows: Row) -> "Part":
        """Return the points that also satisfy these inequalities. Longer ones bring in new variables."""
        zeros = (0,) * (max(map(len, rows), default=0) - 1 - self.dimension)
        given = self.system.without_strict_rows()
        ieqs, eqns = (tuple([row + zeros for row in own]) if zeros else own for own in given[1:3])
        return Part(System(self.dimension + len(zeros), (*ieqs, *rows), eqns))

    def fixed(self, j: int, value: int) -> "Part":
        """Return the points at which a variable has this value, without that variable."""
        groups = (
            tuple([(r[0] + r[j + 1] * value, *r[1 : j + 1], *r[j + 2 :]) for r in rows])
            for rows in self.system[1:]
        )
        return Part(System(self.dimension - 1, *groups))

    def with_coordinates(self) -> "Part | list[list[int]]":
        """Return the polytope of full dimension with our variables as its coordinates, or else its points."""
        if self._system is None:
            span = self.generators.span
            if span.stride > 1 or not span.dimension:
                return [[row[0] for row in span.coordinates]] * (span.stride == 1)
            return Part(None, keep_shape=True).with_generators(lambda: self.generators)
        polytope = reduce_to_polytope(self.system.with_coordinates(), prune=False)
        if polytope is None or not polytope.system.dimension:
            return [[row[0] for row in polytope.system.coordinates]] if polytope else []
        part = Part(polytope.system, polytope, keep_shape=True)
        return part.with_generators(self.find_generators) if self.find_generators else part

    @property
    def polytope(self) -> Polytope:
        assert self._polytope is not None
        return self._polytope

    def find_vertices(self) -> Replacement | None:
        span = self.generators.span
        if self.keeps_shape or (span.stride == 1 and span.dimension):
            return None
        return Replacement(None if span.stride > 1 else [])

    def find_rows(self) -> Replacement | None:
        if self._system is None:
            if outcome := self.find_vertices():
                return outcome
            rows = self.generators.system(self.hull)
            self._system = (
                rows.dilated(self.stride()).with_coordinates() if self.keeps_shape else tighten(rows)
            )
        return Replacement(None) if self._system is None else None

    def reduce(self) -> Replacement | None:
        """Make the ``polytope``, perhaps with redundant rows."""
        if self._polytope is None:
            if outcome := self.find_rows():
                return outcome
            polytope = reduce_to_polytope(self.system, keep_shape=self.keeps_shape, prune=False)
            if polytope is None:
                return Replacement(None)
            if polytope.unbounded or not polytope.system.dimension:
                return Replacement(
                    [Part(polytope.system)] * (polytope.system.dimension > 0), polytope.unbounded
                )
            self._polytope = polytope
        return None

    def prune(self) -> Replacement | None:
        """Leave the ``polytope`` with its facets alone."""
        if outcome := self.reduce():
            return outcome
        if not self._is_pruned:
            self.polytope.prune()
            self._is_pruned = True
        if not (self._is_split or self.keeps_shape):
            if len(blocks := split_blocks(self.polytope.facets())) > 1:
                return Replacement([Part(block) for _, block in blocks])
            self._is_split = True
        return None

    @cached_property
    def with_given_vertices(self) -> Polytope:
        """Return the reduction without rounding, which multiplies vertices, unless that is partly open."""
        if self.unrounded is not None:
            exact = reduce_to_polytope(self.unrounded, keep_shape=True, prune=False)
            if exact and exact.stride == 1 and len(exact.strict) in (0, len(exact.system.inequalities)):
                return exact
        return self.polytope

    @cached_property
    def evident_bounds(self) -> Bounds | None:
        return bounds_by_propagation(self.system.without_strict_rows())

    @cached_property
    def bounds(self) -> Bounds | None:
        """A range for each variable, by linear programming if need be; None if the rows leave one open."""
        if self.evident_bounds is not None or self.has_choices:
            return self.evident_bounds
        polytope = self._polytope or reduce_to_polytope(self.system, prune=False)
        if polytope is None:
            return [(0, -1)] * self.dimension
        return None if polytope.unbounded else bounds_by_programming(self.system.without_strict_rows())

    @cached_property
    def box(self) -> Box | None:
        """The variables within bounds, or None if no point is. It needs ``bounds``."""
        assert self.bounds is not None
        return boxed(self.system, self.bounds)

    def box_for(self, kept: Collection[int], with_lookups: bool = False) -> Box | None:
        """Return a box in which each of these variables is a function of a single one."""
        derived = [self.box.derived[j] for j in kept if j in self.box.derived] if self.box else []
        if all(len(terms) == 1 == abs(divisor) for _, terms, divisor in derived):
            return self.box
        return boxed(self.system, self.bounds or [], kept)

    @cached_property
    def restructured(self) -> System:
        """The rows with their structure restored: the same object as ``system`` if they had it."""
        system = self.system
        rows = system if system.strict else with_short_equations(system._replace(coordinates=()))
        is_same = all(
            {max(row, negated(row)) for row in old} == {max(row, negated(row)) for row in new}
            for old, new in zip(system[1:3], rows[1:3])
        )
        return system if is_same else rows

    def intervals(self) -> list[tuple[int, int]] | None:
        """Return the values of a single variable, if these evidently are finitely many intervals."""
        system = self._system
        if system is None or system.dimension != 1 or (bounds := self.evident_bounds) is None:
            return None
        # The rows of one variable are its bounds.
        return [(low, high) for low, high in bounds if low <= high and system.contains([low])]

    def evident_count(self) -> int | None:
        """Return the count if that needs no method: in one variable, or if few rows leave few points."""
        if (intervals := self.intervals()) is not None:
            return sum([high - low + 1 for low, high in intervals])
        if not self._system or self._system.size() * self.dimension > _FEW_ENTRIES or not self.evident_bounds:
            return None
        if prod([max(high - low + 1, 0) for low, high in self.evident_bounds]) > _FEW_POINTS:
            return None
        ranges = [range(low, min(high, low + _FEW_POINTS) + 1) for low, high in self.evident_bounds]
        return sum(map(self._system.contains, product(*ranges)))

    def is_nearly_a_simplex(self) -> bool:
        """Return whether the rows are so few that a walk through the cones is short."""
        return self.system.size() <= self.system.dimension + _FEW_ROWS

    def stride(self) -> int:
        """Return which dilation of the generators the part is."""
        return self.generators.span.stride

    def is_exact(self) -> bool:
        """Return whether no row was rounded, so that the generators are those of ``system``."""
        rows = self.generators.system(self.hull)
        return self.keeps_shape or not (rows.strict or _needs_rounding(rows))

    def shape(self) -> tuple[float, int]:
        """Return the number of rows and the dimension, of the reduction if it is known."""
        if self._polytope is not None:
            dimension = self._polytope.system.dimension
            return len(self._polytope.program.loose) + dimension, dimension
        if self._system is None:
            known = self.generators.known_system
            return known.size() if known else self.hull.most_facets(), self.generators.dimension
        return self._system.size(), self._system.dimension

    def seconds_to_reduce(self) -> float:
        """Estimate ``reduce``. That is infinite as long as nothing is known of the facets."""
        if self._polytope is not None:
            return 0.0
        rows, dimension = self.shape()
        an_entry = _SECONDS_TO_READ_AN_ENTRY + _SECONDS_AN_ENTRY * dimension
        if not self.has_rows:  # a hull's vertices lie on many facets, so its programs take many pivots
            an_entry += 2 * _SECONDS_TO_READ_AN_ENTRY + _SECONDS_AN_ENTRY * rows * dimension
        return inf if rows == inf else _SECONDS_TO_SET_UP + rows * dimension * an_entry

    def seconds_to_restructure(self) -> float:
        equations, dimension = len(self.system.equations), self.system.dimension
        return _SECONDS_TO_SET_UP + _SECONDS_TO_READ_AN_ENTRY * dimension * (
            5 * self.system.size() + equations**2
        )

    def seconds_to_prune(self) -> float:
        """Estimate ``prune``: a few pivots for each row, and more among many rows."""
        rows, dimension = self.shape()
        surplus = rows / (dimension + 1) - 1
        pivots = max(min(surplus, dimension / 15), min(surplus - 3, 2 * dimension**2, _MOST_PIVOTS), 1)
        a_pivot = 2 * _SECONDS_AN_ENTRY * rows * dimension
        a_row = _SECONDS_TO_PLACE if is_quick_by_hull(rows, dimension) else pivots * a_pivot
        return self.seconds_to_reduce() + (0 if self._is_pruned else rows * a_row)


def parts_of(system: System) -> list[Part] | None:
    """Return the factors of the polyhedron for a count, or None if it evidently has no integer point."""
    if (tightened := tighten(system)) is None:
        return None
    if not (system.strict or _needs_rounding(system)):
        return [Part(block) for _, block in split_blocks(tightened)]
    parts = []
    for _, block in split_blocks(system):
        parts.append(Part(tighten(block)))
        if block.strict or _needs_rounding(block):
            parts[-1].unrounded = block
    return parts
