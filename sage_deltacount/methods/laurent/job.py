"""The count as the sum of the cones' constant terms (the paper's Theorem 1, by Brion's theorem)."""

from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from ...cones.cone import SimpleCone
from ...cones.directions import generic_direction
from ...cones.vertices import collect_cones, walked_bases
from ...running.job import Driver, Job
from ...system.polytope import Polytope
from .series import check_size, constant_term, exponential_series


class LaurentJob(Job):
    """Sums all the cones of a polytope that is not empty, one a turn, in the calling thread."""

    algorithm = "laurent"

    def __init__(self, cones: list[SimpleCone]) -> None:
        self._cones = list(cones)
        self._direction = generic_direction(cones)
        for cone in cones:
            check_size(cone, self._direction)
        self._total = QQ.zero()
        self.basis = f"{len(cones)} cones"
        self.work = float(sum(cone.index**2 for cone in cones))

    @classmethod
    def for_polytope(cls, polytope: Polytope) -> "LaurentJob":
        facets = polytope.facets()
        return cls(collect_cones(walked_bases(facets.inequalities, facets.dimension)))

    def advance(self, runner: Driver, seconds: float) -> bool:
        cone = self._cones.pop()
        self._total += constant_term(exponential_series(cone, self._direction))
        self.work_done += float(cone.index**2)
        return not self._cones

    def result(self) -> int:
        return int(ZZ(self._total))
