"""PolyLib's files, as barvinok reads them: rows ``flag a p constant``, a context, and names."""

import re
from itertools import takewhile
from typing import NamedTuple, NoReturn

from ..limits import LimitError, check_shape
from ..system.description import Description
from ..system.rows import Row, System
from .text import parse_number, quoted, warn

_PLAIN_INTEGERS = re.compile(r"[-0-9 \t]{1,600}")


class Parametric(NamedTuple):
    """The ``rows`` have the parameters first. The ``context`` constrains these alone."""

    rows: System
    context: System
    names: list[str]


class _Line(NamedTuple):
    """It has integers, or else words. Text after the integers is a comment."""

    number: int
    integers: list[int]
    words: list[str]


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
        return width - 2, rows

    def names(self, parameters: int) -> list[str]:
        """Return the next line, if it has the names. barvinok ignores what follows."""
        names = self.lines[-1].words[:parameters] if self.lines else []
        while self.lines:
            _, integers, words = self.take()
            if words[0] in ("E", "P") and "".join(words[1:2]).isdigit():
                self.fail("existential variables and the lines E and P are not supported")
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
    dimension, rows = reader.matrix()
    parameters, context = reader.matrix() if reader.lines and reader.lines[-1].integers else (0, [])
    if parameters > dimension:
        reader.fail(f"the context has {parameters} parameters, but the rows have only {dimension} unknowns")
    names = reader.names(parameters)
    return Parametric(_system(dimension, rows, parameters), _system(parameters, context, parameters), names)


def read_polylib(name: str, lines: list[str]) -> Description:
    rows, context, _ = read_parametric(name, lines)
    if context.dimension:
        raise ValueError(f"{name}: the file has parameters; read it with CountingFunction.from_file")
    if not context.contains(()):
        raise ValueError(f"{name}: the context is empty")
    return Description(rows, rows)


def has_context(texts: list[str]) -> bool:
    """Return whether a second matrix, or the line E, follows a first. No other format has that."""
    lines = (line for text in texts if (line := _split(0, text)).words)
    header = next(lines, _Line(0, [], [])).integers
    if len(header) != 2 or header[0] <= 0:
        return False
    for number, line in enumerate(lines):
        if number == header[0]:
            return len(line.integers) == 2 or (line.words[0] in ("E", "P") and len(line.words) == 2)
        if len(line.integers) <= 2:
            break
    return False
