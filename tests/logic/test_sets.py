"""Sets against plain evaluation on a box."""

import pickle
import sys
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from itertools import combinations, product
from math import comb, factorial
from random import Random

import pytest
from random_formulas import NAMES, boxed, formula, points
from sage.misc.randstate import set_random_seed
from sage.rings.infinity import Infinity

from sage_deltacount import CountingFunction, DeltaModularCounter, IntegerSet, LimitError
from sage_deltacount.methods.enumeration import branching
from sage_deltacount.questions.projection import isl
from sage_deltacount.questions.projection import quantifiers as projection
from sage_deltacount.running.method import Unsuited

made = IntegerSet.from_constraints
RADIUS = 3


def sample(seed, **options):
    written = formula(Random(seed), **options)
    return made(boxed(written, RADIUS)), points(written, RADIUS)


def unsuited(*_):
    raise Unsuited("not in this test")


def test_choices_that_the_rows_imply_are_dropped_rightly():
    for seed in range(12):
        rng, names = Random(seed), "abcd"
        gaps = {name: rng.randint(0, 2) for name in names}
        pairs = [f"({i} + {gaps[i]} <= {j} or {j} + {gaps[j]} <= {i})" for i, j in combinations(names, 2)]
        text = " and ".join([*pairs, f"({rng.randint(1, 2)}*a - d < 2 or b + c > {rng.randint(0, 8)})"])
        holds = eval(f"lambda a, b, c, d: {text}")
        expected = sum(holds(*point) for point in product(range(7), repeat=4))
        assert made(f"0 <= a, b, c, d <= 6; {text}").count("characters") == expected, seed
        if seed < 2:
            f = CountingFunction.from_constraints(f"0 <= a, b, c, d <= n; {text}", "n")
            assert f.piece_at(6).formula(6) == expected, seed


@pytest.mark.parametrize("has_search", [True, False])
@pytest.mark.parametrize("first", range(0, 30, 10))
def test_questions_agree_with_evaluation(first, has_search, monkeypatch):
    if not has_search:
        monkeypatch.setattr(branching, "short_box", unsuited)
    for seed in range(first, first + 10):
        S, expected = sample(seed, quantifies=seed % 3 == 0)
        assert list(map(tuple, S)) == expected and S.has_integral_point() == bool(expected), seed
        assert S.sum("x^2 y - z + 1/2") * 2 == sum(2 * x * x * y - 2 * z + 1 for x, y, z in expected)
        assert all(
            (p in S) == (p in expected) for p in [(0, 0, 0), (1, -2, 3), (-3, 1, 1), (4, 0, 0), *expected[:1]]
        )
        if expected:
            value, point = S.minimize("3x - y + 2z + 1")
            assert (
                value
                == min(3 * x - y + 2 * z + 1 for x, y, z in expected)
                == point * point.parent()((3, -1, 2)) + 1
            )
            assert {tuple(point), *map(tuple, S.random_points(3))} <= set(expected)


@pytest.mark.parametrize("way", ["isl", "shown first", "bound first"])
def test_quantifiers_agree_with_evaluation(way, monkeypatch):
    listing = projection._listing
    monkeypatch.setattr(
        projection,
        "_listing",
        lambda *given: (
            listing(*given) if way != "isl" and given[-1] == (way == "shown first") else unsuited()
        ),
    )
    monkeypatch.setattr(isl, "missing", lambda: None if way == "isl" else ImportError())
    for seed in range(25):
        S, expected = sample(seed, depth=1 + (way == "isl"), quantifies=way == "isl")
        assert S.project("z, x").count() == len({(z, x) for x, _, z in expected}), seed
        assert S.count() == len(expected), seed


def test_the_condition_that_is_shown_gives_the_same_points():
    whole = 0
    for seed in range(60):
        S, expected = sample(seed, depth=1, quantifies=True)
        if "..." not in (shown := repr(S).partition(" with ")[2]):
            whole += 1
            assert list(map(tuple, made(shown, variables=NAMES))) == expected, seed
    assert whole >= 20


