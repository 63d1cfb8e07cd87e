"""A formula on small ranges as rows for the search. Each choice inside it gets a variable that is 0 or 1."""

from collections.abc import Iterator, Sequence
from itertools import combinations, product
from math import inf
from operator import add

from ...methods.enumeration.branching import LONGEST_RANGE, Constraint, Constraints, constraints
from ...model.nodes import FALSE, Atom, Node, all_of, conjuncts, negation, within
from ...model.presolve import presolved
from ...running.method import Unsuited
from ...system.bounds import tighten_by_row
from ...system.polynomials import Affine, add_to

_Ends = dict[int, int | None]
_PASSES, _MOST_EQUATIONS_COMBINED = 4, 50


def _tighten(node: Node, lows: _Ends, highs: _Ends) -> None:
    """A choice has the hull of its cases' bounds."""
    if isinstance(node, Atom):
        if node.is_inside and node.low is not None:
            tighten_by_row(-node.low, node.normal, lows, highs)
        if node.is_inside and node.high is not None:
            tighten_by_row(node.high, [(j, -a) for j, a in node.normal], lows, highs)
    elif node.kind == "and":
        for child in node.children:
            _tighten(child, lows, highs)
    elif node.children and (None in lows.values() or None in highs.values()):
        cases = [(dict(lows), dict(highs)) for _ in node.children]
        for child, case in zip(node.children, cases):
            _tighten(child, *case)
        for side, (ends, pick) in enumerate(((lows, min), (highs, max))):
            for j in ends:
                found = [end for case in cases if (end := case[side][j]) is not None]
                ends[j] = pick(found) if len(found) == len(cases) else None


def box_of(node: Node, variables: Sequence[int], longest: float = inf) -> list[tuple[int, int]] | None:
    """Return ranges that hold the points, if propagation finds some that are so short."""
    lows, highs = dict.fromkeys(variables), dict.fromkeys(variables)
    for _ in range(_PASSES):
        _tighten(node, lows, highs)
        ranges = [
            (low, high)
            for low, high in zip(lows.values(), highs.values())
            if low is not None and high is not None
        ]
        if len(ranges) == len(variables) and all(high - low < longest for low, high in ranges):
            return ranges
    return None


def _sums_of_permutations(node: Node, ranges: dict[int, tuple[int, int]]) -> Iterator[Node]:
    """Variables that differ in pairs, and are as many as their values, have a known sum."""
    others: dict[int, set[int]] = {j: set() for j in ranges}
    for part in conjuncts(node):
        if isinstance(part, Atom) and part[1:] == (0, 0, False) and [a for _, a in part.normal] == [-1, 1]:
            (i, _), (j, _) = part.normal
            others[i].add(j)
            others[j].add(i)
    for group in {frozenset({j, *own}) for j, own in others.items() if own}:
        values = range(min([ranges[j][0] for j in group]), max([ranges[j][1] for j in group]) + 1)
        if len(values) == len(group) and all(len(others[j] & group) == len(group) - 1 for j in group):
            yield within(dict.fromkeys(group, 1), sum(values), sum(values))


def _implied_equations(node: Node, ranges: dict[int, tuple[int, int]]) -> list[Node]:
    """Propagation sees one row at a time, so it gets the short equations that a permutation implies."""
    found = [
        part
        for part in conjuncts(node)
        if isinstance(part, Atom) and part.is_inside and part.low == part.high
    ]
    if not 1 < len(found) <= _MOST_EQUATIONS_COMBINED or not (
        sums := list(_sums_of_permutations(node, ranges))
    ):
        return []
    if (solved := presolved(frozenset(ranges), [*found, *sums])) is None:
        return [FALSE]
    forms = dict(zip(ranges, solved.forms(ranges)))
    # Pairs with opposite or equal linear parts make equations in at most four variables.
    pairs: dict[object, list[tuple[int, int, int]]] = {}
    for i, j in combinations([j for j, form in forms.items() if any(form)], 2):
        total = add_to(dict(forms[i]), forms[j])
        level = total.pop(0, 0)
        pairs.setdefault(frozenset(total.items()), []).append((i, j, level))
    implied = [within({j: 1}, form.get(0, 0), form.get(0, 0)) for j, form in forms.items() if not any(form)]
    for key, own in pairs.items():
        opposite = pairs.get(frozenset([(j, -a) for j, a in key]), [])  # type: ignore[attr-defined]
        for sign, partners in ((-1, own), (1, opposite)):
            for (a, b, first), (c, d, second) in product(own[:2], partners[:2]):
                implied.append(
                    within(
                        add_to({a: 1, b: 1}, {c: 1, d: 1}, sign), first + sign * second, first + sign * second
                    )
                )
    return implied


