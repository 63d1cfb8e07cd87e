"""A formula on small ranges as rows in a box. Each choice inside it gets a variable that is 0 or 1."""

from collections.abc import Iterator, Sequence
from itertools import combinations, product

from .._kernels.linear import tighten_by_row
from ..system.bounds import Bounds
from ..system.box import Box, Range, Terms, box_of_ranges, reach
from ..system.polynomials import Affine, add_to
from .intervals import complement, intervals_of
from .nodes import FALSE, Atom, Node, all_of, conjuncts, negation, variables_of, within
from .presolve import presolved

_Ends = dict[int, int | None]
# Bounds can creep for as long as the numbers are large, so tightening stops early.
_EXTRA_PASSES, _MOST_EQUATIONS_COMBINED = 2, 50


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
    elif unknown := [j for j in variables_of(node) if lows[j] is None or highs[j] is None]:
        found: list[tuple[_Ends, _Ends]] = []
        for child in node.children:
            own = variables_of(child).union(unknown)
            _tighten(child, *(case := ({j: lows[j] for j in own}, {j: highs[j] for j in own})))
            found.append(case)
        for side, (ends, pick) in enumerate(((lows, min), (highs, max))):
            for j in unknown:
                known = [end for case in found if (end := case[side][j]) is not None]
                ends[j] = pick(known) if len(known) == len(found) else None


def bounds_of(node: Node, variables: Sequence[int]) -> Bounds | None:
    """Return ranges that hold the points, if propagation finds some."""
    lows, highs = dict.fromkeys(variables), dict.fromkeys(variables)
    passes_left = _EXTRA_PASSES
    while passes_left:
        before = [*lows.values(), *highs.values()]
        _tighten(node, lows, highs)
        after = [*lows.values(), *highs.values()]
        passes_left = 0 if before == after else passes_left - (before.count(None) == after.count(None))
    return None if None in after else list(zip(lows.values(), highs.values()))  # type: ignore[arg-type]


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
        if values.stop - values.start == len(group) and all(
            len(others[j] & group) == len(group) - 1 for j in group
        ):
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
    """The box's variables are the formula's, less their lower bounds, and then those of the choices."""

    def __init__(self, node: Node, bounds: Bounds) -> None:
        self._starts, self._largest = [low for low, _ in bounds], [high - low for low, high in bounds]
        self._rows: list[Range] = []
        self._holes: list[Range] = []
        self._truths: dict[Node, Affine] = {}
        self._add_all(conjuncts(all_of([node, *_implied_equations(node, dict(enumerate(bounds, 1)))])))

    def _add_all(self, nodes: Sequence[Node]) -> None:
        for node in nodes:
            if isinstance(node, Atom):
                self._add(self._form(node), node.low, node.high, not node.is_inside)
            elif len(variables := variables_of(node)) == 1:
                for gap in complement(intervals_of(node, {})):
                    self._add({(j := min(variables)): 1, 0: self._starts[j - 1]}, *gap, True)
            else:
                self._add(self._total(node.children), 1, None)

    def box(self) -> Box | None:
        box = box_of_ranges(self._largest, self._rows)
        return box and box._replace(starts=self._starts, holes=self._holes)

    def _form(self, atom: Atom) -> Affine:
        return add_to(dict(atom.normal), {0: sum([a * self._starts[j - 1] for j, a in atom.normal])})

    def _terms(self, form: Affine) -> tuple[int, Terms]:
        """Return a form's constant, and its terms by the places of the box."""
        return form.get(0, 0), {j - 1: a for j, a in form.items() if j}

    def _reach(self, form: Affine) -> tuple[int, int]:
        constant, terms = self._terms(form)
        least, most = reach(terms, self._largest)
        return constant + least, constant + most

    def _add(self, form: Affine, low: int | None, high: int | None, is_outside: bool = False) -> None:
        (least, most), (constant, terms) = self._reach(form), self._terms(form)
        low, high = (
            min(max(least if low is None else low, least), most + 1),
            max(min(most if high is None else high, most), least - 1),
        )
        if low <= high if is_outside else (low, high) != (least, most):
            (self._holes if is_outside else self._rows).append((terms, low - constant, high - constant))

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
