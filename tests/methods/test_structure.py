"""Symmetry, interpolation and upper bounds: found where they hold, and never where they nearly do."""

from collections import Counter
from fractions import Fraction
from itertools import combinations, islice, product
from math import comb, factorial, lcm, prod
from random import Random

import pytest
from oracles import (
    PicklingExecutor,
    box_rows,
    dilated,
    enumerated_count,
    knapsack,
    margins,
    points_in_box,
    polyhedron,
    shuffled,
)
from sage.matrix.constructor import matrix
from sage.rings.rational_field import QQ

from sage_deltacount import DeltaModularCounter, LimitError
from sage_deltacount._kernels import tables
from sage_deltacount.methods.characters.upper_bounds import UpperBoundsJob, standard_form
from sage_deltacount.methods.interpolation.denominators import proved_denominator
from sage_deltacount.methods.interpolation.job import Base, InterpolationJob
from sage_deltacount.methods.table import slices
from sage_deltacount.methods.table.job import TableJob
from sage_deltacount.methods.table.plan import plans
from sage_deltacount.planning.planner import ask
from sage_deltacount.running.job import KnownResult
from sage_deltacount.running.method import Unsuited
from sage_deltacount.running.questions import Count
from sage_deltacount.running.runner import Runner
from sage_deltacount.system.bounds import bounds_by_propagation
from sage_deltacount.system.box import boxed
from sage_deltacount.system.rows import System, unit_row
from sage_deltacount.system.tidy import with_short_equations

from_system = DeltaModularCounter.from_system
FINCHES = (
    [14, 13, 14, 10, 12, 2, 10, 1, 10, 11, 6, 2, 17],
    [4, 4, 11, 10, 10, 8, 9, 10, 8, 9, 3, 10, 4, 7, 9, 3, 3],
)


def in_box(uppers, ieqs, eqns):
    return len(points_in_box(ieqs, eqns, [range(upper + 1) for upper in uppers]))


def the_box(ieqs, eqns):
    system = System(len(ieqs[0]) - 1, tuple(map(tuple, ieqs)), tuple(map(tuple, eqns)))
    return boxed(system, bounds_by_propagation(system))


def nearly_symmetric(random):
    """Return a table, a graph or repeated rows, perhaps with one coefficient or one bound changed."""
    kind, upper = random.randrange(3), random.choice([1, 1, 2])
    if kind == 0:
        rows = margins([0] * random.randint(2, 3), [0] * random.randint(3, 5 - upper))
    elif kind == 1:
        nodes = range(6 - upper)
        rows = [[0, *[-(v in edge) for edge in combinations(nodes, 2)]] for v in nodes]
    else:
        weights = random.choices([-2, -1, 1, 3], k=3)
        rows = [[0, *[w * (i == k) for w in weights for i in range(3)]] for k in range(3)]
        rows += [[0, *[int(j == k) for j in range(3) for _ in range(3)]] for k in range(3)]
    uppers = [upper] * (len(rows[0]) - 1)
    if random.random() < 0.4:
        random.choice(rows)[random.randint(1, len(uppers))] += random.choice([-1, 1])
    if random.random() < 0.3:
        uppers[random.randrange(len(uppers))] += 1
    point, share = [random.randint(0, u) for u in uppers], random.choice([0, 0, 0.5, 1])
    ieqs, eqns = [], []
    for _, *normal in rows:
        (ieqs if random.random() < share else eqns).append(
            [-sum(a * x for a, x in zip(normal, point)), *normal]
        )
    if ieqs and random.random() < 0.3:
        ieqs += [[1 - row[0], *[-a for a in row[1:]]] for row in ieqs]
    return uppers, ieqs, eqns


