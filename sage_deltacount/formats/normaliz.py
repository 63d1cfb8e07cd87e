"""Normaliz's files: ``amb_space d``, typed blocks with the constant last in a row, and goals."""

import re
from collections import defaultdict
from fractions import Fraction

from ..system.description import Description
from ..system.given import describe_generators, describe_rows
from ..system.rows import unit_row
from ..system.validation import RationalRow
from .normaliz_constraints import read_symbolic, read_tabular
from .normaliz_goals import GOALS
from .text import Words, parse_number, quoted

# How many columns each type has beyond the dimension.
_MATRICES = {
    "inhom_inequalities": 1,
    "inhom_equations": 1,
    "vertices": 1,
    "inequalities": 0,
    "equations": 0,
    "strict_inequalities": 0,
    "cone": 0,
    "subspace": 0,
    "polytope": -1,
}
_SIGNS = ("signs", "strict_signs")
_INHOMOGENEOUS = {"inhom_inequalities", "inhom_equations", "vertices", "strict_inequalities", "strict_signs"}
_INEQUALITIES = {"inhom_inequalities", "inequalities", "strict_inequalities", "nonnegative", *_SIGNS}
_LAYOUTS = ("sparse", "transpose", "unit_matrix", "unit_vector")
# As goals, these begin with a capital and have no data.
_GOALS_AND_TYPES = ("congruences", "dehomogenization", "equations", "grading")
_WORD = re.compile(r"[<>]=?|[=~\[\],;]|[^\s<>=~\[\],;]+")

Blocks = dict[str, list[RationalRow]]


def without_comments(lines: list[str]) -> list[str]:
    """Blank out ``/* ... */``. One that is not closed leaves its ``/*`` and nothing after it."""
    text, kept, position = "\n".join(lines), [], 0
    while (start := text.find("/*", position)) >= 0:
        end = text.find("*/", start + 2)
        if end < 0:
            text = text[:start] + " /*"
            break
        kept += [text[position:start], " " + "\n" * text.count("\n", start, end)]
        position = end + 2
    return "".join([*kept, text[position:]]).split("\n")


class _Reader:
    """Collects the blocks by their type."""

    def __init__(self, words: Words) -> None:
        self.words = words
        self.blocks: Blocks = defaultdict(list)
        if (word := words.take("amb_space")).lower() != "amb_space":
            words.fail(f"expected amb_space, found {quoted(word)}")
        self._dimension = None if words.accept("auto") else words.size("the dimension", 1)
        words.check_shape(0, self._dimension or 0)
        while words.left():
            self._read_item(words.take("a keyword"))

    def dimension(self) -> int:
        if self._dimension is None:
            self.words.fail("with amb_space auto, the first block must be in brackets")
        return self._dimension

    def _read_item(self, word: str) -> None:
        words, keyword = self.words, word.lower()
        has_data = words.peek() in ("[", *_LAYOUTS) or parse_number(words.peek()) is not None
        if keyword in GOALS and not has_data and (keyword not in _GOALS_AND_TYPES or word == word.title()):
            return
        if keyword in _MATRICES:
            self.blocks[keyword] += self._read_matrix(keyword)
        elif keyword in _SIGNS:
            self.blocks[keyword].append(self._read_signs(keyword))
        elif keyword == "nonnegative":
            self.blocks[keyword] = []
        elif keyword == "constraints":
            self._read_constraints()
        elif word == "/*":
            words.fail("this comment is never closed")
        elif parse_number(word) is not None:
            words.fail(f"found {quoted(word)}: there are more numbers than were announced")
        else:
            words.fail(
                f"{quoted(word)} is not supported: it is no input type that is read here, and no known goal"
            )

    def _bracketed_row(self, extra: int) -> RationalRow:
        """Read up to the closing bracket. The first such row fixes an automatic dimension."""
        row = []
        while not self.words.accept("]"):
            row.append(self.words.number())
            _ = self.words.accept(",") or self.words.accept(";")
        if self._dimension is None and len(row) > extra:
            self._dimension = len(row) - extra
            self.words.check_shape(0, self._dimension)
        if len(row) != self.dimension() + extra:
            self.words.fail(f"this row has {len(row)} entries, but needs {self.dimension() + extra}")
        return tuple(row)

    def _refuse_other_layouts(self) -> None:
        if self.words.peek() in _LAYOUTS:
            self.words.fail(f"{self.words.take('a layout').lower()} is not supported; write the entries out")

    def _read_matrix(self, keyword: str) -> list[RationalRow]:
        words, extra = self.words, _MATRICES[keyword]
        self._refuse_other_layouts()
        rows = []
        if words.accept("["):
            while not words.accept("]"):
                if (word := words.take("a row in brackets")) != "[":
                    words.fail(f"expected a row in brackets, found {quoted(word)}")
                rows.append(self._checked(keyword, self._bracketed_row(extra)))
                _ = words.accept(",") or words.accept(";")
            return rows
        height, width = words.size(f"the number of rows of {keyword}"), self.dimension() + extra
        self._refuse_other_layouts()
        words.promise(height, width)
        return [self._checked(keyword, tuple([words.number() for _ in range(width)])) for _ in range(height)]

    def _checked(self, keyword: str, row: RationalRow) -> RationalRow:
        if keyword == "vertices" and row[-1] <= 0:
            self.words.fail("a vertex must end with a positive denominator")
        if keyword == "strict_inequalities" and Fraction in map(type, row):
            self.words.fail("a strict inequality with fractions is ambiguous; clear the denominators")
        return row

    def _read_signs(self, keyword: str) -> RationalRow:
        words = self.words
        self._refuse_other_layouts()
        signs = (
            self._bracketed_row(0)
            if words.accept("[")
            else words.matrix(1, self.dimension(), words.integer)[0]
        )
        if not set(signs) <= {-1, 0, 1}:
            words.fail(f"the entries of {keyword} must be -1, 0 or 1")
        return signs

    def _read_constraints(self) -> None:
        words = self.words
        height = words.size("the number of constraints")
        read = read_symbolic if words.accept("symbolic") else read_tabular
        words.promise(height, 4 if read is read_symbolic else self.dimension() + 2)
        words.check_shape(height, self.dimension())
        for _ in range(height):
            row, is_equation = read(words, self.dimension())
            self.blocks["inhom_equations" if is_equation else "inhom_inequalities"].append((*row[1:], row[0]))


