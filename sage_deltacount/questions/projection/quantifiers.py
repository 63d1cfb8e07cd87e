"""Removing quantifiers. Equations and sums of coins need no isl; for the rest it races a listing."""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack, closing
from heapq import heappop, heappush
from itertools import groupby
from time import perf_counter
from typing import Any

from ..._kernels.running import Clock
from ...limits import ROWS
from ...model.building import DEEPEST_FORMULA, Builder, Relation
from ...model.nodes import (
    FALSE,
    TRUE,
    Atom,
    Gate,
    Node,
    all_of,
    any_of,
    conjuncts,
    exists,
    is_row,
    mapped,
    negation,
    ranged,
    rebuilt,
    substitution,
    variables_of,
)
from ...model.regions import Region
from ...running.method import Unsuited
from ...running.runner import Runner
from ...system.polynomials import add_to
from . import isl
from .boxing import small_points
from .counting import count_formula

_MOST_RESIDUES = 20_000
_SECONDS_A_TURN = 0.05


def has_quantifier(node: Node) -> bool:
    return type(node) is Gate and (bool(node.bound) or any(map(has_quantifier, node.children)))


def _of_points(points: Sequence[tuple[int, ...]], variables: Sequence[int], depth: int = 0) -> Node:
    """Return a tree of the sorted points. Neighbours with the same rest share a branch."""
    if depth == len(variables):
        return TRUE
    runs: list[Any] = []
    for value, group in groupby(points, lambda point: point[depth]):
        rest = _of_points(list(group), variables, depth + 1)
        if runs and runs[-1][1:] == [value - 1, rest]:
            runs[-1][1] = value
        else:
            runs.append([value, value, rest])
    return any_of(
        [all_of([ranged(((variables[depth], 1),), low, high), rest]) for low, high, rest in runs], "split"
    )


