"""The search with a cache, the ideals of an order, and tables in slices."""

from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from itertools import islice, permutations, product
from math import factorial
from multiprocessing import get_context
from random import Random

import pytest

from sage_deltacount import DeltaModularCounter
from sage_deltacount.methods.enumeration.branching import branching_job
from sage_deltacount.methods.interpolation.job import InterpolationJob
from sage_deltacount.methods.table import job as tables
from sage_deltacount.methods.table.ideals import IdealsJob, order_of
from sage_deltacount.methods.table.plan import plans
from sage_deltacount.running import whole
from sage_deltacount.running.method import Unsuited
from sage_deltacount.running.questions import Count, Moments
from sage_deltacount.running.runner import Runner
from sage_deltacount.system.part import Part

made = DeltaModularCounter.from_constraints


def searched(counter, threads=1):
    with Runner(threads) as runner:
        return runner.finish(branching_job(Part(counter._description.system.without_strict_rows()), Count()))


def test_the_cached_search_matches_enumeration():
    for seed in range(30):
        random = Random(seed)
        uppers = [random.choice([1, 2, 3, 5]) for _ in range(4)] + [random.choice([1, 40, 140])]
        rows = [
            [random.randint(-2, 30), *[random.choice([0, 0, random.randint(-4, 4)]) for _ in uppers]]
            for _ in range(4)
        ]
        bounds = [
            [u * (s < 0), *[s * (i == j) for i in range(5)]] for j, u in enumerate(uppers) for s in (1, -1)
        ]
        points = product(*[range(u + 1) for u in uppers])
        expected = sum(all(row[0] + sum(map(int.__mul__, row[1:], x)) >= 0 for row in rows) for x in points)
        assert searched(DeltaModularCounter.from_system(rows + bounds)) == expected, seed


def test_the_cached_search_follows_a_tree():
    random, size, top = Random(1), 60, 200
    parents = [random.randrange(max(j, 1)) for j in range(size)]
    ways = [[1] * (top + 1) for _ in parents]
    for j in range(size - 1, 0, -1):
        ways[parents[j]] = [own * sum(ways[j][: value + 1]) for value, own in enumerate(ways[parents[j]])]
    counter = made([f"0 <= x{j} <= x{parents[j]} <= {top}" for j in range(size)])
    assert searched(counter, 2) == counter.count("enumerate") == sum(ways[0])


def test_ideals_match_enumeration():
    for seed in range(40):
        random = Random(seed)
        size, low, length = random.randint(2, 5), random.randint(-2, 2), random.choice([1, 2, 7])
        names = random.sample(range(size), size)
        pairs = [
            (names[i], names[j]) for j in range(size) for i in range(j) if random.random() < 0.4 or j == 1
        ]
        counter = made(
            [f"{low} <= x{j} <= {low + length}" for j in names] + [f"x{i} <= x{j}" for i, j in pairs]
        )
        order, runner = order_of(counter._description.system), Runner(1)
        counts = [
            sum(all(x[i] <= x[j] for i, j in pairs) for x in product(range(t + 1), repeat=size))
            for t in (length, 2 * min(length, 2))
        ]
        extensions = sum(all(x[i] < x[j] for i, j in pairs) for x in permutations(range(size)))
        assert runner.finish(IdealsJob(order, Count())) == counts[0]
        assert (
            runner.finish(IdealsJob(order, Moments([()], True)))[()] * factorial(size)
            == extensions * length**size
        )
        if length < 3 and {j for pair in pairs for j in pair} == set(names):
            assert counter.ehrhart_polynomial(algorithm="table")(2) == counts[1]


@pytest.mark.parametrize(
    "text",
    [
        "0 <= x <= y + 1; y <= 3",
        "0 <= x <= y <= 3; x <= 2",
        "0 <= x <= y <= 3; y >= 1",
        "0 <= x < y <= 3",
        "0 <= 2x <= y <= 3",
        "1/2 <= x <= y <= 3",
        "0 <= x <= y <= x <= 3",
    ],
)
def test_what_is_nearly_an_order_polytope_is_none(text):
    with pytest.raises(Unsuited):
        order_of(made(text)._description.system)


def unequal_margins():
    """Return a table whose columns have different weights, so that no sorting helps, and its count."""
    text = "0 <= x[i,j] <= 9 for i in 1..5 for j in 1..4; sum(x[i,j] for j in 1..4) = 2 + i for i in 1..5"
    counter = made([text, "sum((i + j)*x[i,j] for i in 1..5) <= 30 + 8j for j in 1..4"])
    return counter, counter.count("table", threads=1)


def test_a_table_past_the_memory_limit_is_done_in_slices(monkeypatch):
    (counter, expected), cut, smaller = unequal_margins(), [], tables.smaller_slices
    monkeypatch.setattr(tables, "memory_allowed", lambda: 2**22)
    monkeypatch.setattr(tables, "smaller_slices", lambda *arguments: cut.append(1) or smaller(*arguments))
    assert counter.count("table", threads=2) == expected and cut


def squares():
    return made(
        "x[i,j] >= 0 for i in 1..4 for j in 1..4; "
        "sum(x[i,j] for j in 1..4) = sum(x[j,i] for j in 1..4) = 1 for i in 1..4"
    )


def test_tables_go_to_an_executor_and_come_back_for_more_time(monkeypatch):
    monkeypatch.setattr(tables, "SECONDS_AT_HOME", -1)
    monkeypatch.setattr(whole, "_FIRST_ALLOWANCE", 1e-6)
    with ThreadPoolExecutor(2) as executor:
        submit, sent = executor.submit, []
        executor.submit = lambda *arguments: sent.append(1) or submit(*arguments)
        assert (5 * squares()).count("table", executor=executor) == 40176  # OEIS A001496
    assert len(sent) > 1


def test_the_dilations_of_an_interpolation_are_tasks(monkeypatch):
    monkeypatch.setattr(InterpolationJob, "_should_send", lambda job: job._has_executor)
    found, record = [], whole.WholeJobs.record
    monkeypatch.setattr(
        whole.WholeJobs, "record", lambda job, new: found.extend(new.values()) or record(job, new)
    )
    with ProcessPoolExecutor(2, get_context("fork")) as pool:
        polynomial = squares().ehrhart_polynomial(algorithm="interpolation", executor=pool)
    assert polynomial(5) == 40176 and sorted(found) == [24, 282, 2008]  # OEIS A001496


def test_a_table_tells_the_race_of_a_layer_that_it_cannot_pause():
    counter = made(
        "x[i,j] >= 0 for i in 1..3 for j in 1..3; "
        "sum(x[i,j] for j in 1..3) = sum(x[j,i] for j in 1..3) = 10^5 + i for i in 1..3"
    )
    for plan in islice(filter(None, plans(Part(counter._description.system).box)), 4):
        job = tables.TableJob(iter([plan]))
        Runner(1).advance(job, 0)
        # One variable is in, and the next has 10^5 values for each of its 10^5 states.
        assert job._states > 10**5 and job.least_seconds() > 0.01
