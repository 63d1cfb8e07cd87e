"""
A formula as a signed sum of systems.

A choice is split into disjoint cases. Where the rows are bounded, a forbidden hyperplane or polyhedron is
taken away instead, which is Möbius inversion on the flats. So no sign meets an infinite count.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import takewhile
from math import inf
from typing import Any, NamedTuple

from ..._kernels.running import Clock
from ...limits import CASES
from ...model.nodes import (
    TRUE,
    Atom,
    Gate,
    Node,
    conjuncts,
    is_row,
    mapped,
    negation,
    ranged,
    variables_of,
)
from ...model.presolve import State, blocks_of, in_order, is_bounded, judge_of, presolved
from ...system.polynomials import Normal

# A sign, and the nodes that take the place of the state's rest.
Branch = tuple[int, list[Node]]
# Among more alternatives than this, a sweep finds those that may overlap.
_FEW_ALTERNATIVES = 16
# From the profile of the sets in the benchmarks: one case's presolve and split.
SECONDS_A_CASE = 2e-4


def _is_hole(node: Node) -> bool:
    """Return whether it forbids something that is better taken away than cut around."""
    if type(node) is Atom:
        return node.low == node.high or len(node.normal) == 1
    assert isinstance(node, Gate)
    return (
        node.kind == "or"
        and len(node.children) > 2
        and all(type(c) is Atom and is_row(negation(c)) for c in node.children)
    )


def _ranges(node: Node) -> dict[Normal, Any]:
    rows = [row for row in conjuncts(node) if isinstance(row, Atom) and row.is_inside]
    return {
        normal: (-inf if low is None else low, inf if high is None else high) for normal, low, high, _ in rows
    }


def _made_disjoint(alternatives: Sequence[Node], negations: Sequence[Node]) -> Iterator[list[Node]]:
    """Yield each alternative, with the negations of the earlier ones that it may meet."""
    if len(alternatives) <= _FEW_ALTERNATIVES:
        yield from ([node, *negations[:k]] for k, node in enumerate(alternatives))
        return
    boxes = list(map(_ranges, alternatives))
    spread = Counter([normal for normal, _ in {item for box in boxes for item in box.items()}])
    axis = max(sorted(spread), key=spread.__getitem__, default=())
    along, earlier = [box.get(axis, (-inf, inf)) for box in boxes], list[int]()

    def overlap(one: dict[Normal, Any], other: dict[Normal, Any]) -> bool:
        return all(one[n][0] <= other[n][1] and other[n][0] <= one[n][1] for n in one.keys() & other.keys())

    for k in sorted(range(len(boxes)), key=along.__getitem__):
        earlier = [i for i in earlier if along[i][1] >= along[k][0]]
        yield [alternatives[k], *[negations[i] for i in earlier if overlap(boxes[i], boxes[k])]]
        earlier.append(k)


def cases_of(node: Node) -> Iterator[list[Node]]:
    """Yield disjoint conjunctions that make up a choice."""
    if isinstance(node, Atom):
        assert node.low is not None and node.high is not None
        yield from ([ranged(node.normal, *ends)] for ends in ((None, node.low - 1), (node.high + 1, None)))
    elif node.kind == "or":
        yield from _made_disjoint(node.children, list(map(negation, node.children)))
    else:
        yield from ([child] for child in node.children)


def _choices(state: State, takes_away: bool) -> list[Node]:
    """Return what to split on, in order: first those with few cases, and early variables."""
    choices = [node for node in state.rest if not (takes_away and _is_hole(node))]
    return sorted(
        choices, key=lambda n: (2, n.normal[-1][0]) if isinstance(n, Atom) else (len(n.children), 0)
    )


def _narrowed(state: State, takes_away: bool) -> State | None:
    """Return None if the rows have no real point. Drop the next choices, as long as the rows imply them."""
    if (judge := judge_of(state)) is None:
        return None
    implied = set(takewhile(lambda choice: mapped(choice, judge) is TRUE, _choices(state, takes_away)))
    return (
        state._replace(rest=tuple([node for node in state.rest if node not in implied])) if implied else state
    )


def _branches(state: State, takes_away: bool) -> Iterator[Branch]:
    if choices := _choices(state, takes_away):
        others = [node for node in state.rest if node is not choices[0]]
        yield from ((1, [*case, *others]) for case in cases_of(choices[0]))
        return
    yield 1, []
    holes = sorted(state.rest, key=lambda node: node.normal[::-1] if isinstance(node, Atom) else ())
    yield from ((-1, case) for case in _made_disjoint(list(map(negation, holes)), holes))


class Split(NamedTuple):
    """
    A state as the signed sum of its ``cases``, unless it has no rest. If it is ``bounded``, so are they.

    If it ``subtracts``, the first case has the rows alone, and the others are taken away from that.
    """

    state: State
    bounded: bool
    subtracts: bool
    cases: Iterator[tuple[int, State | None]]


class Splitter:
    """The one step of every walk through a set's cases. The first variables may be parameters."""

    def __init__(self, parameters: int = 0) -> None:
        self._parameters, self._steps = parameters, 0

    def _case(self, state: State, nodes: list[Node]) -> State | None:
        if not nodes:
            return state._replace(rest=())
        return presolved(state.variables, [*state.rows, *nodes], state.steps, self._parameters)

    def split(self, state: State, bounded: bool, may_subtract: bool = True) -> Split | None:
        """Return None if the rows have no real point."""
        self._steps += 1
        if self._steps % 256 == 0:
            CASES.check("the number of cases is", self._steps)
        bounded = bounded or (may_subtract and bool(state.rest) and is_bounded(state, self._parameters))
        takes_away = bounded and may_subtract
        if self._parameters or (state.rest and not (takes_away and all(map(_is_hole, state.rest)))):
            if (narrowed := _narrowed(state, takes_away)) is None:
                return None
            state = narrowed
        cases = ((sign, self._case(state, nodes)) for sign, nodes in _branches(state, takes_away))
        return Split(state, bounded, takes_away and all(map(_is_hole, state.rest)), cases)

    def leaves(self, root: State | None, may_subtract: bool = True) -> Iterator[tuple[int, State]]:
        """Yield signs, and states without a rest, that add up to the root."""
        stack, clock = [Split(State(frozenset(), (), ()), False, False, iter([(1, root)]))], Clock()
        signs = [1]
        while stack:
            clock.report(1e9 * SECONDS_A_CASE)
            sign, case = next(stack[-1].cases, (0, None))
            if not sign:
                del stack[-1], signs[-1]
            elif case and (split := self.split(case, stack[-1].bounded, may_subtract)):
                if split.state.rest:
                    stack.append(split)
                    signs.append(signs[-1] * sign)
                else:
                    yield signs[-1] * sign, split.state


