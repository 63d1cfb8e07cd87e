"""An independent factor of a polyhedron, with the views of it that methods need, each made on demand."""

from functools import cached_property
from math import prod

from .blocks import split_blocks
from .bounds import Bounds, bounds_by_programming, bounds_by_propagation
from .polytope import Polytope, reduce_to_polytope
from .rows import System

# Fitted to whole reductions of the corpus: the set-up in Python, and one entry's update in a pivot.
_SECONDS_TO_SET_UP, _SECONDS_AN_ENTRY = 2e-4, 2e-9


class Simplified(Exception):
    """
    The reduction shows that a piece is better replaced by these ``factors``; None if it has no point.

    If it is ``unbounded``, it has infinitely many points as soon as the factors have one.
    """

    def __init__(self, factors: "list[Piece] | None", unbounded: bool = False) -> None:
        self.factors, self.unbounded = factors, unbounded


class Piece:
    """The rows as the user gave them, and their reduction. Making that may raise ``Simplified``."""

    def __init__(self, system: System, polytope: Polytope | None = None) -> None:
        self.system = system
        self._reduced = polytope
        self._is_pruned = polytope is not None

    def reduced(self) -> Polytope:
        """Return the polytope, perhaps with redundant rows."""
        if self._reduced is None:
            polytope = reduce_to_polytope(self.system, prune=False)
            if polytope is None:
                raise Simplified(None)
            if polytope.system.dimension == 0:
                raise Simplified([], polytope.unbounded)
            if polytope.unbounded:
                raise Simplified([Piece(polytope.system)], unbounded=True)
            self._reduced = polytope
        return self._reduced

    def polytope(self) -> Polytope:
        """Return the polytope with its facets alone."""
        polytope = self.reduced()
        if not self._is_pruned:
            polytope.prune()
            self._is_pruned = True
            if len(blocks := split_blocks(polytope.facets())) > 1:
                raise Simplified([Piece(block) for _, block in blocks])
        return polytope

    @cached_property
    def evident_bounds(self) -> Bounds | None:
        return bounds_by_propagation(self.system)

    def bounds(self) -> Bounds:
        """Return bounds for the user's variables."""
        if self.evident_bounds is not None:
            return self.evident_bounds
        self.reduced()
        return bounds_by_programming(self.system)

    def shape(self) -> tuple[int, int]:
        """Return the number of rows and the dimension, of the reduction if it is known."""
        if self._reduced is None:
            return len(self.system.inequalities) + len(self.system.equations), self.system.dimension
        dimension = self._reduced.system.dimension
        return len(self._reduced.program.loose) + dimension, dimension

    def _pivot_seconds(self) -> float:
        return _SECONDS_AN_ENTRY * prod(self.shape())

    def seconds_to_reduce(self) -> float:
        if self._reduced is not None:
            return 0.0
        return _SECONDS_TO_SET_UP + self.system.dimension * self._pivot_seconds()

    def seconds_to_prune(self) -> float:
        """Estimate ``polytope()``: a few pivots for each row."""
        if self._is_pruned:
            return 0.0
        return self.seconds_to_reduce() + 2 * len(self.system.inequalities) * self._pivot_seconds()
