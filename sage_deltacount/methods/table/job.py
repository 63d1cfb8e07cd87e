"""A plan as a job. Its tables are filled variable by variable, the shards of a large one on all threads."""

from collections.abc import Callable, Generator, Iterator
from functools import partial, reduce
from itertools import islice
from math import inf, log, prod
from time import perf_counter
from typing import Any

from ..._kernels.running import Clock
from ..._kernels.tables import LARGE_TABLE, MOST_SHARDS, STATES_A_SHARD, Table, join
from ...limits import VALUES, LimitError, memory_allowed, memory_errors
from ...running.job import Driver, Job, Outcome, Task, TaskJob
from ...running.whole import SECONDS_AT_HOME, WholeJobs
from ...system.polynomials import add_to
from .layers import Layer, layer_seconds
from .plan import Plan
from .slices import WAYS, Slice, slices_to_share, smaller_slices
from .steps import Packer, Step

# Below this bound, the number of states says nothing about how loose the bounds are.
_TELLING_BOUND, _LARGEST_EXPONENT = 50, 1.0
# The number of states is a power of its bound: the first until a layer tells. The second is a tight one.
_TYPICAL_EXPONENT, _TIGHT_EXPONENT = 0.9, 0.6
# The optimistic exponent is this share of that, by whether the bounds have proved tight.
_OPTIMISM = {False: 0.45, True: 0.9}
# Looking for a better plan may take this share of the best one's time.
_SHARE_FOR_PLANS, _PLANS_WHEN_FULL = 0.15, 20
# What a new plan may cost of the old. The search goes on for this many times the time up to the last gain.
_SHARE_WORTH_A_RESTART, _SHARE_OF_A_GAIN, _PATIENCE = 0.8, 0.5, 3
# A layer that is too large after so few states is so for each of them.
_FEWEST_STATES_TO_CUT = 16


