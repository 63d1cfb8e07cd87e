"""
Terms in text, such as ``2x + floor(y/3)``. They are parsed, never evaluated.

    sum     = product (("+" | "-") product)*
    product = signed (("*" | "/" | "//" | "%" | nothing) signed)*
    signed  = ("+" | "-")* power
    power   = (number | name | "(" item ")" | "|" sum "|" | function list) ["^" signed]
    list    = "(" item loops ("," item loops)* ")"
    item    = sum | condition
"""

import re
from collections.abc import Callable, Collection
from fractions import Fraction
from functools import lru_cache
from typing import NoReturn

from ..limits import LimitError
from ..model.building import Builder, Expression
from ..system.polynomials import add_to
from ..system.validation import Number
from .data import Data, Entry
from .loops import LoopParser, constant
from .text import T, parse_number, quoted
from .tokens import OPENING, Token, plain_name

MOST_BITS = 100_000
_FUNCTIONS = ("abs", "min", "max", "sum", "floor", "ceil")
_OPERATORS = frozenset(("*", "/", "//", "%"))
_FACTORS = _OPERATORS.union(("name", "any", "all"), OPENING, _FUNCTIONS)


@lru_cache(maxsize=256)
def _subscripts(name: str) -> list[tuple[int, int]]:
    """Return where each subscript starts and ends."""
    spans, depth, start = [], 0, 0
    for match in re.finditer(r"[][(),]", name):
        depth -= match[0] in "])"
        if (depth, match[0]) in ((0, "]"), (1, ",")):
            spans.append((start, match.start()))
        depth += match[0] in "[("
        start = match.end() if (depth, match[0]) in ((1, "["), (1, ",")) else start
    return spans


def bits(value: Number) -> int:
    return max(value.numerator.bit_length(), value.denominator.bit_length())


