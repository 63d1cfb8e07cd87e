"""The files of one project of 4ti2, as ``zsolve`` reads them."""

from collections.abc import Callable
from typing import Any

from ..system.description import Description
from ..system.given import describe_rows
from ..system.rows import unit_row
from ..system.validation import RationalRow
from .text import Words, quoted

_RELATIONS = {"<": -1, "-1": -1, "=": 0, "0": 0, ">": 1, "1": 1}
# The bounds of each sign, or None for a free variable.
_SIGNS: dict[str, Any] = {
    **dict.fromkeys(("0", "f", "free")),
    **dict.fromkeys(("1", "+", "h", "hil"), (0, None)),
    **dict.fromkeys(("-1", "-", "-h", "-hil"), (None, 0)),
    **dict.fromkeys(("2", "g", "graver"), (None, None)),
}


def _vector(words: Words | None, length: int, meanings: dict[str, Any] | None, default: Any) -> list[Any]:
    """Read a file of one row, of integers or of words with these meanings."""
    if words is None:
        return [default] * length
    if (words.size("the number of rows"), words.size("the number of columns")) != (1, length):
        words.fail(f"expected one row of {length} entries")
    entries = []
    for _ in range(length):
        if meanings is None or ((word := words.peek()) not in meanings and "*" in meanings):
            entries.append(words.integer())
        elif words.take("an entry") in meanings:
            entries.append(meanings[word])
        else:
            words.fail(f"expected one of {', '.join(meanings)}, found {quoted(word)}")
    return words.finished(entries)


def read_zsolve(words: Words, beside: Callable[[str], Words | None]) -> Description:
    """``beside`` gives the file with another ending, if there is one."""
    height, width = words.size("the number of rows"), words.size("the number of columns")
    words.check_shape(height, width)
    matrix = words.finished([[words.integer() for _ in range(width)] for _ in range(height)])
    if (rhs := beside("rhs")) is None:
        words.fail(
            'a matrix of 4ti2 needs its file .rhs beside it; if it is LattE\'s, give the format "latte"'
        )
    groups: tuple[list[RationalRow], list[RationalRow]] = [], []
    for row, b, sign in zip(
        matrix, _vector(rhs, height, None, 0), _vector(beside("rel"), height, _RELATIONS, 0)
    ):
        groups[not sign].append(tuple([(sign or 1) * entry for entry in (-b, *row)]))
    signs = _vector(beside("sign"), width, _SIGNS, None)
    for side, (ending, sign) in enumerate((("lb", 1), ("ub", -1))):
        ends = _vector(file := beside(ending), width, {"*": None}, None)
        for j, (own, end) in enumerate(zip(signs, ends)):
            if file and end is not None and (own is None or sign * end > 0):
                file.warn("as in zsolve, a bound is ignored on a variable of the sign 0, or if it excludes 0")
            elif (end := own and (end if file else own[side])) is not None:
                groups[0].append(unit_row(width, j, sign, -sign * end))
    return describe_rows(width, *groups)
