"""Formulas as text: complete, short, and right in every language."""

import pickle
from fractions import Fraction
from itertools import product
from math import prod
from random import Random

import pytest
from oracles import denumerant, exported_values, floor_sum, points_in_box, points_of, random_problem
from sage.misc.latex import latex
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ

from sage_deltacount import CountingFunction, DeltaModularCounter, LimitError
from sage_deltacount.command import main

from_constraints = CountingFunction.from_constraints


def random_loop_nest(random):
    """Return rows in two parameters and up to three variables within -6..6, with strips and long periods."""
    d = random.randint(1, 3)
    rows = [[6, 0, 0, *[s * (i == j) for j in range(d)]] for i in range(d) for s in (1, -1)]
    rows += [[5, s * (i == 0), s * (i == 1), *[0] * d] for i in range(2) for s in (1, -1)] * random.randint(
        0, 1
    )
    for _ in range(random.randint(1, 2)):
        step = random.choice([1, 1, 2, 4, 17])
        normal = [random.choice([0, 1, -1, 1, 16 if d < 3 else 0]) * step for _ in range(d)]
        rows.append(
            row := [random.randint(-3, 9), random.randint(-2, 2), random.choice([0, 1, -1, 9]), *normal]
        )
        if random.random() < 0.5:
            rows.append([random.choice([0, 1, step - 1, 2 * step]) - row[0], *[-a for a in row[1:]]])
    return rows, d


@pytest.mark.parametrize("is_weighted", [False, True])
def test_random_loop_nests_and_their_sums(is_weighted):
    random = Random(is_weighted)
    for _ in range(40 if is_weighted else 90):
        rows, d = random_loop_nest(random)
        f, names = (
            CountingFunction.from_system(rows, parameters="m, n"),
            ["m", "n", "x0", "x1", "x2"][: d + 2],
        )
        terms = [(1, [])]
        if is_weighted:
            terms = [
                (Fraction(random.randint(-3, 3), random.choice([1, 1, 2])), random.choices(range(d + 2), k=k))
                for k in (1, 2)
            ]
            f = f.sum(" + ".join("*".join([f"({c})", *[names[j] for j in m]]) for c, m in terms))
        exported = exported_values(pickle.loads(pickle.dumps(f)))
        for p in random.sample(list(product(range(-6, 7), repeat=2)), 12):
            fixed = [[row[0] + row[1] * p[0] + row[2] * p[1], *row[3:]] for row in rows]
            points = [(*p, *x) for x in points_in_box(fixed, [], [range(-6, 7)] * d)]
            expected = sum(c * prod(x[j] for j in m) for x in points for c, m in terms)
            assert exported(*p) == expected, (rows, terms, p)
            piece = f.piece_at(p)
            values = [
                f(*p, algorithm="characters"),
                *([piece.formula(p), piece.formula.constituent(p)(*p)] if piece else [0]),
            ]
            assert set(map(str, values)) == {str(expected)}, (rows, terms, p)


