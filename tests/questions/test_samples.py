"""Each way of drawing points is uniform on sets that we can list."""

from collections import Counter
from itertools import islice, product
from math import sqrt
from random import Random

import pytest
from sage.misc.randstate import set_random_seed

from sage_deltacount import DeltaModularCounter
from sage_deltacount.methods.table.plan import plans
from sage_deltacount.methods.table.samples import drawn_from_table
from sage_deltacount.questions.points import samples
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
    for plan in islice(filter(None, plans(Part(counter._description.system).box)), 6):
        indices = iter(range(len(points)))
        assert sorted(drawn_from_table(plan, len(points), lambda _: next(indices), 1e9)) == points  # noqa: B023


@pytest.mark.parametrize("proposal", [samples._from_a_box, samples._from_a_simplex])
@pytest.mark.parametrize(
    "text", [KNAPSACK, "3x - y >= 1; x - 2y <= 3; 2x + 5y <= 29", "x, y, z >= -1; x + 2y + 2z <= 2"]
)
def test_rejection_is_uniform(text, proposal):
    counter = made(text)
    facets = reduce_to_polytope(counter._description.system.with_coordinates()).facets()
    drawn = samples._accepted(proposal(facets, Random(1)))
    assert_uniform(list(islice(drawn, 60 * counter.count())), list(counter))


@pytest.mark.parametrize("way", ["list", "table", "unrank"])
def test_random_points_are_uniform_and_follow_the_seed(way, monkeypatch):
    if way != "list":
        monkeypatch.setattr(samples, "_MOST_LISTED", 0)
        monkeypatch.setattr(samples, "_FEW_TRIALS", 0)
        monkeypatch.setattr(samples, "_MOST_TRIALS", 0)
    monkeypatch.setattr(samples, "_SECONDS_TO_UNRANK", way == "table")
    counter = made("1 <= x, y, z <= 3; x + y + z = 6; -1 <= free < 1")
    set_random_seed(2)
    assert_uniform(drawn := counter.random_points(250), list(counter))
    set_random_seed(2)
    assert counter.random_points(250) == drawn and counter.random_points(0) == []


@pytest.mark.parametrize("missing", ["runs_in_any_order", "runs_of_points", "both"])
def test_each_way_gives_an_index_the_same_point(missing, monkeypatch):
    monkeypatch.setattr(samples, *(("_MOST_LISTED", 0) if missing == "both" else (missing, lambda *_: [])))
    monkeypatch.setattr(samples, "_SECONDS_TO_UNRANK", 10)
    monkeypatch.setattr(samples, "unrank", samples.unrank if missing == "both" else None)
    points = [p for p in product(range(14), repeat=4) if 3 * p[0] + 4 * p[1] + 6 * p[2] + 7 * p[3] == 41]
    system, indices = made(KNAPSACK)._description.system, [0, 7, 7, 20, len(points) - 1]
    found = samples._by_indices(
        system, reduce_to_polytope(system.with_coordinates()), indices, len(points), Runner(1)
    )
    assert found == [list(points[k]) for k in indices]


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
