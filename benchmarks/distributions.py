"""Distributions beside a loop in Python, weighted draws beside SciPy, and lists beside latticepts."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import partial
from itertools import accumulate
from math import factorial
from operator import add, sub
from typing import Any

import numpy
from latticepts import box_enum
from scipy.stats import random_table

from sage_deltacount import DeltaModularCounter

from .comparison import Comparison, compare
from .instances import Instance, contingency_tables, dense
from .tools import OURS, counter

_DRAWS = 10_000


def _dice_by_loop(number: int) -> list[int]:
    counts = [1]
    for _ in range(number):
        sums = list(accumulate(counts + [0] * 5))
        counts = list(map(sub, sums, [0] * 6 + sums))
    return counts


def _signed_ranks_by_loop(number: int) -> list[int]:
    counts = [1]
    for rank in range(1, number + 1):
        counts = list(map(add, counts + [0] * rank, [0] * rank + counts))
    return counts


def _rank_sums_by_loop(number: int) -> list[int]:
    """Half of the ranks are chosen."""
    counts = [[int(size == 0)] + [0] * (number * number // 2) for size in range(number // 2 + 1)]
    for rank in range(1, number + 1):
        for size in range(min(rank, number // 2), 0, -1):
            counts[size] = list(map(add, counts[size], [0] * rank + counts[size - 1]))
    return list(filter(None, counts[-1]))


def _distribution(text: str, statistic: str, number: int) -> list[int]:
    points = DeltaModularCounter.from_constraints(text, data={"n": number})
    return list(map(int, points.distribution(statistic, threads=1).values()))


def _our_draws(tables: Instance) -> int:
    return len(counter(tables).random_points(_DRAWS, weights=lambda k: Fraction(1, factorial(k)), threads=1))


def _scipy_draws(tables: Instance, height: int) -> int:
    margins = [-row[0] for row in tables.eqns]
    return len(random_table(margins[:height], margins[height:]).rvs(_DRAWS))


def _latticepts(polytope: Instance, radius: int, number: int) -> int:
    """It is told a box, and how much room the points need."""
    rows = numpy.array(polytope.ieqs, dtype=numpy.int32)
    normals = numpy.ascontiguousarray(rows[:, 1:])
    return len(box_enum(radius, normals, -rows[:, 0], number, parallel=False)[0])


def _our_list(polytope: Instance) -> int:
    return len(counter(polytope).numpy())


def _jobs() -> Iterator[tuple[str, str, dict[str, Callable[[], Any]]]]:
    chosen, ranks = "0 <= x[i] <= 1 for i in 1..n", "sum(i*x[i] for i in 1..n)"
    for name, number, text, statistic, loop in (
        ("dice", 100, "1 <= x[i] <= 6 for i in 1..n", "sum(x[i] for i in 1..n)", _dice_by_loop),
        ("dice", 1000, "1 <= x[i] <= 6 for i in 1..n", "sum(x[i] for i in 1..n)", _dice_by_loop),
        ("signed-ranks", 200, chosen, ranks, _signed_ranks_by_loop),
        ("rank-sums", 100, f"{chosen}; 2*sum(x[i] for i in 1..n) = n", ranks, _rank_sums_by_loop),
    ):
        ours = partial(_distribution, text, statistic, number)
        yield f"{name}-{number}", "distribution", {OURS: ours, "Python": partial(loop, number)}
    for height, width, largest in ((3, 3, 10), (4, 4, 10)):
        tables = contingency_tables(height, width, largest, "")
        calls = {OURS: partial(_our_draws, tables), "SciPy": partial(_scipy_draws, tables, height)}
        yield tables.name, f"{_DRAWS} draws", dict(calls)
    for dimension, rows, radius in ((4, 30, 40), (7, 40, 7)):
        cut = dense(dimension, rows, 5, 8 * radius, "")
        box = [
            [radius, *[sign * (i == j) for i in range(dimension)]]
            for j in range(dimension)
            for sign in (1, -1)
        ]
        polytope = cut._replace(ieqs=cut.ieqs + box)
        number = int(counter(polytope).count())
        calls = {
            OURS: partial(_our_list, polytope),
            "latticepts": partial(_latticepts, polytope, radius, number),
        }
        yield cut.name, f"list of {number}", dict(calls)


def comparisons(limit: float) -> Iterator[Comparison]:
    for name, kind, calls in _jobs():
        yield compare(name, kind, {tool: [call] for tool, call in calls.items()}, limit)
