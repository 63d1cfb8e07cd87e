"""Making a region from terms: floors, maxima and choices become hidden variables, or cases."""

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from math import lcm, prod
from typing import NamedTuple

from ..limits import DIMENSION
from ..system.polynomials import Affine, add_to
from ..system.validation import Number
from .nodes import (
    FALSE,
    TRUE,
    Node,
    all_of,
    any_of,
    exists,
    mapped,
    negation,
    renumbered,
    substitution,
    variables_of,
    within,
)
from .regions import Region

# As an affine form, with rational coefficients.
Expression = dict[int, Number]

# Several maxima in one relation become rows, if these are at most so many; and otherwise hidden variables.
_MOST_ROWS_OF_MAXIMA = 8
# A formula that is used again stays as it is up to this depth, and this number of atoms.
DEEPEST_FORMULA, _LARGEST_COPY = 24, 200


class Relation(NamedTuple):
    """``form >= 0``, ``> 0``, ``= 0`` or ``!= 0``: the last two modulo the modulus, if that is not 0."""

    form: Expression
    kind: str
    modulus: int = 0


def cleared(*forms: Expression) -> tuple[list[Affine], int]:
    """Return integer multiples of the forms, and the factor."""
    factor = lcm(*[a.denominator for form in forms for a in form.values()])
    return [{j: int(a * factor) for j, a in form.items() if a} for form in forms], factor


