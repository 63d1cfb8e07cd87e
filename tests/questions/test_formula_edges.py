"""Formulas where equations on the parameters, floors, infinity and many blocks meet."""

from itertools import product
from math import prod
from random import Random

import pytest
from oracles import exported_values

from sage_deltacount import CountingFunction

made = CountingFunction.from_constraints


def test_two_equations_on_one_parameter_leave_nothing():
    f = made("0<=x<=7; 2*(n//5)+n>=5; 2*(n//6)+n<=4; n//2<=1; n>=3", "n")
    assert repr(f).endswith("which is 0") and not any(map(exported_values(f), range(-3, 12)))


def test_conditions_with_floors_of_a_parameter_agree_with_evaluation():
    for seed in range(150):
        rng = Random(seed)
        rows = [
            f"{rng.randint(1, 2)}*(n//{rng.randint(2, 6)}) + {rng.randint(0, 1)}*n {sign} {rng.randint(1, 6)}"
            for sign in (">=", "<=", "<=", ">=")
        ]
        value = exported_values(made(["0 <= x <= 7", *rows], "n"))
        assert all(value(n) == 8 * eval(" and ".join(rows), {"n": n}) for n in range(-2, 14)), seed


@pytest.mark.parametrize(
    "condition", ["2*(n//3) >= m", "n//2 + m//3 <= 4", "3*((n + m)//4) < n + 1", "(n//2 + m)//3 >= n - 2"]
)
def test_a_constituent_holds_on_its_whole_class_in_its_piece(condition):
    f, holds = made(f"0 <= x <= n; x % 3 = 0 or {condition}", "m, n"), eval(f"lambda m, n: {condition}")
    pieces = list(f.pieces())
    for p in product(range(-2, 9, 2), range(0, 9)):
        piece = f.piece_at(p)
        assert piece in pieces
        polynomial = piece.formula.constituent(p)
        for i, j in product(range(-1, 4), repeat=2):
            if (q := (p[0] + 72 * i, p[1] + 72 * j)) in piece.domain:
                assert polynomial(*q) == (q[1] + 1 if holds(*q) else q[1] // 3 + 1), (p, q)


@pytest.mark.parametrize("weight", ["x", "0", "x*n"])
@pytest.mark.parametrize(
    "text", ["-1<=x<=1; y>=0; n>=0", "-1<=x<=1; x != 0; y>=0 or n < 0", "-n<=x<=n; y + 2z = 3"]
)
def test_a_sum_over_infinitely_many_points_is_refused_even_if_it_cancels(text, weight):
    f = made(text, "n").sum(weight)
    for question in (lambda: f(3), lambda: f.export("python"), lambda: f.piece_at(3)):
        with pytest.raises(ValueError, match="not defined"):
            question()


@pytest.mark.parametrize(
    ("size", "row"),
    [(40, "0 <= x[i] <= p[i]"), (400, "0 <= x[i] <= p[i]"), (12, "0 <= x[i] <= y[i] <= p[i]")],
)
def test_a_product_of_blocks_stays_a_product(size, row):
    f = made(f"{row} for i in 1..{size}", [f"p[{i}]" for i in range(1, size + 1)])
    point, module = [i % 5 for i in range(size)], {}
    exec(f.export("python"), module)
    assert module["count"](*point) == prod((p + 1) * (p + 2 if "y" in row else 2) // 2 for p in point)
    assert max(len(f.export(language)) for language in ("python", "isl", "latex")) < 80 * size
    assert size > 40 or len(f.piece_at(point).formula.export("isl")) < 70 * size
