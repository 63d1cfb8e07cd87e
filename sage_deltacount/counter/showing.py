"""The constraints of a counter or a set as text or LaTeX, cut short if they are many."""

import re
from collections.abc import Iterator, Sequence
from itertools import count, islice
from typing import NamedTuple

from sage.rings.integer import Integer

from ..model.nodes import FALSE, TRUE, Atom, Node, all_of, exists
from ..model.regions import Region
from ..questions.parametric.printing import latex_names
from ..system.description import Description
from ..system.rows import Row, negated

_MOST_CONSTRAINTS, _MOST_TERMS, _MOST_DIGITS = 8, 8, 40


class _Signs(NamedTuple):
    at_least: str = ">="
    at_most: str = "<="
    times: str = "*"
    dots: str = "..."
    floor: str = "floor(({})/{})"
    modulo: str = " mod {}"
    unequal: str = "!="
    word: str = "{} "


_LATEX = _Signs(
    r"\ge",
    r"\le",
    " ",
    r"\dots",
    r"\left\lfloor \frac{{{}}}{{{}}} \right\rfloor",
    r" \pmod{{{}}}",
    r"\ne",
    r"\text{{ {} }}",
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


def _braces(names: Sequence[str], conditions: Sequence[str]) -> str:
    space = rf"{point_text(names, _LATEX.dots)} \in \mathbb{{Z}}^{{{len(names)}}}"
    return r"\left\{ " + space + " : " * bool(conditions) + r",\ ".join(conditions) + r" \right\}"


def as_latex(given: Description) -> str:
    names = latex_names(given.variables())
    shown = [rf"\text{{in {_hull(given)}}}"] if given.generators else _conditions(given, names, _LATEX)
    return _braces(names, shown)


class _Formula:
    """Writes a region's condition. Its hidden variables are existential ones, named k1, k2, ..."""

    def __init__(self, region: Region, signs: _Signs) -> None:
        self._signs, self._room = signs, 2 * _MOST_CONSTRAINTS
        self._names = dict(enumerate(latex_names(region.names) if signs is _LATEX else region.names, 1))
        spelled, taken = (
            "k_{{{}}}" if signs is _LATEX else "k{}",
            {re.sub(r"[\W_]", "", n) for n in region.names},
        )
        self._unused = (spelled.format(j) for j in count(1) if f"k{j}" not in taken)
        # What was stated comes first, since the end may be cut.
        whole = exists(region.variables()[len(region.names) :], all_of([region.formula, region.definitions]))
        self.conditions = [] if whole is TRUE else [self._text(whole)]

    def _atom(self, atom: Atom) -> str:
        signs, low, high = self._signs, atom.low, atom.high
        row = (0, *[a for _, a in atom.normal])
        if row[1] < 0:
            row = negated(row)
            low, high = None if high is None else -high, None if low is None else -low
        form = _sum(row, [self._names[j] for j, _ in atom.normal], signs)
        start, end = (None if bound is None else _number(bound, signs) for bound in (low, high))
        if low == high:
            return f"{form} {'=' if atom.is_inside else signs.unequal} {start}"
        if start is None or end is None:
            return f"{form} {signs.at_most if start is None else signs.at_least} {start or end}"
        chain = f"{start} {signs.at_most} {form} {signs.at_most} {end}"
        return chain if atom.is_inside else f"{signs.word.format('not')}({chain})"

    def _text(self, node: Node) -> str:
        signs = self._signs
        self._room -= 1 if isinstance(node, Atom) else 2
        if isinstance(node, Atom):
            return self._atom(node)
        if node is FALSE:
            return "0 = 1"
        if node.bound:
            self._names.update(zip(node.bound, self._unused))
            bound = ", ".join(_cut([self._names[j] for j in node.bound], _MOST_TERMS, signs.dots))
            quantifier = signs.word.format("exists" if node.kind == "exists" else "not exists")
            return f"{quantifier}{bound}: {self._text(node.children[0])}"
        parts = []
        for child in node.children:
            if self._room < (1 if isinstance(child, Atom) else 3):
                parts.append(signs.dots)
                break
            parts.append(self._text(child) if isinstance(child, Atom) else f"({self._text(child)})")
        return f" {signs.word.format('and' if node.kind == 'and' else 'or')}".join(parts)


def set_as_text(region: Region) -> str:
    return " with ".join(
        [f"Set of integer points {point_text(region.names)}", *_Formula(region, _Signs()).conditions]
    )


def set_as_latex(region: Region) -> str:
    return _braces(latex_names(region.names), _Formula(region, _LATEX).conditions)
