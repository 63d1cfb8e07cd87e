"""Tables that keep their layers, and pass back through them: for marginals, optima and draws."""

from collections.abc import Iterator, Sequence
from itertools import islice
from random import Random
from typing import Any

from ..._kernels.tables import Completions, Table, Walk
from ...limits import check_memory, memory_allowed
from ...running.job import Steps
from .job import TableJob
from .layers import Layer
from .plan import Plan
from .slices import Slice
from .steps import Packer, Step
from .symmetry import kinds_of

_WORD = 2**64
# From profiles: an edge between two layers on the way back, and a walker in one layer.
_SECONDS_AN_EDGE, _SECONDS_A_WALKER = 1.5e-8, 2e-7
# Draws take the best of the first plans. Later ones may take this share of the time, at this much a term.
_FIRST_PLANS, _SHARE_FOR_PLANS, _SECONDS_A_TERM = 3, 0.3, 2e-5
# A table that would take longer than this even by an optimistic estimate announces up to so many times more.
_PROMISING_SECONDS, _LARGEST_HANDICAP = 10, 20


def _marks(plan: Plan) -> tuple[list[int], dict[int, int], dict[int, list[int]]]:
    """Return random hashes of the rows and of the variables' kinds, and the variables by their columns'."""
    random, kinds = Random(0), kinds_of(plan.box)
    while True:
        marks, of_kind = [random.getrandbits(64) for _ in plan.box.sums], random.getrandbits(64)
        own, variables = {j: kinds[j] * of_kind % _WORD for j in plan.columns}, dict[int, list[int]]()
        for j, column in plan.columns.items():
            variables.setdefault((own[j] + sum([a * marks[row] for row, a in column])) % _WORD, []).append(j)
        if len(variables) == len({(kinds[j], *column) for j, column in plan.columns.items()}):
            return marks, own, variables


def _points(walk: Any, plan: Plan) -> list[list[int]]:
    """Return the walkers' points. Where no rows were sorted, each layer simply has its own variable."""
    layers, size, nothing = plan.layers, len(plan.box.largest), [()] * len(plan.layers)
    if not any(layer.classes for layer in layers):
        variables = [layer.variable for layer in layers]
        return walk.points(
            [], [], [], {j: [j] for j in variables}, size, nothing, variables, nothing, nothing
        )
    marks, own, alike = _marks(plan)
    return walk.points(
        [row.high for row in plan.box.sums],
        [row.modulus for row in plan.box.sums],
        marks,
        alike,
        size,
        [plan.columns[layer.variable] for layer in layers],
        [own[layer.variable] for layer in layers],
        [[(row, layer.windows[row].high) for row in layer.clamped] for layer in layers],
        [layer.classes for layer in layers],
    )


class KeptLayers(TableJob):
    """
    A table whose plans do not meet in the middle, with a copy of each layer.

    Its result is the best point if the box maximises, and else the total weight with that of each value.
    """

    can_slice = False

    def _adopt(self, plan: Plan) -> None:
        self._kept: list[tuple[Any, Step, float]] = []
        self._bytes, self._seconds_back = 0, 0.0
        self._answer: Any = None
        super()._adopt(plan)

    def _step(self, table: Any, packer: Packer, layer: Layer) -> Step:
        self._bytes += table.bytes()
        check_memory("the layers of the table", 2 * self._bytes)
        # No state may stand in two shards.
        step, seconds = (
            packer.step(layer)._replace(has_one_value=False),
            table.size * layer.branches * _SECONDS_AN_EDGE,
        )
        self._kept.append((table.copy(), step, seconds))
        self._seconds_back += seconds
        return step

    def _forecast(self) -> float:
        return 2 * super()._forecast() + self._seconds_back

    def _forwards(self) -> Steps:
        table, plan = Table(memory_allowed() // 2), self._plan
        has_points = yield from self._fill_half(table, Packer(plan.box, plan.columns), plan.layers)
        return table.counts()[0] if has_points else 0

    def _backwards(self, kernel: Any) -> Iterator[Any]:
        while self._kept:
            table, step, seconds = self._kept.pop()
            self._seconds_back -= seconds
            yield kernel.step_back(table, step)

    def _fill(self) -> Iterator[None]:
        if not (total := (yield from self._forwards())):
            return
        found, memory = [], memory_allowed() // 2
        kernel = Walk([total], memory) if self._plan.box.maximises else Completions(total, memory)
        for weights in self._backwards(kernel):
            found.append(weights)
            yield
        if self._plan.box.maximises:
            self._answer = _points(kernel, self._plan)[0]
        else:
            self._answer = (
                total,
                {layer.variable: own for layer, own in zip(self._plan.layers, reversed(found))},
            )

    def result(self) -> Any:
        return self._away.result()[0] if self._away else self._answer


class Paths(KeptLayers):
    """The points by their indices. It goes by announced prices, so that its plan is always the same."""

    def __init__(self, plans: Iterator[Plan | None], part: Slice = ()) -> None:
        self._later, self.total = plans, 0
        super().__init__(iter([min(filter(None, islice(plans, _FIRST_PLANS)), key=Plan.seconds)]))

    def prepare(self, number: int) -> Steps:
        """Fill the table for so many points, and return its plan."""
        spent, planning, filling = 0.0, 0.0, self._forwards()
        a_plan = _SECONDS_A_TERM * sum(map(len, self._plan.columns.values()))
        # Even an optimistic estimate may show that another way is cheaper.
        yield _SECONDS_A_WALKER * number * len(self._plan.layers) + self._cost(0)
        while True:
            while self._shards:
                yield self._shards
                self._shards = None
                next(filling)
            price = self._next_layer()
            handicap = min(1 + self._cost(self._exponent / 2) / _PROMISING_SECONDS, _LARGEST_HANDICAP)
            if planning + a_plan < _SHARE_FOR_PLANS * (spent + price):
                yield handicap * a_plan
                planning, a_plan, plan = planning + a_plan, 1.1 * a_plan, next(self._later, None)
                if plan and 2 * plan.seconds(self._exponent) < self._cost(self._exponent):
                    self._adopt(plan)
                    filling = self._forwards()
                continue
            yield handicap * price
            spent += price
            try:
                next(filling)
            except StopIteration as end:
                self.total = end.value
                yield self._seconds_back
                return self._plan

    def points(self, indices: Sequence[int]) -> list[list[int]]:
        """Return the points of the plan's box, with 0 for the variables that no row has."""
        check_memory("the points", 16 * len(indices) * len(self._plan.layers))
        walk = Walk(indices, memory_allowed() // 2)
        for _ in self._backwards(walk):
            pass
        return _points(walk, self._plan)
