"""The search on small ranges: it propagates, multiplies independent components and caches them."""

from collections.abc import Sequence
from heapq import heapify, heappop, heappush
from math import inf, prod
from typing import Any, NamedTuple

from ..._kernels.enumeration import Components
from ...limits import MEGABYTE, memory_allowed
from ...running.job import Job, KnownResult, Task, TaskJob
from ...running.method import Unsuited
from ...system.box import Box, reach

# A sum, its range, and whether it must lie outside that range instead.
Constraint = tuple[tuple[tuple[int, int], ...], int, int, bool]

LONGEST_RANGE = 2048
_LARGEST_SUM, _MOST_VARIABLES = 2**60, 3000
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


def constraints(
    largest: Sequence[int], rows: Sequence[Constraint], one_is_enough: bool
) -> tuple[Constraints, float]:
    """Return the problem, and a bound on the states that the cache meets."""
    sizes = [
        abs(low) + abs(high) + sum([abs(a) * (largest[j] + 1) for j, a in terms])
        for terms, low, high, _ in rows
    ]
    if max([*sizes, 0]) >= _LARGEST_SUM or max([*largest, 0]) >= 2**31 or len(largest) > _MOST_VARIABLES:
        raise Unsuited("the numbers are too large for the search on small ranges")
    order, entries = _elimination(largest, rows)
    ranks = {j: -place for place, j in enumerate(order)}
    return Constraints(
        largest, rows, [ranks.get(j, j) for j in range(len(largest))], bool(order), one_is_enough
    ), entries


class BranchingJob(TaskJob):
    """
    Its estimate is the lesser of a sample's and of the bound.

    If it ``is_hopeful``, hits in the cache void both.
    """

    algorithm = "enumerate"

    def __init__(self, problem: Constraints, entries: float, is_hopeful: bool = False) -> None:
        self._most_work, self._is_hopeful = entries, is_hopeful
        self._one_is_enough, self._points = problem.one_is_enough, 0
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
        self._points += findings[0]
        self._lookups, self._hits = self._lookups + findings[1], self._hits + findings[2]
        return []

    def result(self) -> int:
        return self._points


def branching_job(box: Box | None, one_is_enough: bool) -> Job:
    if box is None:
        return KnownResult("enumerate", "the bounds on the variables leave no point", 0)
    if max(box.largest, default=0) >= LONGEST_RANGE or any(row.modulus for row in box.sums):
        raise Unsuited("the ranges are too long for a search with a cache")
    rows = [
        (tuple(terms.items()), reach(terms, box.largest)[0] if width is None else high - width, high, False)
        for terms, high, width, _ in box.sums
    ]
    return BranchingJob(*constraints(box.largest, rows, one_is_enough))
