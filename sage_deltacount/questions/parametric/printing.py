"""Polynomials in symbols, and domains, as text of several languages."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import groupby, zip_longest
from typing import NamedTuple

from ..._host import digits
from ...system.polynomials import Affine, Polynomial, add_to, of_affine
from ...system.rows import Row, negated
from .domains import Domain, restricted
from .symbols import Bracket, Cycle, Items, Quotient, Symbols


class Style(NamedTuple):
    """Templates for ``str.format``. The defaults are those of plain text."""

    times: str = "*"
    scaled: str = "*"  # after an integer
    power: str = "{}^{}"
    fraction: str = "{}/{}"
    group: str = "({})"
    floor: str = "floor({}/{})"
    cycle: str = "[{}][{} mod {}]"
    sign: str = "(-1)^{}"
    residue: str = "{} mod {}"
    at_most: str = " <= "
    at_least: str = " >= "
    less: str = " < "
    more: str = " > "
    equal: str = " = "
    both: str = ", "
    either: str = " or "
    everywhere: str = "everywhere"
    nowhere: str = "no integer point"
    infinity: str = "+Infinity"
    case: str = "{} if {}, else 0"


LANGUAGES = ("python", "isl", "latex")
TEXT = Style()
ISL = Style(
    scaled="",
    at_most="<=",
    at_least=">=",
    less="<",
    more=">",
    equal="=",
    both=" and ",
    everywhere="true",
    infinity="infty",
)
PYTHON = Style(
    power="{}**{}",
    floor="({} // {})",
    cycle="({})[{} % {}]",
    sign="",
    residue="{} % {}",
    equal=" == ",
    both=" and ",
    everywhere="True",
    infinity="inf",
)
LATEX = Style(
    times=" ",
    scaled=" ",
    power="{}^{{{}}}",
    fraction=r"\frac{{{}}}{{{}}}",
    group=r"\left({}\right)",
    floor=r"\left\lfloor \frac{{{}}}{{{}}} \right\rfloor",
    cycle=r"\left[{}\right]_{{{} \bmod {}}}",
    sign="(-1)^{{{}}}",
    residue=r"{} \bmod {}",
    at_most=r" \leq ",
    at_least=r" \geq ",
    either=r" \text{ or } ",
    everywhere=r"\text{everywhere}",
    nowhere=r"\text{no integer point}",
    infinity=r"+\infty",
    case=r"\begin{{cases}} {} & {} \\ 0 & \text{{otherwise}} \end{{cases}}",
)

# Python neither prints nor reads longer decimals, and its compiler nests a sum as deep as it is long.
_LONG_BITS, _LONGEST_SUM = 10_000, 200
_SCREEN = 2000
_IN_LATEX = {sign: f"\\{sign}" for sign in "_%#${} "} | {
    "\\": r"\backslash{}",
    "^": r"\wedge{}",
    "~": r"\sim{}",
    "&": r"\&",
}


def cut_short(text: str, whole: str) -> str:
    """Return at most a screen of the text, and then what gives it all."""
    if len(text) <= _SCREEN:
        return text
    return f"{text[:_SCREEN].rpartition(' ')[0]} ... ({len(text)} characters in all; {whole} gives them)"


def ring_names(names: Sequence[str], letter: str) -> list[str]:
    """Return names that Sage's polynomial rings take."""
    plain = [re.sub(r"\W+", "_", name).strip("_") for name in names]
    is_valid = len(set(plain)) == len(plain) and all(name[:1].isalpha() for name in plain)
    return plain if is_valid else [f"{letter}{j}" for j in range(len(names))]


def _spelled_out(name: str) -> str:
    return r"\mathtt{" + "".join([_IN_LATEX.get(letter, letter) for letter in name]) + "}"


def _latex_name(name: str) -> str:
    from sage.misc.latex import latex_variable_name

    match = re.fullmatch(r"([^\W\d_]+(?:[0-9]*|_[^\W_]+))('*)((?:\[[^\W_]*(?:[,-]+[^\W_]+)*])*)", name)
    if not match:
        return _spelled_out(name)
    text = str(latex_variable_name(match[1])) if match[1].isascii() else match[1]
    text = f"{{{text}}}{match[2]}" if match[2] else text
    return f"{{{text}}}_{{{match[3][1:-1].replace('][', ',')}}}" if match[3] else text


