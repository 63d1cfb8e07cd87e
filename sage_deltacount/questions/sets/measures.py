"""Sums and optima over a set, from those over its cases."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from math import prod

from ...limits import CASES
from ...methods.splitting.cases import cases_of, leaves
from ...model.building import cleared
from ...model.nodes import FALSE, Node, all_of, as_system, holds_at, within
from ...model.presolve import State, presolved
from ...model.regions import Region
from ...running.method import Unsuited
from ...running.runner import Runner
from ...system.description import Description
from ...system.polynomials import Affine, Polynomial, add_to, composed, of_affine
from ...system.rows import System
from ...system.validation import RationalRow
from ..measures.sums import by_exponents, polynomial_sum
from ..points.optimum import best_point
from ..points.witness import has_point
from ..projection.boxing import box_of, small_points
from ..projection.counting import count_formula
from ..projection.quantifiers import lifted, without_quantifiers
from .points import INFINITELY_MANY, count_of

# On ranges up to this length, the search answers faster than the cases would.
_SHORT_RANGE = 64
_MOST_POINTS_SUMMED = 200_000


def weighted_systems(
    root: State | None, weight: Polynomial | None, parameters: int = 0
) -> Iterator[tuple[int, System, Polynomial | None]]:
    """Yield signs, systems and their weights. The parameters stay the first variables."""
    used = sorted({j for monomial in weight or () for j in monomial})
    for sign, leaf in leaves(root, parameters):
        places = {j: place for place, j in enumerate([0, *sorted(leaf.variables)])}
        forms = {
            j: of_affine({places[i]: a for i, a in form.items()}) for j, form in zip(used, leaf.forms(used))
        }
        yield (
            sign,
            as_system(leaf.rows, sorted(leaf.variables)),
            weight and composed(weight, forms.__getitem__),
        )


def sum_over(region: Region, weight: Polynomial, runner: Runner, algorithm: str = "auto") -> Fraction:
    region = without_quantifiers(region, runner)
    node, variables, total = region.whole(), region.variables(), Fraction(0)
    if (count := count_of(region, runner, algorithm)) is None:
        raise ValueError(f"{INFINITELY_MANY}, so the sum is not defined")
    if not any(weight) or not count:
        return total + count * weight.get((), 0)
    with suppress(Unsuited):
        if count <= _MOST_POINTS_SUMMED and algorithm == "auto":
            points = filter(None, small_points(node, variables, (), _SHORT_RANGE))
            return total + sum(
                [c * prod([point[j - 1] for j in m]) for point in points for m, c in weight.items()]
            )
    for sign, system, own in weighted_systems(presolved(frozenset(variables), [node]), weight):
        total += sign * polynomial_sum(
            Description(system, None), by_exponents(own or {}, system.dimension), runner, algorithm
        )
    return total


def _by_bisection(
    node: Node, variables: list[int], objective: Affine, reach: int, runner: Runner
) -> list[int] | None:
    low, high = -reach - 1, reach
    while low < high:
        middle = (low + high + 1) // 2
        is_reached = count_formula(
            all_of([node, within(objective, middle)]), variables, runner, one_is_enough=True
        )
        low, high = (middle, high) if is_reached else (low, middle - 1)
    points = small_points(all_of([node, within(objective, low)]), variables, ())
    return next((list(point) for point in points if point is not None), None)


def best_point_of(region: Region, c: RationalRow, runner: Runner) -> Sequence[int] | None:
    """
    Return a point with the largest value, or None if there is no bound.

    A choice is split once it is violated.
    """
    node, variables = lifted(region, runner)
    objective, best, record = cleared(dict(enumerate(c, 1)))[0][0], None, None
    stack = [presolved(frozenset(variables), [node])]
    box = box_of(node, variables)
    with suppress(Unsuited):
        if box and stack[0] and stack[0].rest and all(high - low < _SHORT_RANGE for low, high in box):
            reach = sum([abs(a) * max(map(abs, box[j - 1])) for j, a in objective.items()])
            best, stack = _by_bisection(node, variables, objective, reach, runner), []
    visited = 0
    while stack:
        CASES.check("the number of cases is", visited := visited + 1)
        if (state := stack.pop()) is None:
            continue
        order, forms, own = sorted(state.variables), state.forms(variables), Affine()
        for j, a in objective.items():
            add_to(own, forms[j - 1], a)
        if (better := within(own, None if record is None else record + 1)) is FALSE:
            continue
        if not has_point(system := as_system([*state.rows, better], order), runner):
            continue
        point = best_point(Description(system, None), tuple([own.get(j, 0) for j in order]), runner)
        values = {0: 1, **dict(zip(order, point or ()))}
        if (
            choice := next((part for part in state.rest if point is None or not holds_at(part, values)), None)
        ) is not None:
            others = [part for part in (*state.rows, *state.rest) if part is not choice]
            stack += [presolved(state.variables, [*others, *case], state.steps) for case in cases_of(choice)]
        elif point is None:
            return None
        else:
            *best, record = [sum([a * values[j] for j, a in form.items()]) for form in (*forms, own)]
    if best is None:
        raise ValueError("the set has no point, so there is no optimum")
    return best
