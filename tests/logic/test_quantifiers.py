"""Quantifiers within quantifiers, and chains of projections and operators, against Python's sets."""

import pickle
from itertools import product
from random import Random

import pytest
from oracles import exported_values
from random_formulas import NAMES, boxed, formula, nested, points

from sage_deltacount import CountingFunction, DeltaModularCounter, IntegerSet

made = IntegerSet.from_constraints


def test_a_projection_of_a_congruence():
    shadow = DeltaModularCounter.from_constraints("0<=x<=20; y = x+1; x = 0 mod 3").project("y")
    assert shadow.count("enumerate") == 7 and shadow.sum("y") == sum(range(1, 22, 3))
    assert shadow.maximize("y")[0] == 19


def test_membership_is_the_same_after_a_count():
    S = made("0<=n<=9; not exists y: y = n+1 and exists x: y = 2x")
    before = [n for n in range(-2, 12) if (n,) in S]
    assert S.count("enumerate") == 5
    assert before == [n for n in range(-2, 12) if (n,) in S] == [0, 2, 4, 6, 8]


def test_a_formula_with_nested_quantifiers():
    f = CountingFunction.from_constraints("0 <= z <= n; exists y: y = z + 1 and exists x: y = 3x", "n")
    assert list(map(exported_values(f), range(-2, 12))) == [max(n + 1, 0) // 3 for n in range(-2, 12)]


@pytest.mark.parametrize("first", range(0, 60, 20))
def test_nested_quantifiers_agree_with_evaluation(first):
    for seed in range(first, first + 20):
        written = nested(Random(seed), "xy", 2 + seed % 2)
        S, expected = made(boxed(written, 3, "xy")), points(written, 3, "xy")
        assert [p for p in product((-3, 0, 2), repeat=2) if (p in S) != (p in expected)] == [], seed
        assert S.count("enumerate") == len(expected) and list(map(tuple, S)) == expected, seed


def chain(rng, names, rounds):
    """Return a set in these variables and its points. Each round projects or combines."""
    if not rounds:
        written = formula(rng, names, 1)
        return made(boxed(written, 2, names), names), set(points(written, 2, names))
    if len(names) < len(NAMES) and rng.random() < 0.6:
        S, inside = chain(rng, NAMES[: len(names) + 1], rounds - 1)
        return S.project(names), {point[:-1] for point in inside}
    (S, first), (T, second) = chain(rng, names, rounds - 1), chain(rng, names, rng.randrange(rounds))
    operator = rng.choice(["__or__", "__and__", "__sub__"])
    return getattr(S, operator)(T), getattr(first, operator)(second)


@pytest.mark.parametrize("first", range(0, 40, 20))
def test_chains_of_projections_and_operators_agree_with_those_of_sets(first):
    for seed in range(first, first + 20):
        S, expected = chain(Random(seed), NAMES[: 1 + seed % 2], 3)
        assert S.count("enumerate") == len(expected) and set(map(tuple, S)) == expected, seed


@pytest.mark.parametrize(("rounds", "projects"), [(300, False), (40, True)])
def test_a_long_chain_of_operators(rounds, projects):
    A, expected = made("0 <= x <= 3"), set(range(4))
    for i in range(rounds):
        A = (A - made(f"{2 * i} <= x <= {2 * i + 1}")) | made(f"x = {3 * i}")
        A = (A & made("y = x + 1")).project("x") if projects else A
        expected = expected - {2 * i, 2 * i + 1} | {3 * i}
    assert pickle.loads(pickle.dumps(A)).count() == len(expected) and repr(A).startswith("Set")
