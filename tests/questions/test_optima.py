"""Optima against enumeration and dynamic programming."""

from fractions import Fraction
from itertools import product
from operator import mul
from random import Random

import pytest
from oracles import enumerated_points, knapsack, points_of, polyhedron, random_problem, random_system
from sage.rings.infinity import Infinity
from sage.rings.rational_field import QQ

from sage_deltacount import DeltaModularCounter
from sage_deltacount.methods.enumeration.knapsack import best_of_knapsack, only_row
from sage_deltacount.running.job import Routine
from sage_deltacount.running.runner import Runner


def dot(c, point):
    return QQ(sum(map(mul, c, map(int, point))))


def test_random_optima_match_enumeration():
    random = Random(1)
    for _ in range(150):
        ieqs, eqns = random_system(random, largest_box=20_000)
        counter, points = DeltaModularCounter.from_system(ieqs, eqns), enumerated_points(ieqs, eqns)
        c = [Fraction(random.randint(-5, 5), random.randint(1, 2)) for _ in ieqs[0][1:]]
        if not points:
            with pytest.raises(ValueError, match="no integer point"):
                counter.maximize(c)
            continue
        P = polyhedron(ieqs, eqns)
        rays = P.rays_list() + P.lines_list() + [[-a for a in line] for line in P.lines_list()]
        for sign, (value, point) in ((1, counter.maximize(c)), (-1, counter.minimize(c))):
            if any(sign * dot(c, ray) > 0 for ray in rays):
                assert (value, point) == (sign * Infinity, None), (ieqs, eqns, c)
            else:
                assert value == dot(c, point) == sign * max(sign * dot(c, p) for p in points), (ieqs, eqns, c)
                assert point in P


def test_optima_with_strict_rows_congruences_and_vertices():
    random = Random(2)
    for _ in range(100):
        if points := points_of(*(problem := random_problem(random))):
            c = [random.randint(-5, 5) for _ in points[0]]
            vertices = polyhedron(problem[0] + problem[2], problem[1]).vertices_list()
            for counter, within in [
                (DeltaModularCounter.from_system(*problem), points),
                (
                    DeltaModularCounter.from_vertices(vertices),
                    enumerated_points(problem[0] + problem[2], problem[1]),
                ),
            ]:
                value, point = counter.maximize(c)
                assert value == max(dot(c, p) for p in within) == dot(c, point) and tuple(point) in within


def test_a_zero_one_knapsack_against_dynamic_programming():
    random = Random(3)
    weights, profits = (random.choices(range(1, 40), k=40) for _ in range(2))
    best = [0] + [-(10**9)] * 300
    for weight, profit in zip(weights, profits):
        best = [max(a, b + profit) for a, b in zip(best, [-(10**9)] * weight + best)]
    value, point = knapsack(weights, 300, upper=1).maximize(profits)
    assert (value, dot(weights, point), dot(profits, point)) == (best[300], 300, best[300])


def test_branch_and_bound_on_a_knapsack_matches_enumeration():
    for seed in range(400):
        random = Random(seed)
        ranges = [range(low := random.randint(-3, 3), low + random.randint(1, 5)) for _ in range(4)]
        row, c = ([random.choice([2, 3, 7, random.randint(-9, 9)]) for _ in ranges] for _ in range(2))
        low, high = (low := random.randint(-15, 25)), random.choice([low, low + 3, 10**6])
        text = " + ".join(f"{a}x{j}" for j, a in enumerate(row))
        limits = [f"{low} = {text}" if low == high else f"{low} <= {text}" + f" <= {high}" * (high < 10**6)]
        counter = DeltaModularCounter.from_constraints(
            limits + [f"{r[0]} <= x{j} <= {r[-1]}" for j, r in enumerate(ranges)]
        )
        values = {x: sum(map(mul, c, x)) for x in product(*ranges) if low <= sum(map(mul, row, x)) <= high}
        part = counter._description.part()
        if found := only_row(part.system):
            best = Runner(1).finish(Routine(best_of_knapsack(part, *found, c)))
            assert (best and values[tuple(best)]) == max(values.values(), default=None), seed
