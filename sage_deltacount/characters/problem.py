"""A polytope as the plain data from which a worker walks and sums its cones."""

import os
from collections.abc import Sequence
from math import comb
from operator import mul
from typing import Any, NamedTuple

from .._kernels.arithmetic.field import available_kernels
from .._kernels.characters.cone_sum import ConeSum
from .._kernels.linear.lattice import group_generators
from ..limits import check_memory
from ..residues.primes import PRIMES_A_BLOCK, count_primes, shared_primes
from ..system.polytope import Polytope
from ..system.rows import Row, Rows

# Measured nanoseconds for one multiplication modulo a block of primes, within a loop.
_MULTIPLICATION_NS = {"ifma": 0.9, "avx2": 4.0, "portable": 6.0}
_KERNELS = available_kernels()
# An orbit that takes more multiplications is cut into ranges of characters.
LONGEST_RANGE = 1e7


def chosen_kernel() -> str:
    kernel = os.environ.get("DELTACOUNT_KERNEL", _KERNELS[0])
    if kernel not in _KERNELS:
        raise ValueError(f"DELTACOUNT_KERNEL is {kernel!r}, but this processor runs {', '.join(_KERNELS)}")
    return kernel


class ConeProblem(NamedTuple):
    """
    The sums of ``<c, x>^k / k!`` over the integer points of ``t P``, modulo the primes.

    There is one for each form ``c``, each ``t`` in ``dilations`` and each ``k`` up to ``degree``.
    The rows are those of a tableau at the root of the walk; ``rhs`` is by the walk's labels.
    """

    dimension: int
    det: int
    loose_rows: Rows
    forms: Rows
    characters: Rows
    rhs: Row
    denominator: int
    dilations: range
    degree: int
    step: int
    primes: tuple[int, ...]
    longest_range: float

    def worker(self) -> Any:
        kernel = chosen_kernel()
        unit, d = _MULTIPLICATION_NS[kernel], self.dimension
        blocks = len(self.primes) // PRIMES_A_BLOCK
        repeats = len(self.forms) * max(1, len(self.dilations) / (d + 1))
        # The shapes count multiplications; the constants are fitted to whole runs.
        series = blocks * ((d + self.degree) ** 2 + 25 * d + 250)
        evaluations = blocks * len(self.forms) * len(self.dilations) * (self.degree + 1) * 5 * d
        cone_cost = repeats * (1000 + unit * series) + unit * evaluations
        poles = 1 + self.degree * (self.degree + 4) / 4
        character_cost = repeats * unit * (d + 3) * (3 + d / 100) * poles
        return ConeSum(self, kernel, cone_cost, character_cost)


class Root:
    """The vertex from which the walk starts, and the bounds that its cone gives."""

    def __init__(self, polytope: Polytope) -> None:
        program = polytope.program
        self.dimension, self.denominator = polytope.system.dimension, polytope.denominator
        self.det, self.loose_rows, self.coordinates = program.dictionary()
        self.rhs = tuple([polytope.system.inequalities[i][0] for i in program.loose + program.tight])
        self.characters = group_generators(self.coordinates, self.det)
        self.slack_bound: int = program.largest_slack(program.tight) + 1

    def basis(self) -> Row:
        return tuple(range(len(self.loose_rows), len(self.rhs)))

    def form_in_slacks(self, weights: Sequence[int]) -> Row:
        """Return the row of the form ``B^T w``."""
        return (0, *[self.det * weight for weight in weights])

    def form_in_variables(self, form: Sequence[int]) -> Row:
        """Return the row of a form in the polytope's variables."""
        _, *columns = zip(*self.coordinates)
        return (0, *[-sum(map(mul, form, column)) for column in columns])

    def bound(self, forms: Rows, dilation: int, degree: int) -> int:
        """
        Bound the sums of ``|<c, x>|^k``.

        The points differ in the integer parts of their slacks here, which lie in a simplex.
        """
        slack = -(-dilation * self.slack_bound // self.denominator)
        points = comb(slack + self.dimension, self.dimension)
        if degree == 0:
            return points
        rhs = self.rhs[len(self.loose_rows) :]
        reach = max(abs(sum(map(mul, row[1:], rhs))) + max(map(abs, row)) * self.slack_bound for row in forms)
        return points * (dilation * reach // (self.det * self.denominator) + 1) ** degree

    def problem(self, forms: Rows, dilations: range, degree: int) -> tuple[ConeProblem, int]:
        """Return the problem, and the bound for which its primes suffice."""
        bound = self.bound(forms, dilations[-1], degree)
        primes = count_primes(bound)
        sums = len(forms) * len(dilations) * (degree + 1)
        check_memory("the residues", primes * (120 * sums + 100 * (self.dimension + degree)))
        problem = ConeProblem(
            self.dimension,
            self.det,
            self.loose_rows,
            forms,
            self.characters,
            self.rhs,
            self.denominator,
            dilations,
            degree,
            *shared_primes(primes),
            LONGEST_RANGE,
        )
        return problem, bound