def _exponent_at(widest: float, seen: list[tuple[float, float]]) -> float:
    """Extend the logarithms of the bounds and of the sizes so far: loose bounds get ever looser."""
    (old_bound, old_size), (bound, size) = seen[len(seen) // 2], seen[-1]
    slope = size / bound
    if bound > old_bound + 2:
        slope = min(max((size - old_size) / (bound - old_bound), slope / 4), slope)
    return min((size + slope * (widest - bound)) / widest, _LARGEST_EXPONENT)


class _Shards(TaskJob):
    """
    One variable's work on a large table.

    The job is its own worker. Each thread has one task: to take the next number, until none is left.
    """

    algorithm = "table"
    can_travel = False

    def __init__(self, action: Callable[[int, Any], int], parts: int, states: int, threads: int) -> None:
        self._action, self._numbers, self.work = action, list(range(parts)), max(states, 1)
        self.start(self)
        self.batches = [[()] for _ in range(threads)]

    def worker(self) -> Any:
        return self

    def _next_number(self) -> int | None:
        try:
            return self._numbers.pop()
        except IndexError:
            return None

    def run(self, tasks: list[Task], clock: Any) -> Outcome:
        states = 0
        while (number := self._next_number()) is not None:
            states += self._action(number, clock)
            if clock.expired:
                return tasks, states, None
        return [], states, None

    def probe(self, paths: int, clock: Any) -> None:
        """The table's job has the estimate."""

    def record(self, findings: Any) -> list[Task]:
        return []

    def result(self) -> None:
        return None


class TableJob(Job):
    """
    The weight of a box's points, or that for each value of its statistic.

    The estimate starts from bounds on the numbers of states, and learns how loose these are.
    """

    algorithm = "table"
    can_slice = True
    factor = 1  # of a count

    def __init__(self, plans: Iterator[Plan | None], part: Slice = ()) -> None:
        start = perf_counter()
        self._plans: Iterator[Plan | None] | None = plans
        self._exponent, self._is_tight = _TYPICAL_EXPONENT, False
        # The slice at hand, those that wait, and the points of those that are done.
        self._slice, self._waiting, self._total = part, list[Slice](), dict[int, int]()
        self._threads, self._fills = 1, 0
        self._away: WholeJobs | None = None
        self._adopt(next(filter(None, self._plans)))
        # The time for all plans, for those up to the last gain, and for the first.
        self._planning = self._fruitful = self._seconds_a_plan = perf_counter() - start
        self.estimate(0)

    def _adopt(self, plan: Plan) -> None:
        self._plan, self.basis, self._place = plan, plan.describe(), 0
        self._stand_before(plan.layers, plan.second_half, 1)
        self._shards: _Shards | None = None
        self._filling = self._fill()

    def reconsider(self, seconds: float) -> None:
        while self._plans and self._planning + self._seconds_a_plan <= self._time_for_plans(seconds):
            start, plan = perf_counter(), next(self._plans, False)
            self._planning += perf_counter() - start
            if plan is False:
                self._plans = None
            elif isinstance(plan, Plan):
                share = plan.seconds(self._exponent) / (self._cost(self._exponent) + 1e-6)
                if share < _SHARE_WORTH_A_RESTART:
                    self._adopt(plan)
                if share < _SHARE_OF_A_GAIN:
                    self._fruitful = self._planning

    def _time_for_plans(self, offered: float) -> float:
        """Return the time that plans may take in all. Once they stop getting much better, that is less."""
        patience = _PATIENCE * self._fruitful + self.spent + offered / 10
        return min(offered, patience, self.seconds_left() / 2 + self._planning)

    def _cost(self, exponent: float) -> float:
        """Return the seconds for the layers to come, if their sizes are this power of their bounds."""
        if exponent not in self._costs:
            now, later = self._halves
            first, *others = layer_seconds(now, self._states, exponent) or [0.0]
            others += [*layer_seconds(later, 1, exponent), self._plan.join_seconds(exponent)]
            self._costs[exponent] = first, sum(others)
        first, rest = self._costs[exponent]
        return rest + first * (1 - self._shards.work_done / self._shards.work if self._shards else 1)

    def _stand_before(self, now: list[Layer], later: list[Layer], states: int) -> None:
        """Note the layers to come in this half and in the next, and the present number of states."""
        self._halves, self._states, self._costs = (now, later), states, dict[float, tuple[float, float]]()

    def _forecast(self) -> float:
        speed = self.spent / self.work_done if self.work_done > 0.02 else 1
        later = len(self._waiting) * self.spent / self._fills if self._waiting else 0
        return speed * self._cost(self._exponent) * (1 + len(self._waiting)) + later + 1e-6

    def seconds_left(self) -> float:
        """Return the estimate. Its bounds can be far too high, so at first return the planning time."""
        is_on_trial = not self._is_tight and self.spent + self._next_layer() < self._seconds_a_plan
        return min(self._forecast(), self._seconds_a_plan if is_on_trial else inf)

    def best_case(self) -> float:
        """Return the optimistic estimate, which is at least the time so far."""
        optimistic = self._cost(_OPTIMISM[self._is_tight] * self._exponent)
        return min(max(optimistic, self.spent) + 1e-6, self.seconds_left())

    def estimate(self, seconds: float) -> None:
        self.seconds = self.spent + self._forecast()

    def _next_layer(self) -> float:
        return sum(layer_seconds(self._halves[0][:1], self._states, self._exponent))

    def least_seconds(self) -> float:
        """Return the time of the next layer, or of one shard if it leaves some row as it is."""
        if self._shards or not self._halves[0]:
            return 0.0
        layer, shards = self._halves[0][0], min(self._states // STATES_A_SHARD, MOST_SHARDS)
        moved = set(layer.allowed).union(*layer.classes)
        is_shared = self._states > LARGE_TABLE and any(rows[0] not in moved for rows in layer.groups)
        return self._next_layer() / (shards if is_shared else 1)

    def _fill_half(self, table: Any, packer: Packer, layers: list[Layer]) -> Generator[None, None, bool]:
        """Add these variables, with a pause after each. Return whether any state is left."""
        peak, widest, seen = 0, max(layer.states for layer in layers), []
        for done, layer in enumerate(layers, 1):
            peak = max(peak, layer.states)
            if not table.size or not layer.states:
                return False
            clock, (groups, shards) = Clock(), table.begin(self._step(table, packer, layer), self._threads)
            for action, parts in ((table.deal, groups), (table.add_variable, shards)):
                if table.size > LARGE_TABLE and parts > 1:
                    self._shards = _Shards(action, parts, table.size, self._threads)
                    yield
                else:
                    for number in range(parts):
                        action(number, clock)
            table.end()
            for salt, (place, row, share) in enumerate(self._slice):
                if place == self._place:
                    table.keep_share(None if row is None else packer.residuals[row][0], salt, share, WAYS)
            self._place += 1
            self.work_done += layer.seconds(self._states, table.size)
            self._stand_before(layers[done:], self._halves[1], table.size)
            if layer.states > _TELLING_BOUND and layer.states >= peak / 4 and table.size > 1:
                seen.append((log(layer.states), log(table.size)))
                self._exponent = _exponent_at(log(widest), seen)
                self._is_tight = self._exponent > _TIGHT_EXPONENT and layer.states**3 > widest
            yield
        return bool(table.size)

    def _step(self, table: Any, packer: Packer, layer: Layer) -> Step:
        return packer.step(layer)

    def _fill(self) -> Iterator[None]:
        """Add the slice at hand to the total."""
        box, columns, layers, second_half, _ = self._plan
        memory = memory_allowed() // (2 if second_half else 1)
        left, packer = Table(memory), Packer(box, columns)
        if not (yield from self._fill_half(left, packer, layers)):
            return
        if box.has_statistic:
            (field, sign, offset), high = packer.residuals[len(box.sums) - 1], box.sums[-1].high
            VALUES.check("the number of values is", left.size // self._threads)
            add_to(self._total, {high - sign * value - offset: n for value, n in left.counts(field).items()})
        if not second_half:
            add_to(self._total, {} if box.has_statistic else left.counts())
            return
        right, other = Table(memory), Packer(box, columns)
        self._stand_before(second_half, [], 1)
        if (yield from self._fill_half(right, other, second_half)):
            rows = sorted(packer.residuals, key=lambda row: packer.residuals[row])
            # The two residuals, less the bound, are what is left of it in the end.
            totals = [box.sums[row].high - packer.residuals[row][2] - other.residuals[row][2] for row in rows]
            width = box.sums[rows[0]].width
            partners = [other.residuals[row][0] for row in rows]
            add_to(
                self._total,
                {0: join(left, right, partners, totals, 2**62 if width is None else width, Clock())},
            )

    def advance(self, runner: Driver, seconds: float) -> bool:
        deadline = perf_counter() + seconds
        if self._plans and self._planning + self._seconds_a_plan <= (
            most := 2 * self.spent + self._next_layer()
        ):
            at_stake = self.spent + (self._forecast() if self._exponent > _TIGHT_EXPONENT else 0)
            self.reconsider(min(_SHARE_FOR_PLANS * at_stake, most))
        self._threads = runner.threads
        if runner.executor is not None and self.spent > SECONDS_AT_HOME and not (self._away or self._fills):
            self._plans = None
            self._away = WholeJobs(
                partial(_slice_job, type(self), self._plan),
                slices_to_share(self._plan) if self.can_slice else [()],
            )
            self._adopt(self._plan)  # which frees the table
        if self._away:
            return runner.advance(self._away, seconds)
        try:
            with memory_errors("the table of partial sums"):
                if not self._fill_until(runner, deadline):
                    return False
        except LimitError:
            if not self._slice and self._adopt_smaller_plan():
                return False
            if (
                not self.can_slice
                or self._states < _FEWEST_STATES_TO_CUT
                or not (parts := smaller_slices(self._plan, self._slice, self._place, self._excess()))
            ):
                raise
            self._waiting += parts
        if not self._waiting:
            return True
        self._plans, self._slice, self._fills = None, self._waiting.pop(), self._fills + 1
        self._adopt(self._plan)
        return False

    def _excess(self) -> float:
        """Guess how many slices of the present size the rest needs. Those of two halves multiply."""
        peaks = [max([layer.states**self._exponent for layer in half], default=1) for half in self._halves]
        return float(prod([max(peak / self._states, 1) for peak in peaks]))

    def _adopt_smaller_plan(self) -> bool:
        others = [plan for plan in islice(self._plans or (), _PLANS_WHEN_FULL) if plan]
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

    def result(self) -> Any:
        if self._away:
            parts = self._away.result()
            return reduce(add_to, parts) if self._plan.box.has_statistic else self.factor * sum(parts)
        return self._total if self._plan.box.has_statistic else self.factor * self._total.get(0, 0)


def _slice_job(kind: type[TableJob], plan: Plan, part: Slice) -> TableJob:
    return kind(iter([plan]), part)
