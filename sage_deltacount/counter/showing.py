"""A counter's constraints as text or LaTeX, cut short if they are many."""

from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from sage.rings.integer import Integer

from ..questions.parametric.printing import latex_name
from ..system.description import Description
from ..system.rows import Row

_MOST_CONSTRAINTS, _MOST_TERMS, _MOST_DIGITS = 8, 8, 40


class _Signs(NamedTuple):
    at_least: str = ">="
    at_most: str = "<="
    times: str = "*"
    dots: str = "..."
    floor: str = "floor(({})/{})"
    modulo: str = " mod {}"


_LATEX = _Signs(
    r"\ge", r"\le", " ", r"\dots", r"\left\lfloor \frac{{{}}}{{{}}} \right\rfloor", r" \pmod{{{}}}"
)


def _cut(items: Sequence[str], most: int, dots: str) -> list[str]:
    return list(items) if len(items) <= most else [*items[:3], dots, items[-1]]


def _number(value: int, signs: _Signs) -> str:
    text = str(Integer(value))
    return text if len(text) <= _MOST_DIGITS else f"{text[:10]}{signs.dots} {text[-10:]}"


def _sum(row: Row, names: Sequence[str], signs: _Signs) -> str:
    terms = [
        ("- " if a < 0 else "+ ")
        + (_number(abs(a), signs) + signs.times * bool(name)) * (abs(a) != 1 or not name)
        + name
        for a, name in [*zip(row[1:], names), (row[0], "")]
        if a
    ]
    text = " ".join(_cut(terms, _MOST_TERMS, f"+ {signs.dots}")) or "0"
    return text.removeprefix("+ ") if text[0] != "-" else f"-{text[2:]}"


def _constraints(given: Description, names: list[str], signs: _Signs) -> Iterator[str]:
    system, width = given.system, given.dimension + len(given.floors) + 1
    for row, divisor in given.floors:
        names = [*names, signs.floor.format(_sum(row, names, signs), _number(divisor, signs))[:200]]
    definitions = set(given.floor_rows().inequalities)
    groups = (
        (system.equations, "=", "="),
        (system.inequalities, signs.at_least, signs.at_most),
        (system.strict, ">", "<"),
    )
    for rows, upwards, downwards in groups:
        for row in rows:
            if rows is system.inequalities and row[:width] in definitions:
                continue
            sign = (
                -1
                if max(row[1:width], default=1) <= 0
                or (upwards == "=" and next(filter(None, row[1:]), 0) < 0)
                else 1
            )
            left, modulus = _sum((0, *[sign * a for a in row[1:width]]), names, signs), abs(sum(row[width:]))
            relation = f"{left} {upwards if sign > 0 else downwards} {_number(-sign * row[0], signs)}"
            yield relation + signs.modulo.format(_number(modulus, signs)) * bool(modulus)


def point_text(names: Sequence[str], dots: str = "...") -> str:
    return f"({', '.join(_cut(names, _MOST_TERMS, dots))})"


def _conditions(given: Description, names: list[str], signs: _Signs) -> list[str]:
    shown = list(islice(_constraints(given, names, signs), _MOST_CONSTRAINTS + 1))
    return shown if len(shown) <= _MOST_CONSTRAINTS else [*shown[: _MOST_CONSTRAINTS // 2], signs.dots]


def _hull(given: Description) -> str:
    assert given.generators
    return f"the {'open ' * given.generators.is_open}hull of {len(given.generators.vectors)} generators"


def as_text(given: Description) -> str:
    start = f"Integer points {point_text(given.variables())}"
    if given.generators:
        return f"{start} of {_hull(given)}"
    shown = _conditions(given, list(given.variables()), _Signs())
    rest = f" ({given.system.size() - 2 * len(given.floors)} constraints)" * (shown[-1:] == ["..."])
    return f"{start} with {', '.join(shown)}{rest}" if shown else start


def as_latex(given: Description) -> str:
    names = list(map(latex_name, given.variables()))
    shown = [rf"\text{{in {_hull(given)}}}"] if given.generators else _conditions(given, names, _LATEX)
    space = rf"{point_text(names, _LATEX.dots)} \in \mathbb{{Z}}^{{{len(names)}}}"
    return r"\left\{ " + space + " : " * bool(shown) + r",\ ".join(shown) + r" \right\}"
