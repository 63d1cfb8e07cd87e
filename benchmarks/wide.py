"""Few equations in very many variables, where no peer answers. One row is timed beside Bostan and Mori."""

from collections.abc import Iterator
from functools import partial
from math import log, prod
from statistics import linear_regression

from sage.rings.integer_ring import ZZ

from .comparison import Comparison, compare
from .instances import Instance, knapsack
from .tools import OURS, counter

HALVING = "Bostan-Mori"
_SMALLEST_FITTED = 100


def by_halving(instance: Instance) -> int:
    """Read one coefficient of the generating function of one row, with FLINT's polynomials."""
    ring, (total, *negated_weights) = ZZ["x"], instance.eqns[0]
    x = ring.gen()
    top, bottom = ring.one(), ring(prod([1 - x**-a for a in negated_weights]))
    while total:
        # Times the denominator at -x, that is a polynomial in x^2.
        (a, b), (c, d) = ([ring(own.list()[k::2]) for k in (0, 1)] for own in (top, bottom))
        top, bottom = b * c - a * d if total % 2 else a * c - (b * d).shift(1), c**2 - (d**2).shift(1)
        total //= 2
        top, bottom = (own.truncate(min(total, own.degree()) + 1) for own in (top, bottom))
    return int(top[0])


def exponent(sweep: dict[int, Comparison]) -> float:
    """Fit our time to a power of the dimension."""
    times = {size: own.results[OURS] for size, own in sweep.items() if size + 1 >= _SMALLEST_FITTED}
    points = [(log(size), log(run.seconds)) for size, run in times.items() if run.status == "ok"]
    return linear_regression(*zip(*points)).slope


def _ours(instance: Instance) -> int:
    return int(counter(instance).count(threads=1))


def comparisons(limit: float) -> Iterator[Comparison]:
    parts = knapsack(400, 1, 10**12)._replace(name="parts-up-to-400", eqns=[[10**12, *range(-1, -401, -1)]])
    one_row = [knapsack(400, 100, 10**9), knapsack(1000, 100, 10**9), knapsack(500, 1000, 10**9), parts]
    for case in (
        *one_row,
        knapsack(200, 3, 10**9, 2),
        knapsack(200, 10, 10**9, 2),
        knapsack(100, 2, 10**8, 3),
    ):
        calls = {OURS: _ours} | ({HALVING: by_halving} if case in one_row else {})
        yield compare(case.name, "wide", {tool: [partial(call, case)] for tool, call in calls.items()}, limit)
