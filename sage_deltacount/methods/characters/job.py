"""The jobs that walk a polytope's cones: for their denominators, and for their sums."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import count
from operator import mul
from typing import Any

from ..._kernels.cones import Sample
from ..._kernels.running import Clock
from ...cones.residues.job import ResidueJob, added
from ...cones.residues.sums import Denominators, Draw, Sums
from ...limits import check_memory
from ...running.job import Task, TaskJob
from ...system.hull import bases_by_hull
from ...system.lattice import dual_basis
from ...system.polytope import Polytope
from ...system.rows import Rows, primitive
from . import problem
from .problem import ConeProblem, Cones, Root

# The time of a census over the entries of its tableau, if these are doubles and if they are not.
_WALK_NS_AN_ENTRY = {True: 0.8, False: 8.0}
# Past this many cones, a running job estimates what is left from the subtrees that it has not done.
_MANY_CONES = 2000
_NS_A_LISTED_CONE, _BYTES_A_ROW = 1e4, 200


class WalkJob(TaskJob):
    """Its estimate comes from samples of the tree of cones."""

    algorithm = "characters"
    cones: Cones
    _number, _index = 0.0, 1

    def probe(self, paths: int, clock: Any) -> None:
        left = [
            task[1]
            for batch in (*self.batches, *self.away.values())
            for task in batch
            if task[0].endswith("subtree")
        ]
        is_running = self.work_done > 0 and self._number > _MANY_CONES and bool(left)
        sample = Sample(
            self.worker(), left if is_running else [self.cones.root_task()[1]], paths, self.paths, clock
        )
        share = paths / (self.paths + paths)
        self.paths, self._index = self.paths + paths, max(self._index, sample.largest_index)
        self.is_lower_bound |= sample.is_cut_short
        if is_running:
            # The less is left, the better such a sample is.
            share = max(share, min(self.work_done / self.work, 1))
            work = self.work + share * (self.work_done + sample.cost - self.work)
            self._number, self.work = self._number * work / self.work, work
        else:
            self._number += share * (sample.cones - self._number)
            self.work += share * (sample.cost - self.work)
        walk = _WALK_NS_AN_ENTRY[sample.is_narrow] * (len(self.cones.loose_rows) + 3) * self.cones.dimension
        self.seconds = 1e-9 * (self.work + self._number * walk)
        size = self._index if self._index < 10**9 else f"10^{self._index.bit_length() * 3 // 10}"
        self.basis = f"about {self._number:.3g} cones, of index up to {size} in a sample"


class CensusJob(WalkJob):
    """Counts the cones by the denominator of their apex, but stops at one past ``largest``."""

    def __init__(self, cones: Cones, largest: float) -> None:
        self.cones, self._largest = cones, largest
        self._denominators: Counter[int] = Counter()
        self._is_past = False
        self.start(cones, cones.root_task())

    def record(self, findings: Any) -> list[Task]:
        for denominator, number in findings:
            self._denominators[denominator] += number
            self._is_past |= denominator > self._largest
        return []

    def has_answer(self) -> bool:
        return self._is_past

    def result(self) -> Counter[int]:
        return self._denominators


@dataclass
class _LongOrbit:
    """An orbit whose ranges of characters are still coming in."""

    cone: Any
    item: int
    missing: int
    residues: list[int] = field(default_factory=list)


class ConeJob(WalkJob, ResidueJob):
    """Some sums over a polytope, from its cones and their characters."""

    problem: ConeProblem

    def __init__(self, root: Root, sums: Sums) -> None:
        self.root, self.cones = root, root.cones
        self._keys = count()
        super().__init__(sums, self.cones.dimension, self.cones.loose_rows)

    def pose(self, forms: Rows | None, draw: Draw) -> None:
        root = self.root
        constants = tuple([form[0] for form in forms]) if forms else (0,)
        rows = (
            tuple([root.form_in_variables(form[1:]) for form in forms])
            if forms
            else (root.form_in_slacks(draw(self.dimension)),)
        )
        bound = self.count_bound()
        if degree := self.sums.powers[-1]:
            bound *= (max(map(root.form_bound, rows)) + max(map(abs, constants))) ** degree
        points = tuple([(*point, 1) for point in self.sums.points]) if root.has_strict_rows else ()
        sums = self.modular_sums(constants, bound, points)
        self.start(
            ConeProblem(self.cones._replace(forms=rows), sums, problem.LONGEST_RANGE), self.first_task()
        )
        self._long_orbits: dict[int, _LongOrbit] = {}

    def count_bound(self) -> int:
        return self.root.count_bound(self.sums.points[-1][0])

    def first_task(self) -> Task:
        return self.cones.root_task()

    def record(self, findings: Any) -> list[Task]:
        residues, long_orbits, ranges = findings
        self.add_residues(residues)
        tasks: list[Task] = []
        for cone, item, last in long_orbits:
            key = next(self._keys)
            self._long_orbits[key] = _LongOrbit(cone, item, missing=last - 1)
            tasks.append(("characters", cone, item, key, 1, last))
        for key, size, residues in ranges:
            orbit = self._long_orbits[key]
            orbit.missing -= size
            orbit.residues = added(orbit.residues, residues)
            if not orbit.missing:
                del self._long_orbits[key]
                tasks.append(("total", orbit.cone, orbit.item, orbit.residues))
        return tasks


class ListedConesJob(ConeJob):
    """The sums from bases that are known, so that no cone's work passes over all the rows. None is strict."""

    def __init__(self, polytope: Polytope, sums: Callable[[Denominators], Sums]) -> None:
        self._facets, self._denominator = polytope.system.inequalities, polytope.denominator
        self._bases, vertices = zip(*bases_by_hull(self._facets))
        denominators = Counter([primitive((self._denominator * q, *rest))[0] for q, *rest in vertices])
        super().__init__(Root(polytope), sums(denominators))
        self.work, self.basis = len(self._bases), f"{len(self._bases)} cones, from the hull of the rows"

    def pose(self, forms: Rows | None, draw: Draw) -> None:
        super().pose(forms, draw)
        linear, tasks, clock = [form[1:] for form in forms or [(0, *draw(self.dimension))]], [], Clock()
        check_memory(
            "the list of cones", _BYTES_A_ROW * (len(linear) + 2 * self.dimension) * len(self._bases)
        )
        for basis in self._bases:
            constants, normals = zip(*[(self._facets[i][0], self._facets[i][1:]) for i in basis])
            index, edges = dual_basis(normals)
            rows = [(0, *[-sum(map(mul, form, edge)) for edge in edges]) for form in linear]
            rows += [(0, *row) for row in zip(*edges)]
            tasks.append(
                ("cone", (rows, index, constants, self._denominator, (), len(linear), False, 1, 1.0))
            )
            clock.report(_NS_A_LISTED_CONE * len(linear))
        self.batches = [tasks]

    def probe(self, paths: int, clock: Any) -> None:
        self.seconds = 1e-9 * (_NS_A_LISTED_CONE + self.problem.sums.cone_ns(self.dimension)) * self.work
