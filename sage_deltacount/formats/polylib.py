"""PolyLib's files, as barvinok reads them: rows ``flag a p constant``, a context, and names."""

import re
from fractions import Fraction
from itertools import takewhile
from typing import NamedTuple, NoReturn

from ..limits import LimitError, check_shape
from ..system.description import Description
from ..system.given import describe_generators
from ..system.rows import Row, System
from .normaliz.blocks import TYPES
from .relations import NoPolyhedronError
from .text import parse_number, quoted, warn

_PLAIN_INTEGERS = re.compile(r"[-0-9 \t]{1,600}")
_ANNOUNCEMENT = re.compile(r"([EP]) ?([-+]?[0-9]\S*)( |$)")


class Parametric(NamedTuple):
    """The systems of the ``union`` have the parameters first, and the ``existential`` variables last."""

    union: list[System]
    context: System
    names: list[str]
    existential: int

    def is_polyhedron(self) -> bool:
        return len(self.union) == 1 and not self.existential


class _Line(NamedTuple):
    """It has integers, or else words. Text after the integers is a comment."""

    number: int
    integers: list[int]
    words: list[str]

    def announcement(self) -> re.Match[str] | None:
        """Match a line such as ``E 2`` or ``P1``."""
        return None if self.integers else _ANNOUNCEMENT.match(" ".join(self.words[:2]))


def _split(number: int, text: str) -> _Line:
    text = text.partition("#")[0]
    words = text.split()
    try:
        if _PLAIN_INTEGERS.fullmatch(text):
            return _Line(number, list(map(int, words)), words)
    except ValueError:
        pass
    values = list(takewhile(lambda value: value is not None, map(parse_number, words)))
    integers = [value for value in values if isinstance(value, int)]
    return _Line(number, integers if len(integers) == len(values) else [], words)


def _lines(texts: list[str]) -> list[_Line]:
    return [line for number, text in enumerate(texts, 1) if text and (line := _split(number, text)).words]


class _Reader:
    def __init__(self, name: str, texts: list[str]) -> None:
        self._name, self.lines, self._number = name, _lines(texts)[::-1], 1

    def place(self) -> str:
        return f"{self._name}, line {self._number}"

    def fail(self, cause: str, error: type[ValueError] = ValueError) -> NoReturn:
        raise error(f"{self.place()}: {cause}") from None

    def take(self) -> _Line:
        if not self.lines:
            self.fail("the file is cut short")
        self._number = self.lines[-1].number
        return self.lines.pop()

    def integers(self, length: int) -> list[int]:
        _, integers, words = self.take()
        if not integers:
            self.fail(f"expected {length} integers, found {quoted(' '.join(words))}")
        if len(integers) != length:
            amount = "more" if len(integers) > length else "fewer"
            self.fail(f"this line has {amount} numbers than the {length} that were announced")
        return integers

    def matrix(self) -> tuple[int, list[list[int]]]:
        """Return the number of unknowns, and the rows."""
        if lists_vertices := bool(self.lines and self.lines[-1].words[0].lower() == "vertices"):
            self.take()
        height, width = self.integers(2)
        if height < 0 or width < 2:
            self.fail("a matrix needs at least 0 rows and 2 columns")
        try:
            check_shape(min(height, len(self.lines)), width - 2)
        except LimitError as error:
            self.fail(str(error), LimitError)
        rows = []
        for _ in range(height):
            rows.append(self.integers(width))
            if rows[-1][0] not in (0, 1):
                self.fail("a row must begin with 1 for an inequality or 0 for an equation")
        return width - 2, self._facets(rows, width - 2) if lists_vertices else rows

    def _facets(self, rows: list[list[int]], dimension: int) -> list[list[int]]:
        """A row has 0 for a line and else 1, the coordinates, and a denominator that is 0 for a direction."""
        if any(q < 0 or (q and not flag) for flag, *_, q in rows):
            self.fail("a vertex needs a positive denominator, and a line the denominator 0")
        vertices = [tuple([Fraction(a, q) for a in rest]) for _, *rest, q in rows if q]
        rays, lines = ([tuple(rest) for flag, *rest, q in rows if flag == kind and not q] for kind in (1, 0))
        system = describe_generators(dimension, vertices, rays, lines).system
        return [
            [flag, *row[1:], row[0]]
            for flag, rows in enumerate((system.equations, system.inequalities))
            for row in rows
        ]

    def skip_prose(self) -> None:
        """Pass the lines of words before a further matrix or announcement, as barvinok does."""
        ahead = (k for k, line in enumerate(reversed(self.lines)) if line.integers or line.announcement())
        del self.lines[len(self.lines) - next(ahead, 0) :]

    def announced(self, letter: str) -> int | None:
        """Return the number of a line such as ``E 2``, if that is next."""
        self.skip_prose()
        if not (self.lines and (match := self.lines[-1].announcement()) and match[1] == letter):
            return None
        self.take()
        number = parse_number(match[2])
        return (
            number
            if isinstance(number, int) and number >= 0
            else self.fail(f"expected a number after {letter}")
        )

    def names(self, parameters: int) -> list[str]:
        """Return the next line, if it has the names. barvinok ignores what follows."""
        names = self.lines[-1].words[:parameters] if self.lines else []
        while self.lines:
            _, integers, words = line = self.take()
            if line.announcement() and not (names and words[:parameters] == names and words[0][1:]):
                self.fail("the lines E and P must follow the matrix, in place of a context")
            if integers and words[:parameters] == names and len(names) < parameters:
                self.fail(f"found {quoted(words[0])} where the names of the parameters may follow")
            if integers:
                warn(f"{self.place()}: as in barvinok, the numbers after the context are ignored")
                break
        return names * (len(set(names)) == parameters and all(map(str.isidentifier, names)))


