"""Distributions, marginals and weights as a user asks for them. Each method has tests in `planning`."""

import json
from collections import Counter
from fractions import Fraction
from itertools import product
from math import comb, factorial, prod
from random import Random

import pytest
from oracles import denumerant
from sage.misc.randstate import set_random_seed
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from sage_deltacount import DeltaModularCounter, IntegerSet, LimitError
from sage_deltacount.command import main
from sage_deltacount.model.choices import Choices
from sage_deltacount.planning.planner import Planner, ask
from sage_deltacount.questions.distributions import formula
from sage_deltacount.running.questions import Distribution, Marginals
from sage_deltacount.running.runner import Runner

BOX = "-2 <= x <= 3; -1 <= y <= 4; 0 <= z <= 3"
CONDITIONS = {
    "x + y <= z + 2": lambda x, y, z: x + y <= z + 2,
    "x + 2y = z + 1": lambda x, y, z: x + 2 * y == z + 1,
    "y = 2 - x": lambda x, y, z: y == 2 - x,
    "x + y + z = 1 mod 3": lambda x, y, z: (x + y + z) % 3 == 1,
    "(x + y) // 2 <= z": lambda x, y, z: (x + y) // 2 <= z,
    "x != y": lambda x, y, z: x != y,
    "x > z or y > 2": lambda x, y, z: x > z or y > 2,
    "exists k: x + z = 2k and k <= y": lambda x, y, z: not (x + z) % 2 and x + z <= 2 * y,
}
STATISTICS = {
    "x": lambda x, y, z: x,
    "7": lambda x, y, z: 7,
    "6x - 4z + 1": lambda x, y, z: 6 * x - 4 * z + 1,
    "x/2 + y/3": lambda x, y, z: Fraction(x, 2) + Fraction(y, 3),
    "10^20 x + y": lambda x, y, z: 10**20 * x + y,
    "abs(x - 1) + z": lambda x, y, z: abs(x - 1) + z,
    "max(x, y) - min(y, z/2)": lambda x, y, z: max(x, y) - min(y, Fraction(z, 2)),
    "(x + y) // 3 + z % 2": lambda x, y, z: (x + y) // 3 + z % 2,
}
WEIGHTS = [
    None,
    lambda k: Fraction(k * k, 3),
    {"x": {-2: Fraction(1, 2), 1: 0, 3: 4, 9: 1}, "z": lambda k: Fraction(1, factorial(k))},
    {"y": lambda k: 6 * (k % 2)},
]


def exact(value):
    return tuple(map(exact, value)) if isinstance(value, tuple) else Fraction(str(value))


def items(distribution):
    return [(exact(value), exact(n)) for value, n in distribution.items()]


def weight_of(weights, point):
    own = dict.fromkeys("xyz", weights) if callable(weights) else weights or {}
    values = dict(zip("xyz", point))
    return prod(w(values[name]) if callable(w) else w.get(values[name], 0) for name, w in own.items())


def tally(law, statistic):
    found = Counter()
    for point, weight in law.items():
        found[statistic(*point)] += weight
    return sorted((+found).items())


@pytest.mark.parametrize("seed", range(60))
def test_statistics_and_weights_match_enumeration(seed):
    random, weights = Random(seed), WEIGHTS[seed % 4]
    chosen, (s, t) = random.sample(list(CONDITIONS), random.randrange(3)), random.sample(list(STATISTICS), 2)
    try:
        points = DeltaModularCounter.from_constraints([BOX, *chosen])
    except ValueError:
        points = IntegerSet.from_constraints([BOX, *chosen])
    box = product(range(-2, 4), range(-1, 5), range(4))
    law = {p: weight_of(weights, p) for p in box if all(CONDITIONS[c](*p) for c in chosen)}
    assert items(points.distribution(s, weights=weights)) == tally(law, STATISTICS[s])
    joint = tally(law, lambda *p: (STATISTICS[s](*p), p[1], STATISTICS[t](*p)))
    assert items(points.distribution([s, "y", t], weights=weights)) == joint
    marginals = {name: items(own) for name, own in points.marginals(weights=weights).items()}
    assert marginals == {name: tally(law, lambda *p, j=j: p[j]) for j, name in enumerate("xyz")}
    for algorithm in ("auto", "table", "enumerate", "characters")[: 3 + (seed < 8)]:
        assert exact(points.count(algorithm, weights=weights)) == sum(law.values())
    assert exact(points.sum("x*z - y^2", weights=weights)) == sum(
        w * (x * z - y * y) for (x, y, z), w in law.items()
    )
    if any(law.values()):
        assert all(law[tuple(p)] for p in points.random_points(30, weights=weights))


@pytest.mark.parametrize("seed", range(8))
def test_the_formula_matches_enumeration(seed, monkeypatch):
    monkeypatch.setattr(formula, "_SHORTEST_RANGE", 0)
    (text, holds), form = list(CONDITIONS.items())[seed], [(3, -1, 5), (1, 0, 0)][seed % 2]
    part = IntegerSet.from_constraints([BOX, text])._part(runner := Runner(1))
    assert isinstance(part, Choices)
    job = Planner([formula.by_formula(ask)]).race(part, Distribution(form + (0,) * (part.dimension - 3)))
    law = {p: 1 for p in product(range(-2, 4), range(-1, 5), range(4)) if holds(*p)}
    assert sorted(runner.finish(job).items()) == tally(law, lambda *p: sum(map(prod, zip(form, p))))
    job = Planner([formula.by_formula(ask)]).race(part, Marginals(range(3)))
    total, found = runner.finish(job)
    assert total == len(law) and job.leader().algorithm == "formula"
    assert [sorted(found[j].items()) for j in range(3)] == [
        tally(law, lambda *p, j=j: p[j]) for j in range(3)
    ]


