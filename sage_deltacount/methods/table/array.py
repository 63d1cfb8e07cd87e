"""The table of a single row as an array, where most sums occur: no keys, and several times as fast."""

from itertools import pairwise
from time import perf_counter
from typing import Any

from ..._kernels.running import Clock
from ..._kernels.tables import DenseTable
from ...limits import fits_in_memory, memory_errors
from ...running.job import Driver, Job
from ...system.box import Box, reach
from .layers import HOPELESS

# Adding one word of a count takes a nanosecond. Touching new memory takes this many for each word.
_NS_A_NEW_WORD = 4


class ArrayJob(Job):
    algorithm = "table"

    def __init__(self, box: Box, factor: int) -> None:
        ((terms, top, width, _),) = box.sums
        least, most = reach(terms, box.largest)
        bottom = least if width is None else top - width
        # Counting each variable from its better end makes all weights positive, and the array short.
        self._low, high = min((bottom - least, top - least), (most - top, most - bottom), key=max)
        self._factors, reached, assignments = [], [0], 1
        for j in sorted(terms, key=lambda j: abs(terms[j])):
            weight = min(abs(terms[j]), high + 1)
            largest = min(box.largest[j], high // weight)
            assignments *= largest + 1
            reached.append(min(high, reached[-1] + weight * largest, HOPELESS))
            self._factors.append((weight, largest, assignments.bit_length() // 64 + 1))
        self._size, self._stride, self._count = high + 1, self._factors[-1][2], factor
        self._costs = [
            1e-6 + 1e-9 * (new * (1 + words) * min(largest, 2) + (new - old) * _NS_A_NEW_WORD * self._stride)
            for (_, largest, words), (old, new) in zip(self._factors, pairwise(reached))
        ]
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
        while self._done < len(self._factors):
            self._table.add_variable(*self._factors[self._done], Clock())
            self.work_done += self._costs[self._done]
            self._done += 1
            runner.show_progress()
            if self._done < len(self._factors) and perf_counter() + self.least_seconds() > deadline:
                return False
        self._count *= self._table.total(self._low)
        return True

    def result(self) -> int:
        return self._count
