"""
Counting the small dilations that determine an Ehrhart function.

By reciprocity, its value at ``-t`` is the count of the interior of ``t P``, up to the sign. The first
interiors are empty, so those values are free.
"""

from collections.abc import Callable
from itertools import pairwise
from math import log
from time import perf_counter
from typing import NamedTuple

from ...cones.residues.sums import divisors
from ...running.job import Job, StagedJob, Stages
from ...running.method import Values
from ...system.bounds import bounds_by_propagation
from ...system.polytope import relative_interior
from ...system.rows import System, tighten, value_at

# Returns the job that counts a system, given the method that won last.
Counting = Callable[[System, str], Job]

# Times are fitted to a power of the dilation plus this, as binomial coefficients are.
_SHIFT = 3
# Shorter times are mostly planning, and say nothing about the growth.
_SECONDS_TO_PLAN = 0.01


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
        while self._missing:
            if has_mirror and (not first_inner or -lower - first_inner < upper):
                count = yield from self._count(
                    mirror.dilated(-lower), max(-lower - (first_inner or -lower), 0)
                )
                first_inner = first_inner or -lower * (count > 0)
                values[lower], lower = (-1) ** dimension * count, lower - step
            elif upper:
                values[upper], upper = (yield from self._count(system.dilated(upper), upper)), upper + step
            else:
                values[0], upper = (-1) ** (dimension * is_open), step
            self._missing -= 1
        return self._from_values(lower + step, [values[t] for t in sorted(values)])

    def _from_values(self, first: int, values: list[int]) -> int | Values:
        denominator, spare = self._base.denominator, values.pop()
        alike = values[:: denominator // self._step]
        if _extrapolated(alike, len(alike)) != spare:
            raise ArithmeticError("a spare value contradicts the interpolation; please report this system")
        if self._dilation is not None:
            return _extrapolated(values, (self._dilation - first) // denominator)
        return Values(dict.fromkeys(divisors(denominator), self._base.dimension + 1), first, values)

    def seconds_after_stage(self) -> float:
        """Fit a power to the times of the largest count and of one that is a quarter smaller."""
        if not self._times:
            return 0.0
        size, seconds = max(self._times)
        smaller, before = max([pair for pair in self._times if pair[0] < 0.8 * size], default=(size, seconds))
        growth = (seconds + _SECONDS_TO_PLAN) / (before + _SECONDS_TO_PLAN)
        power = log(growth) / log((size + _SHIFT) / (smaller + _SHIFT)) if smaller < size else 0
        power = min(max(power, 0), self._base.dimension)
        sizes = [size + self._step * (k + 2) / 2 for k in range(self._missing - 1)]
        return self._sides / 2 * sum([seconds * ((s + _SHIFT) / (size + _SHIFT)) ** power for s in sizes])

    def best_case(self) -> float:
        """The counts may hardly grow."""
        return min(self.seconds_left(), self._missing * max(self._times, default=(0, 0.0))[1] / 2 + 1e-6)

    def estimate(self, seconds: float) -> None:
        stage = self.stage
        if stage is not None and not stage.basis:
            stage.estimate(0)
        self.seconds = self.spent + self.seconds_left()
        counted_by = stage.leader().basis if stage else self._last_method
        self.basis = self._reason + f", by {counted_by}" * ("interchangeable" in counted_by)