def test_a_long_range_with_a_huge_right_hand_side():
    found = DeltaModularCounter.from_constraints(
        "0 <= x <= 20000; y, z >= 0; x + y + 2z = 10^15"
    ).distribution("x")
    assert found == {x: (10**15 - x) // 2 + 1 for x in range(20001)}
    coins = DeltaModularCounter.from_equations([[7, 2, 3, 5]], [700]).distribution("x0")
    assert coins == {x: n for x in range(101) if (n := denumerant([2, 3, 5], 700 - 7 * x))}


def test_a_distribution_is_a_polynomial_to_sage():
    q = ZZ["q"].gen()
    partitions = DeltaModularCounter.from_constraints("0 <= a <= b <= c <= 4").distribution("a + b + c")
    assert ZZ["q"](partitions) == prod((1 - q ** (4 + k)) / (1 - q**k) for k in (1, 2, 3))
    assert {type(n) for item in partitions.items() for n in item} == {type(ZZ(1))}


def test_equal_columns_merge_with_their_weights():
    """Without merging, the table has 24 variables. The reference merges them by hand."""
    groups = [[k for k in range(24) if k % 8 >> bit & 1] for bit in range(3)]
    text = ["v[k] >= 0 for k in 0..23; sum(v[k] for k in 0..23) = 7"]
    text += [" + ".join(f"v[{k}]" for k in group) + " > 3" for group in groups]
    count = DeltaModularCounter.from_constraints(text).count(
        "table", weights=lambda k: Fraction(1, factorial(k))
    )
    assert count * factorial(7) == (3 * 2**6) ** 3 * 3**4


def test_draws_follow_fishers_law():
    set_random_seed(1)
    tables = DeltaModularCounter.from_constraints("a, b, c, d >= 0; a + b = 4; c + d = 4; a + c = 4")
    seen = Counter(p[0] for p in tables.random_points(7000, weights=lambda k: Fraction(1, factorial(k))))
    assert sum((seen[a] - 100 * comb(4, a) ** 2) ** 2 / (100 * comb(4, a) ** 2) for a in range(5)) < 20


def test_listed_values_make_infinitely_many_points_finite():
    ray = DeltaModularCounter.from_constraints("0 <= x <= y")
    assert ray.count(weights={"y": {2: QQ(1) / 2, 10**12: 1}}) == QQ(3) / 2 + 10**12 + 1
    assert ray.distribution("x", weights={"y": {}}) == {}


def test_a_function_may_fail_at_values_that_no_point_takes():
    even = IntegerSet.from_constraints("0 <= x <= 6; x % 2 = 0")
    assert even.count(weights={0: 1, 2: 2, 4: 3, 6: 4}.__getitem__) == 10
    with pytest.raises(KeyError, match="4"):
        even.count(weights={0: 1, 2: 2, 6: 4}.__getitem__)


@pytest.mark.parametrize(
    ("text", "arguments", "error", "cause"),
    [
        ("x >= 0", {}, ValueError, "infinitely many"),
        ("x >= 0; x != 3", {"weights": abs}, ValueError, "infinitely many"),
        ("0 <= y <= 3", {}, ValueError, "'x' is not among the variables"),
        ("0 <= x <= 3", {"weights": {"y": abs}}, ValueError, "'y' in weights is not among"),
        ("0 <= x <= 3", {"weights": lambda k: 2 - k}, ValueError, "weight of x = 3 is negative"),
        ("0 <= x <= 3", {"weights": {"x": {7: -1}}}, ValueError, "weight of x = 7 is negative"),
        ("0 <= x <= 3", {"weights": lambda k: 1 / (k + 1)}, TypeError, "float 0.5, which is not exact"),
        ("0 <= x <= 3", {"weights": [1, 2]}, TypeError, "a function or a dict"),
        ("0 <= x <= 3", {"weights": lambda k: 1 // k}, ZeroDivisionError, "by zero"),
        ("0 <= x <= 10^9", {}, LimitError, "DELTACOUNT_MAX_VALUES"),
        ("0 <= x <= y <= z <= 10^12", {}, LimitError, "DELTACOUNT_MAX_VALUES"),
        ("0 <= x <= y <= 10^9", {"weights": abs}, LimitError, "values of x to weigh"),
    ],
)
def test_bad_input_names_its_cause(text, arguments, error, cause):
    with pytest.raises(error, match=cause):
        IntegerSet.from_constraints(text).distribution("x", **arguments)


def test_the_command(capsys):
    def printed(*words):
        assert main(["-e", "0 <= x <= y <= 1", *words]) == 0
        return capsys.readouterr().out.splitlines()

    assert printed("--distribution", "-x/2") == ["-1/2 1", "0 2"]
    assert printed("--distribution", "x", "--distribution", "y") == ["0 0 1", "0 1 1", "1 1 1"]
    assert printed("--marginals") == ["x 0 2", "x 1 1", "y 0 1", "y 1 2"]
    assert json.loads(*printed("--distribution", "x", "--json"))["distribution"] == {"0": "2", "1": "1"}
    assert json.loads(*printed("--marginals", "--json"))["marginals"]["y"] == {"0": "1", "1": "2"}