def without_tiles(state: State) -> tuple[int, State]:
    """
    Drop each variable that has one row alone and as many values everywhere.

    Return the product of these numbers.
    """
    factor, rows, variables = 1, list(state.rows), state.variables
    candidates = {j for row in rows if None not in row for j, _ in row.normal}
    for node in state.rest:
        candidates -= variables_of(node) if candidates else set()
    for j in sorted(candidates, reverse=True):
        own = [(row, a) for row in rows for i, a in row.normal if i == j]
        if len(own) == 1 and None not in own[0][0]:
            ((row, a),) = own
            length, remainder = divmod(row.high - row.low + 1, abs(a))  # type: ignore[operator]
            if not remainder:
                factor, variables = factor * length, variables - {j}
                rows.remove(row)
    return factor, state._replace(variables=variables, rows=tuple(rows))


def factors_of(state: State) -> list[tuple[dict[int, int], State]]:
    """
    Return the independent blocks, in a form in which equal ones look alike.

    Each comes with the variables that its own stand for, and with the values from which these count.
    """
    factors = []
    for block in sorted(blocks_of(state), key=lambda block: len(block.rest)):
        starts = {row.normal[0][0]: row.low for row in block.rows if len(row.normal) == 1 and row.low}
        factors.append(({j: starts.get(j, 0) for j in sorted(block.variables)}, in_order(block, starts)))
    return factors