def test_every_plan_matches_enumeration_with_planted_and_near_symmetry(monkeypatch):
    monkeypatch.setattr(tables, "LARGE_TABLE", 2)
    monkeypatch.setattr(tables, "STATES_A_SHARD", 2)
    random, seen = Random(1), Counter()
    for _ in range(200):
        uppers, ieqs, eqns = nearly_symmetric(random)
        expected = in_box(uppers, ieqs, eqns)
        rows = shuffled(random, box_rows(uppers) + ieqs, eqns)
        assert from_system(*rows).count("table") == expected, rows
        box = the_box(*rows)
        for number, plan in enumerate(islice(filter(None, plans(box)), 30)) if box.sums else ():
            factor = prod(u + 1 for j, u in enumerate(box.largest) if j not in plan.columns)
            assert factor * Runner(random.choice([1, 3])).finish(TableJob(iter([plan]))) == expected, rows
            if number < 2:
                rests = [(places[0], row) for row, places in slices._rests(plan)]
                cut = random.choice(
                    [(random.randrange(len(plan.layers + plan.second_half)), None), *rests[:2]]
                )
                parts = [TableJob(iter([plan]), (slices.Cut(*cut, k),)) for k in range(slices.WAYS)]
                assert factor * sum(map(Runner(1).finish, parts)) == expected, rows
            seen["sorted"] += any(layer.classes for layer in plan.layers)
            seen["shared"] += any(len(group) > 1 for layer in plan.layers for group in layer.groups)
    assert min(seen.values()) > 100


@pytest.mark.parametrize("threads", [1, 3])
def test_tables_that_meet_in_the_middle(threads, short_slices):
    random = Random(2)
    for equations, inequalities in [(1, 0), (0, 1), (0, 2), (2, 0), (1, 1)]:
        rows = [[random.randint(-(10**14), 10**14) for _ in range(17)] for _ in range(equations + 1)]
        for row in rows:
            row[0] = -sum(row[1::2])
        window = [rows[-1], [10**14 - rows[-1][0], *[-a for a in rows[-1][1:]]]][:inequalities]
        counter = from_system(box_rows([1] * 16) + window, rows[:equations])
        assert counter.count("table", threads=threads) == in_box([1] * 16, window, rows[:equations])
    weights = [2**k + 2**45 for k in range(36)]
    counter = knapsack(weights, sum(weights[::2]), upper=[1] * 36)
    job = ask(counter._description.part(), Count(), "table")
    assert Runner(threads).finish(job) == 1
    assert "meet in the middle" in job.leader().basis


def test_long_ranges_are_swept():
    random = Random(3)
    for _ in range(40):
        uppers = [random.randint(5, 14) for _ in range(4)]
        rows = [[random.randint(0, 30), *random.choices([-3, -1, -1, 0, 1, 2], k=4)] for _ in range(3)]
        split = random.randint(2, 3)
        expected = in_box(uppers, rows[:split], rows[split:])
        assert from_system(box_rows(uppers) + rows[:split], rows[split:]).count("table") == expected, (
            uppers,
            rows,
        )


@pytest.mark.parametrize("threads", [1, 3])
def test_darwin_s_finches_however_they_are_written(threads, short_slices):
    equations = margins(*FINCHES)
    redundant = [[a + b for a, b in zip(equations[0], equations[20])]]
    for eqns in (equations, equations + redundant):
        counter = from_system(*shuffled(Random(4), box_rows([1] * 221), eqns))
        assert counter.count("table", threads=threads) == 67149106137567626
    assert "interchangeable rows" in from_system(box_rows([1] * 221), equations).estimate().reason


def test_rewritten_rows_are_tidied():
    random = Random(5)
    ieqs, eqns = shuffled(random, box_rows([None] * 49), margins([5] * 7, [5] * 7))
    echelon = [
        [int(a) for a in (row[-1], *row[:-1])]
        for row in matrix(QQ, [r[1:] + r[:1] for r in eqns]).rref()[:13]
    ]
    for equation in echelon:
        pivot = next(j for j in range(1, 50) if equation[j])
        ieqs = [[a - row[pivot] * b for a, b in zip(row, equation)] for row in ieqs]
    counter = from_system(ieqs, echelon)
    assert counter.count("table") == counter.count("auto") == 94161778046406  # OEIS A257493
    assert "interchangeable" in counter.estimate().reason
    tidy = with_short_equations(counter._description.system)
    assert {len(row) - row.count(0) for row in tidy.inequalities} == {1} and len(tidy.equations) == 14


