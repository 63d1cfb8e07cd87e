"""Seeded families of polytopes, and folders of LattE files."""

import csv
from collections.abc import Iterator
from itertools import combinations, product
from pathlib import Path
from random import Random
from typing import NamedTuple

from sage_deltacount.formats.files import describe_file, read_file
from sage_deltacount.system.rows import unit_row

Rows = list[list[int]]


class Instance(NamedTuple):
    """
    Rows as Sage writes them, or else points ``(q, q v)``, and the class of input that they stand for.

    The question is "count", "ehrhart" (the value at 1000) or "volume" (in the lattice's measure).
    """

    name: str
    kind: str
    ieqs: Rows
    eqns: Rows
    known: str | None = None
    question: str = "count"
    points: Rows | None = None

    @property
    def dimension(self) -> int:
        return len((self.points or self.ieqs + self.eqns)[0]) - 1


def _box(uppers: list[int | None]) -> Rows:
    size = len(uppers)
    rows = [unit_row(size, j) for j in range(size)]
    rows += [unit_row(size, j, -1, upper) for j, upper in enumerate(uppers) if upper is not None]
    return [list(row) for row in rows]


def _short(number: int) -> str:
    exponent = len(str(number)) - 1
    return f"1e{exponent}" if number == 10**exponent and exponent > 3 else str(number)


