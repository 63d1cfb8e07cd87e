"""Gathering workers' residues into exact sums, and drawing again after an unlucky choice."""

from abc import abstractmethod
from operator import add, mul
from random import Random
from typing import Any

from ..._kernels.cones import VanishingForm
from ...limits import check_memory
from ...running.job import Driver, TaskJob
from ...system.rows import Row, Rows
from .lifting import lift
from .primes import count_primes, other_primes, shared_primes
from .problem import ModularSums
from .sums import Draw, Sums

# A random direction of this size vanishes on about one edge in 2^30.
DIRECTION_BITS = 30
# Each try has 8 bits more, and other primes if need be: the last fails with a chance far below 2^-100.
_MOST_TRIES = 24


def added(total: list[int], residues: list[int]) -> list[int]:
    return list(map(add, total, residues)) if total else residues


class ResidueJob(TaskJob):
    """A job whose workers return the residues of some ``Sums``. ``rows`` identify its input."""

    def __init__(self, sums: Sums, dimension: int, rows: Rows) -> None:
        self.sums, self.dimension, self._rows = sums, dimension, rows
        self._tries, self._primes_divide = 0, False
        self._restart()

    def _restart(self) -> None:
        if self._tries == _MOST_TRIES:
            raise ArithmeticError("no direction was found that avoids all edges; please report this system")
        # No input can be made to suit a seed that depends on it.
        self._random = random = Random(hash((self._tries, self._rows)) if self._tries else 0)
        bits = DIRECTION_BITS + 8 * self._tries

        def draw(size: int) -> Row:
            return tuple([1 + random.getrandbits(bits) for _ in range(size)])

        self._residues: list[int] = []
        self.pose(self.sums.forms(draw, self._tries == 0), draw)
        self._tries += 1

    @abstractmethod
    def pose(self, forms: Rows | None, draw: Draw) -> None:
        """Start the problem for these forms, or for one that is drawn."""

    def modular_sums(self, constants: Row, bound: int, points: Rows = ()) -> ModularSums:
        """Return the plain data for these sums, given a bound on their absolute values."""
        sums, top = self.sums, self.sums.powers[-1]
        self._combinations = sums.combinations()
        weight = max([sum(map(abs, terms.values())) for terms in self._combinations or ()], default=1)
        self._bound = bound * max(weight, 1) * (sums.scale(top) if sums.continuous else 1)
        count = count_primes(self._bound)
        totals = len(constants) * len(sums.powers) * (1 if sums.multiplicities else len(sums.points))
        words = 15 * totals + len(sums.multiplicities) + 12 * (self.dimension + top)
        check_memory("the residues", 8 * count * words)
        step, self._primes = (
            other_primes(count, self._random) if self._primes_divide else shared_primes(count)
        )
        return ModularSums(
            constants,
            points or sums.points,
            sums.multiplicities,
            sums.powers,
            sums.continuous,
            step,
            self._primes,
        )

    def advance(self, runner: Driver, seconds: float) -> bool:
        try:
            return super().advance(runner, seconds)
        except VanishingForm as error:
            self._primes_divide |= error.args[0]
            self._restart()
            return False

    def add_residues(self, residues: list[int]) -> None:
        self._residues = added(self._residues, residues)

    def lifted(self) -> list[int]:
        size = len(self._residues) // len(self._primes)
        scales = [self.sums.scale(k) for k in self.sums.powers]
        if self._combinations is None:
            wanted = [(place, self._residues[place::size]) for place in range(size)]
        else:
            wanted = [(min(terms), self._combined(terms, size)) for terms in self._combinations]
        return [
            lift(residues, self._primes, self._bound, scales[place % len(scales)])
            for place, residues in wanted
        ]

    def _combined(self, terms: dict[int, int], size: int) -> list[int]:
        by_prime = zip(*[self._residues[place::size] for place in terms])
        return [sum(map(mul, terms.values(), residues)) % p for residues, p in zip(by_prime, self._primes)]

    def result(self) -> Any:
        return self.sums.result(self.lifted())
