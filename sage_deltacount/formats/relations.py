"""
Constraints in text, on the terms of :mod:`terms`.

    text        = (condition loops (";" | line break))*
    condition   = implication ("<=>" implication)*
    implication = disjunction ("=>" disjunction)*
    disjunction = conjunction ("or" conjunction)*
    conjunction = negation (("and" | ",") negation)*
    negation    = "not" negation | "exists" names ":" condition | "(" text ")" | word list | chain
    word        = "distinct" | "any" | "all"
    chain       = side (relation side)+ [mod signed | "(" mod signed ")"] | side ["not"] "in" values
    side        = sum | names
"""

import re
from collections.abc import Callable, Collection
from itertools import combinations, pairwise, product

from ..limits import ROWS
from ..model.building import Builder, Expression, Relation
from ..model.intervals import union
from ..model.nodes import FALSE, TRUE, Node, all_of, any_of, equivalence, negation, variables_of
from ..system.polynomials import add_to
from ..system.validation import Number
from .data import Data
from .loops import Interval, constant
from .terms import TermParser
from .text import T, warn
from .tokens import CLOSING, LOGIC, OPENING, RELATIONS

# All of these hold. Relations are kept as they were written, since a polyhedron's rows must not be rounded.
Conjunction = list[Relation | Node]

# Several maxima in one relation of a counter may become this many rows.
MOST_ROWS_OF_A_POLYHEDRON = 4096
_LINE_ENDS = (";", "\n", ")", "end")
_ENDS = frozenset((*_LINE_ENDS, ",", "and", "or", "for", "=>", "<=>", ":"))
_COMMA_IN_A_NUMBER = "a comma ends a constraint; write a number as 1000 or 2.5"
_CONGRUENCE = "write a congruence as x = 1 mod 3"


class NoPolyhedronError(ValueError):
    """The input is fine, but for an ``IntegerSet``."""


def as_node(builder: Builder, parts: Conjunction) -> Node:
    return all_of([builder.node(part) if isinstance(part, Relation) else part for part in parts])


