"""Checking the numbers, rows and matrices that a user passes, and making them plain Python."""

import numbers
from collections.abc import Iterable, Mapping, Set
from fractions import Fraction
from itertools import chain
from math import lcm
from typing import Any

from ..limits import DIMENSION, ROWS, check_shape
from .rows import Rows

Number = int | Fraction
RationalRow = tuple[Number, ...]

# From here on, a float no longer tells neighbouring integers apart.
_WHOLE_FLOATS = 2**53
# Not QQ(x): for a float, that is some rational nearby.
_HOW_TO_CONVERT = "give the number that you mean, as in QQ('1/10') or Fraction('0.1')"


def exact_number(value: Any, place: str) -> Number:
    """Return an integer or a rational as it is. ``place`` says where it stands, for the error."""
    if isinstance(value, numbers.Integral):
        return int(value)
    if isinstance(value, numbers.Rational):
        parts: Any = value.numerator, value.denominator  # Sage's are methods
        fraction = Fraction(*[int(part() if callable(part) else part) for part in parts])
    elif isinstance(value, numbers.Real):
        if value != value:
            raise ValueError(f"{place} is NaN, not an integer or a rational")
        if -_WHOLE_FLOATS < float(value) < _WHOLE_FLOATS and value == int(float(value)):
            return int(float(value))
        raise TypeError(f"{place} is the float {value}, which is not exact; {_HOW_TO_CONVERT}")
    elif isinstance(value, (str, bytes)):
        raise TypeError(f"{place} is the string {value[:40]!r}, not a number; {_HOW_TO_CONVERT}")
    else:
        kind = f"an element of {value.parent()}" if hasattr(value, "parent") else f"a {type(value).__name__}"
        is_exact = hasattr(value, "parent") and getattr(value.parent(), "is_exact", bool)()
        advice = "if it is one, convert it with QQ(x)" if is_exact else _HOW_TO_CONVERT
        raise TypeError(f"{place} is {kind}, not an integer or a rational; {advice}")
    return fraction if fraction.denominator > 1 else fraction.numerator


def exact_integer(value: Any, name: str) -> int:
    number = exact_number(value, name)
    if not isinstance(number, int):
        raise ValueError(f"{name} must be an integer, not {value}")
    return number


def as_sequence(values: Any, name: str, longest: int) -> tuple[Any, ...]:
    """Return the entries, but stop after the first one too many: there may be no end."""
    if type(values) in (list, tuple):
        return tuple(values)
    if hasattr(values, "tolist"):
        values = values.tolist()
    try:
        if isinstance(values, (str, bytes, bytearray, Mapping, Set, numbers.Number)):
            raise TypeError
        entries = iter(values)
    except TypeError:
        raise TypeError(f"{name} must be a list, a tuple or a vector, not {type(values).__name__}") from None
    return tuple([entry for _, entry in zip(range(longest + 1), entries)])


def exact_row(values: Any, name: str, longest: int) -> RationalRow:
    entries = as_sequence(values, name, longest)
    types = set(map(type, entries))
    if types <= {int}:
        return entries
    if all(issubclass(kind, numbers.Integral) for kind in types):
        return tuple(map(int, entries))
    return tuple([exact_number(entry, f"entry {j} of {name}") for j, entry in enumerate(entries)])


def exact_vector(values: Any, name: str, length: int, reason: str) -> RationalRow:
    """Return a row of this length, which ``reason`` accounts for."""
    if hasattr(values, "ncols") and 1 in (values.nrows(), values.ncols()):
        values = values.list()
    row = exact_row(values, name, max(length, ROWS.value()))
    if len(row) != length:
        raise ValueError(f"{name} has length {len(row)}, but {reason}")
    return row


def exact_matrix(rows: Any, name: str, constants: int = 0) -> tuple[list[RationalRow], int | None]:
    """Return the rows and their length, if it is known. Each begins with this many constants."""
    width = None
    if isinstance(rows, (list, tuple)) and not rows:
        return [], width
    if hasattr(rows, "ncols"):
        width = int(rows.ncols())
        check_shape(int(rows.nrows()), width - constants)
    elif len(getattr(rows, "shape", ())) == 2:
        width = rows.shape[1]
        check_shape(rows.shape[0], width - constants)
        rows = rows.toarray() if hasattr(rows, "toarray") else rows
    given = as_sequence(rows, name, ROWS.value())
    is_plain = set(map(type, given)) <= {list, tuple} and len(set(map(len, given))) == 1
    if is_plain and set(map(type, chain.from_iterable(given))) == {int}:
        check_shape(len(given), len(given[0]) - constants)
        return list(map(tuple, given)), len(given[0])
    longest = DIMENSION.value() + constants
    matrix: list[RationalRow] = []
    for number, entries in enumerate(given):
        row = exact_row(entries, f"row {number} of {name}", longest)
        if number == 0:
            width = len(row)
            check_shape(len(given), width - constants)
        if len(row) != width:
            raise ValueError(f"row {number} of {name} has length {len(row)}, but row 0 has length {width}")
        if len(row) < constants:
            raise ValueError(f"row {number} of {name} is empty; it needs at least the constant term")
        matrix.append(row)
    return matrix, width


def integer_rows(rows: Iterable[RationalRow], first: int = 0) -> Rows:
    """Clear the denominators of each row, from this column on. Earlier ones get rounded."""
    scaled: list[Any] = []
    for row in rows:
        if Fraction in map(type, row):
            factor = lcm(*[entry.denominator for entry in row[first:]])
            row = tuple([int(factor * entry) for entry in row])
        scaled.append(row)
    return tuple(scaled)
