"""Sets that are no polyhedra, beside barvinok: from the text to the count."""

from collections.abc import Iterator
from functools import partial
from itertools import combinations
from random import Random

from sage_deltacount import IntegerSet

from . import barvinok
from .comparison import Comparison, compare
from .tools import OURS


def _queens(n: int) -> str:
    pairs = combinations(range(n), 2)
    apart = [f"q{i} + {d * (i - j)} != q{j}" for i, j in pairs for d in (-1, 0, 1)]
    return " and ".join([f"1 <= q{i} <= {n}" for i in range(n)] + apart)


def texts() -> Iterator[tuple[str, str]]:
    """Both tools read these."""
    draw = Random(0).randint
    box = partial(str.join, " and ")
    yield "queens-6", _queens(6)
    yield "queens-11", _queens(11)
    ring = [f"1 <= x{i} <= 1000000 and x{i} != x{(i + 1) % 8} and x{i} != x{(i + 3) % 8}" for i in range(8)]
    yield "colourings-8", box(ring)
    boxes = [box([f"{draw(0, 10**5)} <= x{j} <= {draw(10**5, 10**6)}" for j in range(3)]) for _ in range(12)]
    yield "union-12-boxes", " or ".join([f"({one})" for one in boxes])
    rows = [
        [" + ".join([f"{draw(-9, 9)}*{x}" for x in "xyz"]) + f" <= {draw(0, 400)}" for _ in range(4)]
        for _ in range(6)
    ]
    outside = [f"not ({box(own)})" for own in rows]
    yield "outside-6-polyhedra", box([*[f"-150 <= {x} <= 150" for x in "xyz"], *outside])
    jobs = [
        f"(s{i} + {500 + 70 * i} <= s{j} or s{j} + {500 + 70 * j} <= s{i})"
        for i, j in combinations(range(5), 2)
    ]
    yield "one-machine-5-jobs", box([f"0 <= s{i} <= 9000" for i in range(5)] + jobs)
    yield "other-tiles", "0 <= j <= i < 5000 and floor(i/16) != floor(j/16) and i % 3 != j % 7"
    yield "cache-lines", "exists u, v: 0 <= v <= u < 500 and line = floor((900u + 5v)/32)"
    yield (
        "payable-amounts",
        "0 <= n <= 10^9 and exists u, v, w: u >= 0 and v >= 0 and w >= 0 and n = 53u + 97v + 211w",
    )


def _ours(text: str) -> int:
    return int(IntegerSet.from_constraints(text).count(threads=1))


def _barvinok(text: str) -> int:
    islpy = barvinok.islpy()
    return int(str(islpy.Set(text).card()).strip("{ }"))


def comparisons(limit: float) -> list[Comparison]:
    found = []
    for name, text in texts():
        whole = f"{{ [{', '.join(IntegerSet.from_constraints(text).variables())}] : {text} }}"
        found.append(
            compare(
                name, "sets", {OURS: [partial(_ours, text)], "barvinok": [partial(_barvinok, whole)]}, limit
            )
        )
    return found
