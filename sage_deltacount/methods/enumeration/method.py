"""The searches as the planner sees them."""

from collections.abc import Iterator

from ...running.job import Routine, Steps
from ...running.method import Method, Offer
from ...running.questions import Count, Distribution, Draw, Ehrhart, Marginals, Moments, Optimum, Question
from ...system.part import Part
from .branching import branching_job
from .circuit import circuit_job, from_a_circuit
from .draws import by_rejection, from_a_list
from .job import ProjectionJob, by_programming
from .knapsack import best_of_knapsack, only_row
from .listing import first_point
from .tally import tally

# Fitted to whole searches: the set-up of a reduced basis, and each entry for each dimension.
_SECONDS_TO_SET_UP, _SECONDS_TO_REDUCE_AN_ENTRY = 2e-4, 6e-8
# The same for the search with a cache: each entry of its box, each variable of its order, each atom of a set.
_SECONDS_TO_BOX, _SECONDS_TO_ORDER, _SECONDS_AN_ATOM = 1e-7, 1e-4, 3e-5
# Small formulas are split before the search would be made.
_SECONDS_FOR_SPLITTING = 0.001
# Few points end a list soon, so what is left of one is taken to be this many times the time so far.
_GROWTH_OF_A_LIST = 20
# Branch and bound ends soon or very late, so it soon shares its time with the counts.
_GROWTH_OF_BRANCHING = 15


def _seconds_to_reduce(part: Part) -> float:
    rows, dimension = part.shape()
    entries = rows * dimension**2 * max(dimension / 40, 1)
    return part.seconds_to_prune() + _SECONDS_TO_SET_UP + _SECONDS_TO_REDUCE_AN_ENTRY * entries


def _seconds_to_branch(part: Part) -> float:
    rows, dimension = part.shape()
    if part.has_choices:
        return _SECONDS_FOR_SPLITTING + _SECONDS_AN_ATOM * rows
    return 3 * _SECONDS_TO_SET_UP + _SECONDS_TO_ORDER * dimension + _SECONDS_TO_BOX * rows * dimension


def _seconds_to_project(part: Part) -> float:
    if part.has_rows:
        return part.seconds_to_reduce() + _SECONDS_TO_SET_UP * part.shape()[1]
    return _SECONDS_TO_SET_UP * part.generators.dimension


def _offers(part: Part, question: Question) -> Iterator[Offer]:
    if isinstance(question, Count) and (
        part.has_choices or (part.has_rows and not part.is_nearly_a_simplex())
    ):
        yield Offer(lambda: branching_job(part, question), lambda: _seconds_to_branch(part))
    elif part.has_rows and not part.keeps_shape and not isinstance(question, (Count, Ehrhart, Draw)):
        yield Offer(lambda: circuit_job(part, question), lambda: _seconds_to_branch(part))
    if isinstance(question, (Distribution, Marginals)) or (
        isinstance(question, Moments) and question.weights
    ):
        job = Routine(tally(part, question), "enumerate", "a list of the points", _GROWTH_OF_A_LIST)
        yield Offer(
            lambda: job, lambda: (_seconds_to_branch if part.has_choices else _seconds_to_reduce)(part)
        )
    if part.has_choices:
        return
    if isinstance(question, Count) and part.find_generators:
        yield Offer(
            lambda: part.find_vertices() or ProjectionJob(part.generators, question.one_is_enough),
            lambda: _seconds_to_project(part),
        )
    elif isinstance(question, Count):
        yield Offer(
            lambda: part.prune() or by_programming(part.polytope, question.one_is_enough),
            lambda: _seconds_to_reduce(part),
        )
    elif isinstance(question, Optimum):
        if row := only_row(part.system):
            yield Offer(
                lambda: Routine(
                    best_of_knapsack(part, *row, question.objective),
                    "enumerate",
                    "branch and bound",
                    _GROWTH_OF_BRANCHING,
                )
            )
        if not any(question.objective):
            yield Offer(
                lambda: Routine(first_point(part.system), "enumerate", "a search for a point"),
                lambda: _seconds_to_reduce(part),
            )


def _samplers(part: Part, question: Draw) -> Iterator[Steps]:
    yield from_a_circuit(part, question, _seconds_to_branch(part))
    if not (part.has_choices or question.weights):
        yield from_a_list(part, question, _seconds_to_reduce(part))
        yield by_rejection(part, question)


ENUMERATE = Method("enumerate", _offers, _samplers)
