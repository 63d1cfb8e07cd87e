"""Formulas in normal form and with short floors, their series and periods, against enumeration."""

import pickle
import re
from fractions import Fraction
from itertools import combinations, product
from random import Random

import pytest
from oracles import denumerant, exported_values, read_printed
from random_formulas import formula
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from sage_deltacount import CountingFunction, LimitError
from sage_deltacount.command import main

from_constraints = CountingFunction.from_constraints
RULERS = "0 = m[0] < m[1] < m[2] < m[3] = n; distinct(m[j] - m[i] for j in 1..3 for i in 0..j-1)"


def printed_value(f, names, p):
    """Evaluate the lines of the print, of which at most one may hold."""
    values = []
    for condition, value in f._source.cases(None).lines():
        condition = (
            re.sub(r"(^|(?<= or ))\((.*?)\)($|(?= or ))", r"\2", condition)
            if " or " in condition
            else condition
        )
        if any(
            part == "everywhere" or read_printed(f"1 if {part}, else 0", names, p)
            for part in condition.split(" or ")
        ):
            values.append(read_printed(value, names, p))
    assert len(values) <= 1
    return sum(values)


def first_terms(series, length):
    return [Fraction(str(c)) for c in QQ[["t"]](series, prec=length).padded_list(length)]


def random_set(random, names):
    """Return a function, and its values by enumeration."""
    condition, (a, b) = (
        formula(random, ("x", "y", *names), random.choice([1, 1, 2])),
        random.choices(names, k=2),
    )
    step, weight = random.choice([1, 1, 2, 3, 8]), random.choice(["1", "1", f"x - {a}", "x*y/2"])
    f = from_constraints(f"-2 <= x <= {a}; -{b} <= {step}y <= 4; {condition.text}", names)
    term = compile(f"({weight.replace('/2', '*F(1, 2)')}) * bool({condition.python})", "", "eval")

    def count(p):
        given = dict(zip(names, p), F=Fraction)
        points = product(range(-2, given[a] + 1), range(-(given[b] // step), 4 // step + 1))
        return sum(eval(term, given, {"x": x, "y": y}) for x, y in points)

    return f if weight == "1" else f.sum(weight), count, (condition.text, a, b, step, weight)


def test_random_sets_of_one_parameter():
    random = Random(0)
    for _ in range(40):
        f, count, case = random_set(random, ["n"])
        exported, expected = exported_values(f), {n: count([n]) for n in range(-6, 24)}
        assert all(exported(n) == printed_value(f, "n", [n]) == value for n, value in expected.items()), case
        series = f.series()
        assert first_terms(series, 24) == [expected[n] for n in range(24)], case
        assert f.series(factored=True).value() == series and series.parent() is ZZ["t"].fraction_field(), case


def test_random_sets_of_two_parameters():
    random = Random(1)
    for _ in range(25):
        f, count, case = random_set(random, ["m", "n"])
        exported, m = exported_values(f), random.randint(-2, 7)
        for p in random.sample(list(product(range(-4, 12), repeat=2)), 25):
            assert exported(*p) == printed_value(f, "mn", p) == count(p), (case, p)
        if piece := f.piece_at(m=m, n=9):
            loaded, period = pickle.loads(pickle.dumps(piece)), piece.formula.period()
            assert loaded == piece and str(loaded.formula(m, n=9)) == str(count((m, 9))), case
            for q in [(m + i * period[0], 9 + j * period[1]) for i, j in ((0, 1), (1, 0), (1, 1))]:
                assert q not in piece.domain or piece.formula.constituent(m, 9)(*q) == piece.formula(*q), case
        assert first_terms(f.subs(m=m).series(), 10) == [count((m, n)) for n in range(10)], case
        assert (
            str(f.subs({"n": 5})(m=m, algorithm="characters"))
            == str(f.subs(n=5, m=m)())
            == str(count((m, 5)))
        ), case


def test_rulers_have_one_piece_however_they_are_stated():
    def rulers(n):
        marks = [(0, a, b, n) for a, b in combinations(range(1, n), 2)]
        return sum(len({y - x for x, y in combinations(own, 2)}) == 6 for own in marks)

    f = from_constraints(RULERS, "n")
    by_gaps = from_constraints("a, b, c >= 1; a + b + c = n; distinct(a, b, c); c != a + b; a != b + c", "n")
    assert (
        repr(f) == repr(by_gaps) and "with 1 piece:\n  n >= 6: " in repr(f) and len(f.export("latex")) < 250
    )
    assert first_terms(f.series(), 40) == list(map(rulers, range(40)))
    assert f.piece_at(100).formula.period() == 12


def test_a_short_period_has_few_floors():
    f = from_constraints("0 <= i < m; 0 <= j < n; 0 <= 8l <= i", "m, n")
    g = from_constraints("0 <= i < n + m; 0 <= 8l <= i + 3", "m, n")
    assert (
        f.export("isl").count("floor") <= 4 and len(set(re.findall(r"floor\(.*?/8\)", g.export("isl")))) == 1
    )
    for m, n in product(range(-1, 19, 3), range(-1, 19)):
        assert exported_values(f)(m, n) == sum(i // 8 + 1 for i in range(m) for _ in range(n))
        assert exported_values(g)(m, n) == sum((i + 3) // 8 + 1 for i in range(n + m))


def test_no_piece_lacks_an_integer_point():
    f = from_constraints(
        "1 <= 3m - 5n + 15x <= 2; m % 3 = 1; 0 <= 5x - m <= 1; 0 <= n <= 1; 1 <= 4m <= 9", "m, n"
    )
    assert not any(f(m, n) for m in range(4) for n in range(2)) and repr(f).endswith("which is 0")


@pytest.mark.parametrize(
    ("text", "names", "period"),
    [
        ("x, y >= 0; 4x + 6y = n", "n", 12),
        ("0 <= y; 3y <= 2x; x + 3y <= 3n", "n", 1),  # the vertices have the denominator 3
        ("x, y >= 0; 1009x + 997y <= n", "n", 1009 * 997),
        ("0 <= 2x <= m; 0 <= 3y <= n; 0 <= 5z <= m + n", "m, n", (10, 15)),
        ("0 <= 2x <= n; 0 <= 2y <= n + 1; x = 0 or y = 0; m >= 0", "m, n", (1, 1)),
    ],
)
def test_least_periods(text, names, period):
    assert from_constraints(text, names).piece_at(*[1200] * len(names.split())).formula.period() == period


def test_series_of_long_periods_and_of_few_terms():
    t = ZZ["t"].gen()
    assert from_constraints("x, y >= 0; 1009x + 997y = n", "n").series() == 1 / ((1 - t**1009) * (1 - t**997))
    assert from_constraints("0 <= x < n <= 3", "n").series() == t + 2 * t**2 + 3 * t**3
    assert from_constraints("n < x < 0", "n").series() == from_constraints("n < 0; x > 0", "n").series() == 0
    coins = CountingFunction.from_equations([[1, 5, 10, 25]]).series(factored=True)
    assert first_terms(coins.value(), 60) == [int(denumerant([1, 5, 10, 25], n)) for n in range(60)]


def test_bad_input(capsys):
    f = from_constraints("0 <= x <= m + n", "m, n")
    for call, error, cause in [
        (f.series, ValueError, "one parameter, not 2; subs"),
        (from_constraints("x >= n; n % 7 = 6", "n").series, ValueError, "infinite"),
        (from_constraints(f"0 <= x <= n - {10**15}", "n").series, LimitError, "the series"),
        (lambda: f(1, m=2), TypeError, "m is given twice"),
        (lambda: f(m=2), TypeError, "n has no value"),
        (lambda: f(1, 2, k=2), TypeError, "'k' is not among the parameters"),
        (lambda: f.subs(x=2), TypeError, "'x' is not among the parameters"),
        (lambda: f.subs(3), TypeError, "names or a dictionary"),
        (lambda: f.subs(m=0.5), (TypeError, ValueError), "m"),
    ]:
        with pytest.raises(error, match=cause):
            call()
    assert main(["-e", "0 <= 2x <= n", "--parameters", "n", "--series"]) == 0
    assert capsys.readouterr().out == "(1)/(t^3 - t^2 - t + 1)\n"


@pytest.mark.parametrize("modulus", [2, 3, 5])
def test_a_window_that_is_shorter_than_the_period(modulus):
    for low, length, residue in product((-1, 4), (1, 2, 3), range(modulus)):
        window = range(low, low + length + 1)
        f = from_constraints(
            f"(n % {modulus} = {residue} and x = 0) or ({low} <= n <= {window[-1]} and 0 <= x <= n + 1)", "n"
        )
        exported = exported_values(f)
        for n in range(-4, 12):
            count = n + 2 if n in window else int(n % modulus == residue)
            assert exported(n) == printed_value(f, "n", [n]) == count, (f, n)
            piece = f.piece_at(n)
            assert (exported_values(piece.formula)(n) if piece else 0) == count, (f, n)
            assert piece is None or (piece in list(f.pieces()) and "everywhere" not in repr(piece))


def test_infinite_values_are_stated_plainly():
    f = from_constraints("n - 2 <= x <= n; -2 <= y <= 5; u >= 0; n + y + x + 1 >= 0", "n")
    assert "if" not in f.export("isl") + repr(f)
    nested = from_constraints("0 <= 2x <= n; 0 <= 3y <= n; u >= x + y; n % 3 = 2", "n").piece_at(5).formula
    assert re.fullmatch(r"\(\+Infinity if .*, else 0\) if n mod 3 = 2, else 0", repr(nested))
    assert "values but no formula" in repr(from_constraints("0 <= x <= n; 0 <= y <= n; u >= 0; x != y", "n"))
