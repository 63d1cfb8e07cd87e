"""LattE's files: ``m d+1``, then rows ``b -a`` for ``a.x <= b``, or ``q p`` for the vertex ``p/q``."""

from fractions import Fraction

from ..system.description import Description
from ..system.given import describe_generators, describe_rows
from ..system.rows import unit_row
from .text import Words, parse_number, quoted


def _read_shape(words: Words) -> tuple[int, int]:
    height, width = words.size("the number of rows"), words.size("the number of columns", 1)
    words.promise(height, width)
    return height, width


def _refuse_trailing(words: Words, word: str, allowed: str) -> None:
    if parse_number(word) is not None:
        words.fail(f"found {quoted(word)}: there are more numbers than were announced")
    words.fail(f"found {quoted(word)} after the rows, where {allowed} may follow")


def read_inequalities(name: str, lines: list[str]) -> Description:
    words = Words(name, lines)
    height, width = _read_shape(words)
    rows = words.matrix(height, width, words.integer)
    ranges = {"linearity": (height, "rows"), "nonnegative": (width - 1, "variables")}
    listed: dict[str, set[int]] = {keyword: set() for keyword in ranges}
    while words.left():
        word = words.take("a keyword")
        keyword = word.lower()
        if keyword not in ranges:
            _refuse_trailing(words, word, "only linearity and nonnegative")
        listed[keyword].update(words.places(keyword))
        size, things = ranges[keyword]
        if max(listed[keyword], default=-1) >= size:
            words.fail(f"{keyword} names number {max(listed[keyword]) + 1}, but there are {size} {things}")
    inequalities = [row for place, row in enumerate(rows) if place not in listed["linearity"]]
    inequalities += [unit_row(width - 1, variable) for variable in sorted(listed["nonnegative"])]
    return describe_rows(width - 1, inequalities, [rows[place] for place in sorted(listed["linearity"])])


def read_vertices(name: str, lines: list[str]) -> Description:
    words = Words(name, lines)
    height, width = _read_shape(words)
    vertices = []
    for _ in range(height):
        denominator = words.number()
        if denominator <= 0:
            words.fail("a vertex must begin with a positive denominator; is this a file of inequalities?")
        vertices.append(tuple([Fraction(words.number(), denominator) for _ in range(width - 1)]))
    if words.left():
        _refuse_trailing(words, words.take("a word"), "in a file of vertices nothing")
    return describe_generators(width - 1, vertices)
