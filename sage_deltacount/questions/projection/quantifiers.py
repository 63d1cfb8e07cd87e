"""Removing quantifiers. Equations and sums of coins need no isl; for the rest it races a listing."""

from collections.abc import Iterator, Sequence
from contextlib import closing, suppress
from functools import partial
from heapq import heappop, heappush
from itertools import groupby, islice
from typing import Any

from ..._kernels.running import Clock
from ...limits import ROWS, LimitError
from ...methods.enumeration.branching import short_runs
from ...methods.enumeration.listing import SECONDS_A_BATCH, Run, points_in
from ...model.building import DEEPEST_FORMULA, Builder, Relation
from ...model.choices import Choices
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
    renumbered,
    substitution,
    variables_of,
)
from ...model.regions import Region
from ...planning.planner import ask
from ...planning.race import Race
from ...running.job import Routine, Steps
from ...running.method import Offer, Unsuited
from ...running.questions import Count
from ...running.runner import Runner
from ...system.part import Part
from ...system.polynomials import add_to
from ..points.listing import runs_in_order
from . import isl

_MOST_RESIDUES = 20_000
# isl is asked for its answer after each turn of the listings.
_SECONDS_A_TURN, _POINTS_A_STEP = 0.02, 1000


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
            is_empty = (
                self._runner.finish(ask(Choices.of(body, sorted(bound)), Count(one_is_enough=True))) == 0
            )
            return FALSE if is_empty else all_of(outside)
        if (found := self._by_equation(bound, all_of(parts))) is not None:
            return found
        if (found := self._of_coins(bound, body)) is None:
            found = self._in_general(sorted(bound), body, [*self._context, *outside])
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

    def _in_general(self, bound: list[int], body: Node, context: list[Node]) -> Node:
        """Let isl work in its process, and meanwhile try to list the points."""

        def in_context(node: Node) -> tuple[Node, list[int]]:
            free = variables_of(node).difference(bound)
            return all_of(
                [node, *[row for row in context if is_row(row) and variables_of(row) <= free]]
            ), sorted(free)

        # A floor is bounded only through what it depends on.
        defined, shown = in_context(all_of([body, *self.builder.definitions_for([body]).values()]))
        listings: Race | None = Race(
            [Offer(partial(_listing, defined, shown, bound, first)) for first in (True, False)]
        )
        stated, free = in_context(body)
        missing = isl.missing()
        with closing(isl.answers(isl.as_text(exists(bound, stated), free))) as answers:
            while (answer := None if missing else next(answers)) is None:
                try:
                    if listings and self._runner.advance(listings, _SECONDS_A_TURN):
                        points = listings.result()
                        return _of_points(points, shown) if points else FALSE
                except (Unsuited, LimitError):
                    if missing:
                        raise missing from None
                    listings = None
        if "error" in answer:
            raise RuntimeError(f"isl failed on a projection: {answer['error']}")
        return isl.from_cases(self.builder, [case for one in answer["sets"] for case in one["cases"]], free)


def _listing(body: Node, shown: list[int], bound: list[int], shown_first: bool) -> Routine:
    """
    Return the job that lists the values of the shown variables at the points.

    If these come first, one point is enough for each. Otherwise all are met, whatever their ranges.
    """
    order = [*shown, *bound] if shown_first else [*bound, *shown]
    part = Choices.of(
        renumbered(body, {j: place for place, j in enumerate(order, 1)}), range(1, len(order) + 1)
    )
    if part.bounds is None:
        raise Unsuited("the rows show no bounds")

    def steps() -> Steps:
        try:
            batches = short_runs(part, len(shown)) if shown_first else short_runs(part, len(order), 2**31)
        except Unsuited:
            if shown_first:
                raise
            batches = runs_in_order(part)
        found, start = set[tuple[int, ...]](), 0 if shown_first else len(bound)
        for runs in batches:
            points = points_in(runs)
            while some := list(islice(points, _POINTS_A_STEP)):
                found.update([point[start : start + len(shown)] for point in some])
                ROWS.check("the number of atoms for the listed points is", 2 * len(found))
                yield SECONDS_A_BATCH
            yield SECONDS_A_BATCH
        return sorted(found)

    return Routine(steps(), "enumerate", "a list of the points")


def without_quantifiers(region: Region, runner: Runner) -> Region:
    if not has_quantifier(region.whole()):
        return region
    projection = _Projection(region.whole(), region.last_number(), runner)
    definitions, formula = map(projection.without_quantifiers, region[1:])
    floors = projection.builder.definitions_for([definitions, formula]).values()
    return Region(region.names, all_of([definitions, *floors]), formula)


def explicit_part(region: Region, runner: Runner) -> Part:
    """Return the set for the planner. Its hidden variables come last, and the named ones determine them."""
    region = without_quantifiers(region, runner)
    return Choices.of(region.whole(), region.variables())


def lifted_part(region: Region, runner: Runner) -> Part:
    """Return a part whose shadow on its first variables is the set. That needs fewer projections."""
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

    return explicit_part(region._replace(formula=opened(region.formula)), runner)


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


def runs_of_set(region: Region, runner: Runner) -> Iterator[list[Run]]:
    """Return the points in order. On short ranges, that needs no projection of the outer quantifiers."""
    with suppress(Unsuited):
        return short_runs(lifted_part(region, runner), len(region.names))
    return runs_in_order(explicit_part(region, runner))
