"""PALP's files: for each polytope ``a b``, any text, then points as the rows or the columns of a matrix."""

from collections.abc import Iterator

from ..system.description import Description
from ..system.given import describe_generators
from .text import Words


def _read_polytope(words: Words) -> Description:
    height, width = words.size("the number of rows", 1), words.size("the number of columns", 1)
    if (rest := words.rest_of_line()) and rest[0].isdigit():
        words.fail("a system of weights is not supported; give the points as a matrix")
    if height == width:
        words.fail("the matrix is square, but there must be more points than dimensions")
    words.promise(height, width, is_matrix=False)
    words.check_shape(max(height, width), min(height, width))
    rows = [tuple([words.integer() for _ in range(width)]) for _ in range(height)]
    if words.rest_of_line():
        words.fail("this line goes on after the end of the matrix")
    return describe_generators(min(height, width), rows if height > width else list(zip(*rows)))


def read_palp(name: str, lines: list[str]) -> Iterator[Description]:
    words = Words(name, lines, lambda line: line.partition("#")[0].split())
    while words.left():
        yield _read_polytope(words)