def test_isl_gets_a_new_child_after_one_has_died():
    assert made("{ [i] : 0 < i < 9 }").count() == 8
    for child in isl._IDLE:
        child.kill()
        child.wait()
    text = "exists i, j: 0 <= i <= j <= 200 and k = 6i + 9j"
    assert made(text).count() == len({6 * i + 9 * j for j in range(201) for i in range(j + 1)})


def test_smtlib_agrees_with_evaluation(tmp_path):
    for seed in range(40):
        written = formula(Random(seed), quantifies=seed % 4 == 0)
        lines = [f"(declare-const {name} Int) (assert (<= (- 3) {name} 3))" for name in NAMES]
        (path := tmp_path / "set.smt2").write_text("\n".join([*lines, f"(assert {written.smt})"]))
        assert IntegerSet.from_file(path).count() == len(points(written, 3)), seed


def test_operators_agree_with_those_of_sets():
    for seed in range(12):
        (S, first), (T, second) = sample(seed, depth=1), sample(seed + 100, depth=1)
        T = made(boxed(formula(Random(seed + 100), depth=1), RADIUS), "z, x, y")
        for operator in ("__or__", "__and__", "__sub__"):
            combined = pickle.loads(pickle.dumps(getattr(S, operator)(T)))
            assert set(map(tuple, combined)) == getattr(set(first), operator)(set(second))
            assert combined.count() == len(getattr(set(first), operator)(set(second)))


@pytest.mark.parametrize("kind", [DeltaModularCounter, IntegerSet])
def test_counters_and_sets_take_the_same_options(kind):
    unpaid, paid = (kind.from_constraints(f"a, b, c >= 0; 6a + 10b + 15c = {n}") for n in (29, 31))
    with ThreadPoolExecutor(1) as pool:
        assert paid.has_integral_point(threads=2, progress=False, executor=pool)
        assert not unpaid.has_integral_point(threads=1)


def test_counters_meet_in_a_counter():
    C = DeltaModularCounter.from_constraints("0 <= x < y <= 20; x + y = 1 mod 3; x // 4 >= 1")
    D = DeltaModularCounter.from_constraints("y % 5 <= z <= 3; y = 0 mod 2")
    expected = [
        (x, y, z)
        for x in range(4, 21)
        for y in range(x + 1, 21)
        for z in range(y % 5, 4)
        if (x + y) % 3 == 1 and y % 2 == 0
    ]
    both = pickle.loads(pickle.dumps(C & D))
    assert isinstance(both, DeltaModularCounter) and both.variables() == ("x", "y", "z")
    assert list(map(tuple, both)) == expected and expected[0] in both and (4, 6, 0) not in both
    assert (C - D).project("x, y").count() == C.count() and (C | D).count() == Infinity


@pytest.mark.parametrize(
    "question",
    [
        lambda C: 2 * C,
        lambda C: C.volume(),
        lambda C: C.volume("induced_lattice"),
        lambda C: C.integrate(1),
        lambda C: C.interior(),
        lambda C: C.ehrhart_series(),
        lambda C: C.ehrhart_polynomial(),
    ],
)
def test_a_floor_has_no_points_between_the_integers(question):
    with pytest.raises(ValueError, match="only the integer points are defined"):
        question(DeltaModularCounter.from_constraints("0 <= x <= 9; x % 3 <= 1"))


