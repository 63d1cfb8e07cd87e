"""The sums over the simplices of a triangulation."""

from fractions import Fraction
from itertools import accumulate
from math import factorial, prod
from operator import add, mul
from random import Random
from typing import Any

from ...cones.residues.job import ResidueJob, added
from ...cones.residues.sums import Draw, Sums
from ...running.job import Task
from ...system.hull import Hull
from ...system.rows import Row, Rows
from .problem import SimplexProblem

_SIMPLICES_A_TASK = 2048


def volume_of(hull: Hull) -> Fraction:
    sums = hull.placing.state.volumes_by_heights()
    total = sum([Fraction(determinants, heights) for heights, determinants in sums.items()], Fraction(0))
    return total / factorial(len(hull.placing.vectors[0]) - 1)


def _expansion(tally: list[int], heights: Row, length: int) -> list[int]:
    """Return the first terms of the tally's polynomial over the product of the ``1 - z^h``."""
    series = tally[:length] + [0] * (length - len(tally))
    for height in heights:
        for start in range(min(height, length - height)):
            series[start::height] = accumulate(series[start::height])
    return series


class SimplexJob(ResidueJob):
    """Its estimate comes from random simplices."""

    algorithm = "triangulation"

    def __init__(self, hull: Hull, is_open: bool, sums: Sums) -> None:
        self._placing, self._points, self._is_open = hull.placing.state, tuple(hull.placing.vectors), is_open
        self._simplices: int = self._placing.sizes()[0]
        self._cost, self._bits = 0.0, 0.0
        super().__init__(sums, len(self._points[0]) - 1, self._points)

    def _sum_bound(self, forms: Rows) -> int:
        """Bound the points by a box, and each form by its values at the vertices."""
        points, dilation = self._points, self.sums.points[-1][0]
        floors = zip(*[[dilation * entry // point[0] for entry in point[1:]] for point in points])
        bound = prod([max(column) - min(column) + 1 for column in floors])
        if degree := self.sums.powers[-1]:
            bound *= max(abs(sum(map(mul, form, p))) // p[0] + 1 for form in forms for p in points) ** degree
        return bound

    def pose(self, forms: Rows | None, draw: Draw) -> None:
        forms = forms or ((0, *draw(self.dimension)),)
        weights = draw(len(self._points))
        viewpoint = tuple([sum(map(mul, weights, column)) for column in zip(*self._points)])
        sums = self.modular_sums(tuple([form[0] for form in forms]), self._sum_bound(forms))
        tasks = [
            ("simplices", self._placing.simplices_between(first, first + _SIMPLICES_A_TASK))
            for first in range(0, self._simplices, _SIMPLICES_A_TASK)
        ]
        self.start(SimplexProblem(self._points, viewpoint, self._is_open, forms, sums), *tasks)
        self._tallies: dict[Row, list[int]] = {}

    def probe(self, paths: int, clock: Any) -> None:
        paths = min(2 * paths, 64, self._simplices)
        chosen = Random(self.paths).sample(range(self._simplices), paths)
        simplices = b"".join([self._placing.simplices_between(i, i + 1) for i in chosen])
        cost, bits = self.worker().probe(simplices, clock)
        self.paths, self._cost, self._bits = self.paths + paths, self._cost + cost, max(self._bits, bits)
        self.work = self._cost / self.paths * self._simplices
        self.seconds = 1e-9 * self.work
        volume = f"{2**self._bits:.2g}" if self._bits < 100 else f"10^{self._bits * 0.3:.0f}"
        self.basis = f"{self._simplices} simplices, of volume up to {volume} in a sample"

    def record(self, findings: Any) -> list[Task]:
        residues, tallies = findings
        self.add_residues(residues)
        for heights, tally in tallies:
            self._tallies[heights] = added(self._tallies.get(heights, []), tally)
        return []

    def result(self) -> Any:
        totals = self.lifted()
        for heights, tally in self._tallies.items():
            totals = list(map(add, totals, _expansion(tally, heights, len(totals) + 1)[1:]))
        return self.sums.result(totals)
