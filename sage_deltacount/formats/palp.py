"""PALP's files: ``a b``, any text, then points as the rows or the columns of a matrix."""

from ..system.description import Description
from ..system.given import describe_generators
from .text import Words, quoted


def read_palp(name: str, lines: list[str]) -> Description:
    words = Words(name, lines)
    height, width = words.size("the number of rows", 1), words.size("the number of columns", 1)
    if (rest := words.rest_of_line()) and rest[0].isdigit():
        words.fail("a system of weights is not supported; give the points as a matrix")
    if height == width:
        words.fail("the matrix is square, but there must be more points than dimensions")
    words.promise(height, width, is_matrix=False)
    words.check_shape(max(height, width), min(height, width))
    rows = [tuple([words.integer() for _ in range(width)]) for _ in range(height)]
    if words.left():
        words.fail(f"found {quoted(words.take('a word'))} after the matrix; a file holds one polytope")
    return describe_generators(min(height, width), rows if height > width else list(zip(*rows)))
