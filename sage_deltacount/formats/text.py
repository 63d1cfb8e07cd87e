"""Bytes to lines, lines to words, words to exact numbers; and errors that say where."""

import codecs
import re
import sys
import warnings
from collections.abc import Callable
from fractions import Fraction
from traceback import walk_stack
from typing import NoReturn, TypeVar

from .._host import digits, integer_of
from ..limits import LimitError, check_shape
from ..system.validation import Number, RationalRow

T = TypeVar("T")

# UTF-32 comes first, since one of its marks begins with one of UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_PACKAGE = __name__.partition(".")[0]
_INTEGER = re.compile(r"[+-]?[0-9]+")
_FRACTION = re.compile(r"([+-]?[0-9]+)/([0-9]+)")
_DECIMAL = re.compile(r"([+-]?)(?=\.?[0-9])([0-9]*)(?:\.([0-9]*))?(?:[eE]([+-]?[0-9]{1,4}))?")


def decode_lines(data: bytes, name: str) -> list[str]:
    """Return the lines, whatever the encoding and the line ends."""
    encoding = next((encoding for mark, encoding in _MARKS if data.startswith(mark)), None)
    if encoding is None and 0 in data[:2]:
        encoding = "utf-16-le" if data[0] else "utf-16-be"
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding:
            line = data[: error.start].count(b"\n") + 1
            raise ValueError(
                f"{name}, line {line}: the file is not valid {encoding}: {error.reason}"
            ) from None
        # All that matters is ASCII, so it makes no difference which code page a comment is in.
        text = data.removeprefix(codecs.BOM_UTF8).decode("latin-1")
    text = text.lstrip("\N{ZERO WIDTH NO-BREAK SPACE}").rstrip("\x1a").replace("\N{MINUS SIGN}", "-")
    return text.replace("\r\n", "\n").replace("\r", "\n").split("\n")


def parse_number(word: str) -> Number | None:
    """Return the exact value of an integer, a fraction or a decimal, and None for any other word."""
    if _INTEGER.fullmatch(word):
        return integer_of(word)
    if (match := _FRACTION.fullmatch(word)) and match[2].strip("0"):
        value = Fraction(integer_of(match[1]), integer_of(match[2]))
    elif match := _DECIMAL.fullmatch(word):
        sign, whole, decimals, exponent = match.groups("")
        value = integer_of(sign + whole + decimals) * Fraction(10) ** (int(exponent or 0) - len(decimals))
    else:
        return None
    return value if value.denominator > 1 else value.numerator


def quoted(word: str, longest: int = 30) -> str:
    return repr(word if len(word) <= longest else word[: longest - 3] + "...")


def warn(message: str) -> None:
    """Warn at the user's line: Python shows a warning once for each place that it names."""
    frames = (frame.f_globals.get("__name__", "") for frame, _ in walk_stack(sys._getframe()))
    level = next((k for k, name in enumerate(frames, 1) if not name.startswith((_PACKAGE, "contextlib"))), 1)
    warnings.warn(message, stacklevel=level)


class Words:
    """The words of a file, read one after the other."""

    def __init__(self, name: str, lines: list[str], split: Callable[[str], list[str]] = str.split) -> None:
        self.name = name
        self._words: list[str] = []
        self._lines: list[int] = []
        for number, line in enumerate(lines, 1):
            words = split(line)
            self._words += words
            self._lines += [number] * len(words)
        self._taken = 0

    def left(self) -> int:
        return len(self._words) - self._taken

    def line(self) -> int:
        """Return the line of the word taken last."""
        return self._lines[self._taken - 1] if self._taken else 1

    def fail(self, cause: str, error: type[ValueError] = ValueError) -> NoReturn:
        raise error(f"{self.name}, line {self.line()}: {cause}") from None

    def warn(self, doubt: str) -> None:
        warn(f"{self.name}, line {self.line()}: {doubt}")

    def peek(self) -> str:
        """Return the next word in lower case, or nothing at the end."""
        return self._words[self._taken].lower() if self.left() else ""

    def take(self, expected: str) -> str:
        if not self.left():
            self.fail(f"the file ends where {expected} should follow")
        self._taken += 1
        return self._words[self._taken - 1]

    def accept(self, word: str) -> bool:
        """Take the next word if it is this one."""
        return self.peek() == word and bool(self.take(word))

    def rest_of_line(self) -> list[str]:
        start, line = self._taken, self.line()
        while self.left() and self._lines[self._taken] == line:
            self._taken += 1
        return self._words[start : self._taken]

    def finished(self, result: T) -> T:
        """Return the result, if no word is left."""
        return self.fail(f"expected the end, found {quoted(self.take(''))}") if self.left() else result

    def count_until(self, word: str) -> int:
        """Return how many words come before this one, or before the end."""
        rest = self._words[self._taken :]
        return next((place for place, other in enumerate(rest) if other.lower() == word), len(rest))

    def number(self) -> Number:
        word = self.take("a number")
        value = parse_number(word)
        if value is None:
            self.fail(f"expected a number, found {quoted(word)}")
        return value

    def integer(self, expected: str = "an integer") -> int:
        word = self.take(expected)
        if not _INTEGER.fullmatch(word):
            self.fail(f"expected {expected}, found {quoted(word)}")
        return integer_of(word)

    def size(self, expected: str, least: int = 0) -> int:
        value = self.integer(expected)
        if not least <= value < 10**18:
            self.fail(f"{expected} cannot be {quoted(digits(value))}")
        return value

    def places(self, keyword: str) -> list[int]:
        """Read ``k i_1 ... i_k``, counted from 1, and return them counted from 0."""
        length = self.size(f"the length of the list after {keyword}")
        return [self.size(f"an entry of the list after {keyword}", 1) - 1 for _ in range(length)]

    def check_shape(self, rows: int, dimension: int) -> None:
        try:
            check_shape(rows, dimension)
        except LimitError as error:
            self.fail(str(error), LimitError)

    def promise(self, height: int, width: int, is_matrix: bool = True) -> None:
        """Refuse rows that the file is too short for, and a matrix that is past a limit."""
        if height * width > self.left():
            self.fail(
                f"the file is cut short: {height} rows of {width} entries are announced, "
                f"but only {self.left()} words follow"
            )
        if is_matrix:
            self.check_shape(height, width - 1)

    def matrix(self, height: int, width: int, entry: Callable[[], Number]) -> list[RationalRow]:
        self.promise(height, width)
        return [tuple([entry() for _ in range(width)]) for _ in range(height)]
