from collections import Counter
from itertools import islice
from math import comb
from random import Random

import pytest
from oracles import enumerated_points, knapsack, random_system
from sage.geometry.polyhedron.library import polytopes
from sage.misc.randstate import set_random_seed
from sage.rings.rational_field import QQ

from sage_deltacount import DeltaModularCounter
from sage_deltacount.questions.points import listing


def test_points_ranks_and_unranks_match_enumeration():
    random = Random(1)
    for _ in range(250):
        ieqs, eqns = random_system(random, bounded=True, largest_box=20000)
        counter, expected = DeltaModularCounter.from_system(ieqs, eqns), enumerated_points(ieqs, eqns)
        assert [tuple(point) for point in counter.points()] == expected, (ieqs, eqns)
        for k in {0, len(expected) - 1, random.randrange(len(expected))} if expected else ():
            assert tuple(counter.unrank(k)) == expected[k], (ieqs, eqns, k)
            assert counter.rank(expected[k]) == k, (ieqs, eqns, k)
        for k in (-1, len(expected)):
            with pytest.raises(IndexError):
                counter.unrank(k)


def test_points_stay_in_order_when_the_search_keeps_jumping(monkeypatch):
    monkeypatch.setattr(listing, "SECONDS_A_BATCH", 0)
    monkeypatch.setattr(listing, "Race", lambda offers: offers[1].take())
    random = Random(2)
    for _ in range(120):
        ieqs, eqns = random_system(random, bounded=True, largest_box=500)
        points = DeltaModularCounter.from_system(ieqs, eqns).points()
        assert [tuple(point) for point in points] == enumerated_points(ieqs, eqns), (ieqs, eqns)


def test_points_that_lie_far_apart():
    n = 10**15
    needle = DeltaModularCounter.from_system([[0, -1, n], [0, 1, 1 - n], [3, 0, -1]])
    assert [tuple(p) for p in needle.points()] == [
        (x, y) for y in range(4) for x in range((n - 1) * y, n * y + 1)
    ]


def test_the_order_is_that_of_sage():
    P = 2 * polytopes.cross_polytope(3)
    assert [DeltaModularCounter(P).unrank(k) for k in range(25)] == [
        P.get_integral_point(k) for k in range(25)
    ]


def test_among_very_many_points():
    total, parts = 10**8, 8
    counter, point = knapsack([1] * parts, total), [12345678, 0, 31415926, 1, 27182818, 999, 5]
    expected, left = 0, total
    for j, value in enumerate(point):
        expected += comb(left + parts - j - 1, parts - j - 1) - comb(
            left - value + parts - j - 1, parts - j - 1
        )
        left -= value
    assert expected > 10**50
    assert counter.rank([*point, left]) == expected
    assert list(counter.unrank(expected)) == [*point, left]
    assert [tuple(p)[-2:] for p in islice(counter.points(), 2)] == [(0, total), (1, total - 1)]


def test_random_points_are_uniform_and_follow_the_seed():
    counter = knapsack([1, 2, 3], 6)
    set_random_seed(1)
    draws = [counter.random_point() for _ in range(700)]
    assert set(map(tuple, draws)) == set(
        enumerated_points([[0, 1, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1]], [[-6, 1, 2, 3]])
    )
    # The 99.9th percentile of chi-squared with 6 degrees of freedom.
    assert sum((seen - 100) ** 2 / 100 for seen in Counter(draws).values()) < 22.5
    set_random_seed(1)
    assert [counter.random_point() for _ in range(10)] == draws[:10]


def test_dimension_0():
    counter = DeltaModularCounter.from_system()
    assert [list(p) for p in counter.points()] == [list(counter.unrank(0))] == [[]] and counter.rank([]) == 0


def test_errors():
    endless = knapsack([1, -1], 0)
    for call in (
        endless.points,
        endless.random_point,
        lambda: endless.unrank(0),
        lambda: endless.rank([1, 1]),
    ):
        with pytest.raises(ValueError, match="infinitely many"):
            call()
    with pytest.raises(ValueError, match="no integer point"):
        knapsack([2, -2], 1).random_point()
    assert list(knapsack([2, -2], 1).points()) == []
    for point in ([1, 1], [-1, 4], [QQ(3) / 2, QQ(3) / 2], [1, 2, 0]):
        with pytest.raises(ValueError, match="point"):
            knapsack([1, 1], 3).rank(point)
    with pytest.raises(ValueError, match="k must be an integer"):
        knapsack([1, 1], 3).unrank(QQ(1) / 2)
