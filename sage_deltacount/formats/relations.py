"""
Constraints in text, on the terms of :mod:`terms`.

    text        = (disjunction loops (";" | line break))*
    disjunction = conjunction ("or" conjunction)*
    conjunction = negation (("and" | ",") negation)*
    negation    = "not" negation | "exists" names ":" disjunction | "(" text ")" | "distinct" list | chain
    chain       = side (relation side)+ [mod signed | "(" mod signed ")"]
    side        = sum | names
"""

import re
from collections.abc import Collection
from itertools import combinations, product

from ..limits import ROWS
from ..model.building import Builder, Expression, Relation
from ..model.nodes import Node, all_of, any_of, negation
from ..system.polynomials import add_to
from .loops import constant
from .terms import TermParser
from .tokens import CLOSING, OPENING, RELATIONS

# All of these hold. Relations are kept as they were written, since a polyhedron's rows must not be rounded.
Conjunction = list[Relation | Node]

# Several maxima in one relation of a counter may become this many rows.
MOST_ROWS_OF_A_POLYHEDRON = 4096
_LINE_ENDS = (";", "\n", ")", "end")
_ENDS = frozenset((*_LINE_ENDS, ",", "and", "or", "for"))
_COMMA_IN_A_NUMBER = "a comma ends a constraint; write a number as 1000 or 2.5"
_CONGRUENCE = "write a congruence as x = 1 mod 3"


class NoPolyhedronError(ValueError):
    """The input is fine, but for an ``IntegerSet``."""


def as_node(builder: Builder, parts: Conjunction) -> Node:
    return all_of([builder.node(part) if isinstance(part, Relation) else part for part in parts])


