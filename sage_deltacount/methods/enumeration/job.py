"""The searches through the integer lines of a polytope, as jobs."""

from typing import Any

from ...running.job import Problem, StagedJob, Stages, StepJob, Task, TaskJob
from ...system.generators import Generators
from ...system.hull import Hull
from ...system.polytope import Polytope
from ...system.rows import primitive
from .problem import (
    WHOLE_SEARCH,
    LiftingProblem,
    SearchProblem,
    in_reduced_basis,
    points_in_reduced_basis,
)

# Fitted to whole searches: a node, and each entry of the tableau that its pivots update.
_SECONDS_A_NODE, _SECONDS_AN_ENTRY = 1e-7, 4e-9
# The same for one entry of a projection's facets, in a search through those.
_SECONDS_A_FACET_ENTRY = 3e-9


class SearchJob(TaskJob):
    """Its estimate comes from random paths through the search tree."""

    algorithm = "enumerate"

    def __init__(self, problem: Problem, task: Task, seconds_a_unit: float, one_is_enough: bool) -> None:
        self._seconds_a_unit, self._one_is_enough, self._points = seconds_a_unit, one_is_enough, 0
        self.start(problem, task)
        if one_is_enough:
            self.estimate(0)

    def probe(self, paths: int, clock: Any) -> None:
        paths, work, met_a_point = self.worker().probe(self.paths, paths, clock)
        self.paths += paths
        self.work += (work - paths * self.work) / self.paths
        self.seconds = self.work * self._seconds_a_unit
        self.basis = f"a search of about {self.work:.3g} steps"
        if self._one_is_enough and (met_a_point or self._points):
            self._points, self.seconds, self.basis = 1, 0.0, "a first probe found a point"

    def has_answer(self) -> bool:
        return self._one_is_enough and self._points > 0

    def record(self, findings: Any) -> list[Task]:
        self._points += findings[0]
        return []

    def result(self) -> int:
        return self._points


def by_programming(polytope: Polytope, one_is_enough: bool) -> SearchJob:
    rows, dimension = in_reduced_basis(polytope).inequalities, polytope.system.dimension
    problem = SearchProblem(rows, dimension, int(one_is_enough))
    return SearchJob(
        problem, WHOLE_SEARCH, _SECONDS_A_NODE + _SECONDS_AN_ENTRY * len(rows) * dimension, one_is_enough
    )


class ProjectionJob(StagedJob):
    """With the vertices, the hulls of their projections replace linear programming."""

    algorithm = "enumerate"

    def __init__(self, generators: Generators, one_is_enough: bool) -> None:
        super().__init__(self._steps(generators, one_is_enough))

    def _steps(self, generators: Generators, one_is_enough: bool) -> Stages:
        points, levels = points_in_reduced_basis(generators.span.vectors), []
        for width in range(2, len(points[0]) + 1):
            shadow = tuple({primitive(point[:width]) for point in points})
            hull = Hull(shadow, triangulate=False)
            yield StepJob(hull.find_facets, "the projections are still being found")
            levels.append(hull.facets())
        levels[-1] = tuple([(row[0] - generators.is_open, *row[1:]) for row in levels[-1]])
        return (
            yield SearchJob(LiftingProblem(tuple(levels)), ("all",), _SECONDS_A_FACET_ENTRY, one_is_enough)
        )
