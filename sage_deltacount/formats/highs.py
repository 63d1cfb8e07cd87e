"""LP and MPS files. HiGHS reads them as doubles, and we check that these stand for the text's numbers."""

import re
from decimal import Decimal
from importlib import import_module
from math import inf
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NoReturn

from ..limits import check_shape
from ..system.description import Description
from ..system.given import describe_rows
from ..system.validation import Number, RationalRow
from .text import parse_number

_NUMBER = re.compile(r"(?<![\w.])([0-9]+\.?[0-9]*|\.[0-9]+)(?:[eEdD]([+-]?[0-9]{1,9}))?")
_BINARIES = re.compile(
    r"(?ims)^\s*bin(?:ary|aries)?\b(.*?)^\s*(?:gen|generals?|integers?|bounds?|semi\S*|end)\b"
)
_INDEXED = re.compile(r"(?<![\w.])[^\W\d][\w.]*(\[[^\s\[\]]*\][\w.]*)+")
# A section of MPS: its header, and then lines of several words, comments and blank lines.
_SECTION = r"(?im)^([ \t]*{}[ \t]*\n)(?:[ \t]*\S+[ \t]+\S.*\n|[ \t]*\n|\*.*\n)*"
# Some solvers take a bound for infinite from the first of these on, and all from the second.
_PERHAPS_INFINITE, _INFINITE = 1e20, 1e30
_OPTIONS = {
    "log_to_console": False,
    "infinite_bound": inf,
    "infinite_cost": inf,
    "large_matrix_value": inf,
    "small_matrix_value": 1e-12,
}

Ends = list[tuple[int, Number]]


def _model(name: str, text: str, ending: str) -> Any:
    """HiGHS warns of what it drops or adds up, so a warning is a refusal too."""
    try:
        highs = import_module("highspy").Highs()
    except ImportError:
        raise ImportError(f"{name}: LP and MPS files need highspy: pip install highspy") from None
    with TemporaryDirectory() as folder:
        path, log = Path(folder, f"model.{ending}"), Path(folder, "log")
        path.write_text(text + "\n", encoding="utf-8")
        for option, value in {**_OPTIONS, "log_file": str(log)}.items():
            highs.setOptionValue(option, value)
        status = highs.readModel(str(path)).name
        highs.setOptionValue("log_file", "")
        said = log.read_text(errors="replace")
    complaints = re.findall(r"(?im)^(?:error|warning)\b:?\s*(.*)", said)
    if status != "kOk" or complaints:
        line = re.search(r"model\.lp:([0-9]+)", said)
        causes = [*[c for c in complaints if "Parser error" not in c][:1], *re.findall(r"\^ (.*)", said)[:1]]
        place = f"{name}, line {line[1]}" if line else name
        raise ValueError(
            f"{place}: HiGHS does not read this whole: {'; '.join(causes) or 'it gives no cause'}"
        )
    return highs.getLp()


class _Numbers:
    """Knows the doubles of the text's numbers that have lost digits."""

    def __init__(self, name: str, text: str) -> None:
        self._name, self._lossy = name, dict[float, str]()
        for digits, exponent in set(_NUMBER.findall(text)):
            double = float(word := f"{digits}e{exponent or 0}")
            if Decimal(repr(double)) != Decimal(word):
                self._lossy[double] = word.removesuffix("e0")
        if 0.0 in self._lossy:
            self.refuse(f"the number {self._lossy[0.0]} is too small for a double")

    def refuse(self, cause: str) -> NoReturn:
        raise ValueError(f"{self._name}: {cause}")

    def exact(self, value: float) -> Number:
        if (word := self._lossy.get(abs(value))) or (number := parse_number(repr(float(value)))) is None:
            self.refuse(f"the number {word or value} does not survive as a double")
        return number

    def ends(self, low: float, high: float, subject: str) -> Ends:
        """Return the sign and the value of each finite end."""
        ends = [(sign, end) for sign, end in ((1, low), (-1, high)) if -sign * end < _INFINITE]
        for _, end in ends:
            if abs(end) >= _PERHAPS_INFINITE:
                self.refuse(f"solvers differ on whether the bound {end:g} of {subject} is infinite")
        return [(sign, self.exact(end)) for sign, end in ends]


