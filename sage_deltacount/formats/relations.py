"""
Linear relations in text, such as ``0 <= 2x < y + 1/2``. They are parsed, never evaluated.

    constraint = sum (relation sum)+ [mod power | "(" mod power ")"]
    sum        = product (("+" | "-") product)*
    product    = signed (("*" | "/" | nothing after a number) signed)*
    signed     = ("+" | "-")* power
    power      = (number | name | "(" sum ")") ["^" signed]
"""

import re
from collections.abc import Collection, Iterator
from fractions import Fraction
from typing import NamedTuple, NoReturn

from ..limits import LimitError
from ..system.polynomials import Polynomial, times
from ..system.validation import Number
from .text import parse_number, quoted

# The coefficient of each name. The constant has the empty name.
Form = dict[str, Number]

_DEEPEST_NESTING, _MOST_BITS, _LONGEST_SHOWN = 50, 100_000, 70
_NAME = r"[^\W\d]\w*(?:\[[\w ,-]*\])*"
_TOKEN = re.compile(
    rf"(?P<number>[0-9]+\.?[0-9]*|\.[0-9]+)|(?P<name>{_NAME})|(?P<sign>[<>=!]=|<>|\*\*|\|\||\r\n?|\n|\S)"
)
_LIKE_A_LIST = re.compile(rf"([^;,\n<>=≤≥]+[<>≤≥]=? *)({_NAME}) *, *({_NAME})( *[<>≤≥][^;,\n]*)")
_EXPONENT = re.compile(r"([eE])([+-]?)[0-9]+(\s*[\w*(\[.])?")
_SYNONYMS = {
    **{"==": "=", "≤": "<=", "⩽": "<=", "≥": ">=", "⩾": ">=", "≠": "!=", "<>": "!=", "||": "or", "**": "^"},
    **{"\N{MINUS SIGN}": "-", "·": "*", "\N{MULTIPLICATION SIGN}": "*", "\r": "\n", "\r\n": "\n"},
}
_WORDS = ("and", "or", "not", "mod")
_RELATIONS = ("<=", ">=", "<", ">", "=", "≡")
_ENDS = (";", ",", "and", "\n", "end")
_CONGRUENCE = "write a congruence as x = 1 mod 3"
_REFUSALS = {
    "!=": "!= gives no polyhedron; count with < and with >, and add",
    "or": "'or' gives no polyhedron; count the cases one by one",
    "not": "'not' gives no polyhedron; turn the relation round",
    "|": "an absolute value is not linear; write -5 <= x <= 5",
    "%": f"% is not linear; {_CONGRUENCE}",
    "mod": f"mod must follow an equation; {_CONGRUENCE}",
}


class Relation(NamedTuple):
    """``form >= 0``, ``> 0`` or ``= 0``: the last modulo the modulus, if that is not 0."""

    form: Form
    kind: str
    modulus: int = 0


class _Token(NamedTuple):
    kind: str  # "number", "name", "end", or the sign or word itself
    text: str
    start: int


def plain_name(text: str) -> str:
    return text.replace(" ", "")


def names_in(text: str) -> list[str]:
    """Return what may be names, but for those that follow a number: they may be exponents."""
    return [plain_name(name) for name in re.findall(rf"(?<![\w.]){_NAME}", text)]


def _is_constant(form: Form) -> bool:
    return len(form) == 1


def _add_to(form: Form, other: Form, sign: int) -> Form:
    for name, value in other.items():
        form[name] = form.get(name, 0) + sign * value
    return form


def _bits(value: Number) -> int:
    return max(value.numerator.bit_length(), value.denominator.bit_length())


