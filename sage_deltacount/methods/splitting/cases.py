"""
A formula as a signed sum of systems.

A choice is split into disjoint cases. Where the rows are bounded, a forbidden hyperplane or polyhedron is
taken away instead, which is Möbius inversion on the flats. So no sign meets an infinite count.
"""

from collections.abc import Callable, Generator, Iterator
from itertools import takewhile
from time import perf_counter
from typing import Any

from ..._kernels.running import Clock
from ...limits import CASES, fits_in_memory
from ...model.nodes import (
    TRUE,
    Atom,
    Gate,
    Node,
    as_system,
    is_row,
    mapped,
    negation,
    ranged,
    variables_of,
)
from ...model.presolve import State, blocks_of, is_bounded, judge_of, presolved
from ...running.job import Driver, Job
from ...system.rows import System

# A sign, and the nodes that take the place of the state's rest.
Branch = tuple[int, list[Node]]
_BYTES_A_NODE, _NS_A_NODE = 400, 5000
# What is left is taken to be this many times the time so far, and more for each choice: they multiply.
_GROWTH, _GROWTH_A_CHOICE = 1, 0.1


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


def cases_of(node: Node) -> Iterator[list[Node]]:
    """Yield disjoint conjunctions that make up a choice."""
    if isinstance(node, Atom):
        assert node.low is not None and node.high is not None
        yield from ([ranged(node.normal, *ends)] for ends in ((None, node.low - 1), (node.high + 1, None)))
        return
    others: list[Node] = []
    for child in node.children:
        yield [child, *others]
        if node.kind == "or":
            others.append(negation(child))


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


def branches(state: State, takes_away: bool) -> Iterator[Branch]:
    """If no choice is left but holes, the first branch has the rows alone."""
    if choices := _choices(state, takes_away):
        others = [node for node in state.rest if node is not choices[0]]
        yield from ((1, [*case, *others]) for case in cases_of(choices[0]))
        return
    yield 1, []
    holes = sorted(state.rest, key=lambda node: node.normal[::-1] if isinstance(node, Atom) else ())
    for place, hole in enumerate(holes):
        yield -1, [negation(hole), *holes[:place]]


def leaves(root: State | None, parameters: int = 0, takes_away: bool = True) -> Iterator[tuple[int, State]]:
    """Yield signs and states without a rest."""
    stack: list[Iterator[tuple[int, State | None, bool]]] = [iter([(1, root, False)])]
    clock, visited = Clock(), 0

    def children(sign: int, state: State, bounded: bool) -> Iterator[tuple[int, State | None, bool]]:
        for factor, nodes in branches(state, bounded):
            yield (
                sign * factor,
                presolved(state.variables, [*state.rows, *nodes], state.steps, parameters),
                bounded,
            )

    while stack:
        if (item := next(stack[-1], None)) is None:
            stack.pop()
            continue
        sign, state, bounded = item
        CASES.check("the number of cases is", visited := visited + 1)
        clock.report(100 * _NS_A_NODE)
        if state is None or (state := _narrowed(state, bounded)) is None:
            continue
        if not state.rest:
            yield sign, state
        else:
            stack.append(children(sign, state, bounded or (takes_away and is_bounded(state, parameters))))


def without_tiles(state: State, kept: frozenset[int] = frozenset()) -> tuple[int, State]:
    """
    Drop each variable that has one row alone and as many values everywhere.

    Return the product of these numbers.
    """
    factor, rows, variables = 1, list(state.rows), state.variables
    candidates = {j for row in rows if None not in row for j, _ in row.normal}.difference(kept)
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


