"""The search as a job."""

from typing import Any

from ..running.job import Task, TaskJob
from ..running.runner import Runner
from ..system.polytope import Polytope
from .problem import WHOLE_SEARCH, SearchProblem, rows_in_reduced_basis


class SearchJob(TaskJob):
    """Reducing the basis costs more than many a count, so it waits until the job is looked at."""

    algorithm = "enumerate"

    def __init__(self, polytope: Polytope, one_is_enough: bool) -> None:
        self._polytope, self._one_is_enough = polytope, one_is_enough
        self._cells = len(polytope.program.tight + polytope.program.loose) * polytope.system.dimension
        self._points = 0

    def least_seconds(self) -> float:
        return 0.0 if self.paths else 2e-4 + 6e-8 * self._cells * self._polytope.system.dimension

    def sample(self, paths: int, clock: Any) -> None:
        if not self.paths:
            rows = rows_in_reduced_basis(self._polytope)
            self.start(SearchProblem(rows, len(rows[0]) - 1, int(self._one_is_enough)), WHOLE_SEARCH)
        paths, nodes, met_a_point = self.worker().sample(self.paths, paths, clock)
        self.paths += paths
        self.work += (nodes - paths * self.work) / self.paths
        self.seconds = self.work * (1e-7 + 4e-9 * self._cells)
        self.basis = f"a search tree of about {self.work:.3g} nodes"
        if self._one_is_enough and met_a_point:
            self._points, self.seconds, self.basis = 1, 0.0, "a first probe found a point"

    def advance(self, runner: Runner, seconds: float) -> bool:
        if not self.paths:
            self.estimate(0)
        return super().advance(runner, seconds)

    def has_answer(self) -> bool:
        return self._one_is_enough and self._points > 0

    def record(self, findings: Any) -> list[Task]:
        self._points += findings[0]
        return []

    def count(self) -> int:
        return self._points