def knapsack(items: int, largest: int, total: int, rows: int = 1, kind: str = "modular") -> Instance:
    random = Random(f"knapsack {items} {largest} {rows}")
    weights = [[random.randint(largest // 10 + 1, largest) for _ in range(items)] for _ in range(rows)]
    name = f"{'knapsack' if rows == 1 else f'rows{rows}'}-n{items}-w{_short(largest)}-b{_short(total)}"
    return Instance(name, kind, _box([None] * items), [[total, *[-w for w in row]] for row in weights])


def bounded_knapsack(items: int, largest: int, upper: int, kind: str) -> Instance:
    weights = Random(f"bounded {items}").choices(range(1, largest + 1), k=items)
    capacity = [upper * sum(weights) // 2 + 1, *[-w for w in weights]]
    return Instance(
        f"bounded-n{items}-w{largest}-u{_short(upper)}", kind, [*_box([upper] * items), capacity], []
    )


def dense(dimension: int, rows: int, largest: int, radius: int, kind: str) -> Instance:
    random = Random(f"dense {dimension} {rows}")
    normals = [[random.randint(-largest, largest) for _ in range(dimension)] for _ in range(rows - 1)]
    normals.append([-sum(column) for column in zip(*normals)])
    ieqs = [[random.randint(radius // 2, radius), *normal] for normal in normals]
    return Instance(f"dense-d{dimension}-m{rows}-a{largest}-b{_short(radius)}", kind, ieqs, [])


def contingency_tables(height: int, width: int, largest: int, kind: str) -> Instance:
    cells = Random(f"tables {height} {width}").choices(range(largest + 1), k=height * width)
    lines = [[int(k // width == i) for k in range(len(cells))] for i in range(height)]
    lines += [[int(k % width == j) for k in range(len(cells))] for j in range(width)]
    eqns = [[-sum(cell * a for cell, a in zip(cells, line)), *line] for line in lines]
    return Instance(f"tables-{height}x{width}-c{_short(largest)}", kind, _box([None] * len(cells)), eqns)


def stable_multisets(vertices: int, chords: int) -> Instance:
    random = Random(f"stable {vertices}")
    cycle = {tuple(sorted((v, (v + 1) % vertices))) for v in range(vertices)}
    edges = sorted(cycle) + random.sample(sorted(set(combinations(range(vertices), 2)) - cycle), chords)
    rows = [[random.randint(50_000, 100_000), *[-(v in edge) for v in range(vertices)]] for edge in edges]
    return Instance(f"stable-n{vertices}-e{len(edges)}", "cones", _box([None] * vertices) + rows, [])


def cloud(dimension: int, points: int, size: int, question: str = "count") -> Instance:
    random = Random(f"cloud {dimension} {points}")
    rows = [[1, *[random.randint(-size, size) for _ in range(dimension)]] for _ in range(points)]
    return Instance(f"cloud-d{dimension}-n{points}-s{_short(size)}", "vertices", [], [], None, question, rows)


def cross_polytope(dimension: int, question: str) -> Instance:
    rows = [list(unit_row(dimension, j, sign, 1)) for j in range(dimension) for sign in (1, -1)]
    return Instance(f"cross-{dimension}", "vertices", [], [], None, question, rows)


def roots_of_type_b(rank: int, question: str) -> Instance:
    roots = [[1, *root] for root in product((-1, 0, 1), repeat=rank) if 1 <= rank - root.count(0) <= 2]
    return Instance(f"roots-B{rank}", "vertices", [], [], None, question, roots)


def _margins(name: str, kind: str, sums: tuple[list[int], list[int]], upper: int | None = None) -> Instance:
    cells = list(product(*[range(len(side)) for side in sums]))
    eqns = [
        [total, *[-(cell[side] == k) for cell in cells]]
        for side in (0, 1)
        for k, total in enumerate(sums[side])
    ]
    return Instance(name, kind, _box([upper] * len(cells)), eqns)


def square(size: int, total: int, kind: str) -> Instance:
    return _margins(f"square-{size}-sum-{total}", kind, ([total] * size, [total] * size))


def magic_square(size: int, total: int) -> Instance:
    lines = square(size, total, "walk")
    cells = list(product(range(size), repeat=2))
    diagonals = [[total, *[-(j == (size - 1 - i if side else i)) for i, j in cells]] for side in (0, 1)]
    return lines._replace(name=f"magic-{size}-sum-{total}", eqns=lines.eqns + diagonals)


def permutahedron(size: int) -> Instance:
    subsets = list(product((0, 1), repeat=size))[1:]
    rows = [[-sum(subset) * (sum(subset) + 1) // 2, *subset] for subset in subsets]
    return Instance(f"permutahedron-{size}", "walk", rows[:-1], rows[-1:])


def finches() -> Instance:
    species = [14, 13, 14, 10, 12, 2, 10, 1, 10, 11, 6, 2, 17]
    islands = [4, 4, 11, 10, 10, 8, 9, 10, 8, 9, 3, 10, 4, 7, 9, 3, 3]
    return _margins("finches", "symmetric", (species, islands), 1)._replace(known="67149106137567626")


def path(length: int, kind: str) -> Instance:
    rows = [[10**6, *[-(j in (i, i + 1)) for j in range(length)]] for i in range(length - 1)]
    return Instance(f"path-{length}", kind, _box([None] * length) + rows, [])


def plane_partitions(side: int, kind: str) -> Instance:
    cells = list(product(range(side), repeat=2))
    steps = [(a, b) for a, b in combinations(cells, 2) if (b[0] - a[0], b[1] - a[1]) in ((0, 1), (1, 0))]
    rows = [[0, *[(cell == b) - (cell == a) for cell in cells]] for a, b in steps]
    return Instance(f"plane-partitions-{side}x{side}", kind, _box([10**6] * len(cells)) + rows, [])


def generated() -> list[Instance]:
    """Return a few instances of each class."""
    return [
        knapsack(10, 100, 10**9),
        knapsack(40, 1000, 10**15),
        knapsack(11, 10, 10**7, rows=2),
        bounded_knapsack(8, 30, 10**6, "modular"),
        contingency_tables(4, 5, 10**4, "cones"),
        stable_multisets(10, 6),
        knapsack(5, 10**12, 10**20, kind="index"),
        dense(3, 30, 1000, 10**9, "index"),
        dense(5, 10, 20, 10**6, "index"),
        bounded_knapsack(100, 1000, 1, "table"),
        contingency_tables(5, 6, 2, "table"),
        dense(8, 9, 50, 100, "few"),
        knapsack(10, 10**10, 10**11, kind="few"),
        cloud(4, 30, 100),
        cloud(5, 20, 3),
        cloud(6, 30, 5, "ehrhart"),
        cloud(6, 30, 5, "volume"),
        cross_polytope(10, "ehrhart"),
        roots_of_type_b(8, "ehrhart"),
        path(18, "walk"),
        square(6, 1000, "walk"),
        permutahedron(9),
        magic_square(6, 100),
        finches(),
        square(8, 10, "symmetric"),
        plane_partitions(5, "dilated"),
        square(7, 1, "dilated")._replace(question="ehrhart"),
        bounded_knapsack(30, 9, 10**9, "bounded"),
        bounded_knapsack(40, 10**12, 1, "bounded"),
    ]


def sweeps() -> dict[str, dict[int, Instance]]:
    """Return knapsacks in which one parameter grows, by that parameter's name and value."""
    return {
        "dimension": {
            n - 1: knapsack(n, 100, 10**9) for n in (4, 6, 8, 10, 12, 16, 25, 50, 100, 200, 400, 1000)
        },
        "Delta": {10**k: knapsack(8, 10**k, 10**15) for k in (1, 2, 3, 4, 5, 6, 7)},
        "digits of the right-hand side": {k: knapsack(8, 100, 10**k) for k in (5, 10, 30, 100, 300, 1000)},
    }


def from_folder(folder: Path) -> Iterator[Instance]:
    """Yield the files that ``expected.tsv`` lists, or else all ``*.latte``, if they are polytopes."""
    if (folder / "expected.tsv").exists():
        with open(folder / "expected.tsv") as table:
            cases = list(csv.DictReader(table, delimiter="\t"))
    else:
        cases = [
            {"file": str(path.relative_to(folder)), "class": "files"} for path in folder.rglob("*.latte")
        ]
    for case in sorted(cases, key=lambda case: (case["class"], case["file"])):
        known, question = case.get("answer"), case.get("question", "count")
        if case["class"] in ("format", "dialect", "parametric") or known == "+Infinity":
            continue
        given = describe_file(read_file(folder / case["file"]))
        instance = Instance(Path(case["file"]).stem, case["class"], [], [], known, question)
        if given.generators:
            yield instance._replace(points=list(map(list, given.generators.vectors)))
        else:
            rows = given.system
            yield instance._replace(
                ieqs=list(map(list, rows.inequalities)), eqns=list(map(list, rows.equations))
            )
