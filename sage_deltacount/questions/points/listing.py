"""All points, lazily: by the search, which counting helps across long stretches without a point."""

from collections.abc import Iterable, Iterator
from time import perf_counter

from ..._kernels.running import Clock
from ...methods.enumeration.problem import WHOLE_SEARCH, SearchProblem, in_reduced_basis
from ...planning.estimate import estimate
from ...running.job import Task
from ...running.runner import Runner
from ...system.lattice import in_lexicographic_variables
from ...system.part import parts_of
from ...system.polytope import Polytope, reduce_to_polytope
from ...system.rows import Row, Rows, System, value_at
from .ranking import finite_count, unrank

# The first point of a run, the step from one point to the next, and how many there are.
Run = tuple[list[int], list[int], int]

_RUNS_A_BATCH = 64
_SECONDS_A_BATCH = 0.02
_COUNTS_A_COORDINATE = 10


def points_in(runs: Iterable[Run]) -> Iterator[Row]:
    for first, step, length in runs:
        for k in range(length):
            yield tuple([a + k * b for a, b in zip(first, step)])


def _in_coordinates(found: Iterable[tuple[Row, int, int]], coordinates: Rows) -> Iterator[Run]:
    """Yield a search's runs, which go along its last variable."""
    step = [row[-1] for row in coordinates]
    for prefix, low, high in found:
        yield [value_at(row, (*prefix, low)) for row in coordinates], step, high - low + 1


def _tasks_from(point: list[int], coordinates: tuple[Row, ...]) -> list[Task]:
    """Return the tasks that begin with this point's run. The coordinates are in echelon form."""
    values: list[int] = []
    for entry, row in zip(point, coordinates):
        if any(row[len(values) + 1 :]):
            values.append((entry - value_at(row, values)) // row[len(values) + 1])
    last = len(values) - 2
    return [(tuple(values[:k]), values[k] + (k < last), None) for k in range(last + 1)]


def _search(system: System, facets: System) -> Iterator[Run]:
    worker = SearchProblem(facets.inequalities, facets.dimension, _RUNS_A_BATCH).worker()
    tasks: list[Task] = [WHOLE_SEARCH]
    index, total, patience, waited = 0, None, None, 0.0
    while tasks and index != total:
        start = perf_counter()
        tasks, _, (found, runs) = worker.run(tasks, Clock(_SECONDS_A_BATCH))
        index, waited = index + found, 0.0 if found else waited + perf_counter() - start
        yield from _in_coordinates(runs, facets.coordinates)
        if found or not tasks:
            continue
        patience = (
            patience or _COUNTS_A_COORDINATE * system.dimension * estimate(lambda: parts_of(system)).seconds
        )
        if waited > patience:
            with Runner() as runner:
                total = finite_count(system, runner) if total is None else total
                if index < total:
                    tasks = _tasks_from(unrank(system, index, total, runner), facets.coordinates)


def runs_in_any_order(polytope: Polytope, most: int, seconds: float) -> list[Run]:
    """Return what a search in a reduced basis finds in this time. In a thin polytope, that is far more."""
    if not (dimension := polytope.system.dimension):
        return [([row[0] for row in polytope.system.coordinates], [0] * len(polytope.system.coordinates), 1)]
    system = in_reduced_basis(polytope)
    _, _, (_, runs) = (
        SearchProblem(system.inequalities, dimension, most).worker().run([WHOLE_SEARCH], Clock(seconds))
    )
    return list(_in_coordinates(runs, system.coordinates))


def runs_of_points(system: System) -> Iterator[Run]:
    """Return the points as runs in order. An infinite set is refused now, not at the first run."""
    polytope = reduce_to_polytope(system.with_coordinates())
    if polytope is None:
        return iter(())
    if polytope.unbounded:
        with Runner() as runner:
            finite_count(system, runner)
        return iter(())
    if polytope.system.dimension == 0:
        return iter(runs_in_any_order(polytope, 1, 0))
    return _search(system, in_lexicographic_variables(polytope.facets()))
