"""
A formula as rows for the table, whose terms may be any function of their variable.

So a condition on one variable needs no variable of its own, and nor does anything else that one determines.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from .._kernels.running import Clock
from ..system.bounds import Bounds
from ..system.box import Box, Derived, Lookup, Terms
from ..system.polynomials import Affine
from .boxes import Function, sum_of
from .boxing import Boxing
from .intervals import intervals_of
from .nodes import Atom, Node, all_of, variables_of

# Functions are tabulated up to this many values, and ``distinct`` has a row for each of up to so many.
LONGEST_LOOKUP, _MOST_VALUES_DISTINCT = 4096, 64
_NS_AN_ATOM = 1500


def _cliques(gaps: dict[int, dict[int, set[int]]]) -> Iterator[dict[int, int]]:
    """
    Cover the conditions ``x_j - x_i != c``, for ``c`` in ``gaps[i][j]``, by sets of terms that all differ.

    Each has the number that is added to each of its variables.
    """
    covered = set[tuple[int, int, int]]()
    for i, j, gap in [(a, b, c) for a in gaps for b in gaps[a] for c in sorted(gaps[a][b]) if a < b]:
        if (i, j, gap) not in covered:
            members = {i: 0, j: -gap}
            for k in gaps[i]:
                fits = (
                    -c
                    for c in sorted(gaps[i][k])
                    if all(members[m] + c in gaps[m].get(k, ()) for m in members)
                )
                if k not in members and (offset := next(fits, None)) is not None:
                    members[k] = offset
            covered.update([(a, b, members[a] - members[b]) for a in members for b in members])
            yield members


class LookupBoxing(Boxing):
    """Forms have a key for each function: its variable if it has one, and else a negative number."""

    def __init__(self, node: Node, bounds: Bounds) -> None:
        self._functions: dict[int, Function] = {}
        self._derived: dict[int, Derived] = {}
        self._clock = Clock()
        super().__init__(node, bounds)

    def _function(self, j: int) -> Function:
        """Return a variable's values, less its lower bound."""
        return self._functions.get(j) or (j - 1, range(self._largest[j - 1] + 1))

    def _terms(self, form: Affine) -> tuple[int, Terms]:
        constant, terms = sum_of([(a, self._function(j)) for j, a in form.items() if j])
        return constant + form.get(0, 0), terms

    def _new_function(self, base: int, values: list[int]) -> Affine:
        self._functions[key := -1 - len(self._functions)] = base, values
        return {key: 1}

    def _common_base(self, variables: set[int]) -> int | None:
        bases = {self._function(j)[0] for j in variables}
        return min(bases) if len(bases) == 1 and self._largest[min(bases)] < LONGEST_LOOKUP else None

    def _evaluated(self, node: Node, known: set[int], base: int) -> Iterator[list[tuple[int, int]]]:
        """Yield, for each value of the base, the intervals of the variable that is not known."""
        columns = [(j, self._starts[j - 1], self._function(j)[1]) for j in known]
        for y in range(self._largest[base] + 1):
            self._clock.report(_NS_AN_ATOM * node.size)
            yield intervals_of(node, {j: start + values[y] for j, start, values in columns})

    def _derive(self, j: int, nodes: list[Node]) -> bool:
        """Make the variable a function of another, if these nodes leave it one value at most everywhere."""
        known, values = variables_of(node := all_of(nodes)) - {j}, list[int | None]()
        if (base := self._common_base(known)) is None:
            return False
        for intervals in self._evaluated(node, known, base):
            if intervals and intervals[0][0] != intervals[-1][1]:
                return False
            values.append(intervals[0][0] if intervals else None)
        self._add(self._new_function(base, [int(value is not None) for value in values]), 1, None)
        table = [self._starts[j - 1] if value is None else value for value in values]
        self._functions[j] = base, [value - self._starts[j - 1] for value in table]
        self._derived[j - 1] = Derived(table[0], {base: Lookup([value - table[0] for value in table])})
        self._largest[j - 1] = 0
        return True

    def _add_all(self, nodes: Sequence[Node]) -> None:
        if min(self._largest) < 0:
            return
        by_last, rest = defaultdict[int, list[tuple[Node, set[int]]]](list), list[Node]()
        for node in nodes:
            by_last[max(variables := variables_of(node), default=0)].append((node, variables))
        for j in sorted(by_last):
            groups = defaultdict[int | None, list[Node]](list)
            for node, variables in by_last[j]:
                groups[self._common_base(variables - {j}) if len(variables) > 1 else -1].append(node)
            own = groups.pop(-1, [])
            if (
                base := next((b for b in groups if b is not None and self._derive(j, groups[b] + own)), None)
            ) is not None:
                groups[base] = own = []
            rest += [*own, *[node for group in groups.values() for node in group]]
        for node in self._without_cliques(rest):
            is_row = isinstance(node, Atom) and node.is_inside
            self._add(*(self._form(node), *node[1:3]) if is_row else (self._total([node]), 1, None))  # type: ignore[arg-type]

    def _without_cliques(self, nodes: list[Node]) -> list[Node]:
        """Let no value be taken twice in each set of terms that differ, and return the other nodes."""
        gaps, rest = defaultdict[int, dict[int, set[int]]](dict), []
        for node in nodes:
            if (
                isinstance(node, Atom)
                and (not node.is_inside and node.low is not None and node.low == node.high)
                and [a for _, a in node.normal] == [-1, 1]
                and all(self._largest[self._function(j)[0]] < _MOST_VALUES_DISTINCT for j, _ in node.normal)
            ):
                (i, _), (j, _) = node.normal
                gaps[i].setdefault(j, set()).add(node.low)
                gaps[j].setdefault(i, set()).add(-node.low)
            else:
                rest.append(node)
        for members in _cliques(gaps):
            terms = [
                (base, [self._starts[j - 1] + offset + v for v in values])
                for j, offset in members.items()
                for base, values in [self._function(j)]
            ]
            for value in (taken := sorted({v for _, values in terms for v in values})):
                keys = [
                    min(self._new_function(base, [int(v == value) for v in own]))
                    for base, own in terms
                    if value in own
                ]
                self._add(dict.fromkeys(keys, 1), int(len(taken) == len(members)), 1)
                self._clock.report(_NS_AN_ATOM * len(terms) ** 2)
        return rest

    def _truth(self, node: Node) -> Affine:
        if (base := self._common_base(variables := variables_of(node))) is None:
            return super()._truth(node)
        return self._new_function(
            base, [int(bool(found)) for found in self._evaluated(node, variables, base)]
        )

    def box(self) -> Box | None:
        box = super().box()
        return box and box._replace(derived=self._derived)