@pytest.mark.parametrize(
    ("text", "count"),
    [
        ("x != 0", Infinity),
        ("x >= 0; 0 <= y <= 1; y != 0; y != 1", 0),
        ("x >= 0; not (x >= 7)", 7),
        ("x, y >= 0; not (x + y >= 3 and x >= 0 and y >= 0)", 6),
        ("x >= 0; x % 2 = 0; x % 4 = 1 or x < 5", 3),
        ("0 <= x - y <= 1; x != y; x != y + 1 or 0 <= x <= 2", 3),
        ("exists k: x = 2k", Infinity),
        ("0 <= x <= 10^9; x + y <= 5; exists j, k: j + k >= x and j - k >= y and j <= 0 and x + y >= 6", 0),
        ("0 <= x <= 9; exists k: k >= x", 10),
        ("x >= 0; not exists a, b: a, b >= 0 and x = 7a + 11b", 30),
        ("0 <= n <= 10^9; exists a, b: a >= 1 and b >= -1 and n + 7a + 11b = 10^9 - 4", 10**9 + 1 - 30),
        (
            "1 <= p[i] <= 9 and p[i] != i for i in 1..9; distinct(p[i] for i in 1..9)",
            sum((-1) ** k * factorial(9) // factorial(k) for k in range(10)),
        ),
        ("sum(|x[i]| for i in 1..6) <= 10^9", sum(2**k * comb(6, k) * comb(10**9, k) for k in range(7))),
    ],
)
def test_known_counts(text, count):
    assert made(text).count() == count
    if count < 40:
        assert len(list(made(text))) == count


def test_an_infinite_set_refuses_what_needs_an_end():
    S = made("x != 0")
    for question in (iter, IntegerSet.random_point, lambda S: S.sum("x")):
        with pytest.raises(ValueError, match="infinitely many"):
            question(S)
    assert S.maximize([1]) == (Infinity, None) and 10**30 * S.count() == Infinity


@pytest.mark.parametrize("text", ["x = 0 or 5 <= x <= 7", "x = -10^12 or 10^12 <= x <= 10^12 + 2"])
def test_draws_are_uniform(text):
    set_random_seed(1)
    tally = Counter(made(text).random_points(400))
    assert len(tally) == 4 and all(70 <= times <= 130 for times in tally.values())


def test_the_search_runs_on_threads_and_executors():
    S = made("1 <= q[i] <= 10 for i in 1..10; distinct(q[i] + d*i for i in 1..10) for d in -1..1")
    with ThreadPoolExecutor(2) as executor:
        assert S.count(threads=2) == S.count(executor=executor) == 724  # OEIS A000170


def test_only_a_projection_needs_islpy(monkeypatch):
    monkeypatch.setitem(sys.modules, "islpy", None)
    monkeypatch.setattr(isl, "_IDLE", [])
    assert (
        DeltaModularCounter.from_constraints("0 <= x <= 10^9")
        - DeltaModularCounter.from_constraints("x = 0 mod 2")
    ).count() == 5 * 10**8
    with pytest.raises(ImportError, match="pip install islpy"):
        made("exists i, j: 0 <= i <= j <= 10^9 and k = 6i + 9j").count()


def test_a_broken_islpy_is_named_as_the_cause(monkeypatch, tmp_path):
    (tmp_path / "islpy.py").write_text("raise ImportError('no libisl')")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(isl, "_IDLE", [])
    with pytest.raises(ImportError, match="does not load: no libisl"):
        made("{ [i] : 0 < i < 9 }")
    isl._IDLE.pop().end()


def test_a_blow_up_of_cases_meets_a_limit(monkeypatch):
    monkeypatch.setenv("DELTACOUNT_MAX_CASES", "300")
    with pytest.raises(LimitError, match="DELTACOUNT_MAX_CASES"):
        made("0 <= x[i] <= 10^6 for i in 1..9; distinct(i*x[i] + x[1] for i in 1..9)").count("characters")


@pytest.mark.parametrize("first", range(0, 30, 10))
def test_formulas_of_sets_agree_with_evaluation(first):
    for seed in range(first, first + 10):
        written, exported = formula(Random(seed), ("x", "y", "n"), 1 + seed % 2, seed % 5 == 0), {}
        f = CountingFunction.from_constraints(f"-2 <= x <= n; 0 <= y <= 3; {written.text}", "n")
        f, weight = (f.sum("x + n"), lambda x, n: x + n) if seed % 3 == 0 else (f, lambda x, n: 1)
        exec(pickle.loads(pickle.dumps(f)).export("python"), exported)
        holds = eval(f"lambda x, y, n: {written.python}")
        for n in (-3, -1, 0, 2, 7, 29):
            expected = sum(weight(x, n) for x in range(-2, n + 1) for y in range(4) if holds(x, y, n))
            assert f(n) == exported["count"](n) == expected, (seed, n)
            if (piece := f.piece_at(n)) is None:
                assert expected == 0
            else:
                assert [n] in piece.domain and piece.formula(n) == piece.formula.constituent(n)(n) == expected
        assert piece is None or pickle.loads(pickle.dumps(piece)) == piece
