"""0/1 matrices with given margins, counted by choosing columns."""

from collections import Counter
from itertools import product
from math import comb, factorial
from random import Random

import pytest
from oracles import box_rows, margins, shuffled

from sage_deltacount import DeltaModularCounter
from sage_deltacount.methods.table import slices
from sage_deltacount.methods.table.job import TableJob
from sage_deltacount.methods.table.margins import grid_of, margin_plans
from sage_deltacount.running.runner import Runner
from sage_deltacount.system.box import Box, Sum
from sage_deltacount.system.part import Part


def matrix_box(first, second):
    cells = list(product(range(len(first)), range(len(second))))
    sums = [
        Sum({j: 1 for j, cell in enumerate(cells) if cell[side] == line}, total, 0)
        for side, totals in enumerate((first, second))
        for line, total in enumerate(totals)
    ]
    return Box([1] * len(cells), sums)


def by_whole_lines(first, second):
    needs = Counter([tuple(second)])
    for total in first:
        lines = [line for line in product((0, 1), repeat=len(second)) if sum(line) == total]
        before, needs = needs, Counter()
        for (need, ways), line in product(before.items(), lines):
            if min(rest := tuple(map(int.__sub__, need, line))) >= 0:
                needs[rest] += ways
    return needs[(0,) * len(second)]


def random_margin(random, lines, length, ones):
    """Uneven margins often leave no matrix."""
    slope = random.choice([0, 0.5])
    places = sorted([*range(lines)] * length, key=lambda line: slope * line + random.random())
    return [places[:ones].count(line) for line in range(lines)]


def test_every_plan_and_its_slices_match_enumeration():
    random, seen = Random(1), Counter()
    for _ in range(300):
        height, width = random.randint(2, 6), random.randint(2, 5)
        ones = random.randint(1, height * width)
        first, second = (random_margin(random, *shape, ones) for shape in ((height, width), (width, height)))
        box, expected = matrix_box(first, second), by_whole_lines(first, second)
        random.shuffle(box.sums)
        del box.sums[: random.randint(0, 1)]
        for plan in margin_plans(box):
            assert Runner(1).finish(TableJob(iter([plan]))) == expected, (first, second)
            cuts = [(places[0], row) for row, places in slices._rests(plan)]
            cut = random.choice([(random.randrange(len(plan.layers)), None), *cuts])
            parts = [TableJob(iter([plan]), (slices.Cut(*cut, k),)) for k in range(slices.WAYS)]
            assert sum(map(Runner(1).finish, parts)) == expected, (first, second)
            seen[expected > 0] += 1
    assert seen[True] > 100 and seen[False] > 5


def test_weights_of_several_words():
    # With each column in one line or in two, the matrices are ordered partitions of the columns.
    for lines in ([70, 60, 80], [140, 150, 130]):
        (plan,) = margin_plans(matrix_box(lines, [sum(lines) // 210] * 210))
        assert Runner(1).finish(TableJob(iter([plan]))) == comb(210, 70) * comb(140, 60)
    (plan,) = margin_plans(matrix_box([1] * 70, [1] * 70))
    assert Runner(1).finish(TableJob(iter([plan]))) == factorial(70)


@pytest.mark.parametrize("threads", [1, 3])
def test_regular_matrices_by_table(threads):
    rows = shuffled(Random(threads), box_rows([1] * 196), margins([7] * 14, [7] * 14))
    counter = DeltaModularCounter.from_system(*rows)
    assert margin_plans(Part(counter._description.system).box)
    # OEIS A058527
    assert counter.count("table", threads=threads) == 108738182111446498614705217754614976371200


def test_what_is_nearly_a_matrix_is_none():
    box = matrix_box([1, 2, 2], [2, 1, 2])
    first, *others = box.sums
    assert grid_of(box)[:2] == ([1, 2, 2], [2, 1, 2])
    for sums in (
        [first._replace(width=None), *others],
        [first._replace(high=2), *others],
        [first._replace(modulus=2), *others],
        [first._replace(terms={0: 1, 1: 1, 2: 2}), *others],
        [first._replace(terms={0: 1, 1: 1}), *others],
        [first, *others, Sum({0: 1, 4: 1, 8: 1}, 1, 0)],
        [row._replace(terms={j: 1 for j in row.terms if j != 4}) for row in box.sums],
        box.sums[1:-1],
        box.sums[2:],
    ):
        assert grid_of(box._replace(sums=sums)) is None, sums
    assert grid_of(box._replace(largest=[2] + [1] * 8)) is None