def _system(dimension: int, rows: list[list[int]], parameters: int) -> System:
    end = dimension - parameters + 1
    groups: list[list[Row]] = [[], []]
    for row in rows:
        groups[row[0]].append((row[-1], *row[end:-1], *row[1:end]))
    return System(dimension, tuple(groups[1]), tuple(groups[0]))


def read_parametric(name: str, lines: list[str]) -> Parametric:
    reader = _Reader(name, lines)
    is_union = bool(reader.lines) and len(reader.lines[-1].integers) == 1
    if (size := reader.integers(1)[0] if is_union else 1) < 1:
        reader.fail("a union needs at least one matrix")
    matrices = [reader.matrix() for _ in range(size)]
    dimension, context = matrices[0][0], list[list[int]]()
    if any(other != dimension for other, _ in matrices):
        reader.fail("the matrices of the union differ in their numbers of columns")
    existential, parameters = reader.announced("E"), reader.announced("P")
    if existential is None is parameters and reader.lines and reader.lines[-1].integers:
        parameters, context = reader.matrix()
    existential, k = existential or 0, parameters or 0
    if k + existential > dimension:
        more = f" and {existential} existential variables" * bool(existential)
        reader.fail(f"the context has {k} parameters{more}, but the rows have only {dimension} unknowns")
    union = [_system(dimension, rows, k) for _, rows in matrices]
    return Parametric(union, _system(k, context, k), reader.names(k), existential)


def read_polylib(name: str, lines: list[str]) -> Description:
    file = read_parametric(name, lines)
    rows, context = file.union[0], file.context
    if context.dimension:
        raise ValueError(f"{name}: the file has parameters; read it with CountingFunction.from_file")
    if not file.is_polyhedron():
        raise NoPolyhedronError(
            f"{name}: a union or existential variables give no polyhedron; use IntegerSet.from_file"
        )
    if not context.contains(()):
        raise ValueError(f"{name}: the context is empty")
    return Description(rows, rows)


def has_context(texts: list[str]) -> bool:
    """Return whether a second matrix, or the line E, follows a first. No other format has that."""
    lines = (line for text in texts if (line := _split(0, text)).words)
    header = next(lines, _Line(0, [], [])).integers
    if len(header) == 1:  # a union
        shape, row = (next(lines, _Line(0, [], [])).integers for _ in range(2))
        return (
            len(shape) == 2 and shape[1] > 2 and (not shape[0] or (len(row) == shape[1] and row[0] in (0, 1)))
        )
    if len(header) != 2 or header[0] <= 0:
        return False
    for number, line in enumerate(lines):
        if number == header[0] and line.words[0] in ("linearity", "nonnegative", *TYPES):
            break
        if number >= header[0] and (line.integers or line.announcement()):
            return len(line.integers) in (0, 2)
        if number < header[0] and len(line.integers) <= 2:
            break
    return False
