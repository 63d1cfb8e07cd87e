"""Splitting as the planner sees it, and its branch and bound for optima."""

from collections.abc import Iterator
from random import Random

from ...limits import CASES
from ...model.choices import Choices
from ...model.nodes import FALSE, as_system, holds_at, within
from ...model.presolve import State, presolved
from ...running.job import Routine, Steps
from ...running.method import Ask, Method, Offer
from ...running.questions import UNBOUNDED, Count, Draw, Moments, Optimum, Question
from ...system.part import Part
from ...system.polynomials import Affine, add_to
from ...system.rows import Row
from .cases import cases_of
from .draws import CaseDraws
from .sums import CaseSums

# What is left is taken to be this many times the time so far, and more for each choice on a sum of its own.
_GROWTH, _GROWTH_A_CHOICE = 1, 0.1
# From profiles: one coordinate of a drawn point, through the cases and back.
_SECONDS_A_COORDINATE = 2e-5


def _root(part: Choices) -> State | None:
    return presolved(part.state.variables, [part.node])


def _best_point(ask: Ask, part: Choices, objective: Row) -> Steps:
    """Take the best point of the rows, and split a choice only once that point violates it."""
    stack, best, record, visited = [_root(part)], None, None, 0
    while stack:
        CASES.check("the number of cases is", visited := visited + 1)
        if (state := stack.pop()) is None:
            continue
        order, forms, own = sorted(state.variables), state.forms(range(1, part.dimension + 1)), Affine()
        for form, a in zip(forms, objective):
            add_to(own, form, a)
        if (better := within(own, None if record is None else record + 1)) is FALSE:
            continue
        rows = Part(as_system([*state.rows, better], order))
        if (point := (yield ask(rows, Optimum(tuple([own.get(j, 0) for j in order]))))) is None:
            continue
        values = None if point == UNBOUNDED else {0: 1, **dict(zip(order, point))}
        if choice := next((node for node in state.rest if not (values and holds_at(node, values))), None):
            others = [node for node in (*state.rows, *state.rest) if node is not choice]
            stack += [presolved(state.variables, [*others, *case], state.steps) for case in cases_of(choice)]
        elif values is None:
            return UNBOUNDED
        else:
            *best, record = [sum([a * values[j] for j, a in form.items()]) for form in (*forms, own)]
    return best


def splitting(ask: Ask) -> Method:
    """Return the method, which asks about the polyhedra among a set's cases."""

    def steps(part: Choices, question: Count | Moments | Optimum) -> Steps:
        if isinstance(question, Optimum):
            return _best_point(ask, part, question.objective)
        sums = CaseSums(ask)
        return sums.count(_root(part)) if isinstance(question, Count) else sums.moments(_root(part), question)

    def offers(part: Part, question: Question) -> Iterator[Offer]:
        if (
            isinstance(part, Choices)
            and isinstance(question, (Count, Moments, Optimum))
            and not getattr(question, "weights", ())
        ):
            growth = _GROWTH + _GROWTH_A_CHOICE * len({getattr(n, "normal", n) for n in part.state.rest})
            yield Offer(
                lambda: Routine(steps(part, question), "splitting", "the cases of the formula", growth)
            )

    def sampler(part: Choices, question: Draw) -> Steps:
        yield _SECONDS_A_COORDINATE * question.number * part.dimension
        draws, root = CaseDraws(ask, Random(question.seed)), _root(part)
        assert root
        yield draws.count(root)
        return draws.points(root, part.dimension, question.number)

    return Method(
        "splitting",
        offers,
        lambda part, draw: [sampler(part, draw)] if isinstance(part, Choices) and not draw.weights else [],
    )
