"""A triangulation's points as the plain data from which a worker sums its simplices."""

from typing import Any, NamedTuple

from ..._kernels.triangulation import SimplexSum
from ...cones.residues.primes import PRIMES_A_BLOCK
from ...cones.residues.problem import ModularSums, chosen_kernel, multiplication_ns
from ...system.rows import Row, Rows

# A leaf's own work besides its term, for each entry of its basis: its group, corner and weights.
_LEAF_NS_AN_ENTRY = 30
# Expanding a tally with heights other than 1, for each dilation and height: Python's ``accumulate``.
_EXPANSION_NS = 40


class SimplexProblem(NamedTuple):
    """The viewpoint is inside the polytope. For an open one, the rule for the simplices is reversed."""

    points: Rows
    viewpoint: Row
    is_open: bool
    forms: Rows
    sums: ModularSums

    def worker(self) -> Any:
        d, sums = len(self.viewpoint) - 1, self.sums
        blocks, length = len(sums.primes) // PRIMES_A_BLOCK, d + sums.powers[-1] + 1
        cone_ns = sums.cone_ns(d) + _LEAF_NS_AN_ENTRY * d * d
        point_ns = sums.series(d) * (2 * d + blocks * (length + 2) * multiplication_ns())
        tally_ns = _EXPANSION_NS * (d + 1) * len(sums.points)
        return SimplexSum(self, chosen_kernel(), cone_ns, point_ns, tally_ns)