def test_tidying_keeps_the_polyhedron():
    random = Random(6)
    for _ in range(60):
        uppers, ieqs, eqns = nearly_symmetric(random)
        mixed = (
            [
                [a + k * b for a, b in zip(row, eqns[0])]
                for row in box_rows(uppers) + ieqs
                for k in [random.randint(-1, 1)]
            ]
            if eqns
            else box_rows(uppers) + ieqs
        )
        tidy = with_short_equations(from_system(mixed, eqns)._description.system)
        assert from_system(tidy.inequalities, tidy.equations).count("enumerate") == in_box(uppers, ieqs, eqns)


def nearly_unimodular(random):
    size, kind = random.randint(2, 4), random.randrange(3)
    normals = []
    for _ in range(random.randint(2, 5)):
        i, j = sorted(random.sample(range(size + (kind == 2)), 2))
        signs = [1, -1] if kind == 0 else random.choices([1, -1], k=2)
        normals.append(
            [-(i <= k < j) if kind == 2 else signs[0] * (k == i) + signs[1] * (k == j) for k in range(size)]
        )
    if random.random() < 0.3:
        normals = [list(column) for column in zip(*normals)][:4]
    if random.random() < 0.4:
        random.choice(normals)[0] += random.choice([1, -1])
    rows = [[random.randint(0, 3), *normal] for normal in normals]
    split = len(rows) - (random.random() < 0.3)
    return shuffled(random, box_rows([random.randint(1, 2) for _ in normals[0]]) + rows[:split], rows[split:])


def test_interpolation_matches_enumeration_and_its_denominators_are_true():
    random, seen = Random(7), Counter()
    for _ in range(200):
        ieqs, eqns = nearly_unimodular(random)
        P, counter = polyhedron(ieqs, eqns), from_system(ieqs, eqns)
        if proof := proved_denominator(counter._description.system):
            assert proof[0] % lcm(*[int(v.vector().denominator()) for v in P.vertices()]) == 0, (ieqs, eqns)
        seen[proof and proof[1]] += 1
        try:
            q, inner = (
                C.ehrhart_quasipolynomial(algorithm="interpolation") for C in (counter, counter.interior())
            )
        except ValueError as error:
            assert not proof and "proved denominator" in str(error)
            continue
        assert q(5) == enumerated_count(dilated(ieqs, 5), dilated(eqns, 5)), (ieqs, eqns)
        assert q == counter.ehrhart_quasipolynomial(algorithm="characters"), (ieqs, eqns)
        assert inner(7) == (-1) ** P.dim() * q(-7)
        if proof:
            large = from_system(dilated(ieqs, 10**9 + 1), dilated(eqns, 10**9 + 1))
            assert large.count("interpolation") == q(10**9 + 1), (ieqs, eqns)
    assert len(seen) == 4 and min(seen.values()) >= 3


def test_interpolation_from_known_vertices():
    points = [(0, 0), (3, 1), (Fraction(1, 3), 2)]
    large = DeltaModularCounter.from_vertices([[10**20 * a for a in point] for point in points])
    assert large.count("interpolation") == large.count("characters")
    small = DeltaModularCounter.from_vertices(points)
    assert small.ehrhart_series(algorithm="interpolation") == small.ehrhart_series(algorithm="triangulation")


def difference_rows(nodes, pairs):
    return [[0, *[(node == high) - (node == low) for node in nodes]] for low, high in pairs]


