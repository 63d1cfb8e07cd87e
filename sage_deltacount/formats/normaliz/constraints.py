"""Normaliz's ``constraints`` block, whose rows carry their own relation."""

import re

from ...system.validation import Number, RationalRow
from ..text import Words, parse_number, quoted

# A row ``(b, *a)`` that is to be at least 0 unless the relation says otherwise, and a modulus.
Constraint = tuple[RationalRow, str, int]

RELATIONS = ("<=", ">=", "<", ">", "=", "~")
_TERM = re.compile(r"\s*([+-]?)\s*([0-9./]*)\s*(\*?)\s*(?:x\s*\[\s*([0-9]{1,9})\s*\])?\s*", re.IGNORECASE)


def _oriented(difference: list[Number], relation: str) -> RationalRow:
    return tuple([-entry for entry in difference] if "<" in relation else difference)


def _read_modulus(words: Words) -> int:
    modulus = words.integer("a modulus") if words.accept("(") else None
    if modulus is None or not words.accept(")"):
        words.fail("a congruence must end with its modulus in parentheses")
    return modulus


def read_tabular(words: Words, dimension: int) -> Constraint:
    """Read ``a_1 ... a_d relation rhs``, and ``(m)`` after a congruence."""
    normal = [words.number() for _ in range(dimension)]
    if (relation := words.take("a relation")) not in RELATIONS:
        words.fail(f"expected one of {' '.join(RELATIONS)}, found {quoted(relation)}")
    row = _oriented([-words.number(), *normal], relation)
    return row, relation, _read_modulus(words) if relation == "~" else 0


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


def read_symbolic(words: Words, dimension: int) -> Constraint:
    """Read a constraint like ``x[1] + 2x[2] <= 5;``."""
    parts: list[str] = []
    while words.peek() not in (";", "("):
        parts.append(words.take("the ';' that ends a constraint"))
    places = [place for place, word in enumerate(parts) if word in RELATIONS]
    if len(places) != 1:
        words.fail(f"a constraint needs exactly one of {' '.join(RELATIONS)}")
    relation = parts[places[0]]
    modulus = _read_modulus(words) if relation == "~" else 0
    if not words.accept(";"):
        words.fail("expected the ';' that ends a constraint")
    difference: list[Number] = [0] * (dimension + 1)
    _add_side(words, " ".join(parts[: places[0]]), 1, difference)
    _add_side(words, " ".join(parts[places[0] + 1 :]), -1, difference)
    return _oriented(difference, relation), relation, modulus
