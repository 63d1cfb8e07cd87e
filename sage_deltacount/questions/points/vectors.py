"""Points as Sage's vectors."""

from collections.abc import Iterator, Sequence
from itertools import chain, islice
from typing import Any

from sage.modules.free_module import FreeModule
from sage.rings.integer_ring import ZZ

from ...interrupts import guarded
from ...methods.enumeration.listing import Run

# Setting up the guard costs as much as some tens of points.
_LARGEST_BATCH = 1024


def as_vector(entries: Sequence[int], lattice: Any = None) -> Any:
    lattice = FreeModule(ZZ, len(entries)) if lattice is None else lattice
    point = lattice.element_class(lattice, list(entries))
    point.set_immutable()
    return point


def _vectors(batches: Iterator[list[Run]], lattice: Any) -> Iterator[Any]:
    """Yield None after each batch, since the next may be far away."""
    dimension = lattice.rank()  # hidden coordinates may follow
    for runs in batches:
        for first, step, length in runs:
            yield (point := as_vector(first[:dimension], lattice))
            move = as_vector(step[:dimension], lattice) if length > 1 else None
            for _ in range(length - 1):
                point = point + move
                point.set_immutable()
                yield point
        yield None


def vectors_of(batches: Iterator[list[Run]], dimension: int) -> Iterator[Any]:
    """Return the points, made in batches under the guard, which must be off while the user's code runs."""
    points = _vectors(batches, FreeModule(ZZ, dimension))

    @guarded
    def batch() -> list[Any] | None:
        found: list[Any] = []
        for point in islice(points, _LARGEST_BATCH):
            if point is None:
                return found
            found.append(point)
        return found or None

    return chain.from_iterable(iter(batch, None))