class Builder:
    """
    Variables get their numbers as they come, after those that are ``taken``.

    Equal terms share their hidden variable.
    """

    def __init__(self, taken: int = 0) -> None:
        self.numbers: dict[str, int] = {}
        self.floors: dict[int, tuple[Affine, int]] = {}
        self._maxima: dict[int, list[Affine]] = {}
        self._definitions: dict[int, Node] = {}
        self._hidden: dict[object, int] = {}
        self._last = self._taken = taken

    def new_variable(self) -> int:
        self._last += 1
        if self._last % 256 == 0:
            DIMENSION.check(
                "the dimension is", (len(self.numbers) + (self._last - self._taken) // 16)
            )  # most hidden ones go again
        return self._last

    def named(self, name: str) -> int:
        return self.numbers.get(name) or self.numbers.setdefault(name, self.new_variable())

    def floor(self, term: Expression) -> Expression:
        (form,), divisor = cleared(term)
        whole: Expression = {j: a // divisor for j, a in form.items() if not (j and a % divisor)}
        rest = add_to(form, whole, -divisor)
        if not any(rest):
            return add_to({}, whole)
        if (key := (frozenset(rest.items()), divisor)) not in self._hidden:
            self._hidden[key] = j = self.new_variable()
            self.floors[j], self._definitions[j] = (
                (rest, divisor),
                within({**rest, j: -divisor}, 0, divisor - 1),
            )
        return add_to({self._hidden[key]: 1}, whole)

    def quotient(self, term: Expression, divisor: Number) -> Expression:
        return self.floor(add_to({}, term, 1 / Fraction(divisor)))

    def remainder(self, term: Expression, divisor: Number) -> Expression:
        """It has the sign of the divisor."""
        return add_to(dict(term), self.quotient(term, divisor), -divisor)

    def maximum(self, terms: Sequence[Expression]) -> Expression:
        forms, factor = cleared(*terms)
        best: dict[object, Affine] = {}
        for form in sorted(forms, key=lambda form: form.get(0, 0)):
            best[frozenset([item for item in form.items() if item[0]])] = form
        forms = list(best.values())
        if len(forms) == 1:
            return add_to({}, forms[0], _reciprocal(factor))
        if (key := frozenset([frozenset(form.items()) for form in forms])) not in self._hidden:
            self._hidden[key] = j = self.new_variable()
            self._maxima[j] = forms
        return {self._hidden[key]: _reciprocal(factor)}

    def maxima_in(self, form: Expression) -> list[int]:
        return [j for j in form if j in self._maxima] if self._maxima else []

    def by_cases(self, cases: Sequence[tuple[Node, Expression]]) -> Expression:
        """Return a term with these values. Exactly one of the conditions holds at each point."""
        forms, factor = cleared(*[term for _, term in cases])
        key = tuple([(condition, *sorted(form.items())) for (condition, _), form in zip(cases, forms)])
        if key not in self._hidden:
            self._hidden[key] = j = self.new_variable()
            parts = [
                all_of([condition, within({**form, j: -1}, 0, 0)])
                for (condition, _), form in zip(cases, forms)
            ]
            self._definitions[j] = any_of(parts, "split")
        return {self._hidden[key]: _reciprocal(factor)}

    def choice(self, condition: Node, then: Expression, otherwise: Expression) -> Expression:
        if condition is TRUE or condition is FALSE:
            return dict(then if condition is TRUE else otherwise)
        return self.by_cases([(condition, then), (negation(condition), otherwise)])

    def truth(self, condition: Node) -> Expression:
        return self.choice(condition, {0: 1}, {})

    def abbreviated(self, node: Node) -> Node:
        """Return the formula or, if it is deep, a hidden variable for its truth, to keep recursions short."""
        if node.depth <= DEEPEST_FORMULA and (node.size <= _LARGEST_COPY or node.depth <= 2):
            return node
        return within(self.truth(node), 1)  # type: ignore[arg-type]

    def _definition(self, j: int) -> Node:
        if j not in self._definitions:
            # The first of the largest forms gives the value.
            gaps = [add_to({j: 1}, form, -1) for form in self._maxima[j]]
            cases = [
                all_of([within(gap, 0, 0), *[within(other, 1) for other in gaps[:k]]])
                for k, gap in enumerate(gaps)
            ]
            self._definitions[j] = all_of([*map(within, gaps), any_of(cases, "split")])
        return self._definitions[j]

    def _cases(self, relation: Relation, j: int) -> Iterator[Relation]:
        rest = dict(relation.form)
        factor = rest.pop(j)
        for form in self._maxima[j]:
            yield relation._replace(form=add_to(dict(rest), form, factor))

    def as_rows(self, relation: Relation, most: int = _MOST_ROWS_OF_MAXIMA) -> list[Relation] | None:
        """Return the relation without maxima, if that is a short conjunction."""
        maxima = self.maxima_in(relation.form)
        if not maxima:
            return None if relation.kind == "!=" else [relation]
        is_convex = ">" in relation.kind and all(relation.form[j] < 0 for j in maxima)
        if not is_convex or (len(maxima) > 1 and prod([len(self._maxima[j]) for j in maxima]) > most):
            return None
        cases = [self.as_rows(case, most) for case in self._cases(relation, max(maxima))]
        return None if None in cases else [row for rows in cases for row in rows or ()]

    def node(self, relation: Relation) -> Node:
        form, kind, modulus = relation
        if modulus:
            return self.node(Relation(self.remainder(form, modulus), kind))
        maxima = self.maxima_in(form)
        if maxima and (rows := self.as_rows(relation)) is not None:
            return all_of(map(self.node, rows))
        if (
            len(maxima) == 1
            and ">" in kind
            and not any(j in self._maxima for f in self._maxima[maxima[0]] for j in f)
        ):
            return any_of(map(self.node, self._cases(relation, maxima[0])))
        return within(cleared(form)[0][0], int(kind == ">"), None if ">" in kind else 0, kind != "!=")

    def definitions_for(self, nodes: Iterable[Node]) -> dict[int, Node]:
        found: dict[int, Node] = {}
        waiting = list(nodes) if self._definitions or self._maxima else []
        for node in waiting:
            for j in variables_of(node).difference(found):
                if j in self._definitions or j in self._maxima:
                    found[j] = self._definition(j)
                    waiting.append(found[j])
        return found

    def exists(self, bound: Iterable[int], body: Node) -> Node:
        """
        Quantify over these variables, and over a copy of each hidden one that depends on them.

        A copy has its definition in the body alone. So no bound variable has one here, where a substitution
        in the body would not reach it.
        """
        inner, parts = set(bound), [body]
        copies: dict[int, Affine] = {}
        for j, definition in sorted(self.definitions_for([body]).items()):
            if variables_of(definition) & inner:
                inner.add(j)
                parts.append(definition)
                copies[j] = {self.new_variable(): 1}
        whole = mapped(all_of(parts), substitution(copies)) if copies else body
        return exists(inner.difference(copies).union(*copies.values()), whole)

    def region(self, formula: Node, names: Sequence[str]) -> Region:
        order = [self.named(name) for name in names]
        order += sorted(set(range(1, self._last + 1)).difference(order))
        numbers = {j: place for place, j in enumerate(order, 1)}
        definitions = all_of(self.definitions_for([formula]).values())
        return Region(tuple(names), renumbered(definitions, numbers), renumbered(formula, numbers))


def _reciprocal(n: int) -> Number:
    return n if abs(n) == 1 else Fraction(1, n)
