"""Formulas for generated loop nests beside barvinok: from the text or the file to the exported text."""

import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from random import Random
from statistics import median

from sage_deltacount import CountingFunction

from . import barvinok
from .isolation import measure
from .scaling import Line

_NESTS_A_FAMILY = 15
# The steps of each kernel, in their order, and the entries that a step reads. A cache line has 8 of them.
_KERNELS = [
    ("i, j, k", "0 <= k < j < i < 2000", ["A i k", "A j k", "A i j"]),
    ("i, j, k", "0 <= k < j < i < 2000", ["A i k", "A k j", "A i j"]),
    ("i, j, k", "0 <= i < k < 1000 and 0 <= j < 1200", ["A k i", "B k j", "B i j"]),
    ("i, k, j", "0 <= j <= i < 1200 and 0 <= k < 1000", ["A i k", "A j k", "C i j"]),
    ("i, j", "0 <= j < i < 2000", ["L i j", "x 0 j", "x 0 i"]),
    ("k, i, j", "0 <= i, j, k < 2800", ["A i k", "A k j", "A i j"]),
]


def _nest(family: str, random: Random) -> str:
    """Return constraints on loop counters and on the parameters m and n, as both tools read them."""
    size, width, line = random.randint(20, 1000), random.randint(100, 900), 2 ** random.randint(2, 10)
    a, b = random.randint(0, 3), random.randint(1, 3)
    return {
        "reuse distances": f"i = m + {a} and {b} <= j < n <= {size} and k = j - {a} and 2 <= m <= {size}",
        "triangular loops": f"{a} <= k < i < m and k < j < n + {b}",
        "cache lines": f"{b} <= n <= m <= {size} and m + {a} - {line} < {line}t <= m + {width}n",
        "tiles": f"0 <= i < m and {line}s <= i < {line}s + {line} and 0 <= {line}t < n + {a}",
        "long periods": f"i >= 0 and j >= 0 and {width}i + {size}j <= n and m >= 0",
    }[family]


def _ours(path: Path) -> int:
    return len(CountingFunction.from_file(path).export("isl", threads=1))


def _barvinok(text: str) -> int:
    islpy = barvinok.islpy()
    return len(str((islpy.UnionMap if text[0] == "{" else islpy.Set)(text).card()))


def _in_polylib(text: str, path: Path) -> str:
    """Write the file, and return the same set for isl."""
    data = CountingFunction.from_constraints(text, "m, n")._source.to_data()
    system, variables = data[0], data[3]
    rows = [(0, row) for row in system["equations"]] + [(1, row) for row in system["inequalities"]]
    rows += [(1, (row[0] - 1, *row[1:])) for row in system["strict"]]
    lines = [
        (len(rows), len(variables) + 4),
        *[(flag, *r[3:], *r[1:3], r[0]) for flag, r in rows],
        (0, 4),
        "mn",
    ]
    path.write_text("\n".join(" ".join(map(str, line)) for line in lines))
    return f"[m, n] -> {{ [{', '.join(variables)}] : {text} }}"


def _reuse_maps(counters: str, steps: str, reads: list[str]) -> list[str]:
    """Map each read but the first to the cache lines that were touched since its own line last was."""
    islpy = barvinok.islpy()
    maps = [
        f"[{counters}, {number}] -> {array}[{row}, floor({column}/8)] : {steps}"
        for number, (array, row, column) in enumerate(map(str.split, reads))
    ]
    touched = islpy.UnionMap(f"{{ {'; '.join(maps)} }}")
    times = touched.domain()
    last = touched.apply_range(touched.reverse()).intersect(times.lex_gt_union_set(times)).lexmax()
    since = last.apply_range(times.lex_lt_union_set(times)).intersect(times.lex_ge_union_set(times))
    whole = since.apply_range(touched).coalesce()
    own = [whole.intersect_domain(islpy.UnionSet(f"{{ [{counters}, {n}] }}")) for n in range(1, len(reads))]
    return [str(one.coalesce().compute_divs()) for one in own]


def _written(family: str, path: Path) -> Iterator[str]:
    """Write one file after another, and yield each for barvinok."""
    if family == "reuse maps":
        for kernel in _KERNELS:
            for text in measure(partial(_reuse_maps, *kernel), 60, repeat=False).answer:
                path.write_text(text)
                yield text
    else:
        random = Random(family)
        yield from (_in_polylib(_nest(family, random), path) for _ in range(_NESTS_A_FAMILY))


def lines(limit: float) -> Iterator[Line]:
    for family in (
        "reuse distances",
        "triangular loops",
        "cache lines",
        "tiles",
        "long periods",
        "reuse maps",
    ):
        speeds, lengths = [], []
        with tempfile.TemporaryDirectory() as folder:
            for text in _written(family, path := Path(folder, "nest")):
                ours, theirs = (
                    measure(call, limit) for call in (partial(_ours, path), partial(_barvinok, text))
                )
                if ours.status != "ok" or theirs.status != "ok":
                    raise RuntimeError(f"no formula for {text}: {ours.status}, {theirs.status}")
                speeds.append(theirs.seconds / ours.seconds)
                lengths.append(ours.answer / theirs.answer)
        yield (
            family.capitalize(),
            f"{median(speeds):.1f} times barvinok's speed in the median, {min(speeds):.1f} at least; "
            f"{median(lengths):.2f} of its length, {max(lengths):.2f} at most",
        )
