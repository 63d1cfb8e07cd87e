"""Generating functions, by their values and their expansions, against enumeration."""

import pickle
from collections import Counter
from itertools import product
from math import prod
from operator import add, mul
from random import Random

import pytest
from cysignals.alarm import AlarmInterrupt, alarm, cancel_alarm
from oracles import (
    PicklingExecutor,
    enumerated_points,
    knapsack,
    points_of,
    polyhedron,
    random_problem,
    random_system,
)
from sage.rings.rational_field import QQ

from sage_deltacount import DeltaModularCounter, LimitError

# No product of powers of these is 1.
X = [QQ(2), QQ(-3) / 5, QQ(1) / 7, QQ(11)]


def value(points):
    return sum(prod(map(pow, X, point)) for point in points)


def test_values_of_polytopes():
    random = Random(1)
    for _ in range(150):
        problem = random_problem(random)
        counter, points = DeltaModularCounter.from_system(*problem), points_of(*problem)
        g, x = (
            pickle.loads(pickle.dumps(counter.generating_function())),
            X[: len((problem[0] + problem[2])[0]) - 1],
        )
        assert g(*x) == g.rational_function()(*x) == value(points), problem


def expansion(terms, weights, top):
    """Expand each term in the direction in which the weight grows, up to a weight."""
    total = Counter()
    for sign, exponents, edges in terms:
        series = Counter({tuple(a): int(sign) for a in exponents})
        for edge in edges:
            if sum(map(mul, weights, edge)) < 0:  # 1 / (1 - x^u) = -x^-u / (1 - x^-u)
                edge = -edge
                series = {tuple(map(add, a, edge)): -c for a, c in series.items()}
            longer = Counter()
            for a, c in series.items():
                while sum(map(mul, weights, a)) <= top:
                    longer[a] += c
                    a = tuple(map(add, a, edge))
            series = longer
        total.update({a: c for a, c in series.items() if sum(map(mul, weights, a)) <= top})
    return {a: c for a, c in total.items() if c}


def test_expansions_of_pointed_polyhedra():
    random, unbounded = Random(2), 0
    for _ in range(250):
        ieqs, eqns = random_system(random, largest_dimension=3, largest_box=500)
        P, counter = polyhedron(ieqs, eqns), DeltaModularCounter.from_system(ieqs, eqns)
        if P.is_empty() or (P.n_lines() and not enumerated_points(ieqs, eqns)):
            assert counter.generating_function().terms == []
            continue
        if P.n_lines():
            with pytest.raises(ValueError, match="contains a line"):
                counter.generating_function()
            continue
        g, factors = counter.generating_function(), [random.randint(50, 99) for _ in ieqs]
        _, *weights = [sum(map(mul, factors, column)) for column in zip(*ieqs)]
        if all(sum(map(mul, weights, edge)) for _, _, edges in g.terms for edge in edges):
            top = int(min(sum(map(mul, weights, vertex)) for vertex in P.vertices_list())) + 600
            points = enumerated_points([*ieqs, [top, *[-w for w in weights]]], eqns)
            assert expansion(g.terms, weights, top) == dict.fromkeys(points, 1), (ieqs, eqns)
        x = X[: len(weights)]
        if not P.is_compact() and sum(abs(a) for ray in P.rays_list() for a in ray) < 20:
            assert g.rational_function()(*x) == g(*x), (ieqs, eqns)
            unbounded += 1
    assert unbounded > 20


def test_large_indices_on_threads_and_executors():
    weights = [1009, 1013, 1019]
    points = [p for p in product(range(21), repeat=3) if sum(map(mul, weights, p)) == 20270]
    for options in ({"threads": 1}, {"threads": 3}, {"executor": PicklingExecutor()}):
        assert knapsack(weights, 20270).generating_function(**options)(X[:3]) == value(points) != 0


def test_errors_an_alarm_and_the_memory_limit(monkeypatch):
    g = knapsack([1, 1], 10**30).generating_function()
    assert len(g.terms) == 2 and g(1, -1) == 1
    for point, error, cause in [
        ((1, 1), ValueError, "pole"),
        ((0.5, 1), TypeError, "not exact"),
        ((2,), ValueError, "2 variables"),
        ((2, 3), LimitError, "memory"),
    ]:
        with pytest.raises(error, match=cause):
            g(*point)
    with pytest.raises(LimitError, match="numerator"):
        g.rational_function()
    endless = knapsack(Random(1).choices(range(10**8, 10**9), k=20), 10**30)
    try:
        with pytest.raises(AlarmInterrupt):
            alarm(0.2)
            endless.generating_function()
    finally:
        cancel_alarm()
    monkeypatch.setenv("DELTACOUNT_MAX_MEMORY_MB", "5")
    with pytest.raises(LimitError, match="DELTACOUNT_MAX_MEMORY_MB"):
        endless.generating_function()