class Parser:
    """``names`` tell ``2e1`` from 20. If they are ``complete``, any other name is refused."""

    def __init__(self, text: str, names: Collection[str], complete: bool) -> None:
        self._text, self._names, self._complete = text, names, complete
        self._tokens = self._scan()
        self._next = self._last = _Token("\n", "", 0)
        self._start = self._depth = self._unclosed = 0
        self.doubt: re.Match[str] | None = None

    def _scan(self) -> Iterator[_Token]:
        position = 0
        while match := _TOKEN.search(self._text, position):
            text, start = match[0], match.start()
            if match.lastgroup == "number":
                text += self._exponent(match.end())
                yield _Token("number", text, start)
            elif match.lastgroup == "name" and text.lower() not in _WORDS:
                yield _Token("name", plain_name(text), start)
            else:
                yield _Token(_SYNONYMS.get(text, text.lower()), text, start)
            position = start + len(text)
        while True:
            yield _Token("end", "", len(self._text.rstrip()))

    def _exponent(self, position: int) -> str:
        """Return the ``e6`` of ``1e6``, unless that is a variable."""
        if not (match := _EXPONENT.match(self._text, position)):
            return ""
        exponent = match[0].removesuffix(match[3] or "")
        if (match[1] if match[2] else exponent) not in self._names:
            return "" if match[3] and match[3][0] not in "*( " else exponent
        if match[2] and (match[3] or " ")[0].isspace():
            self._fail(f"{match[1]} is a variable here, so write * before it, or 10^n", position)
        return ""

    def _fail(
        self, cause: str, position: int | None = None, error: type[ValueError] = ValueError
    ) -> NoReturn:
        position = self._next.start if position is None else position
        line_start = max(self._text.rfind(end, 0, position) for end in "\r\n") + 1
        start = min(max(self._start, line_start), position)
        first = max(start, position - _LONGEST_SHOWN)
        shown = self._text[first:position] + re.split(r"[;\r\n]", self._text[position:][:_LONGEST_SHOWN])[0]
        dots = "..." * (first > start)
        line = dots + "".join([letter if letter.isprintable() else " " for letter in shown]).rstrip()
        caret = " " * (len(dots) + position - first) + "^"
        raise error(f"{cause}, at position {position - start + 1} of the constraint\n  {line}\n  {caret}")

    def _expected(self, what: str) -> NoReturn:
        found = "nothing" if self._next.kind in ("end", "\n") else quoted(self._next.text)
        self._fail(_REFUSALS.get(self._next.kind, f"expected {what}, but found {found}"))

    def _take(self) -> _Token:
        self._last, self._next = self._next, next(self._tokens)
        self._unclosed += (self._last.kind == "(") - (self._last.kind == ")")
        # A line goes on within parentheses, and after an operator.
        while self._next.kind == "\n" and (self._unclosed or self._last.kind in (*"+-*/", *_RELATIONS)):
            self._next = next(self._tokens)
        return self._last

    def _accept(self, *kinds: str) -> _Token | None:
        return self._take() if self._next.kind in kinds else None

    def _check_size(self, bits: int, position: int) -> None:
        if bits > _MOST_BITS:
            cause = f"a number has over {_MOST_BITS} bits, the limit in text; give rows to from_system"
            self._fail(cause, position, LimitError)

    def _nest(self) -> None:
        self._depth += 1
        if self._depth > _DEEPEST_NESTING:
            self._fail(f"the nesting is deeper than the limit of {_DEEPEST_NESTING}", error=LimitError)

    def _atom(self) -> Form:
        if token := self._accept("number"):
            self._check_size(3 * len(token.text), token.start)
            if (value := parse_number(token.text)) is None:
                self._fail("this exponent is too large", token.start, LimitError)
            return {"": value}
        if token := self._accept("name"):
            if not token.text.partition("[")[0].isidentifier():
                self._fail(f"{quoted(token.text)} is no name of a variable", token.start)
            if self._complete and token.text not in self._names:
                self._fail(f"{quoted(token.text)} is not among the variables", token.start)
            return {"": 0, token.text: 1}
        if self._next.kind != "(":
            self._expected("a number or a variable")
        self._nest()
        self._take()
        form = self._sum()
        self._depth -= 1
        return form if self._accept(")") else self._expected("')'")

    def _power(self) -> Form:
        base = self._atom()
        if not (token := self._accept("^")):
            return base
        self._nest()
        exponent = self._signed()
        self._depth -= 1
        if not (_is_constant(base) and _is_constant(exponent)):
            return self._raised(base, exponent, token.start)
        if exponent[""].denominator > 1 or (exponent[""] < 0 and not base[""]):
            self._fail("this power is no rational number", token.start)
        self._check_size(abs(int(exponent[""])) * max(_bits(base[""]) - 1, 1), token.start)
        return {"": Fraction(base[""]) ** int(exponent[""])}

    def _raised(self, base: Form, exponent: Form, position: int) -> Form:
        self._fail("a power with a variable is not linear", position)

    def _multiplied(self, form: Form, other: Form, position: int) -> Form:
        self._fail("a product of variables is not linear", position)

    def _signed(self) -> Form:
        sign = 1
        while token := self._accept("+", "-"):
            sign *= -1 if token.kind == "-" else 1
        return self._power() if sign > 0 else _add_to({}, self._power(), -1)

    def _opens_modulus(self) -> bool:
        return bool(re.compile(r"\(\s*mod\b", re.IGNORECASE).match(self._text, self._next.start))

    def _product(self) -> Form:
        form = self._signed()
        while self._next.kind in ("*", "/", "name", "(") and not self._opens_modulus():
            position = self._next.start
            if self._next.kind == "(" and self._last.kind == "name":
                self._fail("a function is not linear; write an index as x[1], and a product with *")
            operator, other = self._accept("*", "/"), self._signed()
            if operator and operator.kind == "/":
                if not (_is_constant(other) and other[""]):
                    self._fail("a division must be by a number other than 0", position)
                other = {"": 1 / Fraction(other[""])}
            elif not _is_constant(other):
                form, other = other, form
            if not _is_constant(other):
                form = self._multiplied(form, other, position)
                continue
            form = {name: value * other[""] for name, value in form.items()}
            self._check_size(max(map(_bits, form.values())), position)
        return form

    def _sum(self) -> Form:
        form = self._product()
        while token := self._accept("+", "-"):
            term = self._product()
            _add_to(form, term, -1 if token.kind == "-" else 1)
            self._check_size(max(_bits(form[name]) for name in term), token.start)
        return form

    def _modulus(self) -> int:
        is_enclosed = self._opens_modulus() and self._take()
        if not self._accept("mod"):
            return 0
        position, modulus = self._next.start, self._signed()
        if not _is_constant(modulus) or modulus[""].denominator > 1 or modulus[""] <= 0:
            self._fail("a modulus must be a positive integer", position)
        if is_enclosed and not self._accept(")"):
            self._expected("')'")
        return int(modulus[""])

    def _constraint(self) -> Iterator[Relation]:
        sides, signs = [self._sum()], []
        while token := self._accept(*_RELATIONS):
            signs.append(token)
            sides.append(self._sum())
        if not signs:
            self._expected(
                "a relation such as <=" + " (a comma ends a constraint)" * (self._next.kind == ",")
            )
        modulus = self._modulus()
        if self._next.kind not in _ENDS:
            self._expected("an operator or the end of the constraint")
        for left, sign, right in zip(sides, signs, sides[1:]):
            if sign.kind not in ("=", "≡") if modulus else sign.kind == "≡":
                self._fail(_REFUSALS["mod"] if modulus else f"≡ needs a modulus; {_CONGRUENCE}", sign.start)
            larger, smaller = (right, left) if "<" in sign.kind else (left, right)
            kind = sign.kind.replace("<", ">").replace("≡", "=")
            yield Relation(_add_to(dict(larger), smaller, -1), kind, modulus)

    def relations(self) -> Iterator[Relation]:
        while self._next.kind != "end":
            if not self._accept(*_ENDS):
                self._start = self._next.start
                self.doubt = self.doubt or _LIKE_A_LIST.match(self._text, self._start)
                yield from self._constraint()


class _PolynomialParser(Parser):
    """The key of a product has its names, parted by stars."""

    def _multiplied(self, form: Form, other: Form, position: int) -> Form:
        return {"": 0} | {"*".join(m): value for m, value in times(_as_terms(form), _as_terms(other)).items()}

    def _raised(self, base: Form, exponent: Form, position: int) -> Form:
        if not _is_constant(exponent) or exponent[""].denominator > 1 or not 0 <= exponent[""] <= 10_000:
            self._fail("this power is no polynomial", position)
        power: Form = {"": 1}
        for _ in range(int(exponent[""])):
            power = self._multiplied(power, base, position)
        return power


def _as_terms(form: Form) -> Polynomial:
    return {tuple(name.split("*")) if name else (): value for name, value in form.items() if value}


def parse_polynomial(text: str, names: Collection[str]) -> Polynomial:
    parser = _PolynomialParser(text, names, True)
    parser._take()
    form = parser._sum()
    return _as_terms(form) if parser._next.kind == "end" else parser._expected("an operator")
