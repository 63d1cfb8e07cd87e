"""Shared series for few equations, against a table in Python and against the walk."""

from collections import Counter
from itertools import product
from random import Random

import pytest
from oracles import PicklingExecutor, denumerant, shuffled

from sage_deltacount import DeltaModularCounter
from sage_deltacount.cones.residues.sums import Sums
from sage_deltacount.methods.characters import method, upper_bounds
from sage_deltacount.methods.characters.job import ConeJob
from sage_deltacount.methods.characters.problem import Root
from sage_deltacount.methods.characters.wide import WideJob, partitions_of
from sage_deltacount.methods.table.job import TableJob
from sage_deltacount.running.method import Unsuited
from sage_deltacount.running.runner import Runner
from sage_deltacount.system.polytope import reduce_to_polytope


def partitions(columns, target, modulus=1):
    """The first row is positive, and the last counts modulo the modulus."""
    ways = Counter({(0,) * len(target): 1})
    for column in columns:
        old, ways = ways, Counter()
        for point, n in old.items():
            for k in range((target[0] - point[0]) // column[0] + 1):
                *moved, last = (a + k * b for a, b in zip(point, column))
                ways[(*moved, last % modulus)] += n
    return ways[(*target[:-1], target[-1] % modulus)]


def random_problem(random, rows):
    """Columns are often equal or parallel, and the target on a wall."""
    kinds = [
        (random.randint(1, 3), *[random.randint(-1, 2) for _ in range(rows)])
        for _ in range(rows + random.randint(1, 3))
    ]
    kinds.append(tuple(2 * a for a in kinds[0]))
    columns = kinds + random.choices(kinds, k=random.randint(0, 4))
    used = random.choice([kinds[:1] * 4, kinds[:2] * 2, kinds[:-1], kinds[:-1], random.choices(kinds, k=5)])
    return columns, tuple(map(sum, zip(*used))), random.choice([1, 1, 2, 3, 4])


def counter_of(random, columns, target, modulus, factor=1):
    *equations, congruence = [(-factor * b, *row) for b, row in zip(target, zip(*columns))]
    signs = [[int(i == j) for i in range(-1, len(columns))] for j in range(len(columns))]
    random.shuffle(signs)
    return DeltaModularCounter.from_system(signs, equations, congruences=[(congruence, modulus)])


def both_jobs(counter):
    polytope = reduce_to_polytope(counter._description.system)
    if polytope is None or not polytope.system.dimension:
        return None
    root = Root(polytope)
    return WideJob(partitions_of(root), root.count_bound(1), Sums()), ConeJob(root, Sums())


@pytest.mark.parametrize("rows", [1, 2, 3, 4])
def test_shared_series_match_a_table_and_the_walk(rows):
    random, seen = Random(rows), set()
    for _ in range(50):
        columns, target, modulus = random_problem(random, rows)
        if jobs := both_jobs(counter_of(random, columns, target, modulus)):
            assert Runner(1).finish(jobs[0]) == partitions(columns, target, modulus), (
                columns,
                target,
                modulus,
            )
            seen.add(jobs[0].problem.given.rows)
        if jobs := both_jobs(counter_of(random, columns, target, modulus, 10**40 + 1)):
            assert Runner(1).finish(jobs[0]) == Runner(1).finish(jobs[1]), (columns, target, modulus)
    assert rows in seen


@pytest.mark.parametrize("rows", [1, 2, 3])
@pytest.mark.parametrize("options", [{"threads": 3}, {"executor": PicklingExecutor()}])
def test_on_threads_and_executors(rows, options, short_slices):
    random = Random(rows)
    columns = [(random.randint(1, 3), *[random.randrange(3) for _ in range(rows)]) for _ in range(14)]
    wide, walk = both_jobs(counter_of(random, columns, [10**9 * sum(row) for row in zip(*columns)], 1))
    with Runner(**options) as runner:
        assert runner.finish(wide) == runner.finish(walk) > 0


@pytest.fixture
def no_walk(monkeypatch):
    def refuse(*_):
        raise Unsuited("the test is of the shared series")

    monkeypatch.setattr(method, "_WIDE", 0)
    for name in ("ConeJob", "UpperBoundsJob"):
        monkeypatch.setattr(method, name, refuse)


def test_one_row_with_zeros_common_divisors_large_orders_and_inequalities(no_walk):
    random = Random(5)
    for factor, top in product((1, 6), (12, 400)):
        weights, total = [factor * random.randint(1, top) for _ in range(12)] + [factor] * 2, factor * 1500
        assert DeltaModularCounter.from_equations([weights], [total]).count("characters") == denumerant(
            weights, total
        )
        ieqs = [[total + 1, *[-a for a in weights], 0], [2] + [0] * 14 + [-1]]
        ieqs += [[int(i == j) for i in range(-1, 15)] for j in range(15)]
        counter = DeltaModularCounter.from_system(*shuffled(random, ieqs, []))
        assert counter.count(algorithm="characters") == 3 * denumerant([*weights, 1], total + 1)


def test_upper_bounds(no_walk):
    random = Random(6)
    for _ in range(10):
        weights, total = [2 * random.choice([-3, 1, 2, 5]) for _ in range(9)], 2 * random.randint(0, 20)
        ways = Counter({0: 1})
        for a in weights:
            ways = sum((Counter({s + a * k: n for s, n in ways.items()}) for k in range(4)), Counter())
        box = DeltaModularCounter.from_equations([weights], [total], upper=3)._description.part().box
        assert (
            Runner(1).finish(upper_bounds.with_shared_series(upper_bounds.standard_form(box))) == ways[total]
        )


@pytest.mark.parametrize("rows", [1, 2, 3])
def test_ehrhart_functions(rows, no_walk):
    random = Random(rows)
    columns = 2 * [(1, *[int(i == j) for j in range(1, rows)], 0) for i in range(rows)]
    columns += [(random.randint(1, 3), *[random.randrange(2) for _ in range(1, rows)], 0) for _ in range(3)]
    target = (rows, *[1] * (rows - 1), 0)
    function = counter_of(random, columns, target, 1).ehrhart_quasipolynomial(algorithm="characters")
    for t in range(6):
        assert function(t) == partitions(columns, [t * b for b in target])
    assert function(10**6) == Runner(1).finish(both_jobs(counter_of(random, columns, target, 1, 10**6))[1])


def test_a_table_of_a_billion_sums_gets_no_turn(monkeypatch):
    """Its first layers fit the memory, and each takes longer than the whole count."""
    counter = DeltaModularCounter.from_equations([Random(0).choices(range(11, 101), k=400)], [10**9])
    monkeypatch.setattr(TableJob, "advance", lambda *_: pytest.fail("the table ran"))
    assert counter.count() == counter.count("characters")
