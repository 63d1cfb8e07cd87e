"""A function's cases as a whole text: for a person, or for Python, isl or LaTeX."""

import keyword
import re
import unicodedata
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cached_property
from math import inf, lcm, prod
from typing import Any

from ...system.polynomials import Polynomial, add_to, of_affine
from .cases import Case
from .domains import bounds
from .normal_form import Stretch, normal_form
from .printing import ISL, LANGUAGES, LATEX, PYTHON, TEXT, Printer, Style
from .short_floors import by_floors
from .symbols import Bracket, Cycle, Symbols

# Floors as they were found depend on how the set was stated, so they must be clearly shorter.
_AGAINST_THE_FOUND, _BETWEEN_CASES = 1.25, 6
_USED_IN_PYTHON = frozenset([*keyword.kwlist, "Fraction", "inf", "sum", "__debug__"])
# isl reads these in any case.
_USED_IN_ISL = frozenset(
    "and ceil ceild exists false floor floord implies infinity infty max min mod nan not or rat true".split()  # noqa: SIM905
)


def checked_language(language: Any) -> str:
    if language not in LANGUAGES:
        raise ValueError(f"unknown language {language!r}; choose from {', '.join(LANGUAGES)}")
    return language


def plain_names(names: Sequence[str], used: Collection[str] = (), letters: str = r"\w") -> list[str]:
    """Return different identifiers, which are the names wherever these will do."""
    found: list[str] = []
    for name in names:
        plain = name
        if not (name.isascii() and name.isidentifier()):
            plain = re.sub(
                f"[^{letters}]+", "_", unicodedata.normalize("NFKC", name).replace("-", "m")
            ).rstrip("_")
            plain = plain if plain[:1].isalpha() else f"p{plain}"
        while plain in used or plain.lower() in used or plain in found or (plain != name and plain in names):
            plain += "_"
        found.append(plain)
    return found