def _canonical(state: State) -> State:
    """Number the variables from 1, and let each start at 0, so that equal subproblems look alike."""
    starts = {row.normal[0][0]: row.low for row in state.rows if len(row.normal) == 1 and row.low}
    order = sorted(state.variables)
    if not starts and order[-1] == len(order):
        return state._replace(steps=())
    numbers = {j: place for place, j in enumerate(order, 1)}

    def moved(atom: Atom) -> Atom:
        normal, low, high, is_inside = atom
        if starts and (shift := sum([a * starts.get(j, 0) for j, a in normal])):
            low, high = None if low is None else low - shift, None if high is None else high - shift
        return Atom(tuple([(numbers[j], a) for j, a in normal]), low, high, is_inside)

    rest = [moved(node) if type(node) is Atom else mapped(node, moved) for node in state.rest]
    return State(frozenset(numbers.values()), tuple(map(moved, state.rows)), tuple(rest))


# It yields a job or another such generator, and is sent the result. None is infinity.
_Steps = Generator[Any, Any, int | None]


class SplittingJob(Job):
    """Counts a state. Independent blocks multiply, and equal ones are counted once."""

    algorithm = "splitting"
    basis = "the cases of the formula"
    is_lower_bound = True

    def __init__(self, state: State, counting: Callable[[System], Job]) -> None:
        self._counting, self._known = counting, dict[object, int | None]()
        self._stack, self._visited, self._size = [self._product(state, False)], 0, 0
        self._leaf: Job | None = None
        self._value: Any = None
        self._growth = _GROWTH + _GROWTH_A_CHOICE * len(state.rest)

    def _product(self, state: State | None, bounded: bool) -> _Steps:
        if state is None:
            return 0
        count, state = without_tiles(state)
        is_infinite = False
        for block in sorted(
            map(_canonical, blocks_of(state) if state.variables else ()), key=lambda b: len(b.rest)
        ):
            key = len(block.variables), frozenset(block.rows), frozenset(block.rest)
            if key in self._known:
                factor = self._known[key]
            else:
                factor = yield self._sum(block, bounded)
                self._remember(key, factor, len(block.rows) + sum([node.size for node in block.rest]))
            if factor == 0:
                return 0
            count, is_infinite = count * (factor or 1), is_infinite or factor is None
        return None if is_infinite else count

    def _remember(self, key: object, count: int | None, size: int) -> None:
        self._size += _BYTES_A_NODE * size
        if not fits_in_memory(2 * self._size):
            self._known, self._size = {}, 0
        self._known[key] = count

    def _sum(self, state: State, bounded: bool) -> _Steps:
        self._visited += 1
        if self._visited % 256 == 0:
            CASES.check("the number of cases is", self._visited)
        bounded, total = bounded or (bool(state.rest) and is_bounded(state)), 0
        if state.rest and not (bounded and all(map(_is_hole, state.rest))):
            if (narrowed := _narrowed(state, bounded)) is None:
                return 0
            state = narrowed
        if not state.rest:
            return (yield self._counting(as_system(state.rows, sorted(state.variables))))
        for sign, nodes in branches(state, bounded):
            part = presolved(state.variables, [*state.rows, *nodes]) if nodes else state._replace(rest=())
            count = yield self._product(part, bounded)
            if count is None or not (count or nodes):
                return count
            total += sign * count
        return total

    def seconds_left(self) -> float:
        return self._growth * self.spent + 1e-5

    def advance(self, runner: Driver, seconds: float) -> bool:
        deadline, clock = perf_counter() + seconds, Clock()
        while self._stack:
            if self._leaf is not None:
                if not runner.advance(self._leaf, deadline - perf_counter()):
                    if perf_counter() > deadline:
                        return False
                    continue
                self._value, self._leaf = self._leaf.result(), None
            try:
                step, self._value = self._stack[-1].send(self._value), None
            except StopIteration as end:
                self._value = end.value
                self._stack.pop()
                continue
            if isinstance(step, Job):
                self._leaf = step
            else:
                self._stack.append(step)
                clock.report(_NS_A_NODE)
                if perf_counter() > deadline:
                    return False
        return True

    def result(self) -> int | None:
        return self._value
