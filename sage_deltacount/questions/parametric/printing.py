"""Formulas and domains in text and in LaTeX."""

from collections.abc import Sequence
from fractions import Fraction
from math import gcd
from typing import NamedTuple

from sage.misc.latex import latex_variable_name
from sage.rings.integer import Integer

from ...system.rows import Row, primitive
from .expansion import Merged, Polynomial, floors_of, merged, size_of_expansion
from .family import Family, Lattice
from .terms import Term

_LONGEST_PERIOD, _MOST_WAVES, _MOST_FLOORS = 12, 12, 12
# Printing multiplies out only if that takes at most about this many products.
_MOST_WORK = 300_000


class Style(NamedTuple):
    """Templates for ``str.format``."""

    times: str
    power: str
    fraction: str
    group: str
    floor: str
    cycle: str
    wave: str
    at_least: str
    multiple: str
    words: str
    case: str
    infinity: str


TEXT = Style(
    times="*",
    power="{}^{}",
    fraction="{}/{}",
    group="({})",
    floor="floor({})",
    cycle="[{}][{} mod {}]",
    wave="W_{}({})",
    at_least="{} >= {}",
    multiple="{} = 0 mod {}",
    words="{}",
    case="{} if {}, else 0",
    infinity="+Infinity",
)
LATEX = Style(
    times=" ",
    power="{}^{{{}}}",
    fraction=r"\frac{{{}}}{{{}}}",
    group=r"\left({}\right)",
    floor=r"\left\lfloor {} \right\rfloor",
    cycle=r"\left[{}\right]_{{{} \bmod {}}}",
    wave=r"W_{{{}}}\left({}\right)",
    at_least=r"{} \geq {}",
    multiple=r"{} \equiv 0 \pmod{{{}}}",
    words=r"\text{{{}}}",
    case=r"\begin{{cases}} {} & {} \\ 0 & \text{{otherwise}} \end{{cases}}",
    infinity=r"+\infty",
)


def _added(parts: Sequence[str]) -> str:
    return " + ".join(parts).replace(" + -", " - ") or "0"


class Printer:
    def __init__(self, style: Style, names: Sequence[str]) -> None:
        self._style = style
        self._names = list(names if style is TEXT else map(latex_variable_name, names))

    def _grouped(self, text: str) -> str:
        return self._style.group.format(text) if " + " in text or " - " in text else text

    def _polynomial(self, polynomial: Polynomial, names: Sequence[str]) -> str:
        style, parts = self._style, []
        for exponents in sorted(polynomial, key=lambda exponents: (sum(exponents), exponents), reverse=True):
            value = polynomial[exponents]
            top, bottom = Integer(abs(value.numerator)), Integer(value.denominator)
            factors = [
                name if k == 1 else style.power.format(name, k) for name, k in zip(names, exponents) if k
            ]
            if abs(value) != 1 or not factors:
                factors.insert(0, str(top) if bottom == 1 else style.fraction.format(top, bottom))
            parts.append("-" * (value < 0) + style.times.join(factors))
        return _added(parts)

    def _form(self, form: Sequence[int], divisor: int = 1, names: Sequence[str] = ()) -> str:
        common, places = gcd(divisor, *form), range(1, len(form))
        terms = {tuple([int(i == j) for j in places]): Fraction(a, common) for i, a in enumerate(form) if a}
        text = self._polynomial(terms, [*self._names, *names])
        if divisor == common:
            return text
        return self._style.fraction.format(
            self._grouped(text) if self._style is TEXT else text, divisor // common
        )

    def _comparison(self, row: Row, template: str) -> str:
        larger = (0, *[max(a, 0) for a in row[1:]])
        if not any(larger):
            return template.format(self._form((row[0], *larger[1:])), self._form((0, *[-a for a in row[1:]])))
        return template.format(self._form(larger), self._form([a - b for a, b in zip(larger, row)]))

    def domain(self, inequalities: Sequence[Row], equations: Sequence[Row]) -> str:
        parts = [self._comparison(row, "{} = {}") for row in equations]
        parts += [self._comparison(row, self._style.at_least) for row in inequalities]
        return ", ".join(parts) or self._style.words.format("everywhere")

    def _waves(self, formula: Merged, lattice: Lattice) -> str:
        style, width, scale = self._style, len(lattice.coordinates), lattice.scale
        floors = [
            style.floor.format(self._form(lattice.in_parameters(form), divisor * scale))
            for form, divisor in formula.floors
        ]
        parts = []
        for form, polynomials in formula.waves[:_MOST_WAVES]:
            period = len(polynomials)
            row = [entry % (period * scale) for entry in lattice.in_parameters(form[:width])]
            residue = self._form((*row, *[scale * a for a in form[width:]]), scale, floors)
            texts = [self._polynomial(f, [*self._names, *floors]) for f in polynomials[:_LONGEST_PERIOD]]
            if period == 1:
                parts += texts
            elif period == 2:
                exponent = residue if style is LATEX or residue.isidentifier() else f"({residue})"
                sign = style.power.format("(-1)", exponent)
                parts.append(
                    texts[0][:-1] + sign
                    if texts[0] in ("1", "-1")
                    else self._grouped(texts[0]) + style.times + sign
                )
            elif period <= _LONGEST_PERIOD:
                parts.append(style.cycle.format(", ".join(texts), self._grouped(residue), period))
            else:
                parts.append(style.wave.format(period, residue))
        if (more := len(formula.waves) - _MOST_WAVES) > 0:
            parts.append(style.words.format(f"{more} more wave{'s' * (more > 1)}"))
        return _added(parts)

    def _sum(self, terms: Sequence[Term], family: Family) -> str:
        floors = len(floors_of(terms))
        variables = len(family.lattice.coordinates) - 1 + floors
        work = sum(
            len(table[0]) * (20 + size_of_expansion(variables, len(table) - 1))
            for term in terms
            for _, (table, _) in term.waves
        )
        if floors > _MOST_FLOORS or work > _MOST_WORK:
            summary = f"a quasi-polynomial of degree at most {family.dimension}, from {len(terms)} cones"
            return self._style.words.format(summary)
        return self._waves(merged(terms, family.lattice), family.lattice)

    def formula(self, terms: Sequence[Term], family: Family) -> str:
        style, lattice = self._style, family.lattice
        text = "0" if lattice.is_void else self._sum(terms, family)
        conditions = []
        for row in lattice.coordinates[1:]:
            *residues, modulus = primitive((*[a % lattice.scale for a in row], lattice.scale))
            conditions += [style.multiple.format(self._form(residues), modulus)] * (modulus > 1)
        if text == "0":
            return text
        if family.unbounded:
            conditions += [style.at_least.format(text, 1)] * (not text.isdigit())
            text = style.infinity
        return style.case.format(text, ", ".join(dict.fromkeys(conditions))) if conditions else text
