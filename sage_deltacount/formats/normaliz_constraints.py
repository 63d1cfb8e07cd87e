"""Normaliz's ``constraints`` block, whose rows carry their own relation."""

import re

from ..system.validation import Number, RationalRow
from .text import Words, parse_number, quoted

RELATIONS = ("<=", ">=", "<", ">", "=")
_TERM = re.compile(r"\s*([+-]?)\s*([0-9./]*)\s*(\*?)\s*(?:x\s*\[\s*([0-9]{1,9})\s*\])?\s*", re.IGNORECASE)


def _as_row(words: Words, difference: list[Number], relation: str) -> tuple[RationalRow, bool]:
    """Return the row for ``difference relation 0``, and whether it is an equation."""
    if relation == "~":
        words.fail("congruences are not supported")
    if relation not in RELATIONS:
        words.fail(f"expected one of {' '.join(RELATIONS)}, found {quoted(relation)}")
    row = [-entry for entry in difference] if "<" in relation else difference
    if relation in ("<", ">"):
        if any(entry.denominator > 1 for entry in row):
            words.fail(
                f"{relation} between fractions is ambiguous; clear the denominators or use {relation}="
            )
        row[0] -= 1
    return tuple(row), relation == "="


def read_tabular(words: Words, dimension: int) -> tuple[RationalRow, bool]:
    """Read ``a_1 ... a_d relation rhs``."""
    normal = [words.number() for _ in range(dimension)]
    relation = words.take("a relation")
    constant = words.number() if relation in RELATIONS else 0
    return _as_row(words, [-constant, *normal], relation)


def _add_side(words: Words, text: str, sign: int, difference: list[Number]) -> None:
    """Add a sum of terms like ``- 2/3 x[1]``. It is matched, never evaluated."""
    position = 0
    while position == 0 or position < len(text):
        term = _TERM.match(text, position)
        assert term is not None  # all its parts are optional
        operator, digits, times, variable = term.groups("")
        value = parse_number(digits) if digits else 1
        if (
            value is None
            or not (digits or variable)
            or (position and not operator)
            or (times and not (digits and variable))
        ):
            words.fail(f"expected a term like 2x[1], found {quoted(text[position:].strip())}")
        if variable and not 1 <= int(variable) < len(difference):
            words.fail(f"there is no x[{variable}] in dimension {len(difference) - 1}")
        difference[int(variable or 0)] += sign * (-value if operator == "-" else value)
        position = term.end()


def read_symbolic(words: Words, dimension: int) -> tuple[RationalRow, bool]:
    """Read a constraint like ``x[1] + 2x[2] <= 5;``."""
    parts = []
    while (word := words.take("the ';' that ends a constraint")) != ";":
        parts.append(word)
    places = [place for place, word in enumerate(parts) if word in (*RELATIONS, "~")]
    if len(places) != 1:
        words.fail(f"a constraint needs exactly one of {' '.join(RELATIONS)}")
    difference: list[Number] = [0] * (dimension + 1)
    if parts[places[0]] != "~":
        _add_side(words, " ".join(parts[: places[0]]), 1, difference)
        _add_side(words, " ".join(parts[places[0] + 1 :]), -1, difference)
    return _as_row(words, difference, parts[places[0]])
