"""Sparse systems: graphs beside the model counter Ganak, and the random boxes of arXiv:2509.13880."""

from collections.abc import Iterator
from functools import partial
from random import Random

from sage_deltacount import DeltaModularCounter

from .comparison import Comparison, compare
from .isolation import measure
from .scaling import Line
from .tools import OURS, Contestants

_BOXES, _SECONDS_A_BOX = 50, 3


def _cubic_graph(size: int) -> list[tuple[int, int]]:
    """Return a cycle with a random matching."""
    order = Random(size).sample(range(size), size)
    return [(j, (j + 1) % size) for j in range(size)] + list(zip(order[::2], order[1::2]))


def _ours(rows: list[list[int]]) -> int:
    return int(DeltaModularCounter.from_system(rows).count(threads=1))


def _in_a_box(size: int, low: int, high: int) -> list[list[int]]:
    ends = ((-low, 1), (high, -1))
    return [[end, *[sign * (i == j) for i in range(size)]] for j in range(size) for end, sign in ends]


def _ganak(size: int, clauses: list[list[int]]) -> int:
    from pyganak import Counter

    counter = Counter()
    counter.new_vars(size)
    counter.add_clauses(clauses)
    return int(counter.count())


def comparisons(limit: float) -> list[Comparison]:
    independent = [[-i - 1, -j - 1] for i, j in _cubic_graph(110)]
    dominating = [sorted({i + 1 for edge in _cubic_graph(70) if j in edge for i in edge}) for j in range(70)]
    found = []
    for name, size, clauses in (("independent", 110, independent), ("dominating", 70, dominating)):
        rows = [
            [sum(k < 0 for k in clause) - 1, *[(j in clause) - (-j in clause) for j in range(1, size + 1)]]
            for clause in clauses
        ]
        contestants: Contestants = {
            OURS: [partial(_ours, rows + _in_a_box(size, 0, 1))],
            "Ganak": [partial(_ganak, size, clauses)],
        }
        found.append(compare(f"{name}-cubic-{size}", "sparse", contestants, limit))
    return found


def _random_box(random: Random) -> list[list[int]]:
    size = random.randint(5, 20)
    rows, longest = _in_a_box(size, -8, 7), random.randint(1, size)
    for _ in range(random.randint(1, size)):
        chosen = random.sample(range(size), random.randint(1, longest))
        rows.append(
            [random.randint(-10, 10), *[random.randint(-10, 10) * (j in chosen) for j in range(size)]]
        )
    return rows


def lines() -> Iterator[Line]:
    runs = [measure(partial(_ours, _random_box(Random(seed))), _SECONDS_A_BOX) for seed in range(_BOXES)]
    yield (
        f"Random boxes counted within {_SECONDS_A_BOX} s",
        f"{sum(run.status == 'ok' for run in runs)} of {_BOXES}",
    )
