"""Names, forms in text, factored series, pictures, and the command's start."""

import json
import pickle
from itertools import product

import pytest
from oracles import run_python
from sage.misc.latex import latex

from sage_deltacount import DeltaModularCounter, IntegerSet
from sage_deltacount.command import main

made = DeltaModularCounter.from_constraints
TEXT = "p >= 0; q >= 0; 3p + 7q <= 20"
POINTS = [(p, q) for p, q in product(range(7), range(3)) if 3 * p + 7 * q <= 20]


def test_names_survive():
    C = made(TEXT)
    for other in (2 * C, 0 * C, C.interior(), pickle.loads(pickle.dumps(C)), C & C):
        assert other.variables() == ("p", "q")
    assert DeltaModularCounter.from_equations([[1, 1]], [2]).variables() == ("x0", "x1")
    g = pickle.loads(pickle.dumps(made("p >= 1; q >= p").generating_function()))
    assert repr(g) in (
        "p*q/((1-q)*(1-p*q))",
        "p*q/((1-p*q)*(1-q))",
    ) and g.rational_function().parent().variable_names() == ("p", "q")


@pytest.mark.parametrize(
    "text", [TEXT, "-3 < x <= y/2 <= 4; x - 2y = 1 mod 3", "0 <= x <= 9; x % 4 + floor(y/3) = 2; 0 <= y <= x"]
)
def test_the_constraints_that_are_shown_give_the_same_points(text):
    assert list(made(repr(made(text)).partition(" with ")[2])) == list(made(text))


def test_many_constraints_are_cut_short():
    C = made("0 <= x[i] <= 10^5000 for i in 1..99; sum(x[i] for i in 1..99) = 7")
    assert len(repr(C)) < 300 and repr(C).endswith("... (199 constraints)") and r"\dots" in latex(C)
    assert r"(p, q) \in \mathbb{Z}^{2} : p \ge 0,\ q \ge 0,\ 3 p + 7 q \le 20" in latex(made(TEXT))


def test_a_set_shows_its_condition_cut_short():
    S = IntegerSet.from_constraints("1 <= q[i] <= 10^5000 for i in 1..99; distinct(q[i] for i in 1..99)")
    assert len(repr(S)) < 800 and repr(S).endswith(" and ...") and r"\dots" in latex(S)
    S = IntegerSet.from_constraints("k1 % 2 = 0 and k1 != 4")
    assert repr(S).partition(" with ")[2] == "exists k2: k1 - 2*k2 = 0 and k1 != 4"
    assert r"\text{ and }k_{1} \ne 4 \right" in latex(S)


def test_forms_may_be_text():
    C = made(TEXT)
    assert C.sum("p^2 q + 1") == sum(p * p * q + 1 for p, q in POINTS)
    assert C.maximize("2p + 5q - 1")[0] == max(2 * p + 5 * q - 1 for p, q in POINTS)
    assert made("0 <= x <= y <= 1").integrate("x*y") * 8 == 1
    for call, cause in [(lambda: C.sum("r"), "'r' is not among"), (lambda: C.minimize("p*q"), "not linear")]:
        with pytest.raises(ValueError, match=cause):
            call()


@pytest.mark.parametrize(
    ("weights", "level"),
    [([2, 3], 1), ([1, 2, 3, 4], 1), ([4, 6, 9], 1), ([2, 4], 1), ([2, 3], 6), ([2, 2], -1)],
)
def test_a_factored_series_has_binomials_below(weights, level):
    C = DeltaModularCounter.from_equations([weights], [level])
    (numerator, _), *binomials = series = C.ehrhart_series(factored=True)
    assert series.value() == C.ehrhart_series()
    assert all(f == 1 - f.parent().gen() ** f.degree() and power < 0 for f, power in binomials)
    if level == 1 and weights != [4, 6, 9]:
        assert numerator == 1 and [f.degree() for f, _ in binomials] == weights


def test_pictures_have_the_points():
    assert sorted(made(TEXT).plot()[-1]) == POINTS
    assert list(IntegerSet.from_constraints("x = 1 or x = 5").plot()[-1]) == [(1, 0), (5, 0)]
    for text, cause in [("x >= 0", "at most"), ("a = b = c = d = 0", "dimensions 1 to 3")]:
        with pytest.raises(ValueError, match=cause):
            made(text).plot()


def test_the_command_sums_lists_and_draws(capsys):
    def output(*arguments):
        assert main(["-e", *arguments]) == 0
        return capsys.readouterr().out.splitlines()

    listed = [f"{p} {q}" for p, q in POINTS]
    assert output(TEXT, "--list") == listed and output(f"{TEXT}; p != 0", "--list") == listed[3:]
    assert len(drawn := output(TEXT, "--random", "7")) == 7 and set(drawn) <= set(listed)
    assert json.loads(*output(TEXT, "--list", "--json"))["points"] == [line.split() for line in listed]
    assert output(TEXT, "--sum", "-p") == [str(-sum(p for p, _ in POINTS))]
    assert output(TEXT, "--minimize", "-2p") == ["-12 at (6, 0)"]
    assert output("1 <= i <= n", "--parameters=n", "--sum=i", "--at=100") == ["5050"]


@pytest.mark.parametrize(
    ("entry", "options", "answer", "starts_sage"),
    [
        ("deltacount", [], len(POINTS), False),
        ("deltacount_latte", [], len(POINTS), False),
        ("deltacount", ["--volume"], "200/21", True),
        ("deltacount", ["--algorithm=laurent"], len(POINTS), True),
    ],
)
def test_a_plain_count_does_not_start_sage(entry, options, answer, starts_sage, tmp_path):
    (tmp_path / "file").write_text("3 3\n0 1 0\n0 0 1\n20 -3 -7\n")
    output = run_python(f"""
        import os, sys, _deltacount_launcher
        os.chdir({str(tmp_path)!r})
        sys.argv[1:] = {[*options, "file"]}
        print(_deltacount_launcher.{entry}(), "sage.rings.integer" in sys.modules)
    """)
    assert output.split()[-3:] == [str(answer), "0", str(starts_sage)]
