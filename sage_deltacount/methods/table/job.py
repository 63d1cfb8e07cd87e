"""A plan as a job. Its tables are filled variable by variable, the shards of a large one on all threads."""

from collections.abc import Iterator
from math import log
from time import perf_counter
from typing import Any

from ..._kernels.running import Clock
from ..._kernels.tables import Table, join
from ...limits import LimitError, memory_allowed, memory_errors
from ...running.job import Driver, Job, Outcome, Task, TaskJob
from ...system.box import Box
from .layers import Layer, layer_seconds
from .plan import Plan, plans
from .steps import Packer

# Below this bound, the number of states says nothing about how loose the bounds are.
_TELLING_BOUND, _LARGEST_EXPONENT = 50, 1.0
_FEWEST_SHARDS_FOR_THREADS = 8
# The number of states is a power of its bound: this one until a layer tells. With luck it is this share.
_TYPICAL_EXPONENT, _LUCKY_SHARE = 0.9, 0.45
# Looking for a better plan may take this share of the best one's time.
_SHARE_FOR_PLANS = 0.1


class _Shards(TaskJob):
    """One variable's work on a large table. A task is a shard, and the job is its own worker."""

    algorithm = "table"
    can_travel = False

    def __init__(self, table: Any, shards: int) -> None:
        self._table, self.work = table, max(table.size, 1)
        self.start(self, *[(number,) for number in range(shards)])

    def worker(self) -> Any:
        return self

    def run(self, tasks: list[Task], clock: Any) -> Outcome:
        states = 0
        while tasks and not (states and clock.expired):
            states += self._table.add_variable(*tasks.pop(), clock)
        return tasks, states, None

    def sample(self, paths: int, clock: Any) -> None:
        """The table's job has the estimate."""

    def record(self, findings: Any) -> list[Task]:
        return []

    def result(self) -> None:
        return None


class TableJob(Job):
    """Its estimate starts from bounds on the numbers of states, and learns how loose these are."""

    algorithm = "table"

    def __init__(self, box: Box, factor: int) -> None:
        start = perf_counter()
        self._plans: Iterator[Plan] | None = plans(box)
        self._factor, self._exponent = factor, _TYPICAL_EXPONENT
        self._adopt(next(self._plans))
        self._planning = self._seconds_a_plan = perf_counter() - start
        self.estimate(0)

    def _adopt(self, plan: Plan) -> None:
        self._plan, self._count, self.basis = plan, self._factor, plan.describe()
        # The layers to come in this half and in the next, and the present number of states.
        self._halves, self._states = [plan.layers, plan.second_half], 1
        self._shards: _Shards | None = None
        self._filling = self._fill()

    def reconsider(self, seconds: float) -> None:
        """Look at more plans while that is cheap beside the time that is surely at stake."""
        if self._planning + self._seconds_a_plan > seconds:
            return
        while self._plans and self._planning < _SHARE_FOR_PLANS * max(self.best_case(), 3 * self.spent):
            if self._planning + self._seconds_a_plan > min(_SHARE_FOR_PLANS * self.seconds_left(), seconds):
                return
            start = perf_counter()
            plan = next(self._plans, None)
            if plan is None:
                self._plans = None
            elif plan.seconds(self._exponent) < 0.8 * sum(self._costs(self._exponent)):
                self._adopt(plan)
            self._planning += perf_counter() - start

    def _costs(self, exponent: float) -> list[float]:
        now, later = self._halves
        costs = layer_seconds(now, self._states, exponent) + layer_seconds(later, 1, exponent)
        if self._shards:
            costs[0] *= 1 - self._shards.work_done / self._shards.work
        return [*costs, self._plan.join_seconds(exponent)]

    def seconds_left(self) -> float:
        speed = self.spent / self.work_done if self.work_done > 0.02 else 1
        return speed * sum(self._costs(self._exponent)) + 1e-6

    def best_case(self) -> float:
        return sum(self._costs(_LUCKY_SHARE * self._exponent)) + 1e-6

    def estimate(self, seconds: float) -> None:
        self.seconds = self.spent + self.seconds_left()

    def least_seconds(self) -> float:
        layers = self._halves[0]
        is_shared = self._shards or not layers or len(layers[0].groups) > len(layers[0].allowed)
        return 0.0 if is_shared else layer_seconds(layers[:1], self._states, self._exponent)[0]

    def _fill_half(self, table: Any, packer: Packer, layers: list[Layer]) -> Iterator[None]:
        peak = 0
        for done, layer in enumerate(layers, 1):
            peak = max(peak, layer.states)
            if not table.size or not layer.states:
                self._count = 0
                return
            clock = Clock()
            shards = table.begin(packer.step(layer), clock)
            if shards >= _FEWEST_SHARDS_FOR_THREADS:
                self._shards = _Shards(table, shards)
                yield
            for number in range(shards if shards < _FEWEST_SHARDS_FOR_THREADS else 0):
                table.add_variable(number, clock)
            table.end()
            self.work_done += layer.seconds(self._states, table.size)
            self._halves[0], self._states = layers[done:], table.size
            if layer.states > _TELLING_BOUND and layer.states >= peak / 4 and table.size > 1:
                self._exponent = min(log(table.size) / log(layer.states), _LARGEST_EXPONENT)
            yield

    def _fill(self) -> Iterator[None]:
        box, columns, layers, second_half = self._plan
        memory = memory_allowed() // (2 if second_half else 1)
        left, packer = Table(memory), Packer(box, columns)
        yield from self._fill_half(left, packer, layers)
        if not (second_half and self._count):
            self._count *= left.total() if self._count else 0
            return
        right, other = Table(memory), Packer(box, columns)
        self._halves, self._states = [second_half, []], 1
        yield from self._fill_half(right, other, second_half)
        if self._count:
            rows = sorted(packer.needs, key=lambda row: packer.needs[row])
            # The two needs, less the bound, are what is left of it in the end.
            totals = [box.sums[row].high - packer.needs[row][2] - other.needs[row][2] for row in rows]
            width = box.sums[rows[0]].width
            partners = [other.needs[row][0] for row in rows]
            self._count *= join(left, right, partners, totals, 2**62 if width is None else width, Clock())

    def advance(self, runner: Driver, seconds: float) -> bool:
        deadline = perf_counter() + seconds
        try:
            with memory_errors("the table of partial sums"):
                return self._fill_until(runner, deadline)
        except LimitError:
            if not self._adopt_smaller_plan():
                raise
            return False

    def _adopt_smaller_plan(self) -> bool:
        others = list(self._plans or ())
        self._plans, best = None, min(others, key=Plan.seconds, default=self._plan)
        if is_smaller := best.seconds() < self._plan.seconds() / 2:
            self._adopt(best)
        return is_smaller

    def _fill_until(self, runner: Driver, deadline: float) -> bool:
        while True:
            if self._shards:
                self._shards.spent = max(self._shards.spent, self.spent)  # threads pay by now
                if not runner.advance(self._shards, deadline - perf_counter()):
                    return False
                self._shards = None
            if next(self._filling, True):
                return True
            runner.show_progress()
            if perf_counter() + self.least_seconds() > deadline:
                return False

    def result(self) -> int:
        return self._count
