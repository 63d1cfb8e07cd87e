"""Gathering the workers' residues into exact sums."""

from dataclasses import dataclass, field
from itertools import count
from math import factorial
from operator import add
from random import Random
from typing import Any

from .._kernels.cones.terms import VanishingForm
from ..residues.lifting import lift
from ..running.job import Task, TaskJob
from ..running.runner import Runner
from ..system.polytope import Polytope
from ..system.rows import Row, Rows
from .problem import ConeProblem, Root

# A random direction of this size vanishes on about one edge in 2^30.
DIRECTION_BITS = 30
_WALK_NS_A_CELL = 8


@dataclass
class _LongOrbit:
    """An orbit whose ranges of characters are still coming in."""

    cone: Any
    item: int
    missing: int
    residues: list[int] = field(default_factory=list)


def _added(total: list[int], residues: list[int]) -> list[int]:
    return list(map(add, total, residues)) if total else residues


class CountJob(TaskJob):
    """The counts of dilations of a polytope. Subclasses ask for sums of powers of their own forms."""

    algorithm = "characters"
    problem: ConeProblem

    def __init__(self, polytope: Polytope, dilations: range = range(1, 2), degree: int = 0) -> None:
        self.root = Root(polytope)
        self._dilations, self._degree = dilations, degree
        self._attempts = count()
        self._keys = count()
        self._cones, self._index = 0.0, 1
        self._restart()

    def forms(self, direction: Row) -> Rows:
        """Return the rows of the forms to sum, given random numbers, as many as ``variables``."""
        return (self.root.form_in_slacks(direction),)

    def variables(self) -> int:
        return self.root.dimension

    def _restart(self) -> None:
        attempt = next(self._attempts)
        random = Random(attempt)
        bits = DIRECTION_BITS + 8 * attempt
        direction = tuple([1 + random.getrandbits(bits) for _ in range(self.variables())])
        problem, self._bound = self.root.problem(self.forms(direction), self._dilations, self._degree)
        self.start(problem, ("subtree", self.root.basis()))
        self._residues: list[int] = []
        self._long_orbits: dict[int, _LongOrbit] = {}

    def sample(self, paths: int, clock: Any) -> None:
        paths, cones, cost, index = self.worker().sample(self.paths, paths, clock)
        share = paths / (self.paths + paths)
        self._cones += share * (cones / paths - self._cones)
        self.work += share * (cost / paths - self.work)
        self.paths, self._index = self.paths + paths, max(self._index, index)
        walk = _WALK_NS_A_CELL * (len(self.root.loose_rows) + 3) * self.root.dimension
        self.seconds = 1e-9 * (self.work + self._cones * walk)
        size = self._index if self._index < 10**9 else f"10^{self._index.bit_length() * 3 // 10}"
        self.basis = f"about {self._cones:.3g} cones, of index up to {size} in a sample"

    def advance(self, runner: Runner, seconds: float) -> bool:
        try:
            return super().advance(runner, seconds)
        except VanishingForm:
            self._restart()
            return False

    def record(self, findings: Any) -> list[Task]:
        residues, long_orbits, ranges = findings
        self._residues = _added(self._residues, residues)
        tasks: list[Task] = []
        for cone, item, last in long_orbits:
            key = next(self._keys)
            self._long_orbits[key] = _LongOrbit(cone, item, missing=last - 1)
            tasks.append(("characters", cone, item, key, 1, last))
        for key, size, residues in ranges:
            orbit = self._long_orbits[key]
            orbit.missing -= size
            orbit.residues = _added(orbit.residues, residues)
            if not orbit.missing:
                del self._long_orbits[key]
                tasks.append(("total", orbit.cone, orbit.item, orbit.residues))
        return tasks

    def sums(self) -> list[int]:
        """Return the sums of ``<c, x>^k``, by form, then dilation, then ``k``."""
        primes = self.problem.primes
        size = len(self._residues) // len(primes)
        sums = []
        for place in range(size):
            scale = factorial(place % (self._degree + 1))
            sums.append(
                lift([scale * residue for residue in self._residues[place::size]], primes, self._bound)
            )
        return sums

    def count(self) -> int:
        return self.sums()[0]
