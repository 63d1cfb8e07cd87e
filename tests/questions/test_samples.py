"""Each way of drawing points is uniform on sets that we can list."""

from collections import Counter
from itertools import islice
from math import sqrt
from random import Random

import pytest
from sage.misc.randstate import set_random_seed

from sage_deltacount import DeltaModularCounter
from sage_deltacount.methods.enumeration import draws
from sage_deltacount.methods.table.backwards import Paths
from sage_deltacount.methods.table.plan import plans
from sage_deltacount.running import runner
from sage_deltacount.running.job import Routine
from sage_deltacount.running.runner import Runner
from sage_deltacount.system.part import Part
from sage_deltacount.system.polytope import reduce_to_polytope

made = DeltaModularCounter.from_constraints
MARGINS = "0 <= x[i,j] <= {} for i in 1..4 for j in 1..4; "
MARGINS += "sum(x[i,j] for j in 1..4) = sum(x[j,i] for j in 1..4) = {} for i in 1..4"
KNAPSACK = "a, b, c, d >= 0; 3a + 4b + 6c + 7d = 41"


def assert_uniform(drawn, points):
    """Pearson's statistic is within four deviations of its mean."""
    tally, mean = Counter(map(tuple, drawn)), len(drawn) / len(points)
    assert set(tally) == set(map(tuple, points))
    assert sum((times - mean) ** 2 / mean for times in tally.values()) < len(points) + 4 * sqrt(
        2 * len(points)
    )


@pytest.mark.parametrize(
    "text",
    [
        MARGINS.format(1, 2),
        MARGINS.format(2, "(i + 2) // 2"),
        KNAPSACK,
        "0 <= x[i] <= 1 for i in 1..8; x[i] + x[i+1] + x[i+2] >= 1 for i in 1..6",
        "0 <= x[i] <= 2 for i in 1..6; x[1] + x[2] + x[3] = x[4] + x[5] + x[6] = 2; x[1] + x[4] <= 3",
    ],
)
def test_the_walk_through_a_table_meets_each_point_once(text):
    counter = made(text)
    points = sorted(map(list, counter))
    for plan in islice(filter(None, plans(Part(counter._description.system).box, may_meet=False)), 6):
        Runner(1).finish(Routine((paths := Paths(iter([plan]))).prepare(1)))
        assert sorted(paths.points(range(paths.total))) == points


@pytest.mark.parametrize("proposal", [draws._from_a_box, draws._from_a_simplex])
@pytest.mark.parametrize(
    "text", [KNAPSACK, "3x - y >= 1; x - 2y <= 3; 2x + 5y <= 29", "x, y, z >= -1; x + 2y + 2z <= 2"]
)
def test_rejection_is_uniform(text, proposal):
    counter = made(text)
    facets = reduce_to_polytope(counter._description.system.with_coordinates()).facets()
    drawn = Runner(1).finish(Routine(draws._accepted(proposal(facets, Random(1)), 60 * counter.count())))
    assert_uniform(drawn, list(counter))


def test_random_points_follow_the_seed_and_no_clock(monkeypatch):
    for counter in (made(MARGINS.format(9, 12)), made(KNAPSACK) - made("a = b")):
        set_random_seed(2)
        drawn = counter.random_points(50)
        with monkeypatch.context() as hurried:
            hurried.setattr(runner, "_LONGEST_TURN", 0)
            set_random_seed(2)
            assert counter.random_points(50, threads=1) == drawn and counter.random_points(0) == []


def test_there_must_be_points_to_choose_from():
    for text, number, cause in [
        ("x >= 0", 1, "infinitely"),
        ("0 < x < 1", 1, "no integer"),
        ("x = 0", -1, "at least 0"),
        ("x = 0", 10**15, "memory"),
    ]:
        with pytest.raises(ValueError, match=cause):
            made(text).random_points(number)
    assert made("x = 3").random_points(2) == [made("x = 3").unrank(0)] * 2
