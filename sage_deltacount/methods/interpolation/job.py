"""
Counting the small dilations that determine an Ehrhart function.

By reciprocity, its value at ``-t`` is the count of the interior of ``t P``, up to the sign. The first
interiors are empty, so those values are free.
"""

from collections.abc import Callable
from functools import partial
from itertools import pairwise
from math import log
from time import perf_counter
from typing import NamedTuple

from ...cones.residues.sums import divisors
from ...running.job import Driver, Job, StagedJob, Stages
from ...running.questions import Values
from ...running.whole import SECONDS_AT_HOME, WholeJobs
from ...system.bounds import bounds_by_propagation
from ...system.polytope import relative_interior
from ...system.rows import System, tighten, value_at

# Returns the job that counts a system, given the method that won last.
Counting = Callable[[System, str], Job]

# Times are fitted to a power of the dilation plus this, as binomial coefficients are.
_SHIFT = 3
# Shorter times are mostly planning, and say nothing about the growth.
_SECONDS_TO_PLAN = 0.01
# A count is believed to be like the last until it has taken this many times as long.
_TRIAL = 4


class Base(NamedTuple):
    """A polytope, its dimension, a multiple of its vertices' denominators, and why that is known."""

    system: System
    dimension: int
    denominator: int
    reason: str


def _up_to_translation(system: System) -> object:
    """Return a key that an interior often shares with a smaller closed dilation."""
    tightened = tighten(system)
    bounds = tightened and bounds_by_propagation(tightened)
    if not (tightened and bounds):
        return tightened
    corner = [low for low, _ in bounds]
    return tuple([frozenset([(value_at(row, corner), *row[1:]) for row in rows]) for rows in tightened[1:3]])


def _extrapolated(values: list[int], steps: int) -> int:
    """Return the polynomial with these values at 0, 1, ..., at ``steps`` (Newton)."""
    total, binomial = 0, 1
    for k in range(len(values)):
        total += binomial * values[0]
        binomial = binomial * (steps - k) // (k + 1)
        values = [later - earlier for earlier, later in pairwise(values)]
    return total


def _count_after_table(counting: Counting, system: System) -> Job:
    return counting(system, "table")