def test_the_text_grows_with_the_logarithm_of_the_period():
    for a, b, longest in ((1009, 997, 400), (10**12 + 39, 10**11 + 3, 1600)):
        f = from_constraints(f"x >= 0; y >= 0; {a}x + {b}y <= n", "n")
        assert len(f.export("isl")) < longest and len(repr(f)) < 2200
        exported = exported_values(f)
        for n in (0, a + b, 10**30 + 3):
            assert exported(n) == floor_sum(n // a + 1, b, a, n % a) + n // a + 1


def test_ehrhart_functions_with_long_periods():
    a, b = 1000003, 999983
    q = DeltaModularCounter.from_equations([[a, b]], [1]).ehrhart_quasipolynomial(algorithm="characters")
    assert (q.degree(), q.period()) == (1, a * b) and "floor" in repr(q) and "lfloor" in latex(q)
    assert (
        q
        == pickle.loads(pickle.dumps(q))
        != DeltaModularCounter.from_equations([[a, 2]], [1]).ehrhart_quasipolynomial()
    )
    for t in (0, a, a * b - a - b, 5 * a * b + 7 * a):
        expected = len(range(t * pow(a, -1, b) % b, t // a + 1, b))
        assert q(t) == q.constituent(t)(t) == exported_values(q)(t) == expected
    with pytest.raises(LimitError, match="DELTACOUNT_MAX_PERIOD"):
        DeltaModularCounter.from_equations([[a, b]], [1]).ehrhart_series()
    for weights in ([101, 113, 997], [2, 4, 6, 10, 14, 22]):
        q = DeltaModularCounter.from_equations([weights], [1]).ehrhart_quasipolynomial(algorithm="characters")
        exported = exported_values(pickle.loads(pickle.dumps(q)))
        assert all(exported(t) == denumerant(weights, t) for t in (0, 7, 1234, 10**6 + 2))


@pytest.mark.parametrize(("algorithm", "period"), [("triangulation", "100000"), ("characters", "1")])
def test_partly_open_polytopes_by_triangulation_and_by_floors(algorithm, period, monkeypatch):
    random = Random(4)
    monkeypatch.setenv("DELTACOUNT_MAX_PERIOD", period)
    for _ in range(60):
        problem = random_problem(random)
        q = DeltaModularCounter.from_system(*problem).ehrhart_quasipolynomial(algorithm=algorithm)
        assert [q(t) for t in (1, 2, 3)] == [len(points_of(*problem, t)) for t in (1, 2, 3)], problem


def test_conditions_are_printed_as_a_person_would():
    f = from_constraints("1203 <= 799m; m <= 400; 0 <= i < n", "m, n")
    assert repr(f).splitlines()[1:] == [f"  {f.piece_at(5, 5)}"] == ["  2 <= m <= 400, n >= 1: n"]


def test_pieces_that_one_formula_serves_are_printed_as_one():
    f = from_constraints("0 <= 2x <= y; y - 2x <= 1; y <= n", "n")
    assert len(list(f.pieces())) == 2 and f.export("isl") == "[n] -> {n + 1 : n>=0}"


def test_independent_blocks_are_taken_apart():
    triangles = [f"0 <= x{j}; 0 <= y{j}; 2x{j} + 3y{j} <= n" for j in range(12)]
    f, expected = from_constraints(triangles, "n"), denumerant([1, 2, 3], 50) ** 12
    assert f.piece_at(50).formula(50) == exported_values(f)(50) == expected
    g = DeltaModularCounter.from_constraints([f"0 <= x{j} <= 9" for j in range(40)]).generating_function()
    assert pickle.loads(pickle.dumps(g))([2] * 40) == 1023**40


@pytest.mark.parametrize(
    "names", [("lambda", "floor"), ("x[1]", "x_1"), ("count", "Fraction"), ("MAX", "\u03b1")]
)
def test_a_name_stays_a_name(names):
    f = from_constraints("0 <= 7i <= {}; 0 <= j < {}".format(*names), list(names)).sum("j/2")
    assert exported_values(f)(20, 3) == Fraction(9, 2) and f.export("latex") == latex(f)


def test_weights_from_sage_and_bad_input():
    f = from_constraints("1 <= i <= n", "n")
    n, i = PolynomialRing(QQ, "n, i").gens()
    assert f.sum(i * n)(4) == f.sum(n).sum(QQ["t"].gen())(4) == f.sum("n i")(4) == 40
    for call, cause in [
        (lambda: f.export("c"), "unknown language 'c'"),
        (lambda: f.sum("i*k"), "'k' is not among"),
        (lambda: f.sum(PolynomialRing(QQ, "a, b").gen()), "'a' in the weight"),
        (lambda: f.sum("1/i"), "division"),
        (lambda: f.sum("2^i"), "no polynomial"),
        (lambda: f.sum(0.5), "no polynomial"),
        (lambda: from_constraints("i >= n", "n").sum("i").export("isl"), "unbounded"),
    ]:
        with pytest.raises(ValueError, match=cause):
            call()


def test_the_command_exports(capsys):
    assert main(["-e", "0 <= 5i < n", "--parameters", "n", "--export=python"]) == 0
    exec(capsys.readouterr().out, module := {})
    assert [module["count"](n) for n in (0, 5, 6)] == [0, 1, 2]
