"""The files of cdd and lrs: rows ``b -a`` for ``a.x <= b``, or ``1 v`` for a vertex and ``0 r`` for a ray."""

import re
from fractions import Fraction

from ..system.description import Description
from ..system.given import describe_generators, describe_rows
from ..system.rows import unit_row
from ..system.validation import Number, RationalRow
from .text import Words, parse_number, quoted, warn

_REPRESENTATIONS = ("h-representation", "v-representation")
_LINEARITY = ("linearity", "equality", "partial_enum", "partial_enumeration")
_LIST = re.compile(rf"(?<!\S)({'|'.join(_LINEARITY)})\s[\s,0-9]*", re.IGNORECASE)
# cddlib looks only at the beginning of a word.
_LIKE_A_LIST = re.compile(r"\b(linearity|equality|partial_enum)\S*?[\s:=,({\[]*[+-]?[0-9]")
_NEAR_KEYWORD = re.compile(r"[hv][\W_]*repr|lin\w*( [0-9]+){2,}$|non.?neg")
# With these, a program would answer for another set.
_OTHER_SETS = (
    *("bound", "eliminate", "extract", "geometric_only", "preprojection", "project", "strict_inequality"),
    *("truncate", "voronoi"),
)
# lrs writes this for a number of rows that it did not know yet.
_UNKNOWN_HEIGHT = "*****"
_ROUNDED = re.compile(r"[+-]?[0.]*[1-9][0-9.]{6,}[1-9]0*([eE][+-]?[0-9]+)?")


def _split(line: str) -> list[str]:
    words = line.split()
    if len(words) == 3 and words[0] == _UNKNOWN_HEIGHT and words[1].isdigit():
        return words
    line = re.split(r"#|(?<!\S)\*", line, maxsplit=1)[0]
    # cddlib parts the numbers of such a list by commas too.
    return _LIST.sub(lambda match: match[0].replace(",", " "), line).split()