class _Projection:
    def __init__(self, node: Node, last: int, runner: Runner) -> None:
        self.builder, self._runner = Builder(taken=last), runner
        self._context = [part for part in conjuncts(node) if is_row(part)]

    def without_quantifiers(self, node: Node) -> Node:
        if not isinstance(node, Gate) or not has_quantifier(node):
            return node
        children = [self.without_quantifiers(child) for child in node.children]
        if not node.bound:
            return rebuilt(node, children)
        found = self._shadow(node.bound, *children)
        return found if node.kind == "exists" else negation(found)

    def _shadow(self, given: Sequence[int], body: Node) -> Node:
        whole = self.builder.exists(given, body)
        if not isinstance(whole, Gate) or not whole.bound:
            return whole
        bound, parts = set(whole.bound), conjuncts(*whole.children)
        outside = [part for part in parts if bound.isdisjoint(variables_of(part))]
        body = all_of([part for part in parts if not bound.isdisjoint(variables_of(part))])
        if variables_of(body) <= bound:
            return (
                all_of(outside)
                if count_formula(body, bound, self._runner, one_is_enough=True) != 0
                else FALSE
            )
        if (found := self._by_equation(bound, all_of(parts))) is not None:
            return found
        if (found := self._of_coins(bound, body)) is None:
            found = self._raced(sorted(bound), body, [*self._context, *outside])
        return all_of([*outside, found])

    def _by_equation(self, bound: set[int], body: Node) -> Node | None:
        """A bound variable that a row determines is a floor."""
        for row in conjuncts(body):
            if isinstance(row, Atom) and row.is_inside and row.low is not None and row.high is not None:
                own = [(j, a) for j, a in row.normal if j in bound]
                if len(own) == 1 and row.high - row.low < abs(own[0][1]):
                    j, a = own[0]
                    rest = add_to(
                        {0: row.high if a > 0 else row.low}, {i: b for i, b in row.normal if i != j}, -1
                    )
                    value: Any = self.builder.quotient(rest, a)
                    return self._shadow(list(bound - {j}), mapped(body, substitution({j: value})))
        return None

    def _of_coins(self, bound: set[int], body: Node) -> Node | None:
        """
        If one equation adds up multiples of coins, each residue modulo the least coin has one least amount.
        """
        rows = [row for row in conjuncts(body) if isinstance(row, Atom) and row.is_inside]
        starts = {
            row.normal[0][0]: row.low
            for row in rows
            if len(row.normal) == 1 and row.low is not None and row.high is None
        }
        equations = [row for row in rows if row.low == row.high]
        if starts.keys() != bound or len(equations) != 1 or len(conjuncts(body)) != len(bound) + 1:
            return None
        normal, level = equations[0].normal, equations[0].low or 0
        sign = 1 if any(a > 0 for j, a in normal if j in bound) else -1
        coins = sorted([sign * a for j, a in normal if j in bound])
        if not 0 < coins[0] <= _MOST_RESIDUES:
            return None
        amount = add_to(
            {j: -sign * a for j, a in normal if j not in bound},
            {0: sign * (level - sum([a * starts.get(j, 0) for j, a in normal]))},
        )
        least, heap, clock = dict[int, int](), [0], Clock()
        while heap:
            if (total := heappop(heap)) % coins[0] not in least:
                least[total % coins[0]] = total
                clock.report(300 * len(coins))
                for coin in coins[1:]:
                    heappush(heap, total + coin)
        rest, node = self.builder.remainder(amount, coins[0]), self.builder.node
        cases = [
            [Relation(add_to({0: -r}, rest), "="), Relation(add_to({0: -total}, amount), ">=")]
            for r, total in least.items()
        ]
        return any_of([all_of(map(node, case)) for case in cases], "split")

    def _raced(self, bound: list[int], body: Node, context: list[Node]) -> Node:
        def in_context(node: Node) -> tuple[list[int], Node, list[int]]:
            free = variables_of(node).difference(bound)
            return (
                bound,
                all_of([node, *[part for part in context if is_row(part) and variables_of(part) <= free]]),
                sorted(free),
            )

        # A floor is bounded only through what it depends on.
        defined = all_of([body, *self.builder.definitions_for([body]).values()])
        with ExitStack() as stack:
            ways, missing = [self._by_listing(*in_context(defined))], None
            try:
                isl.check_installed()
                ways.insert(0, self._by_isl(*in_context(body)))
            except ImportError as error:
                missing = error
            for way in ways:
                stack.enter_context(closing(way))  # type: ignore[type-var]
            while ways:
                for way in list(ways):
                    if (found := next(way, way)) is way:
                        ways.remove(way)
                    elif found is not None:
                        return found  # type: ignore[return-value]
        assert missing
        raise missing

    def _by_isl(self, bound: list[int], body: Node, free: list[int]) -> Iterator[Node | None]:
        with closing(isl.answers(isl.as_text(exists(bound, body), free))) as answers:  # type: ignore[type-var]
            for answer in answers:
                if answer and "error" in answer:
                    raise RuntimeError(f"isl failed on a projection: {answer['error']}")
                yield answer and isl.from_cases(
                    self.builder, [case for one in answer["sets"] for case in one["cases"]], free
                )  # type: ignore[misc]

    def _by_listing(self, bound: list[int], body: Node, free: list[int]) -> Iterator[Node | None]:
        points, deadline = [], perf_counter() + _SECONDS_A_TURN
        try:
            for point in small_points(body, free, bound):
                if point is not None:
                    points.append(point)
                if len(points) * 2 > ROWS.value():
                    return
                if perf_counter() > deadline:
                    yield None
                    deadline = perf_counter() + _SECONDS_A_TURN
        except Unsuited:
            return
        yield _of_points(points, free) if points else FALSE


def without_quantifiers(region: Region, runner: Runner) -> Region:
    if not has_quantifier(region.whole()):
        return region
    projection = _Projection(region.whole(), region.last_number(), runner)
    definitions, formula = map(projection.without_quantifiers, region[1:])
    floors = projection.builder.definitions_for([definitions, formula]).values()
    return Region(region.names, all_of([definitions, *floors]), formula)


def lifted(region: Region, runner: Runner) -> tuple[Node, list[int]]:
    """
    Return a formula without quantifiers whose shadow is the set, and its variables, the named ones first.
    """
    last = region.last_number()

    def opened(node: Node) -> Node:
        nonlocal last
        if not isinstance(node, Gate) or node.kind == "lacks" or not has_quantifier(node):
            return node
        if not node.bound:
            # Cases that were disjoint stay so: each has its own bound variables.
            return rebuilt(node, map(opened, node.children))
        fresh = {j: {number: 1} for number, j in enumerate(node.bound, last + 1)}
        last += len(fresh)
        return opened(mapped(*node.children, substitution(fresh)))  # type: ignore[call-arg,arg-type]

    region = without_quantifiers(region._replace(formula=opened(region.formula)), runner)
    return region.whole(), region.variables()


def shallow(region: Region, runner: Runner) -> Region:
    """Return the same set, with a formula that operators can build on without end."""
    if max(region.formula.depth, region.definitions.depth - 4) <= DEEPEST_FORMULA:
        return region
    region = without_quantifiers(region, runner)
    builder = Builder(taken=region.last_number())
    formula = builder.abbreviated(region.formula)
    return Region(
        region.names, all_of([region.definitions, *builder.definitions_for([formula]).values()]), formula
    )
