"""The search as a job."""

from collections.abc import Iterator
from typing import Any

from ..running.job import Task, TaskJob
from ..running.method import Count, Method, Offer, Question
from ..system.piece import Piece
from ..system.polytope import Polytope
from .problem import WHOLE_SEARCH, SearchProblem, rows_in_reduced_basis

# Fitted to whole searches: a node, and each entry of the tableau that its pivots update.
_SECONDS_A_NODE, _SECONDS_AN_ENTRY = 1e-7, 4e-9
# The same for the widths and the reduced basis: the set-up, and each entry for each dimension.
_SECONDS_TO_SET_UP, _SECONDS_TO_REDUCE_AN_ENTRY = 2e-4, 6e-8


class SearchJob(TaskJob):
    """Its estimate comes from random paths through the search tree."""

    algorithm = "enumerate"

    def __init__(self, polytope: Polytope, one_is_enough: bool) -> None:
        rows = rows_in_reduced_basis(polytope)
        self._one_is_enough, self._points = one_is_enough, 0
        self._entries = len(rows) * polytope.system.dimension
        self.start(SearchProblem(rows, polytope.system.dimension, int(one_is_enough)), WHOLE_SEARCH)
        if one_is_enough:
            self.estimate(0)

    def sample(self, paths: int, clock: Any) -> None:
        paths, nodes, met_a_point = self.worker().sample(self.paths, paths, clock)
        self.paths += paths
        self.work += (nodes - paths * self.work) / self.paths
        self.seconds = self.work * (_SECONDS_A_NODE + _SECONDS_AN_ENTRY * self._entries)
        self.basis = f"a search tree of about {self.work:.3g} nodes"
        if self._one_is_enough and (met_a_point or self._points):
            self._points, self.seconds, self.basis = 1, 0.0, "a first probe found a point"

    def has_answer(self) -> bool:
        return self._one_is_enough and self._points > 0

    def record(self, findings: Any) -> list[Task]:
        self._points += findings[0]
        return []

    def result(self) -> int:
        return self._points


def _offers(piece: Piece, question: Question) -> Iterator[Offer]:
    def seconds() -> float:
        rows, dimension = piece.shape()
        return (
            piece.seconds_to_prune() + _SECONDS_TO_SET_UP + _SECONDS_TO_REDUCE_AN_ENTRY * rows * dimension**2
        )

    if isinstance(question, Count):
        yield Offer(lambda: SearchJob(piece.polytope(), question.one_is_enough), seconds)


ENUMERATE = Method("enumerate", _offers)