class _Reader:
    def __init__(self, words: Words) -> None:
        self._words, self._rounded = words, ""
        self.representation, self.is_hull, self.nonnegative = "", False, False
        self.linearity: dict[int, int] = {}  # the line that names each row
        self._read_preamble()
        self.dimension, self.rows = self._read_rows()
        self._read_options()

    @property
    def has_generators(self) -> bool:
        return self.is_hull or self.representation == "v-representation"

    def _read_linearity(self, word: str) -> bool:
        words = self._words
        if word not in _LINEARITY or parse_number(words.peek()) is None:
            return False
        if self.linearity:
            words.warn("as in cddlib, all lists of linearities count; lrs would take only the last")
        self.linearity |= dict.fromkeys(words.places(word), words.line())
        if parse_number(words.peek()) is not None:
            words.fail(f"{word} lists more rows than it announces")
        return True

    def _read_preamble(self) -> None:
        words, doubt = self._words, ""
        while (word := words.take("'begin'").lower()) != "begin":
            if word in _REPRESENTATIONS:
                if self.representation not in ("", word):
                    words.fail("the file claims to be both an H-representation and a V-representation")
                self.representation, self.is_hull, doubt = word, False, ""
            elif not self._read_linearity(word):
                line = " ".join([word, *words.rest_of_line()]).lower()
                self.is_hull |= line == "hull"
                self.nonnegative |= line == "nonnegative"
                doubt = self._read_title(line) if line not in ("hull", "nonnegative") else doubt
        if doubt and not self.has_generators:
            words.fail(f"cannot tell whether {quoted(doubt)} is a title; add a line for the representation")

    def _read_title(self, line: str) -> str:
        """The programs find a keyword anywhere. Return the line if it would make generators of the rows."""
        if _LIKE_A_LIST.search(line):
            self._words.fail(f"cannot tell whether {quoted(line)} is a title; begin a comment with *")
        if _NEAR_KEYWORD.match(line):
            self._words.warn(f"{quoted(line)} is no keyword, and is taken for a title")
        return line if {"hull", "v-representation"} & set(line.split()) else ""

    def _entry(self) -> Number:
        word, value = self._words.peek(), self._words.number()
        if not self._rounded and value.denominator > 1 and _ROUNDED.fullmatch(word):
            self._rounded = word
            self._words.warn(f"{word} looks rounded, but is read exactly, so the count may differ")
        return value

    def _read_rows(self) -> tuple[int, list[RationalRow]]:
        words = self._words
        height = None if words.accept(_UNKNOWN_HEIGHT) else words.size("the number of rows")
        width = words.size("the number of columns", 1)
        kind = words.take("the number type")
        if kind.lower() not in ("integer", "rational", "real"):
            words.fail(f"expected integer, rational or real, found {quoted(kind)}")
        height = words.count_until("end") // width if height is None else height
        rows = words.matrix(height, width, self._entry)
        # lrs skips further rows. That is safe if they only repeat what nonnegative says.
        while self.nonnegative and width <= words.left() and parse_number(words.peek()) == 0:
            if min([words.number() for _ in range(width)]) < 0:
                words.fail(f"there are more than the {height} rows that were announced")
        if (word := words.take("'end'")).lower() != "end":
            words.fail(f"expected 'end' after {height} rows of {width} entries, found {quoted(word)}")
        return width - 1, rows

    def _read_options(self) -> None:
        words = self._words
        while words.left():
            word = words.take("an option").lower()
            if word in (*_REPRESENTATIONS, "begin"):
                words.fail(
                    f"found {quoted(word)} after 'end'; a file has one matrix, and this goes before it"
                )
            if word in _OTHER_SETS:
                words.fail(f"the option {word} is not supported: it changes the set")
            self.is_hull |= word == "hull"
            if word == "nonnegative" and not self.nonnegative:
                words.warn("as in lrs, nonnegative has no effect after 'end'; it goes before 'begin'")
            if not (word in ("hull", "nonnegative") or self._read_linearity(word)):
                line = " ".join([word, *words.rest_of_line()]).lower()
                if (
                    word.startswith((*_LINEARITY, "hull"))
                    or _LIKE_A_LIST.search(line)
                    or line.endswith(" hull")
                ):
                    words.fail(
                        f"cannot tell whether {quoted(line)} has an option; give each its own line, "
                        "and begin a comment with *"
                    )


def read_cdd(name: str, lines: list[str]) -> Description:
    words = Words(name, lines, _split)
    file = _Reader(words)
    dimension, rows = file.dimension, file.rows
    for place, line in file.linearity.items():
        if place >= len(rows) or (file.has_generators and rows[place][0]):
            fault = (
                f"but there are {len(rows)} rows" if place >= len(rows) else "which is a vertex and not a ray"
            )
            raise ValueError(f"{name}, line {line}: linearity names row {place + 1}, {fault}")
    linear = [rows[place] for place in sorted(file.linearity)]
    others = [row for place, row in enumerate(rows) if place not in file.linearity]
    if not file.has_generators:
        if not file.representation and name.lower().endswith(".ext"):
            warn(f"{name}: without the line V-representation, the rows are inequalities, as in cdd")
        signs = [unit_row(dimension, variable) for variable in range(dimension) if file.nonnegative]
        return describe_rows(dimension, [*others, *signs], linear)
    if file.nonnegative:
        words.fail("nonnegative has no meaning in a V-representation")
    if negative := [place for place, row in enumerate(rows, 1) if row[0] < 0]:
        words.fail(f"row {negative[0]} must begin with a positive number for a vertex, or 0 for a ray")
    vertices = [r[1:] if r[0] == 1 else tuple([Fraction(a, r[0]) for a in r[1:]]) for r in others if r[0]]
    rays = [row[1:] for row in others if not row[0]]
    # Rays alone span a cone at the origin.
    return describe_generators(
        dimension, vertices or [(0,) * dimension] * bool(rows), rays, [r[1:] for r in linear]
    )
