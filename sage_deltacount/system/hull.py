"""
The convex hull of some vectors that span their space: its facets, and a triangulation.

Placing gives both, but a cube has far more simplices than facets. So double description runs beside it.
"""

from collections.abc import Callable, Sequence
from math import inf
from random import Random
from time import perf_counter
from typing import Any

from .._kernels.hull import DoubleDescription, Placing
from .._kernels.linear import echelon_form
from .._kernels.running import Clock
from ..limits import LimitError, check_memory, memory_allowed, memory_errors
from .lattice import dual_basis
from .rows import Row, Rows, primitive

# While placing runs, double description gets this share of its time, after a head start.
_SHARE_FOR_FACETS, _HEAD_START = 0.2, 0.002
_SHORTEST_TURN = 0.0005
_MANY_ROWS = 60


def _outermost_first(points: Rows) -> list[Row]:
    """Sort by the distance from the centre, so that most inner points come too late to be used."""
    spots = [[(entry << 20) // point[0] for entry in point[1:]] for point in points]
    centre = [sum(column) // len(spots) for column in zip(*spots)]
    distances = [sum([(a - b) ** 2 for a, b in zip(spot, centre)]) for spot in spots]
    return [point for _, point in sorted(zip(distances, points), reverse=True)]


def _started(kernel: Any, vectors: Sequence[Row]) -> tuple[list[Row], Any]:
    """Return the vectors with a basis first, and the kernel at that basis."""
    _, independent = echelon_form(list(zip(*vectors)), len(vectors))
    basis, places = [vectors[i] for i in independent], set(independent)
    ordered = basis + [vector for i, vector in enumerate(vectors) if i not in places]
    volume, normals = dual_basis(basis)
    return ordered, kernel(ordered, normals, volume, memory_allowed())


def facets_of(vectors: Sequence[Row]) -> Rows:
    """Return the facets of a pointed cone of full dimension, which are the rays of its dual."""
    with memory_errors("the convex hull"):
        _, state = _started(DoubleDescription, sorted(vectors))
        state.advance(Clock())
    check_memory("the list of facets", 48 * len(state) * len(vectors[0]))
    return state.facets()


def is_quick_by_hull(rows: float, dimension: int) -> bool:
    """Return whether ``bases_by_hull`` beats linear programming and the walk, which pass over all rows."""
    return 2 <= dimension <= 3 and rows > _MANY_ROWS


def bases_by_hull(rows: Rows) -> list[tuple[tuple[int, ...], Row]]:
    """
    Return the places of the rows of each simple cone of a polytope of full dimension, with its vertex.

    They are the walls of the hull of the rows. In dimension up to 3, that takes nearly linear time.
    """
    places = {row: place for place, row in enumerate(rows)}
    with memory_errors("the convex hull"):
        ordered, state = _started(Placing, Random(0).sample(list(places), len(places)))
        state.advance(Clock())
    return [
        (tuple([places[ordered[i]] for i in corners]), primitive(vertex)) for corners, vertex in state.walls()
    ]


class _Run:
    """One kernel at work on the vectors, which it takes in about this order."""

    def __init__(self, kernel: Any, vectors: Callable[[], list[Row]]) -> None:
        self._kernel, self._vectors = kernel, vectors
        self.vectors: list[Row] = []
        self.state: Any = None
        self.spent, self.is_done = 0.0, False
        self.refusal: LimitError | None = None

    def advance(self, seconds: float) -> None:
        start = perf_counter()
        try:
            with memory_errors("the convex hull"):
                if self.state is None:
                    self.vectors, self.state = _started(self._kernel, self._vectors())
                self.is_done = self.state.advance(Clock(seconds))
        except LimitError as refusal:
            self.state, self.refusal = None, refusal.with_traceback(None)
        self.spent += perf_counter() - start


class Hull:
    """Of points ``(q, q v)`` and directions ``(0, r)``, all different. Directions rule out placing."""

    def __init__(self, vectors: Rows, triangulate: bool = True) -> None:
        self._by_facets = _Run(DoubleDescription, lambda: sorted(vectors))
        self.placing = _Run(Placing, lambda: _outermost_first(vectors))
        self._runs = [self.placing, self._by_facets] if triangulate else [self._by_facets]

    def _advance(self, needed: list[_Run], seconds: float) -> bool:
        deadline = perf_counter() + seconds
        while not any(run.is_done for run in needed):
            if all(run.refusal for run in needed):
                raise needed[-1].refusal or LimitError()
            if perf_counter() > deadline:
                return False
            run, *rival = [run for run in self._runs if not (run.is_done or run.refusal)]
            if rival and rival[0].spent < _SHARE_FOR_FACETS * (run.spent - _HEAD_START):
                run = rival[0]
            run.advance(min(max(_SHORTEST_TURN, run.spent / 4), deadline - perf_counter()))
        return True

    def find_facets(self, seconds: float) -> bool:
        """Work for about this long, and return whether the facets are known."""
        return self._advance(self._runs, seconds)

    def triangulate(self, seconds: float) -> bool:
        """The same for the triangulation."""
        return self._advance([self.placing], seconds)

    def has_few_facets(self) -> bool:
        """Return whether they were found before the triangulation."""
        return self._by_facets.is_done and not self.placing.is_done

    def most_facets(self) -> float:
        """Bound their number, once they are known."""
        if self._by_facets.is_done:
            return len(self._by_facets.state)
        return self.placing.state.sizes()[1] if self.placing.is_done else inf

    def facets(self) -> Rows:
        self.find_facets(inf)
        run = self._by_facets if self._by_facets.is_done else self.placing
        if run is self._by_facets:
            check_memory("the list of facets", 48 * len(run.state) * len(run.vectors[0]))
        return run.state.facets()
