"""PolyLib's files, as barvinok reads them: rows ``flag a p constant``, a context, and names."""

import re
from itertools import takewhile
from typing import NamedTuple

from ..system.description import Description
from ..system.given import describe_rows
from ..system.rows import Row, System
from .text import Words, parse_number, quoted

_EXISTENTIAL = re.compile(r"[EP] [0-9]+")


class Parametric(NamedTuple):
    """The ``rows`` have the parameters first. The ``context`` constrains these alone."""

    rows: System
    context: System
    names: list[str]


def _split(line: str) -> list[str]:
    """Text after the numbers of a line is a comment too."""
    words = line.partition("#")[0].split()
    return list(takewhile(lambda word: parse_number(word) is not None, words)) or words


def _read_matrix(words: Words) -> tuple[int, list[Row]]:
    height, width = words.size("the number of rows"), words.size("the number of columns", 2)
    words.promise(height, width)
    rows = []
    for _ in range(height):
        if words.rest_of_line():
            words.fail("this line has more numbers than were announced")
        flag, line = words.integer(), words.line()
        rows.append((flag, *[words.integer() for _ in range(width - 1)]))
        if flag not in (0, 1):
            words.fail("a row must begin with 1 for an inequality or 0 for an equation")
        if words.line() != line:
            words.fail(f"a row of {width} entries must stand on one line")
    if words.rest_of_line():
        words.fail("this line has more numbers than were announced")
    return width - 2, rows


def _system(dimension: int, rows: list[Row], parameters: int) -> System:
    end = dimension - parameters + 1
    groups = [[(r[-1], *r[end:-1], *r[1:end]) for r in rows if r[0] == flag] for flag in (1, 0)]
    return describe_rows(dimension, *groups).system


def _read_names(words: Words, parameters: int) -> list[str]:
    """Return the first line after the matrices. barvinok ignores what follows, but its twin reads E and P."""
    lines = []
    while words.left():
        lines.append(line := [words.take("a name"), *words.rest_of_line()])
        if _EXISTENTIAL.match(" ".join(line)):
            words.fail("existential variables and the lines E and P are not supported")
        if parse_number(line[0]) is None:
            continue
        if len(lines) == 1 and len(line) < parameters:
            words.fail(f"found {quoted(line[0])} where the names of the parameters may follow")
        words.warn("as in barvinok, the numbers after the context are ignored")
        break
    return lines[0][:parameters] if lines else []


def read_parametric(name: str, lines: list[str]) -> Parametric:
    words = Words(name, lines, _split)
    dimension, rows = _read_matrix(words)
    parameters, context = _read_matrix(words) if parse_number(words.peek()) is not None else (0, [])
    if parameters > dimension:
        words.fail(f"the context has {parameters} parameters, but the rows have only {dimension} unknowns")
    names = _read_names(words, parameters)
    are_names = len(set(names)) == parameters and all(name.isidentifier() for name in names)
    return Parametric(
        _system(dimension, rows, parameters), _system(parameters, context, parameters), names * are_names
    )


def read_polylib(name: str, lines: list[str]) -> Description:
    rows, context, _ = read_parametric(name, lines)
    if context.dimension:
        raise ValueError(f"{name}: the file has parameters; read it with CountingFunction.from_file")
    if not context.contains(()):
        raise ValueError(f"{name}: the context is empty")
    return Description(rows, rows)


def has_context(lines: list[str]) -> bool:
    """Return whether a second matrix, or the line E, follows a first. No other format has that."""
    rows = [words for words in map(_split, lines) if words]
    if not (rows and len(rows[0]) == 2 and rows[0][0].isdecimal() and len(rows[0][0]) < 10):
        return False
    height = int(rows[0][0])
    second = rows[height + 1] if len(rows) > height + 1 else []
    return (
        len(second) == 2
        and (second[0].isdigit() or second[0] in ("E", "P"))
        and all(len(row) > 2 for row in rows[1 : height + 1])
        and height > 0
    )
