"""
Terms in text, such as ``2x + floor(y/3)``. They are parsed, never evaluated.

    sum     = product (("+" | "-") product)*
    product = signed (("*" | "/" | "//" | "%" | nothing) signed)*
    signed  = ("+" | "-")* power
    power   = (number | name | "(" sum ")" | "|" sum "|" | function list) ["^" signed]
    list    = "(" sum loops ("," sum loops)* ")"
"""

import re
from collections.abc import Collection
from fractions import Fraction

from ..limits import LimitError
from ..model.building import Builder, Expression
from ..system.polynomials import add_to
from ..system.validation import Number
from .loops import LoopParser, constant
from .text import parse_number, quoted
from .tokens import OPENING, Token, plain_name

MOST_BITS = 100_000
_FUNCTIONS = ("abs", "min", "max", "sum", "floor", "ceil")
_OPERATORS = frozenset(("*", "/", "//", "%"))
_FACTORS = _OPERATORS.union(("name",), OPENING, _FUNCTIONS)
_SUBSCRIPT = re.compile(r"(?<=[\[,])(?:[^\[\](),]|\([^\[\]]*?\))+")


def bits(value: Number) -> int:
    return max(value.numerator.bit_length(), value.denominator.bit_length())


class TermParser(LoopParser):
    """A reader of terms. If the variables are ``listed``, any other is refused."""

    def __init__(
        self, text: str, names: Collection[str], listed: Collection[str] | None, builder: Builder
    ) -> None:
        super().__init__(text, names)
        self.builder, self._listed_names = builder, listed
        self._subscripts: dict[int, list[Token]] = {}

    def _check_size(self, size: int, position: int) -> None:
        if size > MOST_BITS:
            self.fail(
                f"a number has over {MOST_BITS} bits, the limit in text; give rows to from_system",
                position,
                LimitError,
            )

    def arguments(self) -> list[Expression]:
        self.require("(")
        terms = self.repeated(self.sum, ",")
        while self.accept(","):
            terms += self.repeated(self.sum, ",")
        self.require(")")
        return terms

    def _subscript(self, match: re.Match[str], offset: int) -> str:
        """A subscript without an index and without arithmetic is a part of the name, as in ``x[a]``."""
        if not any(word in self.scope for word in re.findall(r"[^\W\d]\w*", match[0])) and not re.search(
            "[+*/%^(]", match[0]
        ):
            return match[0]
        start, tokens, place = offset + match.start(), self.tokens, self.place
        self.tokens = self._subscripts.get(start) or self._subscripts.setdefault(
            start, self.scan(start, offset + match.end())
        )
        self.go_to(0)
        value = self.integer(lambda: self.nested(self.sum), "a subscript")
        if self.kind != "end":
            self.expected("']'")
        self._check_size(value.bit_length() * 100, start)
        self.tokens = tokens
        self.go_to(place)
        return str(value)

    def name(self) -> str:
        _, text, start = self.require("name", "a name")
        stem, bracket, _ = text.partition("[")
        if not stem.rstrip("'").isidentifier():
            self.fail(f"{quoted(text)} is no name of a variable", start)
        name = (
            plain_name(_SUBSCRIPT.sub(lambda match: self._subscript(match, start), text)) if bracket else text
        )
        if bracket and re.search("[+*/%^()]", name):
            self.fail("the parentheses of this subscript do not match", start)
        return name

    def variable(self) -> Expression:
        start, name = self.position, self.name()
        if name in self.scope:
            return dict(self.scope[name])
        if self._listed_names is not None and name not in self._listed_names:
            self.fail(f"{quoted(name)} is not among the variables", start)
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
        form = self.sum()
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
        if self.kind == "(":
            return self.nested(self._enclosed)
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
        self.fail("a product of variables is not linear", position)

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
                self.fail("a function is not linear; write an index as x[1], and a product with *")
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
        form = self.sum()
        while self.accept("\n"):
            pass
        return form if self.kind == "end" else self.expected("an operator")
