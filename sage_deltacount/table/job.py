"""The table as a job. It is filled variable by variable, in the calling thread."""

from collections.abc import Iterator
from itertools import pairwise
from math import prod
from time import perf_counter

from .._kernels.running.clock import Clock
from .._kernels.tables.dense_table import DenseTable
from .._kernels.tables.sparse_table import SparseTable, TableFull
from ..limits import MEGABYTE, MEMORY, fits_in_memory, refuse_for_lack_of_memory
from ..running.job import Job
from ..running.method import Count, Method, Offer, Question
from ..running.runner import Runner
from ..system.bounds import Bounds
from ..system.piece import Piece
from ..system.rows import System
from .layout import Layer, find_layers, pack
from .sums import Sum, binding_sums, reach, variable_orders

_HOPELESS = 10**100


def _sparse_costs(layers: list[Layer]) -> list[float]:
    """Estimate the seconds for each layer."""
    sizes = pairwise([1, *[min(layer.states, _HOPELESS) for layer in layers]])
    return [
        5e-6 + 1e-9 * (old * (15 + 5 * len(layer.moves)) + new * (8 + 2 * layer.words))
        for layer, (old, new) in zip(layers, sizes)
    ]


class TableJob(Job):
    """Its estimate rests on an upper bound for the size of the table."""

    algorithm = "table"

    def __init__(self, system: System, bounds: Bounds) -> None:
        sums = binding_sums(system, bounds)
        self._largest = [high - low for low, high in bounds]
        self._costs: list[float] = []
        self._filling: Iterator[None] = iter(())
        self._layers: list[Layer] = []
        self._count = 0
        self.basis = "the bounds on the variables give the count"
        if sums is None:
            return
        linked = {j for row in sums for j in row.terms}
        self._count = prod([largest + 1 for j, largest in enumerate(self._largest) if j not in linked])
        if sums:
            self._plan(sums)
        self._steps = pack(self._layers)

    def _plan(self, sums: list[Sum]) -> None:
        orders = variable_orders(sums)
        layers = min(
            [find_layers(sums, self._largest, order) for order in orders],
            key=lambda layers: sum(_sparse_costs(layers)),
        )
        self._costs, self._filling, self._layers = _sparse_costs(layers), self._fill_sparse(), layers
        states = max(layer.states for layer in layers)
        if len(sums) == 1:
            states = self._consider_dense(sums[0], orders[0]) or states
        self.work = self.seconds = sum(self._costs)
        self._costs.reverse()
        self.basis = f"a table of at most {min(states, _HOPELESS):.3g} partial sums"

    def _consider_dense(self, row: Sum, order: list[int]) -> int:
        """Switch to an array if that is cheaper and fits; return its size if so."""
        # Counting each variable from its better end makes all weights positive, and the array short.
        least, most = reach(row.terms, self._largest)
        low, high = min((row.low - least, row.high - least), (most - row.high, most - row.low), key=max)
        factors, reached, assignments = [], [0], 1
        for j in order:
            weight = min(abs(row.terms[j]), high + 1)
            largest = min(self._largest[j], high // weight)
            assignments *= largest + 1
            reached.append(min(high, reached[-1] + weight * largest, _HOPELESS))
            factors.append((weight, largest, assignments.bit_length() // 64 + 1))
        stride = factors[-1][2]
        # Touching new memory costs more than adding.
        costs = [
            1e-6 + 1e-9 * (new * (1 + words) * min(largest, 2) + (new - old) * 4 * stride)
            for (_, largest, words), (old, new) in zip(factors, pairwise(reached))
        ]
        if sum(costs) > sum(self._costs) or not fits_in_memory(8 * stride * high):
            return 0
        self._costs, self._filling, self._layers = costs, self._fill_dense(factors, low, high), []
        return high + 1

    def _fill_dense(self, factors: list[tuple[int, int, int]], low: int, high: int) -> Iterator[None]:
        table = DenseTable(high + 1, factors[-1][2])
        for factor in factors:
            table.add_variable(*factor, Clock())
            yield
        self._count *= table.total(low)

    def _fill_sparse(self) -> Iterator[None]:
        table = SparseTable(min(MEMORY.value() * MEGABYTE, 2**62))
        for step in self._steps:
            table.add_variable(step, Clock())
            yield
        self._count *= table.total()

    def least_seconds(self) -> float:
        return self._costs[-1] if self._costs else 0.0

    def advance(self, runner: Runner, seconds: float) -> bool:
        deadline = perf_counter() + seconds
        try:
            for _ in self._filling:
                self.work_done += self._costs.pop()
                runner.progress.show()
                if self._costs and perf_counter() + min(self._costs[-1], seconds / 2) > deadline:
                    return False
        except TableFull:
            MEMORY.refuse("the table of partial sums would need memory")
        except MemoryError:
            refuse_for_lack_of_memory("the table of partial sums")
        return True

    def result(self) -> int:
        return self._count


def _offers(piece: Piece, question: Question) -> Iterator[Offer]:
    def seconds() -> float:
        rows, dimension = piece.shape()
        return 1e-7 * rows * (dimension + rows) if piece.has_rows else 2 * piece.seconds_to_reduce()

    if isinstance(question, Count):
        yield Offer(
            lambda: TableJob(piece.system, piece.bounds()), seconds, lambda: piece.evident_bounds is not None
        )


TABLE = Method("table", _offers)
