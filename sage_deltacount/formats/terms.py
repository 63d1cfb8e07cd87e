"""
Terms in text, such as ``2x + floor(y/3)``. They are parsed, never evaluated. A loop reads its body again.

    sum     = product (("+" | "-") product)*
    product = signed (("*" | "/" | "//" | "%" | nothing) signed)*
    signed  = ("+" | "-")* power
    power   = (number | name | "(" sum ")" | "|" sum "|" | function list) ["^" signed]
    list    = "(" sum loops ("," sum loops)* ")"
    loops   = ("for" name "in" sum ".." sum)*
"""

import re
from collections.abc import Callable, Collection
from fractions import Fraction
from typing import Any, TypeVar

from ..limits import ROWS, LimitError
from ..model.building import Builder, Expression
from ..system.polynomials import add_to
from ..system.validation import Number
from .text import parse_number, quoted
from .tokens import CLOSING, OPENING, Cursor, Token, plain_name

T = TypeVar("T")

DEEPEST_NESTING, MOST_BITS = 50, 100_000
_FUNCTIONS = ("abs", "min", "max", "sum", "floor", "ceil")
_OPERATORS = frozenset(("*", "/", "//", "%"))
_FACTORS = _OPERATORS.union(("name",), OPENING, _FUNCTIONS)
_SUBSCRIPT = re.compile(r"(?<=[\[,])(?:[^\[\](),]|\([^\[\]]*?\))+")


def bits(value: Number) -> int:
    return max(value.numerator.bit_length(), value.denominator.bit_length())


def constant(form: Expression) -> Number | None:
    return None if any(form) else form.get(0, 0)


class TermParser(Cursor):
    """
    A reader of terms. If the variables are ``listed``, any other is refused.

    ``scope`` has the indices and the bound variables. ``indices`` has those of all loops so far, each with
    whether some loop repeats variables without using it.
    """

    def __init__(
        self, text: str, names: Collection[str], listed: Collection[str] | None, builder: Builder
    ) -> None:
        super().__init__(text, names)
        self.builder, self.scope, self._listed_names = builder, dict[str, Expression](), listed
        self.indices: dict[str, bool] = {}
        self._depth, self._repetitions, self._has_loops = 0, 1, "for" in text.lower()
        self._checked_loops: set[int] = set()
        self._subscripts: dict[int, list[Token]] = {}

    def _check_size(self, size: int, position: int) -> None:
        if size > MOST_BITS:
            self.fail(
                f"a number has over {MOST_BITS} bits, the limit in text; give rows to from_system",
                position,
                LimitError,
            )

    def nested(self, read: Callable[[], T]) -> T:
        self._depth += 1
        if self._depth > DEEPEST_NESTING:
            self.fail(f"the nesting is deeper than the limit of {DEEPEST_NESTING}", error=LimitError)
        result = read()
        self._depth -= 1
        return result

    def integer(self, read: Callable[[], Expression], what: str) -> int:
        position, value = self.position, constant(read())
        if value is None or value.denominator > 1:
            self.fail(f"{what} must be an integer", position)
        return int(value)

    def _first_loop(self, ends: Collection[str]) -> int | None:
        depth = 0
        for place in range(self.place, len(self.tokens)) if self._has_loops else ():
            kind = self.tokens[place][0]
            depth += (kind in OPENING or kind == "exists") - (kind in CLOSING or kind == ":")
            if depth < 0 or (not depth and kind not in CLOSING and (kind in ends or kind == "for")):
                return place if kind == "for" else None
        return None

    def repeated(self, read: Callable[[], T], ends: Collection[str]) -> list[T]:
        """Read an item once for each pass of the loops that follow it."""
        if (loop := self._first_loop(ends)) is None:
            return [read()]
        body, outer, repetitions, items = self.place, self.scope, self._repetitions, list[T]()
        scopes, indices = [outer], []
        self.go_to(loop)
        while self.kind == "for" and scopes:
            header, ranges, size = self.place, [], 0
            for self.scope in scopes:
                self.go_to(header + 1)
                index = self.require("name", "an index")[1]
                self.take()
                low = self.integer(self.sum, "the start of a range")
                self.require("..")
                ranges.append(range(low, self.integer(self.sum, "the end of a range") + 1))
                if (size := size + max(ranges[-1].stop - low, 0)) * repetitions > ROWS.value():
                    self.go_to(header)
                    self.located(ROWS.check, "the passes of the loops are at least", size * repetitions)
            indices.append(index)
            scopes = [
                {**scope, index: {0: i} if i else {}} for scope, values in zip(scopes, ranges) for i in values
            ]
        while not scopes and self.kind not in (*ends, *CLOSING, "end"):
            self._skip()
        after, self._repetitions = self.place, repetitions * len(scopes)
        if len(scopes) > 1 and body not in self._checked_loops:
            self._note_unused(indices, body, loop)
        for self.scope in scopes:
            self.go_to(body)
            items.append(read())
            if self.place != loop:
                self.expected("an operator or 'for'")
        self.scope, self._repetitions = outer, repetitions
        self.go_to(after)
        return items

    def _note_unused(self, indices: list[str], body: int, loop: int) -> None:
        self._checked_loops.add(body)
        names = [text for kind, text, _ in self.tokens[body : self.place] if kind == "name"]
        words = re.findall(r"\w+", " ".join(names))
        repeats = any(
            kind == "name" and text not in (*self.scope, *indices) for kind, text, _ in self.tokens[body:loop]
        )
        for index in indices:
            self.indices[index] = self.indices.get(index, False) or (repeats and words.count(index) == 1)

    def _skip(self) -> None:
        """Pass a token of loops that an empty range leaves unread, or a group in parentheses."""
        depth = int(self.take()[0] in OPENING)
        while depth and self.kind != "end":
            depth += (self.kind in OPENING) - (self.take()[0] in CLOSING)

    def located(self, call: Callable[..., T], *arguments: Any) -> T:
        """Give a limit's error the place."""
        try:
            return call(*arguments)
        except LimitError as error:
            self.fail(str(error), error=LimitError)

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
