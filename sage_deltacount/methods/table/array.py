"""The table of a single row as an array, where most sums occur: no keys, and several times as fast."""

from collections.abc import Iterable
from itertools import pairwise
from operator import sub
from time import perf_counter
from typing import Any

from ..._kernels.running import Clock
from ..._kernels.tables import DenseTable
from ...limits import fits_in_memory, memory_errors
from ...running.job import Driver, Job
from ...system.box import Box, reach
from ...system.polynomials import convolved
from .layers import HOPELESS

# Adding one word of a count takes a nanosecond. Touching new memory takes this many for each word.
_NS_A_NEW_WORD = 4
# From profiles: reading one count into Python, and adding it there.
_SECONDS_AN_ENTRY = 3e-7


class ArrayJob(Job):
    """
    The weight of the points of a box whose one sum has all its variables.

    The array has the variables without weights, and the slack. The others are multiplied out in Python.
    """

    algorithm = "table"
    factor = 1  # of the result

    def __init__(self, box: Box) -> None:
        ((terms, top, width, _),) = box.sums
        least, most = reach(terms, box.largest)
        bottom = least if width is None else top - width
        # Counting each variable from its better end makes all weights positive, and the array short.
        sign, (low, high) = (
            (1, (bottom - least, top - least))
            if top - least <= most - bottom
            else (-1, (most - top, most - bottom))
        )
        self._box, self._terms, self._high = box, {j: sign * a for j, a in terms.items()}, high
        self._factors: dict[int, tuple[int, int, int]] = {}
        reached, assignments = [0], 1
        for j in sorted(terms.keys() - box.weights.keys(), key=lambda j: abs(terms[j])):
            weight = min(abs(terms[j]), high + 1)
            largest = min(box.largest[j], high // weight)
            assignments *= largest + 1
            reached.append(min(high, reached[-1] + weight * largest, HOPELESS))
            self._factors[j] = weight, largest, assignments.bit_length() // 64 + 1
        self._size, self._stride = high + 1, assignments.bit_length() // 64 + 1
        self._steps = [*self._factors.values(), (1, high - low, self._stride)]
        self._costs = [
            1e-6 + 1e-9 * (new * (1 + words) * min(largest, 2) + (new - old) * _NS_A_NEW_WORD * self._stride)
            for (_, largest, words), (old, new) in zip(self._steps, pairwise([*reached, min(high, HOPELESS)]))
        ]
        sums = 1
        for weights in box.weights.values():
            self._costs[-1] += _SECONDS_AN_ENTRY * sums * len(weights)
            sums = min(sums * len(weights), high + 1, HOPELESS)
        self.work = self.seconds = sum(self._costs)
        self.basis = f"a table of at most {min(self._size, HOPELESS):.3g} partial sums"
        self._table: Any = None
        self._done = 0

    def fits(self) -> bool:
        return fits_in_memory(8 * self._stride * self._size)

    def least_seconds(self) -> float:
        return self._costs[self._done]

    def advance(self, runner: Driver, seconds: float) -> bool:
        deadline = perf_counter() + seconds
        with memory_errors("the table of partial sums"):
            self._table = self._table or DenseTable(self._size, self._stride)
        while self._done < len(self._steps):
            self._table.add_variable(*self._steps[self._done], Clock())
            self.work_done += self._costs[self._done]
            self._done += 1
            runner.show_progress()
            if self._done < len(self._steps) and perf_counter() + self.least_seconds() > deadline:
                return False
        return True

    def _value(self, j: int, steps: int) -> int:
        """Return the value that lies so far from a variable's better end, or the other way round."""
        return steps if self._terms[j] > 0 else self._box.largest[j] - steps

    def result(self) -> int:
        sums = {0: 1}
        for j, weights in self._box.weights.items():
            own = {abs(self._terms[j]) * self._value(j, y): w for y, w in enumerate(weights) if w}
            sums = {total: w for total, w in convolved(sums, own).items() if total <= self._high}
        return self.factor * sum([w * self._table[self._high - total] for total, w in sums.items()])

    def seconds_for_marginals(self, variables: Iterable[int]) -> float:
        return _SECONDS_AN_ENTRY * sum([min(self._high // self._factors[j][0], HOPELESS) for j in variables])

    def marginal(self, j: int) -> list[int]:
        """Return the count for each value: divide by the variable's factor, along one residue class alone."""
        weight, largest, _ = self._factors[j]
        counts = [0, *map(self._table.__getitem__, range(self._high % weight, self._high + 1, weight))]
        others = list(map(sub, counts[1:], counts))
        for k in range(largest + 1, len(others)):
            others[k] += others[k - largest - 1]
        found = others[::-1][: largest + 1] + [0] * (self._box.largest[j] - largest)
        return found if self._terms[j] > 0 else found[::-1]

    def seconds_to_draw(self, number: int) -> float:
        return 2 * self.seconds + _SECONDS_AN_ENTRY * number * sum(
            [min(n, HOPELESS) / 2 + 1 for _, n, _ in self._factors.values()]
        )

    def points(self, indices: list[int]) -> list[list[int]]:
        """Return the points with these indices, by taking the variables out again one by one."""
        table, clock = self._table, Clock()
        points, rests = [[0] * len(self._box.largest) for _ in indices], [self._high] * len(indices)
        for j, (weight, largest, _) in reversed(self._factors.items()):
            table.remove_variable(weight, largest, self._stride, clock)
            for k, (index, rest) in enumerate(zip(indices, rests)):
                while index >= (count := table[rest]):
                    index, rest = index - count, rest - weight
                clock.report(1e9 * _SECONDS_AN_ENTRY * (steps := (rests[k] - rest) // weight) + 500)
                points[k][j], indices[k], rests[k] = self._value(j, steps), index, rest
        return points