@dataclass(frozen=True)
class Cases:
    """A function that is 0 outside its cases. If it ``is_integral``, all its values are integers."""

    symbols: Symbols
    names: Sequence[str]
    cases: list[Case]
    is_integral: bool = True

    @cached_property
    def stretches(self) -> list[Stretch] | None:
        return normal_form(self.symbols, self.cases) if self.symbols.parameters == 1 else None

    @cached_property
    def _spellings(self) -> list[list[tuple[float, list[Case]]]]:
        """For each part of the function, equal cases with a factor on their length."""
        if self.stretches is not None:
            return [
                [(1.0, cases) for cases in stretch.spellings()]
                + [(_AGAINST_THE_FOUND, found) for found in [stretch.as_found()] if found]
                for stretch in self.stretches
            ]
        pairs = [
            (case, case._replace(polynomial=by_floors(self.symbols, case.polynomial))) for case in self.cases
        ]
        return [[(1.0, [case]) for case in pair[: 1 + (pair[0] != pair[1])]] for pair in pairs]

    def _shortest(self, printer: Printer, in_one_line: bool = False) -> list[Case]:
        def length(option: tuple[float, list[Case]]) -> float:
            if in_one_line and len(option[1]) > 1:
                return inf
            texts = [printer.domain(case.domain) + _value(printer, case) for case in option[1]]
            return option[0] * sum([len(text) + _BETWEEN_CASES for text in texts])

        return [case for own in self._spellings for case in (min(own, key=length) if own[1:] else own[0])[1]]

    def _groups(self, printer: Printer, in_one_line: bool = False) -> list[tuple[Case, str]]:
        """Return one case for each formula, with the condition for all."""
        groups: dict[object, tuple[Case, list[str]]] = {}
        for case in (cases := self._shortest(printer, in_one_line)):
            key = len(cases) > 1 and (frozenset(case.polynomial.items()), case.is_infinite)
            groups.setdefault(key, (case, []))[1].append(printer.domain(case.domain))
        style = printer.style
        if style.both == TEXT.both and len(groups) < len(cases):  # a comma binds less than the word
            groups = {
                key: (
                    case,
                    [style.group.format(t) if len(texts) > 1 and style.both in t else t for t in texts],
                )
                for key, (case, texts) in groups.items()
            }
        if self.stretches is not None:  # they come from left to right
            return [(case, style.either.join(texts)) for case, texts in groups.values()]
        return sorted(
            [(case, style.either.join(sorted(texts))) for case, texts in groups.values()], key=lambda g: g[1]
        )

    def lines(self, style: Style = TEXT, names: Sequence[str] = ()) -> list[tuple[str, str]]:
        """Return the conditions and the formulas."""
        printer = Printer(style, self.symbols, names or self.names)
        return [(condition, _value(printer, case)) for case, condition in self._groups(printer)]

    def formula(self, style: Style) -> str:
        """Return one expression, which is short for a single case without a condition."""
        printer = Printer(style, self.symbols, self.names)
        lines = []
        for case, condition in self._groups(printer, True):
            value, is_nested = _value(printer, case), case.domain and _has_condition(case)
            lines.append((condition, style.group.format(value) if is_nested else value))
        if len(lines) <= 1:
            condition, value = lines[0] if lines else (style.everywhere, "0")
            return value if condition == style.everywhere else style.case.format(value, condition)
        if style is LATEX:
            return self.export("latex")
        return "".join([f"{value} if {condition}, else " for condition, value in lines]) + "0"

    def export(self, language: Any) -> str:
        if checked_language(language) == "latex":
            pairs = self.lines(LATEX)
            lines = [f"{value} & {condition}" for condition, value in pairs]
            lines += [r"0 & \text{otherwise}"] * all(condition != LATEX.everywhere for condition, _ in pairs)
            return r"\begin{cases} " + " \\\\\n".join(lines) + r" \end{cases}"
        return self._in_python() if language == "python" else self._in_isl()

    def _in_isl(self) -> str:
        if any(map(_has_condition, self.cases)):
            raise ValueError("the count is infinite where a polynomial is positive, which isl cannot state")
        names = plain_names(self.names, _USED_IN_ISL, "A-Za-z0-9")
        lines = self.lines(ISL, names)
        pieces = [
            value if condition == ISL.everywhere else f"{value} : {condition}" for condition, value in lines
        ]
        return f"[{', '.join(names)}] -> {{{'; '.join(pieces) or 0}}}"

    def _in_python(self) -> str:
        names = plain_names(self.names, _USED_IN_PYTHON)
        printer, body = Printer(PYTHON, self.symbols, names), []
        for case, condition in (groups := self._groups(printer)):
            denominator = lcm(*[value.denominator for value in case.polynomial.values()])
            value = printer.polynomial(add_to({}, case.polynomial, denominator))
            if case.is_infinite:
                value = f"inf if {value} else 0" if _has_condition(case) else "inf"
            elif not self.is_integral:
                value = f"Fraction({value}, {printer.number(denominator)})"
            elif denominator > 1:
                value = f"({value}) // {printer.number(denominator)}"
            body += (
                [f"    if {condition}:", f"        return {value}"]
                if case.domain
                else [f"    return {value}"]
            )
        body += ["    return 0" if self.is_integral else "    return Fraction(0)"] * all(
            case.domain for case, _ in groups
        )
        imports = ["from fractions import Fraction\n"] * (not self.is_integral)
        imports += ["from math import inf\n"] * any(case.is_infinite for case in self.cases)
        return "".join([*imports, "\n\n" * bool(imports)]) + "\n".join(
            [f"def count({', '.join(names)}):", *body, ""]
        )

    def symbolic(self, ring: Any) -> Any:
        """Return an element of Sage's symbolic ring. A condition becomes a factor."""
        from sage.functions.generalized import unit_step
        from sage.functions.other import floor
        from sage.rings.infinity import Infinity
        from sage.rings.rational_field import QQ

        if any(case.is_infinite for case in self.cases):
            if self.cases[0].domain or _has_condition(self.cases[0]):
                raise ValueError("the count is infinite at some parameters only, which no expression states")
            return ring(Infinity)
        values = dict(enumerate(map(ring.var, plain_names(self.names, _USED_IN_PYTHON)), 1))

        def value_of(key: int) -> Any:
            if key not in values:
                definition = self.symbols.definitions[key]
                if isinstance(definition, Bracket):
                    values[key] = total(dict(definition.terms))
                elif isinstance(definition, Cycle):
                    values[key] = total(self.symbols.cycle_by_floors(definition))
                else:
                    values[key] = floor(total(of_affine(dict(definition.form))) / definition.divisor)
            return values[key]

        def total(polynomial: Polynomial) -> Any:
            terms = [QQ((c.numerator, c.denominator)) * prod(map(value_of, m)) for m, c in polynomial.items()]
            return sum(terms, ring.zero())

        cases = self._shortest(Printer(ISL, self.symbols, self.names))  # it too has no tables
        steps = [prod([unit_step(total(of_affine(b))) for b in bounds(case.domain)]) for case in cases]
        return sum([step * total(case.polynomial) for step, case in zip(steps, cases)], ring.zero())


def _has_condition(case: Case) -> bool:
    return case.is_infinite and case.polynomial.keys() != {()}


def _value(printer: Printer, case: Case) -> str:
    style, text = printer.style, printer.polynomial(case.polynomial)
    if _has_condition(case):
        return style.case.format(style.infinity, f"{text}{style.at_least}1")
    return style.infinity if case.is_infinite else text