class Parser(TermParser):
    """
    A reader of constraints. It notes what may keep them from being one polyhedron.

    ``confinements`` keep the variables in subscripts to the indices of their data.
    """

    def __init__(
        self, text: str, names: Collection[str], listed: Collection[str] | None, builder: Builder, data: Data
    ) -> None:
        super().__init__(text, names, listed, builder, data)
        self.confinements: list[Node] = []
        self._joins_at_commas, self._ahead = True, dict[tuple[int, object], tuple[bool, str]]()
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

    def _look_ahead(self, place: int, ends: Collection[str] = ()) -> tuple[bool, str]:
        """Return whether a condition goes from here to one of the ends or of its group, and what follows."""
        if (key := (self.tokens[place][2], ends)) not in self._ahead:
            depth, is_condition = 0, False
            while (kind := self.tokens[place][0]) != "end" and depth >= 0 and (depth or kind not in ends):
                depth, is_condition = (
                    depth + (kind in OPENING) - (kind in CLOSING),
                    is_condition or (not depth and kind in LOGIC),
                )
                place += 1
            self._ahead[key] = is_condition, kind
        return self._ahead[key]

    def _with_commas(self, joins: bool, read: Callable[[], T]) -> T:
        before, self._joins_at_commas = self._joins_at_commas, joins
        result = self.nested(read)
        self._joins_at_commas = before
        return result

    def _node(self, joins_at_commas: bool, read: Callable[[], Conjunction]) -> Node:
        """What is always true or always false keeps nothing from being a polyhedron."""
        noted, position = len(self._obstacles), self.position
        node = as_node(self.builder, self._with_commas(joins_at_commas, read))
        del self._obstacles[noted:]
        if node is not TRUE and node is not FALSE:
            self._needs_set("a condition in a term", position)
        return node

    def as_term(self, node: Node, position: int) -> Expression:
        return self.builder.truth(node)

    def item(self, is_enclosed: bool = False) -> Expression:
        if not self._look_ahead(self.place, () if is_enclosed else (",", "for"))[0]:
            return self.sum()
        position = self.position
        return self.as_term(
            self._node(is_enclosed, self._lines if is_enclosed else self._condition), position
        )

    def truth(self) -> Expression:
        position = self.position
        return self.as_term(self._node(False, self._of_list), position)

    def holds(self) -> bool:
        position, node = self.position, self._node(False, self._condition)
        if node is not TRUE and node is not FALSE:
            self.fail("a filter may have only indices and data; for variables, write A => B", position)
        return node is TRUE

    def looked_up(self, cases: list[tuple[list[Expression], Number]], position: int) -> Expression:
        self._needs_set("a variable as a subscript", position)
        conditions = [
            all_of([self.builder.node(Relation(form, "=")) for form in forms]) for forms, _ in cases
        ]
        inside = any_of(conditions, "split")
        if all(len(forms) == 1 for forms, _ in cases):
            index = cases[0][0][0]
            inside = as_node(
                self.builder, self._among(index, [add_to(dict(index), f, -1) for (f,), _ in cases], position)
            )
        self.confinements.append(inside)
        return self.builder.by_cases(
            [*zip(conditions, [{0: value} for _, value in cases]), (negation(inside), {})]
        )

    def _among(self, term: Expression, values: Interval | list[Expression], position: int) -> Conjunction:
        """A list of integers without a gap is a range."""
        if isinstance(values, Interval):
            parts: Conjunction = [Relation(add_to(dict(term), values.low, -1), ">=")]
            parts.append(Relation(add_to(dict(values.high), term, -1), ">="))
            parts += [Relation(term, "=", 1)] * any(a.denominator > 1 for a in term.values())
            for part in parts:
                if isinstance(part, Relation) and self.builder.maxima_in(part.form):
                    self._needs_set("this use of abs, min or max", position, part)
            return parts
        if not all(isinstance(value, dict) for value in values):
            self.fail("the items of this list are no numbers", position)
        numbers = [int(n) for value in values if (n := constant(value)) is not None and n.denominator == 1]
        cases = [
            self._among(term, Interval({0: low}, {0: high}), position)
            for low, high in union(zip(numbers, numbers))
        ]
        others = [value for value in values if (n := constant(value)) is None or n.denominator > 1]
        cases += [[Relation(add_to(dict(term), value, -1), "=")] for value in others]
        if len(cases) == 1 and not others:
            return cases[0]
        self._needs_set("this list of values", position)
        return [any_of([as_node(self.builder, case) for case in cases], "or" if others else "split")]

    def _membership(self, terms: list[Expression]) -> Conjunction:
        (sign, _, position), bracket = self.take(), self.tokens[self.place][1]
        values = self.values()
        if bracket == "[" and len(values) == 2 and any(map(any, terms)):
            warn("[a, b] has two values, and is no interval; write {a, b} for those, and a..b for that")
        groups = [self._among(term, values, position) for term in terms]
        if sign == "in":
            return [part for group in groups for part in group]
        self._needs_set("'not in'", position)
        return [negation(as_node(self.builder, group)) for group in groups]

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
            or not self._joins_at_commas
            or self.tokens[self.place + 1][0] != ","
            or (count := self._listed(before)) < 2
        ):
            return [self.sum()]
        return [self.variable() for k in range(count) if not k or self.take()]

    def _chain(self) -> Conjunction:
        sides, signs, parts = [self._side()], [], Conjunction()
        if self.kind in ("in", "not in"):
            parts = self._membership(sides[0])
            return parts if self.kind in _ENDS else self.expected("the end of the constraint")
        while self.kind in RELATIONS and not self.kind.endswith("in"):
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

    def _exists(self) -> Conjunction:
        outer, names = self.scope, list[str]()
        while not names or self.accept(","):
            names += self.repeated(self.name, ",:") or [""]
        self.require(":")
        bound = {name: self.builder.new_variable() for name in names}
        self.scope = {**outer, **{name: {j: 1} for name, j in bound.items()}}
        earlier, self.confinements = self.confinements, []
        parts = self._condition()
        for node in self.confinements:
            depends = variables_of(all_of([node, *self.builder.definitions_for([node]).values()]))
            (earlier if depends.isdisjoint(bound.values()) else parts).append(node)
        self.scope, self.confinements = outer, earlier
        return [self.builder.exists(bound.values(), as_node(self.builder, parts))]

    def _of_list(self) -> Conjunction:
        kind, _, position = self.take()
        cases: list[Conjunction] = self._with_commas(False, lambda: self.listed(self._condition))
        if kind == "all":
            return [part for case in cases for part in case]
        self._needs_set("'any'", position)
        return [any_of([as_node(self.builder, case) for case in cases])]

    def _negation(self) -> Conjunction:
        start = self.place + (self.kind in ("any", "all"))
        if self.tokens[start][1] == "(" and self._look_ahead(start + 1)[1] in _ENDS:
            if start > self.place:
                return self._of_list()
            if self.take() and self.kind == ")":
                self.expected("a constraint")
            parts = self._with_commas(True, self._lines)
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
        while comma := self.accept("and", "," * self._joins_at_commas):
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

    def _implication(self, is_outermost: bool) -> Conjunction:
        cases = [self._disjunction(is_outermost)]
        while token := self.accept("=>"):
            self._needs_set("'=>'", token[2])
            cases.append(self._disjunction())
        if len(cases) == 1:
            return cases[0]
        *premises, conclusion = (as_node(self.builder, case) for case in cases)
        return [any_of([*map(negation, premises), conclusion])]

    def _condition(self, is_outermost: bool = False) -> Conjunction:
        """A chain of equivalences says that all are equivalent."""
        cases = [self._implication(is_outermost)]
        while token := self.accept("<=>"):
            self._needs_set("'<=>'", token[2])
            cases.append(self._implication(False))
        if len(cases) == 1:
            return cases[0]
        nodes = [self.builder.abbreviated(as_node(self.builder, case)) for case in cases]
        return [equivalence(*pair) for pair in pairwise(nodes)]

    def _lines(self, is_outermost: bool = False) -> Conjunction:
        parts = Conjunction()
        while self.kind not in (")", "end"):
            if self.accept(";", "\n", ",", "and"):
                continue
            self.start = self.position if is_outermost else self.start
            for more in self.repeated(lambda: self._condition(is_outermost), _LINE_ENDS):
                parts += more
            if self.kind not in _LINE_ENDS:
                self.expected("the end of the constraint")
            if len(parts) > ROWS.value():
                self.located(ROWS.check, "the number of constraints is at least", len(parts))
        return parts

    def constraints(self) -> Conjunction:
        parts = self._lines(True) + list(dict.fromkeys(self.confinements))
        return parts if self.kind == "end" else self.expected("an operator or the end of the constraint")
