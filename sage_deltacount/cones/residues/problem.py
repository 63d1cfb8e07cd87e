"""What a worker is to sum over its cones, as plain data."""

from typing import NamedTuple

from ..._kernels.arithmetic import available_kernels
from ..._kernels.running import environment
from ...system.rows import Row, Rows
from .primes import PRIMES_A_BLOCK

# The nanoseconds of one multiplication modulo a block of primes, within a loop. To refit them, take
# eight times the figure of the pole-free loop in `make bench`, over its two multiplications.
_MULTIPLICATION_NS = {"ifma": 0.9, "avx2": 1.5, "neon": 3.0, "portable": 6.0}
_KERNELS = available_kernels()


def chosen_kernel() -> str:
    kernel = environment("DELTACOUNT_KERNEL") or _KERNELS[0]
    if kernel not in _KERNELS:
        raise ValueError(f"DELTACOUNT_KERNEL is {kernel!r}, but this processor runs {', '.join(_KERNELS)}")
    return kernel


def multiplication_ns() -> float:
    return _MULTIPLICATION_NS[chosen_kernel()]


class ModularSums(NamedTuple):
    """
    The sums of ``form^k / k!`` over the integer points, or the integrals, modulo the primes.

    There is one for each form, each point of the parameters and each ``k`` in ``powers``. With
    ``multiplicities``, those of all points are added up. The primes are 1 modulo the step.
    """

    constants: Row
    points: Rows
    multiplicities: Row
    powers: tuple[int, ...]
    continuous: bool
    step: int
    primes: tuple[int, ...]

    def series(self, dimension: int) -> float:
        """Guess how many series a cone needs: one for each form and class of points."""
        classes = min(len(self.points), 4) if self.multiplicities else len(self.points) / (dimension + 1)
        return len(self.constants) * max(1, classes)

    def cone_ns(self, dimension: int) -> float:
        """Estimate a unimodular cone's term, by counting the multiplications of its loops."""
        blocks, length = len(self.primes) // PRIMES_A_BLOCK, dimension + self.powers[-1]
        series = 5 * dimension + 50 + (0 if self.continuous else 0.75 * length**2)
        values = len(self.constants) * len(self.points) * len(self.powers) * 2 * (length + 5)
        return 300 * self.series(dimension) + multiplication_ns() * blocks * (
            self.series(dimension) * series + values
        )