class Boxing:
    """The search's variables are these, less their ``starts``, and then those of the choices."""

    def __init__(self, node: Node, variables: Sequence[int], longest: int) -> None:
        if (ranges := box_of(node, variables, longest)) is None:
            raise Unsuited("the ranges are too long for a search")
        self.starts, self._largest = [low for low, _ in ranges], [max(high - low, 0) for low, high in ranges]
        self._places = {j: place for place, j in enumerate(variables, 1)}
        self._rows: list[Constraint] = []
        self._truths: dict[Node, Affine] = {}
        for child in conjuncts(all_of([node, *_implied_equations(node, dict(zip(variables, ranges)))])):
            if isinstance(child, Atom):
                self._add(self._form(child), child.low, child.high, not child.is_inside)
            else:
                self._add(self._total(child.children), 1, None)

    def problem(self, one_is_enough: bool) -> tuple[Constraints, float]:
        return constraints(self._largest, self._rows, one_is_enough)

    def _form(self, atom: Atom) -> Affine:
        form = {self._places[j]: a for j, a in atom.normal}
        return add_to(form, {0: sum([a * self.starts[place - 1] for place, a in form.items()])})

    def _reach(self, form: Affine) -> tuple[int, int]:
        extremes = [a * self._largest[place - 1] for place, a in form.items() if place]
        return form.get(0, 0) + sum([min(e, 0) for e in extremes]), form.get(0, 0) + sum(
            [max(e, 0) for e in extremes]
        )

    def _add(self, form: Affine, low: int | None, high: int | None, is_outside: bool = False) -> None:
        (least, most), constant = self._reach(form), form.get(0, 0)
        low, high = (
            min(max(least if low is None else low, least), most + 1),
            max(min(most if high is None else high, most), least - 1),
        )
        if low <= high if is_outside else (low, high) != (least, most):
            terms = tuple([(place - 1, a) for place, a in form.items() if place])
            self._rows.append((terms, low - constant, high - constant, is_outside))

    def _total(self, nodes: Sequence[Node]) -> Affine:
        total: Affine = {}
        for node in nodes:
            if node not in self._truths:
                self._truths[node] = self._truth(node)
            add_to(total, self._truths[node])
        return total

    def _at_least(self, form: Affine, bound: int) -> Affine:
        """Return a variable that is 1 exactly if the form reaches the bound."""
        least, most = self._reach(form)
        if not least < bound <= most:
            return {0: 1} if least >= bound else {}
        self._largest.append(1)
        self._add(form | {len(self._largest): least - bound}, least, None)
        self._add(form | {len(self._largest): bound - 1 - most}, None, bound - 1)
        return {len(self._largest): 1}

    def _truth(self, node: Node) -> Affine:
        if not isinstance(node, Atom):
            return self._at_least(self._total(node.children), len(node.children) if node.kind == "and" else 1)
        if not node.is_inside:
            return add_to({0: 1}, self._total([negation(node)]), -1)
        form = self._form(node)
        from_low = {0: 1} if node.low is None else self._at_least(form, node.low)
        return from_low if node.high is None else add_to(from_low, self._at_least(form, node.high + 1), -1)


def small_points(
    node: Node, shown: Sequence[int], others: Sequence[int], longest: int = LONGEST_RANGE
) -> Iterator[tuple[int, ...] | None]:
    """Return in order the values of the ``shown`` variables at the points, with None for a pause."""
    boxing = Boxing(node, [*shown, *others], longest)
    points = boxing.problem(one_is_enough=True)[0].worker().points(len(shown))
    return (point and tuple(map(add, point, boxing.starts)) for point in points)