class Parser(TermParser):
    """A reader of constraints. It notes what may keep them from being one polyhedron."""

    def __init__(
        self, text: str, names: Collection[str], listed: Collection[str] | None, builder: Builder
    ) -> None:
        super().__init__(text, names, listed, builder)
        self._obstacles: list[tuple[str, int, int, Relation | None]] = []

    def _needs_set(self, what: str, position: int, unless_convex: Relation | None = None) -> None:
        if not self._obstacles or self._obstacles[-1][3]:
            self._obstacles.append((what, self.start, position, unless_convex))

    def require_rows(self) -> None:
        """Raise ``NoPolyhedronError`` at the first place that is no conjunction of rows."""
        for what, start, position, relation in self._obstacles:
            self.start = start
            if relation is None or self.builder.as_rows(relation, MOST_ROWS_OF_A_POLYHEDRON) is None:
                self.fail(
                    f"{what} gives no polyhedron; use IntegerSet.from_constraints",
                    position,
                    NoPolyhedronError,
                )

    def applied(self, function: str, terms: list[Expression], position: int) -> Expression:
        if function in ("floor", "ceil") and any(map(self.builder.maxima_in, terms)):
            self._needs_set("rounding abs, min or max", position)
        return super().applied(function, terms, position)

    def _modulus(self) -> int:
        is_enclosed = self.opens_modulus() and self.take()
        if not self.accept("mod"):
            return 0
        position, modulus = self.position, constant(self.signed())
        if not modulus or modulus.denominator > 1 or modulus < 0:
            self.fail("a modulus must be a positive integer", position)
        if is_enclosed:
            self.require(")")
        return int(modulus)

    def _listed(self, before: str) -> int:
        """Return how many names make up the side that begins here, if they are several."""
        tokens, place = self.tokens, self.place
        while tokens[place][0] == "name" and tokens[place + 1][0] == ",":
            place += 2
        count = (place - self.place) // 2
        after = tokens[place + 1][0] if tokens[place][0] == "name" else ""
        if after not in RELATIONS:
            return count + (after in _ENDS)
        # In "0 <= x, y <= 5" and "a <= b, x, y >= 0", the first comma parts two constraints.
        return count + 1 if not before or (count > 1 and before[0] == after[0] and before[0] in "<>") else 0

    def _side(self, before: str = "") -> list[Expression]:
        if (
            self.kind != "name"
            or self.tokens[self.place + 1][0] != ","
            or (count := self._listed(before)) < 2
        ):
            return [self.sum()]
        return [self.variable() for k in range(count) if not k or self.take()]

    def _chain(self) -> Conjunction:
        sides, signs, parts = [self._side()], [], Conjunction()
        while self.kind in RELATIONS:
            signs.append(self.take())
            sides.append(self._side(signs[-1][0]))
        if not signs:
            self.expected("a relation such as <=" + " (a comma ends a constraint)" * (self.kind == ","))
        modulus = self._modulus() if self.kind not in _ENDS else 0
        if self.kind not in _ENDS:
            self.expected("an operator or the end of the constraint")
        for lefts, (sign, _, position), rights in zip(sides, signs, sides[1:]):
            if sign not in ("=", "≡", "!=") if modulus else sign == "≡":
                self.fail(
                    f"{'mod must follow an equation' if modulus else '≡ needs a modulus'}; {_CONGRUENCE}",
                    position,
                )
            if len(lefts) > 1:
                self.located(ROWS.check, "the number of constraints is", len(lefts) * len(rights))
            for larger, smaller in product(rights, lefts) if "<" in sign else product(lefts, rights):
                relation = Relation(
                    add_to(dict(larger), smaller, -1), sign.replace("<", ">").replace("≡", "="), modulus
                )
                if sign == "!=":
                    self._needs_set("!=", position)
                elif self.builder.maxima_in(relation.form):
                    self._needs_set("this use of abs, min or max", position, relation)
                parts.append(relation)
        return parts

    def _encloses_constraints(self) -> bool:
        depth = 0
        for place in range(self.place, len(self.tokens)):
            kind = self.tokens[place][0]
            depth += (kind in OPENING) - (kind in CLOSING)
            if not depth or kind in RELATIONS or kind == "distinct":
                return depth > 0
        return False

    def _exists(self) -> Conjunction:
        outer, names = self.scope, list[str]()
        while not names or self.accept(","):
            names += self.repeated(self.name, ",:") or [""]
        self.require(":")
        bound = {name: self.builder.new_variable() for name in names}
        self.scope = {**outer, **{name: {j: 1} for name, j in bound.items()}}
        body = as_node(self.builder, self._disjunction())
        self.scope = outer
        return [self.builder.exists(bound.values(), body)]

    def _negation(self) -> Conjunction:
        if self.kind == "(" and self._encloses_constraints():
            self.take()
            parts = self.nested(self._lines)
            self.require(")")
            return parts
        if self.kind not in ("not", "exists", "distinct"):
            return self._chain()
        kind, _, position = self.take()
        self._needs_set(f"'{kind}'", position)
        if kind == "not":
            return [negation(as_node(self.builder, self.nested(self._negation)))]
        if kind == "exists":
            return self.nested(self._exists)
        terms = self.nested(self.arguments)
        self.located(
            ROWS.check, "the number of pairs that must differ is", len(terms) * (len(terms) - 1) // 2
        )
        return [Relation(add_to(dict(a), b, -1), "!=") for a, b in combinations(terms, 2)]

    def _conjunction(self, is_outermost: bool) -> Conjunction:
        parts = self._negation()
        while comma := self.accept("and", ","):
            if re.match(r"[0-9],0[0-9][0-9]", self.text[comma[2] - 1 : comma[2] + 4]):
                self.fail(_COMMA_IN_A_NUMBER, comma[2])
            if self.kind not in (";", "\n", "end", "and", ","):
                self.start = self.position if is_outermost else self.start
                parts += self._negation()
        return parts

    def _disjunction(self, is_outermost: bool = False) -> Conjunction:
        cases = [self._conjunction(is_outermost)]
        while token := self.accept("or"):
            self._needs_set("'or'", token[2])
            cases.append(self._conjunction(False))
        return cases[0] if len(cases) == 1 else [any_of([as_node(self.builder, case) for case in cases])]

    def _lines(self, is_outermost: bool = False) -> Conjunction:
        parts = Conjunction()
        while self.kind not in (")", "end"):
            if self.accept(";", "\n", ",", "and"):
                continue
            self.start = self.position if is_outermost else self.start
            for more in self.repeated(lambda: self._disjunction(is_outermost), _LINE_ENDS):
                parts += more
            if self.kind not in _LINE_ENDS:
                self.expected("the end of the constraint")
            if len(parts) > ROWS.value():
                self.located(ROWS.check, "the number of constraints is at least", len(parts))
        return parts

    def constraints(self) -> Conjunction:
        parts = self._lines(True)
        return parts if self.kind == "end" else self.expected("an operator or the end of the constraint")
