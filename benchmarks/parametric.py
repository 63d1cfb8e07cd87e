"""Counts with parameters beside barvinok: all pieces with their formulas, and one piece."""

import json
from collections.abc import Iterator
from functools import partial
from itertools import combinations
from pathlib import Path
from random import Random
from typing import NamedTuple

from sage_deltacount import CountingFunction
from sage_deltacount.questions.parametric.sources import ParametricSystem

from . import barvinok
from .comparison import Comparison, compare
from .tools import OURS, Contestants

Rows = list[list[int]]


class Family(NamedTuple):
    """The answers are compared by their value at the point."""

    name: str
    ieqs: Rows
    eqns: Rows
    point: list[int]


def _of_function(name: str, function: CountingFunction, point: list[int]) -> Family:
    assert isinstance(function._source, ParametricSystem)
    system = function._source.system.without_strict_rows()
    return Family(name, list(map(list, system.inequalities)), list(map(list, system.equations)), point)


def _partitions(name: str, matrix: Rows) -> Family:
    x = Random(0).choices(range(10**12), k=len(matrix[0]))
    point = [sum(a * b for a, b in zip(row, x)) for row in matrix]
    return _of_function(name, CountingFunction.from_equations(matrix), point)


def _generated() -> Iterator[Family]:
    for name, text in [
        ("loop-lu", "0 <= k < i < m; k < j < n"),
        ("loop-tiled", "0 <= j <= i < m; j < n; 32s <= i < 32s + 32; 32t <= j < 32t + 32"),
        ("loop-tile-origins", "0 <= 32t < m; 2t <= s; 32s <= 2m + n - 4; 32s <= 64t + n + 60"),
    ]:
        yield _of_function(name, CountingFunction.from_constraints(text, "m, n"), [10**30, 3 * 10**29])
    for rank in (3, 4, 5):
        roots = list(combinations(range(rank + 1), 2))
        yield _partitions(f"kostant-A{rank}", [[int(i <= k < j) for i, j in roots] for k in range(rank)])
    yield _partitions(
        "table-3x3", [[int(k in (cell // 3, 3 + cell % 3)) for cell in range(9)] for k in range(6)]
    )
    for rows, size, largest in [(2, 7, 10), (2, 20, 5), (3, 10, 5), (3, 20, 5)]:
        random = Random(size)
        matrix = [[random.randint(row == 0, largest) for _ in range(size)] for row in range(rows)]
        yield _partitions(f"knapsack-{rows}x{size}-max{largest}", matrix)


def _from_folder(folder: Path) -> Iterator[Family]:
    for path in sorted(folder.rglob("*.json")):
        case = json.loads(path.read_text())
        point, _ = max(case["values"], key=lambda pair: len(pair[1]))
        yield Family(path.stem, case["ieqs"], case["eqns"], point)


def _ours(family: Family, everywhere: bool) -> str:
    function = CountingFunction.from_system(family.ieqs, family.eqns, len(family.point))
    for _ in function.pieces(threads=1) if everywhere else ():
        pass
    piece = function.piece_at(family.point, threads=1)
    return str(piece.formula(family.point) if piece else 0)


def _barvinok(family: Family) -> str:
    islpy = barvinok.islpy()
    k, names = len(family.point), [f"x{j}" for j in range(len((family.ieqs + family.eqns)[0]) - 1)]
    conditions = [
        str(row[0]) + "".join(f" {a:+}{name}" for a, name in zip(row[1:], names) if a) + relation
        for rows, relation in ((family.ieqs, " >= 0"), (family.eqns, " = 0"))
        for row in rows
    ]
    space = f"[{', '.join(names[:k])}] -> "
    function = islpy.Set(f"{space}{{ [{', '.join(names[k:])}] : {' and '.join(conditions)} }}").card()
    place = " and ".join(f"{name} = {value}" for name, value in zip(names, family.point))
    value = str(function.eval(islpy.Set(f"{space}{{ : {place} }}").sample_point()))
    return "+Infinity" if value == "infty" else value


def comparisons(folder: Path | None, limit: float) -> list[Comparison]:
    found = []
    for family in _from_folder(folder) if folder else _generated():
        both: Contestants = {OURS: [partial(_ours, family, True)], "barvinok": [partial(_barvinok, family)]}
        found.append(compare(family.name, "all pieces", both, limit))
        if found[-1].results["barvinok"].status != "ok":
            found.append(compare(family.name, "one piece", {OURS: [partial(_ours, family, False)]}, limit))
    return found
