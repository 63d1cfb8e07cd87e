"""The search on small ranges: it propagates, multiplies independent components and caches them."""

from collections.abc import Collection, Iterator, Sequence
from heapq import heapify, heappop, heappush
from math import inf, prod
from typing import Any, NamedTuple

from ..._kernels.enumeration import Components
from ...limits import MEGABYTE, memory_allowed
from ...running.job import Job, KnownResult, Task, TaskJob
from ...running.method import Unsuited
from ...running.questions import Count
from ...system.box import Box, boxed, reach
from ...system.part import Part
from .listing import Run

# A sum, its range, and whether it must lie outside that range instead.
Constraint = tuple[tuple[tuple[int, int], ...], int, int, bool]

LONGEST_RANGE = 2048
_LARGEST_SUM, _MOST_VARIABLES = 2**60, 20_000
# From profiles: one variable of a component, with its share of the propagation and of the key.
_SECONDS_A_VARIABLE = 6e-8
# The order of elimination is followed if its tables would have at most this many entries.
_MOST_ENTRIES = 1e8
# From this share of hits, a sample that knows no cache says nothing.
_TELLING_HITS = 0.3
_LARGEST_CACHE = 1024 * MEGABYTE


class Constraints(NamedTuple):
    """The points with ``0 <= x_j <= largest[j]`` that keep to the rows. A low rank is branched on first."""

    largest: Sequence[int]
    rows: Sequence[Constraint]
    ranks: Sequence[int]
    follows_ranks: bool
    one_is_enough: bool
    records: bool = False  # its circuit

    def worker(self) -> Any:
        return Components(self, min(memory_allowed() / 2, _LARGEST_CACHE))


def _elimination(largest: Sequence[int], rows: Sequence[Constraint]) -> tuple[list[int], float]:
    """
    Return the variables in a min-degree order, and the entries of its tables; nothing if these are too
    many.
    """
    neighbours: list[set[int]] = [set() for _ in largest]
    for terms, *_ in rows:
        for j, _a in terms:
            neighbours[j].update([i for i, _ in terms if i != j and largest[i]])

    def size(j: int) -> int:
        return prod([largest[i] + 1 for i in neighbours[j]])

    heap, order, entries = [(size(j), j) for j in range(len(largest))], dict[int, None](), 0.0
    heapify(heap)
    while heap:
        states, j = heappop(heap)
        if j in order or states != size(j):
            continue
        if states > _MOST_ENTRIES or (entries := entries + states * min(largest[j] + 1, 32)) > _MOST_ENTRIES:
            return [], inf
        order[j] = None
        for i in neighbours[j]:
            neighbours[i] |= neighbours[j]
            neighbours[i] -= {i, j}
            heappush(heap, (size(i), i))
    return list(order), entries


def constraints(box: Box, one_is_enough: bool, records: bool = False) -> tuple[Constraints, float]:
    """Return the problem, and a bound on the states that the cache meets."""
    largest = box.largest
    rows: list[Constraint] = [
        (tuple(terms.items()), reach(terms, largest)[0] if width is None else high - width, high, False)
        for terms, high, width, _ in box.sums
    ]
    rows += [(tuple(terms.items()), low, high, True) for terms, low, high in box.holes]
    sizes = [
        abs(low) + abs(high) + sum([abs(a) * (largest[j] + 1) for j, a in terms])
        for terms, low, high, _ in rows
    ]
    if max([*sizes, 0]) >= _LARGEST_SUM or max([*largest, 0]) >= 2**31 or len(largest) > _MOST_VARIABLES:
        raise Unsuited("the numbers are too large for the search on small ranges")
    order, entries = _elimination(largest, rows)
    ranks = {j: -place for place, j in enumerate(order)}
    return Constraints(
        largest, rows, [ranks.get(j, j) for j in range(len(largest))], bool(order), one_is_enough, records
    ), entries


class BranchingJob(TaskJob):
    """
    The search as a job. Its estimate is the lesser of a probe's and of the bound.

    If it ``is_hopeful``, neither counts while the cache has many hits.
    """

    algorithm = "enumerate"

    def __init__(self, problem: Constraints, entries: float, is_hopeful: bool = False) -> None:
        self._most_work, self._is_hopeful = entries, is_hopeful
        self._one_is_enough, self._points = problem.one_is_enough, 0
        self.roots: dict[Any, list[int]] = {}  # for each worker's circuit, the nodes of its tasks
        self._sampled = self._lookups = self._hits = 0.0
        self.start(problem, ("cube", []))

    def probe(self, paths: int, clock: Any) -> None:
        paths, work = self.worker().probe(self.paths, paths, clock)
        self.paths, self._sampled = self.paths + paths, self._sampled + work
        self.work = max(min(self._sampled / self.paths, self._most_work), 1.0)
        self.seconds, self.basis = (
            self.work * _SECONDS_A_VARIABLE,
            f"a cached search of up to {self.work:.3g} steps",
        )

    def seconds_left(self) -> float:
        left = super().seconds_left()
        if self.work == self._most_work:  # a bound, of which the first steps are the slowest
            left = min(left, max(self.seconds - self.spent, 2 * self.spent, 1e-6))
        if self._is_hopeful and (self._lookups < 1e4 or self._hits > _TELLING_HITS * self._lookups):
            return min(left, 2 * self.spent + 1e-6)
        return left

    def has_answer(self) -> bool:
        return self._one_is_enough and self._points > 0

    def record(self, findings: Any) -> list[Task]:
        points, lookups, hits, circuit, nodes = findings
        self._points, self._lookups, self._hits = (
            self._points + points,
            self._lookups + lookups,
            self._hits + hits,
        )
        if nodes:
            self.roots.setdefault(circuit, []).extend(nodes)
        return []

    def result(self) -> int:
        return self._points


def short_box(part: Part, kept: Collection[int] = (), longest: int = LONGEST_RANGE) -> Box | None:
    """Return the part's box, if the search can take that."""
    if (bounds := part.evident_bounds) is None:
        raise Unsuited("the rows show no bounds")
    # A polyhedron's box may have shorter ranges than its rows show.
    if not (part.has_choices and any(high - low >= longest for low, high in bounds)):
        box = part.box_for(kept)
        if box and any(row.modulus for row in box.sums):  # the search takes no congruence
            box = boxed(part.system, bounds, range(part.dimension))
        if box is None or max(box.largest, default=0) < longest:
            return box
    raise Unsuited("the ranges are too long for a search with a cache")


def branching_job(part: Part, question: Count) -> Job:
    if (box := short_box(part)) is None:
        return KnownResult("enumerate", "the bounds on the variables leave no point", 0)
    return BranchingJob(*constraints(box, question.one_is_enough), is_hopeful=part.has_choices)


def short_runs(part: Part, shown: int, longest: int = LONGEST_RANGE) -> Iterator[list[Run]]:
    """Return in order, in batches, the values that the first variables of a set have at its points."""
    if (box := short_box(part, (), longest)) is None:
        return iter(())
    return constraints(box, one_is_enough=True)[0].worker().runs(box.starts[:shown])
