"""The files of cdd and lrs: rows ``b -a`` for ``a.x <= b``, or ``1 v`` for a vertex and ``0 r`` for a ray."""

import re
from dataclasses import dataclass, field

from ..system.description import Description
from ..system.given import describe_generators, describe_rows
from ..system.rows import unit_row
from ..system.validation import RationalRow
from .text import Words, parse_number, quoted

_REPRESENTATIONS = ("h-representation", "v-representation")
_LINEARITY = ("linearity", "equality", "partial_enum")
# A misspelt keyword must not pass for the polyhedron's name.
_NEAR_KEYWORD = re.compile(r"[hv][\W_]*repr|lin\w*( [0-9]+){2,}$|non.?neg\w*$|.*\blinearity [0-9]")
# lrs writes this for a number of rows that it did not know yet.
_UNKNOWN_HEIGHT = "*****"


@dataclass
class _Preamble:
    representation: str = ""
    nonnegative: bool = False
    linearity: dict[int, int] = field(default_factory=dict)  # the line that names each row


def _split(line: str) -> list[str]:
    words = line.split()
    if len(words) == 3 and words[0] == _UNKNOWN_HEIGHT and words[1].isdigit():
        return words
    return re.split(r"#|(?<!\S)\*", line, maxsplit=1)[0].split()


def _read_preamble(words: Words) -> _Preamble:
    preamble = _Preamble()
    while (word := words.take("'begin'").lower()) != "begin":
        if word in _REPRESENTATIONS:
            if preamble.representation not in ("", word):
                words.fail("the file claims to be both an H-representation and a V-representation")
            preamble.representation = word
        elif word in _LINEARITY:
            preamble.linearity |= dict.fromkeys(words.places(word), words.line())
            if parse_number(words.peek()) is not None:
                words.fail(f"{word} lists more rows than it announces")
        elif (line := " ".join([word, *words.rest_of_line()]).lower()) == "nonnegative":
            preamble.nonnegative = True
        elif _NEAR_KEYWORD.match(line) or set(line.split()) & set(_REPRESENTATIONS):
            words.fail(f"cannot tell whether {quoted(line)} is a keyword or a name; begin a comment with *")
    return preamble


def _read_rows(words: Words, are_generators: bool) -> tuple[int, list[RationalRow]]:
    height = None if words.accept(_UNKNOWN_HEIGHT) else words.size("the number of rows")
    width = words.size("the number of columns", 1)
    kind = words.take("the number type")
    if kind.lower() not in ("integer", "rational", "real"):
        words.fail(f"expected integer, rational or real, found {quoted(kind)}")
    if height is None:
        height = words.count_until("end") // width
    words.promise(height, width)
    rows = []
    for _ in range(height):
        first = words.number()
        if are_generators and first not in (0, 1):
            words.fail("a row of a V-representation must begin with 1 for a vertex or 0 for a ray")
        rows.append((first, *[words.number() for _ in range(width - 1)]))
    if (word := words.take("'end'")).lower() != "end":
        words.fail(f"expected 'end' after {height} rows of {width} entries, found {quoted(word)}")
    return width - 1, rows


def _check_options(words: Words) -> None:
    """Pass over the options for other programs, unless they would change the polyhedron."""
    while words.left():
        word = words.take("an option")
        if word.lower() in (*_LINEARITY, *_REPRESENTATIONS, "nonnegative", "begin"):
            words.fail(
                f"found {quoted(word)} after 'end'; a file has one matrix, and such keywords go before it"
            )
        words.rest_of_line()


def read_cdd(name: str, lines: list[str]) -> Description:
    words = Words(name, lines, _split)
    preamble = _read_preamble(words)
    are_generators = preamble.representation == "v-representation"
    if not preamble.representation and name.lower().endswith(".ext"):
        words.fail("the file ends in .ext but does not say V-representation; say which representation it is")
    if are_generators and preamble.nonnegative:
        words.fail("nonnegative has no meaning in a V-representation")
    dimension, rows = _read_rows(words, are_generators)
    _check_options(words)
    for place, line in preamble.linearity.items():
        if place >= len(rows) or (are_generators and rows[place][0]):
            fault = (
                f"but there are {len(rows)} rows" if place >= len(rows) else "which is a vertex and not a ray"
            )
            raise ValueError(f"{name}, line {line}: linearity names row {place + 1}, {fault}")
    linear = [rows[place] for place in sorted(preamble.linearity)]
    others = [row for place, row in enumerate(rows) if place not in preamble.linearity]
    if not are_generators:
        signs = [unit_row(dimension, variable) for variable in range(dimension) if preamble.nonnegative]
        return describe_rows(dimension, [*others, *signs], linear)
    # Rays alone span a cone at the origin.
    vertices = [row[1:] for row in others if row[0]] or ([(0,) * dimension] if rows else [])
    return describe_generators(
        dimension, vertices, [row[1:] for row in others if not row[0]], [row[1:] for row in linear]
    )
