"""The points that a search meets, as runs along a line."""

from collections.abc import Iterable, Iterator, Sequence

from ..._kernels.running import Clock
from ...running.job import Steps, Task
from ...running.method import Unsuited
from ...system.polytope import Polytope, reduce_to_polytope
from ...system.rows import Row, System
from .problem import WHOLE_SEARCH, SearchProblem, in_reduced_basis

# The first point of a run, the step from one point to the next, and how many there are.
Run = tuple[Sequence[int], Sequence[int], int]
SECONDS_A_BATCH, _POINTS_A_PIECE = 0.005, 16384


def points_in(runs: Iterable[Run]) -> Iterator[Row]:
    for first, step, length in runs:
        yield tuple(first)
        for k in range(1, length):
            yield tuple([a + k * b for a, b in zip(first, step)])


class Listing:
    """A search through a polytope of full dimension, in order, while ``tasks`` last."""

    def __init__(self, system: System, runs_a_batch: int) -> None:
        self.tasks: list[Task] = [WHOLE_SEARCH]
        self._coordinates, dimension = system.coordinates, system.dimension
        self._worker = (
            dimension
            and SearchProblem(system.inequalities, dimension, runs_a_batch, system.coordinates).worker()
        )

    @classmethod
    def in_any_order(cls, polytope: Polytope, runs_a_batch: int) -> "Listing":
        """Return the search in a reduced basis. In a thin polytope, that is far shorter."""
        return cls(in_reduced_basis(polytope) if polytope.system.dimension else polytope.system, runs_a_batch)

    def next_runs(self, clock: Clock) -> list[Run]:
        """Return the runs, in the polytope's coordinates, that are found before the clock expires."""
        if not self._worker:
            self.tasks = []
            return [([row[0] for row in self._coordinates], [0] * len(self._coordinates), 1)]
        self.tasks, _, (_, runs) = self._worker.run(self.tasks, clock)
        return runs


def in_pieces(runs: Iterable[Run]) -> Iterator[list[Run]]:
    """Yield the same points in batches that are quick to write out."""
    batch, room = list[Run](), _POINTS_A_PIECE
    for run in runs:
        while run[2] > room:
            first, step, length = run
            yield [*batch, (first, step, room)] if room else batch
            run = [a + room * b for a, b in zip(first, step)] if room else first, step, length - room
            batch, room = [], _POINTS_A_PIECE
        batch.append(run)
        room -= run[2]
    yield batch


def first_point(system: System) -> Steps:
    """Return some integer point of a polytope, or None."""
    if (polytope := reduce_to_polytope(system.with_coordinates())) is None:
        return None
    if polytope.unbounded:
        raise Unsuited("the search needs a bounded polyhedron")
    listing = Listing.in_any_order(polytope, 1)
    while listing.tasks:
        if runs := listing.next_runs(Clock(SECONDS_A_BATCH)):
            return list(runs[0][0])
        yield SECONDS_A_BATCH
    return None
