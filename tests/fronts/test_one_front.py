"""What counters and sets share: Sage's customs, ranks, and lists of points."""

from itertools import product
from random import Random

import pytest
from oracles import enumerated_points, random_system, run_python
from sage.misc.persist import dumps, loads
from sage.misc.sage_unittest import TestSuite as SageSuite

from sage_deltacount import CountingFunction, DeltaModularCounter, IntegerSet, LimitError

TEXT = "0 <= x <= y <= {}; x + 2y = 1 mod 3"
MAKERS = [
    lambda n: DeltaModularCounter.from_constraints(TEXT.format(n)),
    lambda n: DeltaModularCounter.from_vertices([(0, 0), (n, 1), (1, n)]),
    lambda n: DeltaModularCounter.from_equations([[2, 3]], [n]).interior(),
    lambda n: IntegerSet.from_constraints(TEXT.format(n) + "; x != 2").project("y"),
    lambda n: CountingFunction.from_constraints(TEXT.format(f"{n}m"), "m"),
    lambda n: CountingFunction.from_constraints(TEXT.format("m") + "; x != 2", "m").sum(f"{n}x"),
]


@pytest.mark.parametrize("make", MAKERS)
def test_objects_that_are_stated_alike_are_equal(make):
    subject = make(7)
    assert loads(dumps(subject)) == subject == make(7) != make(8)
    assert len({subject, loads(dumps(subject)), make(7), make(8), *[other(9) for other in MAKERS]}) == 8
    assert subject != 7
    SageSuite(subject).run(raise_on_failure=True)


def test_a_set_has_ranks_and_an_estimate():
    points = IntegerSet.from_constraints("-3 <= x, y, z <= 3; x != y; exists k: x + z = 3k or abs(y) = 2 + z")
    expected = [
        (x, y, z)
        for x, y, z in product(range(-3, 4), repeat=3)
        if x != y and (not (x + z) % 3 or abs(y) == 2 + z)
    ]
    assert list(map(tuple, points.points())) == expected == list(map(tuple, points.numpy().tolist()))
    assert points.cardinality() == len(expected) and points.estimate().seconds > 0
    for k in range(0, len(expected), 17):
        assert (tuple(points.unrank(k)), points.rank(expected[k])) == (expected[k], k)


def test_arrays_match_enumeration():
    random = Random(3)
    for _ in range(100):
        ieqs, eqns = random_system(random, bounded=True, largest_box=5000)
        counter = DeltaModularCounter.from_system(ieqs, eqns)
        array, expected = counter.numpy(), enumerated_points(ieqs, eqns)
        assert array.shape == (len(expected), len(counter.variables())) and array.dtype == "int64"
        assert list(map(tuple, array.tolist())) == expected


@pytest.mark.parametrize("start", [2**63 - 4, 2**63 - 3, -(2**63), -(2**63) - 1])
def test_an_array_has_objects_exactly_if_a_word_is_too_short(start):
    array = DeltaModularCounter.from_constraints(f"0 <= x <= 1; {start} <= y <= {start + 3}").numpy()
    assert array.tolist() == [[x, start + k] for x in (0, 1) for k in range(4)]
    assert (array.dtype == object) == (start in (2**63 - 3, -(2**63) - 1))


def test_an_array_past_the_memory_limit_is_refused():
    with pytest.raises(LimitError, match="would need memory"):
        DeltaModularCounter.from_constraints("0 <= x <= y <= 10^9").numpy()
    with pytest.raises(ValueError, match="infinitely many"):
        DeltaModularCounter.from_constraints("0 <= x <= y").numpy()


def test_the_command_lists_points_without_sage():
    output = run_python("""
        import sys
        sys.argv = ["deltacount", "--list", "-e", "0 <= x <= y <= 2; x != 1"]
        import _deltacount_launcher
        try:
            _deltacount_launcher.deltacount()
        finally:
            print(any(name.startswith("sage.") for name in sys.modules))
    """)
    assert output.splitlines() == ["0 0", "0 1", "0 2", "2 2", "False"]


@pytest.mark.parametrize(
    ("text", "count"),
    [
        ("0 <= x <= 10^9; x != 3i for i in 1..3000", 10**9 + 1 - 3000),
        (
            "0 <= x <= y <= 10^4; x != 3i for i in 1..300",
            sum(10001 - x for x in range(10001) if x % 3 or not 0 < x <= 900),
        ),
        (" or ".join(f"3x = {9 * i}" for i in range(3000)), 3000),
        (" or ".join(f"(x = {3 * i} and 0 <= y <= {i})" for i in range(300)), 300 * 301 // 2),
    ],
    ids=range(4),
)
def test_many_excluded_values_and_alternatives(text, count):
    assert IntegerSet.from_constraints(text).count() == count


def test_a_set_with_the_margins_of_a_large_table_gives_samples():
    rows, columns = [220, 215, 93, 64], [108, 286, 71, 127]
    text = ["x[i,j] >= 0 for i in 0..3 for j in 0..3"]
    text += [
        f"sum(x[{i},j] for j in 0..3) = {r}; sum(x[j,{i}] for j in 0..3) = {c}"
        for i, (r, c) in enumerate(zip(rows, columns))
    ]
    for point in IntegerSet.from_constraints(text).random_points(5):
        assert min(point) >= 0 and [sum(point[4 * i : 4 * i + 4]) for i in range(4)] == rows
        assert [sum(point[j::4]) for j in range(4)] == columns
