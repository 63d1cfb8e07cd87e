"""The paper's route as the planner sees it. It alone needs Sage, so it is loaded when it is named."""

from collections.abc import Iterator

from ...running.method import Method, Offer
from ...running.questions import Count, Question
from ...system.part import Part


def _offers(part: Part, question: Question) -> Iterator[Offer]:
    from .job import LaurentJob

    if isinstance(question, Count):
        yield Offer(lambda: part.prune() or LaurentJob.for_polytope(part.polytope))


LAURENT = Method("laurent", _offers, automatic=False, of_cones=True)
