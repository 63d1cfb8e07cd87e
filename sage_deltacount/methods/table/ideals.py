"""
The table of an order polytope. It sweeps the values: a state is the set of variables up to a level.

Such sets are the ideals of the order, held as bits.
"""

from collections.abc import Generator, Iterator
from fractions import Fraction
from graphlib import CycleError, TopologicalSorter
from math import comb, factorial
from time import perf_counter
from typing import Any, NamedTuple

from ..._kernels.running import Clock
from ...limits import check_memory
from ...running.job import Driver, Job
from ...running.method import Unsuited
from ...running.questions import Count, Ehrhart, Question, Values
from ...system.rows import System, support

# From profiles: finding one step from an ideal to the next, and adding along it.
_SECONDS_TO_FIND, _SECONDS_TO_ADD, _BYTES_A_STEP = 6e-7, 1e-7, 100
_IDEALS_A_TURN = 500


class Order(NamedTuple):
    """
    Each element has the bits of those just below it, which come earlier.

    All lie in a range of this length.
    """

    below: list[int]
    length: Fraction


def order_of(system: System) -> Order:
    """The rows must be ``x <= y``, and bounds that come to one range with an integer start."""
    d = system.dimension
    below: dict[int, set[int]] = {j: set() for j in range(d)}
    lows, highs = dict[int, Fraction](), dict[int, Fraction]()
    refusal = Unsuited('algorithm "table" gives only single counts, except on order polytopes; use "auto"')
    if system.equations or system.strict:
        raise refusal
    for row in system.inequalities:
        terms = sorted([(row[j + 1], j) for j in support(row)])
        if len(terms) == 1:
            (a, j), end = terms[0], Fraction(-row[0], terms[0][0])
            ends, pick = (lows, max) if a > 0 else (highs, min)
            ends[j] = pick(end, ends.get(j, end))
        elif len(terms) == 2 and not row[0] and terms[0][0] == -terms[1][0]:
            below[terms[1][1]].add(terms[0][1])
        elif terms or row[0] < 0:
            raise refusal
    if not (lows and highs):
        raise refusal
    low, high, covered = max(lows.values()), min(highs.values()), set[int]().union(*below.values())
    is_common = all(
        (below[j] or lows.get(j) == low) and (j in covered or highs.get(j) == high) for j in below
    )
    if not is_common or low.denominator > 1 or high <= low:
        raise refusal
    try:
        places = {j: place for place, j in enumerate(TopologicalSorter(below).static_order())}
    except CycleError:
        raise refusal from None
    return Order([sum([1 << places[i] for i in below[j]]) for j in places], high - low)


def _largest_level(order: Order) -> int:
    """Elements of one height are incomparable, so each subset of them has its own ideal."""
    levels: list[int] = []
    for j, below in enumerate(order.below):
        height = next((k for k in range(len(levels), 0, -1) if levels[k - 1] & below), 0)
        levels += [0] * (height == len(levels))
        levels[height] |= 1 << j
    return max(map(int.bit_count, levels))


class IdealsJob(Job):
    """Maximal chains of ideals give the volume, and chains of each length the order polynomial."""

    algorithm = "table"
    basis = "a table of the ideals of an order"

    def __init__(self, order: Order, question: Question) -> None:
        if isinstance(question, Ehrhart) and order.length.denominator > 1:
            raise Unsuited("the order polytope is no lattice polytope")
        self._order, self._question, size = order, question, len(order.below)
        self._passes = size + 1 if isinstance(question, Ehrhart) else 0
        if isinstance(question, Count):
            self._passes = min(int(order.length), size) + 1
        self._steps_found = self._steps_ahead = 0
        width = min(_largest_level(order), 100)
        self._least_steps = width << width >> 1
        self._result: Any = None
        self._work = self._answer()

    def _levels(self, steps: list[list[tuple[int, int]]]) -> Generator[None, None, tuple[int, int]]:
        """Note the steps between the ideals, and return the numbers of ideals and of maximal chains."""
        below, clock = self._order.below, Clock()
        above = [[(1 << i, mask) for i, mask in enumerate(below) if mask >> j & 1] for j in range(len(below))]
        # An ideal has its number, its maximal chains, and the elements that can join it.
        level, ideals = {0: [0, 1, sum([1 << j for j, mask in enumerate(below) if not mask])]}, 1
        for size in range(len(below)):
            following: dict[int, list[int]] = {}
            self._steps_ahead = len(level) * (len(below) - size) * 4
            for ideal, (number, chains, free) in level.items():
                rest = free
                self._steps_found += free.bit_count()
                while rest:
                    rest ^= (bit := rest & -rest)
                    if (entry := following.get(larger := ideal | bit)) is None:
                        freed = [
                            other for other, mask in above[bit.bit_length() - 1] if larger & mask == mask
                        ]
                        entry = following[larger] = [ideals, 0, (free ^ bit) + sum(freed)]
                        ideals += 1
                    entry[1] += chains
                    if self._passes:
                        steps[bit.bit_length() - 1].append((number, entry[0]))
                if number % _IDEALS_A_TURN == 0:
                    kept = self._steps_found if self._passes else 3 * (len(level) + len(following))
                    check_memory("the ideals of the order", _BYTES_A_STEP * kept)
                    clock.report(1e6)
                    yield None
            level = following
        return ideals, next(iter(level.values()))[1]

    def _answer(self) -> Iterator[None]:
        steps: list[list[tuple[int, int]]] = [[] for _ in self._order.below]
        size, length, clock = len(steps), self._order.length, Clock()
        ideals, chains = yield from self._levels(steps)
        self._steps_ahead, counts, values = 0, [1] * ideals * bool(self._passes), [1]
        # One pass sums over all ideals within each, since the elements come in a linear extension.
        while self._passes > 1:
            for own in steps:
                for smaller, larger in own:
                    counts[larger] += counts[smaller]
                clock.report(100 * len(own))
                yield None
            values.append(counts[-1])
            self._passes -= 1

        def count(t: int) -> int:
            """Lagrange's formula, on the values at 0, ..., size."""
            if t < len(values):
                return values[t]
            return sum(
                [
                    (-1) ** (size - k) * comb(t, k) * comb(t - k - 1, size - k) * v
                    for k, v in enumerate(values)
                ]
            )

        if isinstance(self._question, Count):
            self._result = count(int(length))
        elif isinstance(self._question, Ehrhart):
            self._result = Values({1: size + 1}, 1, [count(t * int(length)) for t in range(1, size + 2)])
        else:
            self._result = {(): chains * length**size / factorial(size)}

    def seconds_left(self) -> float:
        ahead = max(self._steps_ahead, self._least_steps - self._steps_found)
        adding = (self._steps_found + ahead) * self._passes * _SECONDS_TO_ADD
        return ahead * _SECONDS_TO_FIND + adding + self.spent / 4 + 1e-4

    def estimate(self, seconds: float) -> None:
        self.seconds = self.spent + self.seconds_left()

    def advance(self, runner: Driver, seconds: float) -> bool:
        deadline = perf_counter() + seconds
        return not any(perf_counter() > deadline for _ in self._work)

    def result(self) -> Any:
        return self._result
