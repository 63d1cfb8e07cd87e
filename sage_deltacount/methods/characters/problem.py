"""A polytope as the plain data from which a worker walks and sums its cones."""

from collections.abc import Sequence
from functools import lru_cache
from math import comb, gcd, isqrt, prod
from operator import mul
from random import Random
from typing import Any, NamedTuple

from ..._kernels.characters import ConeSum
from ..._kernels.cones import Census
from ..._kernels.linear import LinearProgram, group_generators
from ...cones.residues.problem import ModularSums, chosen_kernel, multiplication_ns
from ...system.polytope import Polytope
from ...system.rows import Row, Rows

# An orbit that takes more multiplications is cut into ranges of characters.
LONGEST_RANGE = 1e7
# Up to this many entries, the walk tries a tableau of doubles.
MOST_NARROW_ENTRIES = 50_000
MOVE_BITS = 28


class Cones(NamedTuple):
    """
    The rows of a tableau at the root of the walk. As a problem, it asks for the apexes' denominators.

    For each parameter, ``rhs`` has its coefficient in each right-hand side, by the walk's labels.
    The first is the dilation. A second one, always 1, takes 1 off each strict row. The ``moves``
    are those of the walk's perturbation.
    """

    dimension: int
    det: int
    loose_rows: Rows
    forms: Rows
    characters: Rows
    rhs: Rows
    denominator: int
    moves: Row
    may_be_narrow: bool

    def root_task(self) -> tuple[str, Row]:
        return "subtree", tuple(range(len(self.loose_rows), len(self.loose_rows) + self.dimension))

    def worker(self) -> Any:
        return Census(self)


class ConeProblem(NamedTuple):
    cones: Cones
    sums: ModularSums
    longest_range: float

    def worker(self) -> Any:
        d, degree = self.cones.dimension, self.sums.powers[-1]
        # A character without a pole takes three multiplications a generator; a few have poles.
        multiplications = (d + 3) * (3 + d / 100) * (1 + degree * (degree + 4) / 4)
        character_ns = self.sums.series(d) * multiplication_ns() * multiplications
        return ConeSum(self, chosen_kernel(), self.sums.cone_ns(d), character_ns)


@lru_cache(maxsize=64)
def _moves(size: int, bits: int) -> Row:
    random = Random(-1)
    return tuple([1 + random.getrandbits(bits) for _ in range(size)])


def _moved_inwards(polytope: Polytope) -> Any:
    """
    Return the program for the strict rows moved inwards by 1 / M, and all dilated by M.

    The move changes a slack, times the index, by at most d + 1 minors. With M beyond Hadamard's bound
    for these, the bases are those for any smaller move, and so they serve all dilations.
    """
    rows, dimension = polytope.system.inequalities, polytope.system.dimension
    norms = sorted([isqrt(sum(a * a for a in row[1:])) + 1 for row in rows])
    factor = (dimension + 1) * prod(norms[-dimension:]) + 1
    moved = [(factor * row[0] - (label in polytope.strict), *row[1:]) for label, row in enumerate(rows)]
    program = LinearProgram(moved, dimension)
    program.drop_redundant()
    return program


class Root:
    """The vertex from which the walk starts, and the bounds that its cone gives."""

    def __init__(self, polytope: Polytope) -> None:
        system, strict = polytope.system, polytope.strict
        program = _moved_inwards(polytope) if strict else polytope.program
        self.has_strict_rows = bool(strict)
        self.labels = program.loose + program.tight
        det, loose_rows, self._coordinates = program.dictionary()
        rhs = [tuple([system.inequalities[label][0] for label in self.labels])]
        if not strict and (dilation := gcd(*rhs[0])) > 1:  # the walk is the same, on smaller numbers
            loose_rows = tuple([(row[0] // dilation, *row[1:]) for row in loose_rows])
        if strict:
            rhs.append(tuple([-(label in strict) for label in self.labels]))
        characters = group_generators(self._coordinates, det)
        self.cones = Cones(
            system.dimension,
            det,
            loose_rows,
            (),
            characters,
            tuple(rhs),
            polytope.denominator,
            _moves(len(loose_rows), MOVE_BITS) + (0,) * system.dimension,
            len(loose_rows) * system.dimension <= MOST_NARROW_ENTRIES,
        )
        self._slack_bound: int = polytope.program.largest_slack(program.tight) + 1

    def form_in_slacks(self, weights: Sequence[int]) -> Row:
        """Return the row of the form ``B^T w``."""
        return (0, *[self.cones.det * weight for weight in weights])

    def form_in_variables(self, form: Sequence[int]) -> Row:
        """Return the row of a form in the polytope's variables."""
        _, *columns = zip(*self._coordinates)
        return (0, *[-sum(map(mul, form, column)) for column in columns])

    def count_bound(self, dilation: int) -> int:
        """The points differ in the integer parts of their slacks here, which lie in a simplex."""
        slack = -(-dilation * self._slack_bound // self.cones.denominator)
        return comb(slack + self.cones.dimension, self.cones.dimension)

    def form_bound(self, form: Row) -> int:
        """Bound a form's absolute value on the polytope."""
        at_root = sum(map(mul, form[1:], self.cones.rhs[0][len(self.cones.loose_rows) :]))
        reach = abs(at_root) + max(map(abs, form)) * self._slack_bound
        return reach // (self.cones.det * self.cones.denominator) + 1
