"""All points in lexicographic order, lazily and in batches of runs. An empty batch is a pause."""

from collections.abc import Iterator
from heapq import merge
from itertools import chain, islice

from ..._kernels.running import Clock
from ...methods.counts.ranking import unrank
from ...methods.enumeration.listing import SECONDS_A_BATCH, Listing, Run, points_in
from ...methods.splitting.cases import Splitter
from ...model.choices import Choices
from ...model.nodes import Atom, as_system, within
from ...model.presolve import is_bounded, presolved
from ...planning.planner import INFINITELY_MANY, ask
from ...planning.race import Race
from ...running.job import Routine, Steps, Task
from ...running.method import Offer
from ...running.questions import Count
from ...running.runner import Runner
from ...system.lattice import in_lexicographic_variables
from ...system.part import Part
from ...system.polynomials import Normal
from ...system.polytope import reduce_to_polytope
from ...system.rows import Row, Rows, System, value_at

_RUNS_A_BATCH = 1024
# Across a stretch without a point, the search has this long before counts may help it.
_SECONDS_ALONE = 0.02


def finite_count(part: Part, runner: Runner) -> int:
    if (count := runner.finish(ask(part, Count()))) is None:
        raise ValueError(f"{INFINITELY_MANY}, so they have no lexicographic order")
    return count


def _tasks_from(point: list[int], coordinates: Rows) -> list[Task]:
    """Return the tasks that begin with this point's run. The coordinates are in echelon form."""
    values: list[int] = []
    for entry, row in zip(point, coordinates):
        if any(row[len(values) + 1 :]):
            values.append((entry - value_at(row, values)) // row[len(values) + 1])
    last = len(values) - 2
    return [(tuple(values[:k]), values[k] + (k < last), None) for k in range(last + 1)]


def _of_polytope(part: Part, facets: System) -> Iterator[list[Run]]:
    """Search, and across a long stretch without a point let counts race to the next."""
    listing, index = Listing(facets, _RUNS_A_BATCH), 0

    def search() -> Steps:
        while not (runs := listing.next_runs(Clock(SECONDS_A_BATCH))) and listing.tasks:
            yield SECONDS_A_BATCH
        return runs

    def jump() -> Steps:
        total = yield ask(part, Count())
        point = (yield unrank(ask, part, index, total, part.dimension)) if index < total else None
        listing.tasks = _tasks_from(point, facets.coordinates) if point else []
        return []

    while listing.tasks:
        if not (runs := listing.next_runs(Clock(SECONDS_A_BATCH))) and listing.tasks:
            with Runner() as runner:
                rivals = [
                    Offer(lambda: Routine(search())),
                    Offer(lambda: Routine(jump()), lambda: _SECONDS_ALONE),
                ]
                runs = runner.finish(Race(rivals))
        index += sum([length for _, _, length in runs])
        yield runs


def _of_cases(part: Choices) -> Iterator[list[Run]]:
    """Merge the points of the cases. Forbidden hyperplanes are thin, so they only filter."""
    state, holes, others = part.state, dict[Normal, set[int | None]](), []
    for node in state.rest:
        if isinstance(node, Atom) and node.low == node.high:
            holes.setdefault(node.normal, set()).add(node.low)
        else:
            others.append(node)
    root = presolved(state.variables, [*state.rows, *others])
    if root and holes and not is_bounded(root):
        root, holes = presolved(state.variables, [part.node]), {}
    streams: list[Iterator[Row]] = []
    for _, leaf in Splitter().leaves(root, may_subtract=False):
        order, forms = sorted(leaf.variables), leaf.forms(range(1, part.dimension + 1))
        # The coordinates get the negative numbers, and so come first.
        links = [within({**form, -place: -1}, 0, 0) for place, form in enumerate(forms, 1)]
        system = as_system([*leaf.rows, *links], [*range(-1, -len(forms) - 1, -1), *order])
        streams.append(points_in(chain.from_iterable(runs_in_order(Part(system)))))
    merged = merge(*streams)
    while batch := list(islice(merged, _RUNS_A_BATCH)):
        yield [
            (p, (), 1) for p in batch if not any(sum([a * p[j - 1] for j, a in n]) in holes[n] for n in holes)
        ]


def runs_in_order(part: Part) -> Iterator[list[Run]]:
    """Return the batches. More coordinates may follow the part's. Infinitely many points are refused now."""
    if (intervals := part.intervals()) is not None:
        return iter([[((low,), (1,), high - low + 1) for low, high in intervals]])
    polytope = None if part.has_choices else reduce_to_polytope(part.system.with_coordinates())
    if polytope.unbounded if polytope else part.has_choices and part.bounds is None:
        with Runner() as runner:
            if not finite_count(part, runner):
                return iter(())
    if isinstance(part, Choices):
        return _of_cases(part)
    if polytope is None:
        return iter(())
    return _of_polytope(
        part, in_lexicographic_variables(polytope.facets()) if polytope.system.dimension else polytope.system
    )