class InterpolationJob(StagedJob):
    """Finds the count of one ``dilation``, or for None the ``Values`` of the whole function."""

    algorithm = "interpolation"

    def __init__(self, base: Base, dilation: int | None, counting: Counting) -> None:
        self._base, self._dilation, self._counting = base, dilation, counting
        self._step = 1 if dilation is None else base.denominator
        # One value is spare.
        self._missing = (base.dimension + 1) * base.denominator // self._step + 1
        self._known: dict[object, int] = {}
        self._times: list[tuple[int, float]] = []  # the size of each count that was made, and its seconds
        self._reason = f"{self._missing} small dilations, as {base.reason}"
        self._sides, self._last_method, self._winner = 1, "", "table"
        self._has_executor = False
        super().__init__(self._count_dilations())

    def _count(self, system: System, size: int) -> Stages:
        start, key = perf_counter(), _up_to_translation(system)
        if key not in self._known:
            job, seconds = self._counting(system, self._winner), perf_counter() - start
            self._known[key] = yield job
            self._times.append((size, seconds + job.spent))
            self._last_method = job.leader().basis
            self._winner = getattr(job.leader(), "algorithm", self._winner)
        else:
            self._sides = 1
        return self._known[key]

    def _count_on_executor(self, systems: list[System]) -> Stages:
        unknown = {
            key: system for system in systems if (key := _up_to_translation(system)) not in self._known
        }
        jobs = WholeJobs(partial(_count_after_table, self._counting), list(unknown.values()))
        jobs.basis = self._last_method
        self._known.update(zip(unknown, (yield jobs)))

    def _count_dilations(self) -> Stages:
        system, dimension, step = self._base.system, self._base.dimension, self._step
        interior = relative_interior(system)
        is_open = bool(system.strict)
        # A polytope that is only partly open has no reciprocity.
        mirror = system.closure() if is_open else interior
        has_mirror = not is_open or len(interior.strict) == len(system.strict)
        upper = (self._dilation or 0) % step if has_mirror else 1
        lower, first_inner = upper - step, 0
        self._sides = 1 + has_mirror
        values: dict[int, int] = {}

        def dilated(t: int) -> System:
            return system.dilated(t) if t > 0 else mirror.dilated(-t)

        while has_mirror and self._missing and not first_inner:
            values[lower] = (-1) ** dimension * (yield from self._count(dilated(lower), 0))
            first_inner, lower, self._missing = -lower * (values[lower] != 0), lower - step, self._missing - 1
        # An interior is about as hard as the closed dilation that is smaller by the first with a point.
        sides = [(t, t) for t in range(upper, upper + self._missing * step, step)]
        sides += [
            (lower - k * step, k * step - lower - first_inner) for k in range(self._missing * has_mirror)
        ]
        rest, is_sent = sorted(sides, key=lambda side: side[1])[: self._missing], False
        for place, (t, size) in enumerate(rest):
            if not is_sent and (is_sent := self._should_send()):
                # The largest go first, so that the workers end together.
                yield from self._count_on_executor([dilated(t) for t, _ in reversed(rest[place:]) if t])
            if t:
                values[t] = (-1) ** (dimension * (t < 0)) * (yield from self._count(dilated(t), size))
            else:
                values[0] = (-1) ** (dimension * is_open)
            self._missing -= 1
        return self._from_values(min(values), [values[t] for t in sorted(values)])

    def _should_send(self) -> bool:
        """Other methods share out each count, but a table has few parts: so the dilations are the tasks."""
        is_slow = bool(self._times) and self._times[-1][1] > SECONDS_AT_HOME
        return self._has_executor and self._winner == "table" and is_slow

    def advance(self, runner: Driver, seconds: float) -> bool:
        self._has_executor = runner.executor is not None
        return super().advance(runner, seconds)

    def _from_values(self, first: int, values: list[int]) -> int | Values:
        denominator, spare = self._base.denominator, values.pop()
        alike = values[:: denominator // self._step]
        if _extrapolated(alike, len(alike)) != spare:
            raise ArithmeticError("a spare value contradicts the interpolation; please report this system")
        if self._dilation is not None:
            return _extrapolated(values, (self._dilation - first) // denominator)
        return Values(dict.fromkeys(divisors(denominator), self._base.dimension + 1), first, values)

    def _large_count(self) -> tuple[int, float]:
        """Take the quicker of the two largest: one pause of the machine would look like a steep growth."""
        return min(sorted(self._times)[-2:], key=lambda pair: pair[1], default=(0, 0.0))

    def seconds_after_stage(self) -> float:
        """Fit a power to the times of a large count and of one that is a quarter smaller."""
        if not self._times:
            return 0.0
        size, seconds = self._large_count()
        smaller, before = max([pair for pair in self._times if pair[0] < 0.8 * size], default=(size, seconds))
        growth = (seconds + _SECONDS_TO_PLAN) / (before + _SECONDS_TO_PLAN)
        power = log(growth) / log((size + _SHIFT) / (smaller + _SHIFT)) if smaller < size else 0
        power = min(max(power, 0), self._base.dimension)
        sizes = [max(self._times)[0] + self._step * (k + 2) / 2 for k in range(self._missing - 1)]
        share = 1 - self.stage.work_done / self.stage.work if isinstance(self.stage, WholeJobs) else 1
        return (
            share
            * self._sides
            / 2
            * sum([seconds * ((s + _SHIFT) / (size + _SHIFT)) ** power for s in sizes])
        )

    def seconds_left(self) -> float:
        """A count that has just begun may have only a poor plan yet. The earlier counts say more."""
        left, usual = super().seconds_left(), _TRIAL * (self._large_count()[1] + _SECONDS_TO_PLAN)
        is_young = self.stage is not None and self.stage.spent < usual
        return min(left, usual + self.seconds_after_stage()) if is_young else left

    def best_case(self) -> float:
        """The counts may hardly grow."""
        return min(self.seconds_left(), self._missing * self._large_count()[1] / 2 + 1e-6)

    def estimate(self, seconds: float) -> None:
        stage = self.stage
        if stage is not None and not stage.basis:
            stage.estimate(0)
        self.seconds = self.spent + self.seconds_left()
        counted_by = stage.leader().basis if stage else self._last_method
        self.basis = self._reason + f", by {counted_by}" * ("interchangeable" in counted_by)