class TermParser(LoopParser):
    """A reader of terms. If the variables are ``listed``, any other is refused."""

    def __init__(
        self, text: str, names: Collection[str], listed: Collection[str] | None, builder: Builder, data: Data
    ) -> None:
        super().__init__(text, names, data)
        self.builder, self._listed_names = builder, listed
        self._subscripts: dict[int, list[Token]] = {}

    def _check_size(self, size: int, position: int) -> None:
        if size > MOST_BITS:
            self.fail(
                f"a number has over {MOST_BITS} bits, the limit in text; give rows to from_system",
                position,
                LimitError,
            )

    def item(self, is_enclosed: bool = False) -> Expression:
        """Read a term or a condition. If it is alone in parentheses, a comma does not end it."""
        raise NotImplementedError

    def truth(self) -> Expression:
        """Read ``any`` or ``all`` as a term."""
        raise NotImplementedError

    def looked_up(self, cases: list[tuple[list[Expression], Number]], position: int) -> Expression:
        """Return the term that has each value where its forms are 0."""
        raise NotImplementedError

    def listed(self, read: Callable[[], T]) -> list[T]:
        self.require("(")
        items = self.repeated(read, ",")
        while self.accept(","):
            items += self.repeated(read, ",")
        self.require(")")
        return items

    def arguments(self) -> list[Expression]:
        return self.listed(self.item)

    def _subscript(self, start: int, end: int) -> Expression | str:
        """Return the term that stands there, or the word that an index has."""
        if isinstance(word := self.scope.get(self.text[start:end].strip()), str):
            return word
        tokens, place = self.tokens, self.place
        self.tokens = self._subscripts.get(start) or self._subscripts.setdefault(start, self.scan(start, end))
        self.go_to(0)
        term = self.nested(self.sum)
        if self.kind != "end":
            self.expected("']'")
        self.tokens = tokens
        self.go_to(place)
        return term

    def name(self) -> str:
        """A subscript without an index, data or arithmetic is a part of the name, as in ``x[a]``."""
        _, text, start = self.require("name", "a name")
        stem, bracket, _ = text.partition("[")
        if not stem.rstrip("'").isidentifier():
            self.fail(f"{quoted(text)} is no name of a variable", start)
        for first, last in reversed(_subscripts(text)) if bracket else ():
            words = re.findall(r"[^\W\d]\w*|[+*/%^(\[]", text[first:last])
            if any(word in self.scope or word in self.data or word in "+*/%^([" for word in words):
                if not isinstance(index := self._subscript(start + first, start + last), str):
                    if (value := constant(index)) is None or value.denominator > 1:
                        self.fail("a subscript must be an integer", start + first)
                    self._check_size(bits(value) * 100, start + first)
                    index = str(int(value))
                text = text[:first] + index + text[last:]
        if bracket and re.search("[+*/%^()]", text):
            self.fail("the parentheses of this subscript do not match", start)
        return plain_name(text)

    def entry(self) -> Entry | Expression:
        """Read data. A subscript with variables leads to all entries, each with its condition."""
        _, text, start = self.take()
        cases: list[tuple[list[Expression], Entry]] = [([], self.data[text.partition("[")[0]])]
        for first, last in _subscripts(text):
            if not all(isinstance(table, tuple) for _, table in cases):
                self.fail(f"{quoted(text)} has more subscripts than its data", start + first)
            is_key = (word := text[first:last].strip()) not in self.scope and any(
                word in t[0] for _, t in cases
            )
            is_mixed = is_key and not all(isinstance(key, str) for _, t in cases for key in t[0])
            if is_mixed and any(token[1] == word for token in self.tokens):
                self.fail(f"{word} is both a variable and a key of this data; rename one", start + first)
            index = word if is_key else self._subscript(start + first, start + last)
            if not isinstance(index, str) and any(index):
                cases = [
                    ([*forms, add_to({0: -key}, index)], inner)
                    for forms, (table, _) in cases
                    for key, inner in table.items()
                    if not isinstance(key, str)
                ]
                continue
            key = index if isinstance(index, str) else index.get(0, 0)
            if not all(key in table for _, (table, _) in cases):
                self.fail(f"the data of {quoted(text)} has no index {key}; lists count from 0", start + first)
            cases = [(forms, table[key]) for forms, (table, _) in cases]
        if len(cases) == 1 and not cases[0][0]:
            return cases[0][1]
        if not cases or any(isinstance(value, (tuple, str)) for _, value in cases):
            self.fail(f"the entries of {quoted(text)} are no numbers", start)
        return self.looked_up(cases, start)

    def _number(self, entry: Entry | Expression, position: int) -> Expression:
        if isinstance(entry, (tuple, str)):
            self.fail(
                f"this is a {'word' if isinstance(entry, str) else 'list'}, and no number",
                position,
            )
        return dict(entry) if isinstance(entry, dict) else {0: entry} if entry else {}

    def _refuse_call(self, place: int) -> NoReturn:
        self.misread(
            f"{quoted(self.tokens[place][1])} is no function here, as {', '.join(_FUNCTIONS)} are; write an "
            "index as x[1], a product with *, and any other function of one variable as data, t[x]",
            self.tokens[place + 1][2],
        )

    def variable(self) -> Expression:
        start, (_, text, _), (following, _, _) = self.position, *self.tokens[self.place : self.place + 2]
        if self.data and self.is_data():
            return self._number(self.entry(), start)
        if self.data and (text, following) == ("len", "("):
            self.go_to(self.place + 2)
            if not (self.is_data() and isinstance(table := self.entry(), tuple) and self.accept(")")):
                self.fail("len takes a list of the data", start)
            return self._number(len(table[1]), start)
        if (name := self.name()) in self.scope:
            return self._number(self.scope[name], start)
        if self._listed_names is not None and name not in self._listed_names:
            if following == "(":
                self._refuse_call(self.place - 1)
            self.misread(f"{quoted(name)} is not among the variables", start)
        return {self.builder.named(name): 1}

    def applied(self, function: str, terms: list[Expression], position: int) -> Expression:
        if not terms or (len(terms) > 1 and function not in ("min", "max")):
            self.fail(f"{function} cannot take {len(terms)} terms", position)
        sign = -1 if function in ("min", "ceil") else 1
        terms = [add_to({}, term, sign) for term in terms] + [add_to({}, terms[0], -1)] * (function == "abs")
        return add_to(
            {},
            self.builder.floor(terms[0]) if function in ("floor", "ceil") else self.builder.maximum(terms),
            sign,
        )

    def _enclosed(self) -> Expression:
        self.take()
        form = self.item(is_enclosed=True)
        self.require(")")
        return form

    def _atom(self) -> Expression:
        if self.kind == "name":
            return self.variable()
        if self.kind == "number":
            _, text, start = self.take()
            self._check_size(3 * len(text), start)
            if (value := parse_number(text.replace("_", ""))) is None:
                self.fail("this exponent is too large", start, LimitError)
            return {0: value} if value else {}
        if self.tokens[self.place][1] == "(":
            return self.nested(self._enclosed)
        if self.kind in ("any", "all"):
            return self.truth()
        kind, _, start = self.accept("|(", *_FUNCTIONS) or self.expected("a number or a variable")
        if kind == "|(":
            form = self.nested(self.sum)
            self.require("|)", "'|'")
            return self.applied("abs", [form], start)
        terms, total = self.nested(self.arguments), Expression()
        for term in terms if kind == "sum" else ():
            self._add(total, term, 1, start)
        return total if kind == "sum" else self.applied(kind, terms, start)

    def _power(self) -> Expression:
        form = self._atom()
        if self.kind != "^":
            return form
        position, power = self.take()[2], self.nested(self.signed)
        if (base := constant(form)) is None or (exponent := constant(power)) is None:
            return self._raised(form, power, position)
        if exponent.denominator > 1 or (exponent < 0 and not base):
            self.fail("this power is no rational number", position)
        self._check_size(abs(int(exponent)) * max(bits(base) - 1, 1), position)
        value = Fraction(base) ** int(exponent)
        return add_to({}, {0: value.numerator if value.denominator == 1 else value})

    def _raised(self, base: Expression, exponent: Expression, position: int) -> Expression:
        self.fail("a power with a variable is not linear", position)

    def _multiplied(self, form: Expression, other: Expression, position: int) -> Expression:
        self.misread("a product of variables is not linear", position)

    def signed(self) -> Expression:
        sign = 1
        while self.kind == "+" or self.kind == "-":
            sign *= -1 if self.take()[0] == "-" else 1
        return self._power() if sign > 0 else add_to({}, self._power(), -1)

    def opens_modulus(self) -> bool:
        return self.kind == "(" and self.tokens[self.place + 1][0] == "mod"

    def _divided(self, form: Expression, operator: str, divisor: Number | None, position: int) -> Expression:
        if not divisor:
            self.fail("a division must be by a number other than 0", position)
        quotient = add_to({}, form, 1 / Fraction(divisor))
        quotient = quotient if operator == "/" else self.applied("floor", [quotient], position)
        return add_to(form, quotient, -divisor) if operator == "%" else quotient

    def _product(self) -> Expression:
        form = self.signed()
        while self.kind in _FACTORS and not self.opens_modulus():
            operator, _, position = self.tokens[self.place]
            if operator == "(" and self.tokens[self.place - 1][0] == "name" and any(form):
                self._refuse_call(self.place - 1)
            if operator in _OPERATORS:
                self.take()
            other = self.signed()
            if operator in ("/", "//", "%"):
                form = self._divided(form, operator, constant(other), position)
            elif any(form) and any(other):
                form = self._multiplied(form, other, position)
            else:
                form, factor = (form, other.get(0, 0)) if any(form) else (other, form.get(0, 0))
                form = {j: a * factor for j, a in form.items()} if factor else {}
            self._check_size(max(map(bits, form.values()), default=0), position)
        return form

    def _add(self, form: Expression, term: Expression, sign: int, position: int) -> None:
        add_to(form, term, sign)
        for j in term:
            if type(value := form.get(j, 0)) is not int:
                self._check_size(bits(value), position)

    def sum(self) -> Expression:
        form = self._product()
        while self.kind == "+" or self.kind == "-":
            kind, _, position = self.take()
            self._add(form, self._product(), -1 if kind == "-" else 1, position)
        return form

    def whole_term(self) -> Expression:
        while self.accept("\n"):
            pass
        form = self.item()
        while self.accept("\n"):
            pass
        return form if self.kind == "end" else self.expected("an operator")
