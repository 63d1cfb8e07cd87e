"""Results from the literature, each checked against its published value. Birkhoff's B9 takes an hour."""

import os
from collections.abc import Callable, Iterator
from itertools import permutations
from math import factorial
from time import process_time
from typing import Any
from unittest.mock import patch

from sage_deltacount import DeltaModularCounter

from .instances import finches, magic_square, square
from .tools import counter

Record = tuple[str, Callable[[], Any], str, str]
HEADER = ["Result", "Source of the value", "Processor time"]


def _birkhoff(size: int) -> int:
    with patch.dict(os.environ, DELTACOUNT_MAX_MEMORY_MB="14000"):  # B9 takes half of that
        polynomial = counter(square(size, 1, "")).ehrhart_polynomial()
    return polynomial.leading_coefficient() * factorial(polynomial.degree())


def _magic_squares() -> list[int]:
    function = counter(magic_square(6, 1)).ehrhart_quasipolynomial()
    return [function(t) for t in range(5)]


def _condorcet(plurality: bool) -> Any:
    """Return the share of elections with four candidates that the first wins against each other one."""
    orders = list(permutations(range(4)))
    rows = [
        [0, *[1 if order.index(0) < order.index(rival) else -1 for order in orders]] for rival in (1, 2, 3)
    ]
    if plurality:
        rows += [[0, *[(order[0] == 0) - (order[0] == rival) for order in orders]] for rival in (1, 2, 3)]
    rows += [[0, *[int(order == other) for other in orders]] for order in orders]
    return DeltaModularCounter.from_system(rows, [[-1, *[1] * 24]]).volume("induced_lattice")


_BECK_PIXTON = "OEIS A037302; Beck and Pixton, arXiv:math/0202267, who in 2002 needed {} at 1 GHz"
_SCHUERMANN = "Schürmann, arXiv:1109.1545"
_RECORDS: list[Record] = [
    (
        "Darwin's finches",
        lambda: counter(finches()).count(),
        "67149106137567626",
        "Miller and Harrison, arXiv:1301.6635",
    ),
    ("A Condorcet winner among four: the volume", lambda: _condorcet(False), "1717/8192", _SCHUERMANN),
    (
        "The Condorcet efficiency of plurality among four",
        lambda: _condorcet(True) / _condorcet(False),
        "10658098255011916449318509/14352135440302080000000000",
        _SCHUERMANN,
    ),
    (
        "Birkhoff's B7: Ehrhart polynomial",
        lambda: _birkhoff(7),
        "17832560768358341943028",
        _BECK_PIXTON.format("2 minutes"),
    ),
    (
        "Birkhoff's B8: Ehrhart polynomial",
        lambda: _birkhoff(8),
        "12816077964079346687829905128694016",
        _BECK_PIXTON.format("11 hours"),
    ),
    (
        "Magic squares of order 6: Ehrhart quasi-polynomial",
        _magic_squares,
        "[1, 96, 14763, 957936, 33177456]",
        "OEIS A216039 (Xin)",
    ),
    (
        "Birkhoff's B9: Ehrhart polynomial",
        lambda: _birkhoff(9),
        "7658969897501574748537755050756794492337074203099",
        _BECK_PIXTON.format("324 days"),
    ),
]


def lines() -> Iterator[tuple[str, str, str]]:
    for name, find, published, source in _RECORDS:
        start = process_time()
        if (found := str(find())) != published:
            raise ArithmeticError(f"{name}: we find {found}, but {published} is published")
        seconds = process_time() - start
        yield name, source, f"{seconds:.3g} s" if seconds < 100 else f"{seconds / 60:.0f} min"