def _constraints(blocks: Blocks, dimension: int) -> tuple[list[RationalRow], list[RationalRow]]:
    """Return the inequalities and the equations as rows ``(b, *a)``."""
    implied_orthant = not set(blocks) & {*_INEQUALITIES, "vertices", "polytope", "cone", "subspace"}
    signs = [(1,) * dimension] if implied_orthant or "nonnegative" in blocks else []
    inequalities = [(row[-1], *row[:-1]) for row in blocks["inhom_inequalities"]]
    inequalities += [(0, *row) for row in blocks["inequalities"]]
    inequalities += [(-1, *row) for row in blocks["strict_inequalities"]]
    for constant, rows in ((0, signs + blocks["signs"]), (-1, blocks["strict_signs"])):
        inequalities += [
            unit_row(dimension, j, int(s), constant) for row in rows for j, s in enumerate(row) if s
        ]
    equations = [(row[-1], *row[:-1]) for row in blocks["inhom_equations"]]
    return inequalities, equations + [(0, *row) for row in blocks["equations"]]


def read_normaliz(name: str, lines: list[str]) -> Description:
    words = Words(name, without_comments(lines), _WORD.findall)
    reader = _Reader(words)
    blocks, dimension, given = reader.blocks, reader.dimension(), set(reader.blocks)
    inequalities, equations = _constraints(blocks, dimension)
    if "polytope" in given:
        if clash := given & {*_INHOMOGENEOUS, "cone", "subspace"}:
            words.fail(f"polytope cannot be combined with {min(clash)}")
        # The polytope lies where the last coordinate is 1.
        inequalities, equations = (
            [(row[-1], *row[1:-1]) for row in rows] for rows in (inequalities, equations)
        )
        hull = describe_generators(dimension - 1, blocks["polytope"])
    elif not given & _INHOMOGENEOUS:
        words.fail("the input is homogeneous: Normaliz would count by a grading, which is not supported")
    elif "vertices" in given:
        vertices = [tuple([Fraction(entry, row[-1]) for entry in row[:-1]]) for row in blocks["vertices"]]
        hull = describe_generators(dimension, vertices, blocks["cone"], blocks["subspace"])
    elif given & {"cone", "subspace"}:
        words.fail("cone and subspace are supported only together with vertices")
    else:
        return describe_rows(dimension, inequalities, equations)
    if not inequalities and not equations:
        return hull
    system = hull.system
    return describe_rows(
        system.dimension, [*system.inequalities, *inequalities], [*system.equations, *equations]
    )