def test_macmahon_s_and_weyl_s_products():
    t, cells = 10**6 + 1, list(product(range(4), range(5)))
    pairs = [
        (a, b)
        for a, b in combinations(cells, 2)
        if sum(b) == sum(a) + 1 and min(b[0] - a[0], b[1] - a[1]) == 0
    ]
    boxes = from_system(*shuffled(Random(8), box_rows([t] * 20) + difference_rows(cells, pairs), []))
    expected = prod(Fraction(i + j + t + 1, i + j + 1) for i, j in cells)
    assert boxes.count("interpolation") == boxes.count("auto") == int(expected)
    top, cells = [0, 1, 3, 4, 7], [(n, i) for n in range(1, 6) for i in range(n)]
    pairs = [pair for n, i in cells if n < 5 for pair in (((n + 1, i), (n, i)), ((n, i), (n + 1, i + 1)))]
    fixed = [unit_row(15, 10 + i, -1, t * entry) for i, entry in enumerate(top)]
    weyl = prod(Fraction(t * (top[j] - top[i]) + j - i, j - i) for i, j in combinations(range(5), 2))
    assert from_system(difference_rows(cells, pairs), fixed).count("interpolation") == int(weyl)


def test_the_volume_of_a_birkhoff_polytope():
    polynomial = from_system(box_rows([None] * 36), margins([1] * 6, [1] * 6)).ehrhart_polynomial(
        algorithm="interpolation"
    )
    assert polynomial.leading_coefficient() * factorial(25) == 14666561365176


@pytest.mark.parametrize("executor", [None, PicklingExecutor()])
def test_upper_bounds_match_enumeration(executor, short_slices):
    random, done = Random(9), 0
    for _ in range(80):
        uppers = random.choices([1, 2, 5], k=random.randint(3, 5))
        largest = random.choice([2, 5, 30])
        rows = [
            [random.choice([-1, 1]) * random.randint(1, largest) for _ in uppers]
            for _ in range(random.randint(1, 3))
        ]
        rows = [[-sum(a * random.randint(0, u) for a, u in zip(row, uppers)), *row] for row in rows]
        split = random.randint(len(rows) - 1, len(rows))
        ieqs = rows[:split] + [[3 - rows[0][0], *[-a for a in rows[0][1:]]]] * random.randint(0, 1)
        if form := standard_form(the_box(box_rows(uppers) + ieqs, rows[split:])):
            try:
                count = Runner(1, executor=executor).finish(UpperBoundsJob(form))
            except Unsuited:
                continue
            assert count == in_box(uppers, ieqs, rows[split:]), (uppers, ieqs, rows[split:])
            done += 1
    assert done > 30


def test_many_large_dice():
    faces, total = 10**9, 17 * 10**9 + 12345
    expected = sum((-1) ** k * comb(40, k) * comb(total - k * faces + 39, 39) for k in range(18))
    dice = knapsack([1] * 40, total, upper=[faces - 1] * 40)
    assert dice.count("characters") == dice.count("auto") == expected
    assert "upper bounds" in dice.estimate().reason


def test_auto_goes_on_without_a_table_past_the_memory_limit(monkeypatch):
    monkeypatch.setenv("DELTACOUNT_MAX_MEMORY_MB", "1")
    counter = from_system(box_rows([None] * 12), margins([400] * 3, [300] * 4))
    with pytest.raises(LimitError, match=r"table.*DELTACOUNT_MAX_MEMORY_MB"):
        counter.count("table")
    assert counter.count("auto") == counter.count("characters")


def test_one_slow_count_does_not_spoil_the_estimate_of_an_interpolation():
    chain = from_system([[0, 1, 0], [0, -1, 1], [1, 0, -1]])._description.system
    job = InterpolationJob(Base(chain, 30, 1, ""), None, lambda *_: KnownResult("table", "", 0))
    job._times = [(size, 0.01) for size in range(5)]
    steady = job.seconds_after_stage()
    job._times[-1] = (4, 1.0)
    assert job.seconds_after_stage() == steady


def test_an_interpolation_doubts_the_estimate_of_a_count_that_has_just_begun():
    chain = from_system([[0, 1, 0], [0, -1, 1], [1, 0, -1]])._description.system
    job = InterpolationJob(Base(chain, 30, 1, ""), None, lambda *_: KnownResult("table", "", 0))
    job._times, job.stage.seconds = [(size, 0.01) for size in range(5)], 1e30
    assert job.seconds_left() < 1
    job.stage.spent = 1
    assert job.seconds_left() > 1e29