def latex_names(names: Sequence[str]) -> list[str]:
    """Return the names in LaTeX: as Sage writes them, but spelled out if it cannot or two look alike."""
    texts = list(map(_latex_name, names))
    looks = [re.sub("[{}]", "", text) for text in texts]
    uses = Counter(looks)
    return [text if uses[look] == 1 else _spelled_out(name) for name, text, look in zip(names, texts, looks)]


def axis_labels(names: Sequence[str]) -> list[str]:
    return ["$" + text.replace(r"\&", "&") + "$" for text in latex_names(names)]  # as Matplotlib wants it


class Printer:
    def __init__(self, style: Style, symbols: Symbols, names: Sequence[str]) -> None:
        self.style, self._symbols = style, symbols
        self._texts = dict(enumerate(latex_names(names) if style is LATEX else names, 1))

    def number(self, n: int) -> str:
        return hex(n) if self.style is PYTHON and n.bit_length() >= _LONG_BITS else digits(n)

    def _operand(self, form: Affine) -> str:
        text = self.form(form)
        return text if len(form) == 1 and 1 in form.values() else self.style.group.format(text)

    def _symbol(self, key: int) -> str:
        if key not in self._texts:
            self._texts[key] = self._definition(self._symbols.definitions[key])
        return self._texts[key]

    def _definition(self, definition: Quotient | Cycle | Bracket) -> str:
        style = self.style
        if isinstance(definition, Bracket):
            return style.group.format(self.polynomial(dict(definition.terms)))
        form = dict(definition.form)
        if isinstance(definition, Quotient):
            return style.floor.format(
                (self.form if style is LATEX or len(form) == 1 else self._operand)(form),
                self.number(definition.divisor),
            )
        if style is ISL:
            return style.group.format(self.polynomial(self._symbols.cycle_by_floors(definition)))
        if definition.values == (1, -1) and style.sign:
            return style.sign.format(self._operand(form))
        return style.cycle.format(
            ", ".join(map(self.number, definition.values)), self._operand(form), len(definition.values)
        )

    def _power(self, key: int, exponent: int) -> str:
        text = self._symbol(key)
        if exponent == 1:
            return text
        is_closed = not isinstance(self._symbols.definitions.get(key), Cycle)
        return self.style.power.format(text if is_closed else self.style.group.format(text), exponent)

    def _sum(self, polynomial: Polynomial, monomials: Iterable[tuple[int, ...]]) -> str:
        style, parts = self.style, []
        for monomial in monomials:
            top, bottom = polynomial[monomial].numerator, polynomial[monomial].denominator
            if len(monomial) == 1:
                text = self._symbol(monomial[0])
            else:
                text = style.times.join([self._power(key, len(list(run))) for key, run in groupby(monomial)])
            if bottom > 1:
                fraction = style.fraction.format(self.number(abs(top)), self.number(bottom))
                text = fraction + (text and style.times + text)
            elif not text or abs(top) != 1:
                glue = style.scaled if monomial and monomial[0] <= self._symbols.parameters else style.times
                text = self.number(abs(top)) + (text and glue + text)
            parts.append((" - " if top < 0 else " + ") + text)
        if style is PYTHON and len(parts) > _LONGEST_SUM:
            return f"sum(({','.join(parts).lstrip()}))"
        text = "".join(parts)
        return "-" * text.startswith(" - ") + text[3:] or "0"

    def polynomial(self, polynomial: Polynomial) -> str:
        """Print the terms by degree, and those with tables last."""

        def place(monomial: tuple[int, ...]) -> tuple[object, ...]:
            cycles = [d for key in monomial if isinstance(d := self._symbols.definitions.get(key), Cycle)]
            return [len(cycle.values) for cycle in cycles], -len(monomial), monomial

        monomials = sorted(polynomial, key=place) if len(polynomial) > 1 else list(polynomial)
        if len(monomials) > 1 and len(monomials[0]) == 1 and polynomial[monomials[0]] < 0:
            monomials.sort(key=lambda monomial: polynomial[monomial] < 0)
        return self._sum(polynomial, monomials)

    def form(self, form: Affine) -> str:
        """Print a positive term first, if there is one."""
        if len(form) <= 1 and not any(form):
            return self.number(form.get(0, 0))
        if len(form) == 1 and 1 in form.values():
            return self._symbol(*form)
        keys = sorted(form, key=lambda key: (not key, key))
        if keys and form[keys[0]] < 0:
            keys.sort(key=lambda key: form[key] < 0)
        return self._sum(of_affine(form), [(key,) if key else () for key in keys])

    def _chain(self, subject: str, lower: Affine | None, upper: Affine | None) -> str:
        """Print ``x > y`` for ``x >= y + 1``."""
        style, sides = self.style, []
        for bound, step in ((lower, 1), (upper, -1)):
            is_strict = bound is not None and len(bound) > 1 and bound.get(0) == step
            bound = add_to(dict(bound), {0: -step}) if bound and is_strict else bound
            sides.append((None if bound is None else self.form(bound), is_strict))
        (low, is_above), (high, is_below) = sides
        if high is None:
            return f"{subject}{style.more if is_above else style.at_least}{low}"
        start = "" if low is None else f"{low}{style.less if is_above else style.at_most}"
        return f"{start}{subject}{style.less if is_below else style.at_most}{high}"

    def _on_residue(self, symbol: int, first: int, last: int) -> str:
        """The floor's remainder lies from first to last."""
        items, divisor = self._symbols.quotient(symbol)
        form = dict(items)
        start = (first - form.get(0, 0)) % divisor
        if start + last - first < divisor:
            first, last, form = start, start + last - first, {key: a for key, a in items if key}
        subject = self.style.residue.format(self._operand(form), self.number(divisor))
        if first == last:
            return subject + self.style.equal + self.number(first)
        return self._chain(subject, {0: first} if first else None, {0: last} if last < divisor - 1 else None)

    def domain(self, domain: Domain) -> str:
        """A bound is on the terms with the sign of its last symbol. Those on the same terms form chains."""
        parts, chains = [], dict[Items, tuple[list[Affine], list[Affine]]]()
        for normal, (low, high) in sorted(domain.items(), key=lambda item: item[0][::-1]):
            if normal in self._symbols.remainders:
                least, most, symbol = self._symbols.remainders[normal]
                ends = 0 if high is None else most - high, most - (least if low is None else low)
                parts.append(self._on_residue(symbol, *ends))
                continue
            subject = tuple([item for item in normal if item[1] > 0])
            others = {key: -a for key, a in normal if a < 0}
            if low is not None and low == high:
                parts.append(
                    self.form(dict(subject)) + self.style.equal + self.form(add_to(others, {0: low}))
                )
                continue
            for side, end in zip(chains.setdefault(subject, ([], [])), (low, high)):
                side += [] if end is None else [add_to(dict(others), {0: end})]
        for subject, (lower, upper) in chains.items():  # m >= 1 and n >= m make 1 <= m <= n
            below = (
                tuple([item for item in lower[0].items() if item[0]]) if len(lower) == 1 and not upper else ()
            )
            if below in chains and below != subject and len(chains[below][0]) > len(chains[below][1]):
                chains[below][1].append(add_to(dict(subject), {0: lower.pop().get(0, 0)}, -1))
        ranges = [
            self._chain(self.form(dict(subject)), *pair)
            for subject, sides in chains.items()
            for pair in zip_longest(*sides)
        ]
        return self.style.both.join(dict.fromkeys(ranges + parts)) or self.style.everywhere


def domain_text(
    style: Style, names: Sequence[str], inequalities: Iterable[Row], equations: Iterable[Row]
) -> str:
    """Return the condition on the integer points of a polyhedron of parameters."""
    symbols = Symbols(len(names))
    rows = [*inequalities, *[row for equation in equations for row in (equation, negated(equation))]]
    domain = restricted(symbols, {}, [{key: a for key, a in enumerate(row) if a} for row in rows])
    return style.nowhere if domain is None else Printer(style, symbols, names).domain(domain)