def _row_ends(model: Any, numbers: _Numbers) -> list[Ends]:
    pairs = zip(model.row_lower_, model.row_upper_)
    return [numbers.ends(low, high, f"row {number}") for number, (low, high) in enumerate(pairs, 1)]


def _row_ends_of_mps(name: str, text: str, model: Any, numbers: _Numbers) -> list[Ends]:
    """HiGHS would round the sum of a right-hand side and a range, so it reads each without the other."""
    bare, offsets = (re.sub(_SECTION.format(section), r"\1", text + "\n") for section in ("RANGES", "RHS"))
    sides = _row_ends(_model(name, bare, "mps") if len(bare) <= len(text) else model, numbers)
    widths = _row_ends(_model(name, offsets, "mps"), numbers) if len(bare) <= len(text) else None
    is_tangled = widths and len(offsets) > len(text)  # no right-hand side was taken out
    for number, side in enumerate(sides):
        width = widths[number] if widths else [(sign, 0) for sign, _ in side]
        values = {end for _, end in side}
        if len(values) > 1 or (is_tangled and any(values)) or (width[1:] and not side):
            numbers.refuse(f"the range of row {number + 1} cannot be read exactly")
        sides[number] = [(sign, side[0][1] + end) for sign, end in width] if side else []
    return sides


def _without_brackets(text: str) -> tuple[str, dict[str, str]]:
    """Gurobi writes names such as x[0], which HiGHS does not read. Return the text and its true names."""
    prefix, aliases = "v_", dict[str, str]()
    while prefix in text:
        prefix += "_"
    text = _INDEXED.sub(lambda match: aliases.setdefault(match[0], f"{prefix}{len(aliases)}"), text)
    return text, {alias: name for name, alias in aliases.items()}


def read_model(name: str, lines: list[str], ending: str) -> Description:
    text = "\n".join(lines)
    if "\0" in text:  # HiGHS would cut a word there
        raise ValueError(
            f"{name}, line {text.count(chr(10), 0, text.index(chr(0))) + 1}: found a NUL character"
        )
    text, true_names = _without_brackets(text) if ending == "lp" else (text, {})
    plain = re.sub(r"\\\*.*?\*\\|\\[^\n]*" if ending == "lp" else r"(?m)^\*.*", "", text)
    model, numbers = _model(name, text, ending), _Numbers(name, plain)
    names = tuple([true_names.get(own, own) for own in model.col_names_])
    kinds = [kind.name for kind in model.integrality_]
    check_shape(model.num_row_ + len(names), len(names))
    binaries = (
        {true_names.get(word, word) for section in _BINARIES.findall(plain) for word in section.split()}
        if ending == "lp"
        else ()
    )
    ranges, matrix = [], [[0] * len(names) for _ in range(model.num_row_)]
    starts, rows, values = model.a_matrix_.start_, model.a_matrix_.index_, model.a_matrix_.value_
    for j, (variable, low, high) in enumerate(zip(names, model.col_lower_, model.col_upper_)):
        kind = kinds[j] if kinds else "kContinuous"
        if kind != "kInteger" and not (kind == "kContinuous" and low == high and low % 1 == 0):
            what = "continuous" if kind == "kContinuous" else "semi-continuous"
            numbers.refuse(f"{variable} is {what}, and only integer variables can be counted")
        if (variable in binaries and (low < 0 or high > 1)) or (ending == "mps" and high < low == 0):
            numbers.refuse(
                f"solvers differ on what the bounds of {variable} mean; give both, within its kind"
            )
        ranges.append(([int(i == j) for i in range(len(names))], numbers.ends(low, high, variable)))
        for k in range(starts[j], starts[j + 1]):
            matrix[rows[k]][j] = numbers.exact(values[k])
    ranges += zip(
        matrix, _row_ends(model, numbers) if ending == "lp" else _row_ends_of_mps(name, text, model, numbers)
    )
    groups: tuple[list[RationalRow], list[RationalRow]] = [], []
    for row, ends in ranges:
        is_equation = len(ends) == 2 and ends[0][1] == ends[1][1]
        groups[is_equation].extend(
            [(-sign * end, *[sign * a for a in row]) for sign, end in ends[is_equation:]]
        )
    return describe_rows(len(names), *groups)._replace(names=names)
