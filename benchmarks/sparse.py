"""Sparse systems: graphs beside Ganak, hives beside lrcalc, and the random boxes of arXiv:2509.13880."""

from collections.abc import Callable, Iterator
from functools import partial
from random import Random
from typing import Any

from sage_deltacount import DeltaModularCounter

from .comparison import Comparison, compare
from .instances import Instance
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


def _hive(first: list[int], second: list[int], outer: list[int]) -> list[list[int]]:
    """Return the rhombus inequalities of Knutson and Tao for a Littlewood-Richardson coefficient."""
    n = len(outer)
    border = {(k, 0): sum(first[:k]) for k in range(n + 1)} | {(0, k): sum(outer[:k]) for k in range(n + 1)}
    border |= {(n - k, k): sum(first) + sum(second[:k]) for k in range(n + 1)}
    inner = [(i, j) for i in range(1, n) for j in range(1, n - i)]
    rows = []
    for i, j in [(a, b) for a in range(n - 1) for b in range(n - 1 - a)]:
        middle = [(i + 1, j + 1), (i + 1, j), (i, j + 1)]
        for opposite, corner in zip(middle, [(i, j), (i, j + 2), (i + 2, j)]):
            signs = dict.fromkeys(middle, 1) | {opposite: -1, corner: -1}
            constant = sum([sign * border.get(place, 0) for place, sign in signs.items()])
            rows.append([constant, *[signs.get(place, 0) for place in inner]])
    return rows


def _lrcalc(first: list[int], second: list[int], outer: list[int]) -> int:
    import lrcalc

    return int(lrcalc.lrcoef(outer, first, second))


def _shapes() -> Iterator[tuple[str, list[list[int]]]]:
    for size, factor in ((8, 2), (10, 1), (8, 4), (10, 2)):
        staircase = [factor * k for k in reversed(range(size))]
        outer = [2 * staircase[0], *[k + factor * (size // 2 - 2) for k in staircase[:-1]]]
        yield f"hive-{size}-times-{factor}", [staircase, staircase, outer]


def _graphs() -> Iterator[tuple[str, int, list[list[int]]]]:
    """Yield the number of vertices, and clauses on them."""
    yield "independent-cubic-110", 110, [[-i - 1, -j - 1] for i, j in _cubic_graph(110)]
    edges = _cubic_graph(70)
    yield (
        "dominating-cubic-70",
        70,
        [sorted({i + 1 for edge in edges if j in edge for i in edge}) for j in range(70)],
    )


def _of_clauses(size: int, clauses: list[list[int]]) -> list[list[int]]:
    return [
        [sum(k < 0 for k in clause) - 1, *[(j in clause) - (-j in clause) for j in range(1, size + 1)]]
        for clause in clauses
    ] + _in_a_box(size, 0, 1)


def instances() -> list[Instance]:
    rows = {name: _of_clauses(size, clauses) for name, size, clauses in _graphs()}
    rows |= {name: _hive(*shapes) for name, shapes in _shapes()}
    return [Instance(name, "sparse", own, []) for name, own in rows.items()]


def comparisons(limit: float) -> Iterator[Comparison]:
    peers: dict[str, Contestants] = {
        name: {"Ganak": [partial(_ganak, size, clauses)]} for name, size, clauses in _graphs()
    }
    peers |= {name: {"lrcalc": [partial(_lrcalc, *shapes)]} for name, shapes in _shapes()}
    for case in instances():
        yield compare(case.name, "sparse", {OURS: [partial(_ours, case.ieqs)], **peers[case.name]}, limit)


def _random_box(random: Random) -> list[list[int]]:
    size = random.randint(5, 20)
    rows, longest = _in_a_box(size, -8, 7), random.randint(1, size)
    for _ in range(random.randint(1, size)):
        chosen = random.sample(range(size), random.randint(1, longest))
        rows.append(
            [random.randint(-10, 10), *[random.randint(-10, 10) * (j in chosen) for j in range(size)]]
        )
    return rows


def _presence(height: int, width: int) -> list[str]:
    """Return the margins of a random 0/1 matrix of species on islands, where most species are rare."""
    random = Random(height)
    ones = [[random.random() < 0.6 / (i + 1) ** 0.6 for _ in range(width)] for i in range(height)]
    return [
        f"0 <= x[i,j] <= 1 for i in 1..{height} for j in 1..{width}",
        *[f"sum(x[{i},j] for j in 1..{width}) = {sum(line)}" for i, line in enumerate(ones, 1)],
        *[f"sum(x[i,{j}] for i in 1..{height}) = {sum(line)}" for j, line in enumerate(zip(*ones), 1)],
    ]


def _without_a_peer() -> Iterator[tuple[str, Callable[[], Any]]]:
    made, random = DeltaModularCounter.from_constraints, Random(1)
    tree = [f"0 <= x{j} <= x{random.randrange(max(j, 1))} <= 500" for j in range(200)]
    subsets = [f"0 <= x{j} <= x{j | 1 << k} <= 1" for j in range(32) for k in range(5)]
    yield "0/1 matrices of 27 by 24 with given margins", lambda: made(_presence(27, 24)).count(threads=1)
    yield "Monotone labels up to 500 on a tree of 200 nodes", lambda: made(tree).count(threads=1)
    yield "The volume of the order of the subsets of 5", lambda: made(subsets).volume(threads=1)


def lines() -> Iterator[Line]:
    for name, call in _without_a_peer():
        run = measure(call, 60)
        yield name, f"{run.seconds:.2g} s" if run.status == "ok" else run.status
    runs = [measure(partial(_ours, _random_box(Random(seed))), _SECONDS_A_BOX) for seed in range(_BOXES)]
    yield (
        f"Random boxes counted within {_SECONDS_A_BOX} s",
        f"{sum(run.status == 'ok' for run in runs)} of {_BOXES}",
    )
