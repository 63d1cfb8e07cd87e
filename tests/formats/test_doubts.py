"""Text that was probably not meant as it reads gets a warning, and plain text gets none."""

import re

import pytest

from sage_deltacount import CountingFunction, DeltaModularCounter, IntegerSet
from sage_deltacount.command import main

pytestmark = pytest.mark.filterwarnings("error")
made = IntegerSet.from_constraints


@pytest.mark.parametrize(
    ("text", "doubt"),
    [
        ("1 <= a, b <= 6; abs(a - b) <= 1", "'1 <= a; b <= 6'.*'1 <= a <= 6; 1 <= b <= 6'"),
        ("6 >= x[i], y[i] >= 1 for i in 1..2; x[1] != y[1]", "two constraints"),
        ("n = 3; -n <= a, b <= n; |a - b| <= 1", "two constraints"),
        ("0 <= z; z <= x, y <= 5", "two constraints"),
        ("x, y >= 0; x + y <= 10 (2)", "not a label"),
        ("(1) x >= 0\n(2) x <= 9", "not a label"),
        ("1. x >= 0\n2. -x >= -3", "not a label"),
        ("0 <= x <= 9; Mod[x, 3] == 1", "not a function"),
        ("0 <= x < oo", "not a constant"),
        ("0 <= x_i <= i for i in 1..3", r"write x\[i\]"),
        ("0 <= xk <= 1 for k in 1..3", "same variables for each k"),
        ("0 <= x[i] <= 1 for i in 1..3; sum(x) = 1", "and the others"),
        ("0 <= x[i] <= 1 for i in 1..3; x[3-1] = 1", "its subscript picks"),
        ("x[i] >= 0; x[i] <= 1 for i in 1..3", "its subscript picks"),
        ("0 <= k <= 1; 0 <= x[k,1] <= 3", "its subscript picks"),
        ("0 <= x[i] <= 1 for i in 1..3; x1 = 1", "not the same as"),
        ("0 <= x <= 3; 0 <= y <= 3; xy = 2", "not a product"),
        ("0 <= 1,500x <= 5000", "comma in '1,500'"),
        ("0 <= 2,5x <= 10", "comma in '2,5'"),
        ("0 <= x + y\n - z <= 5", "new constraint"),
        ("x >= 1 y >= 1; x + y <= 5", r"1\*y or 1; y"),
        ("x >= 0; x <= 5 apples", "leave the word out"),
        ("0 <= x <= 0xff", "not a number"),
        ("x <= 5 -- most", "comment"),
        ("|2|x| - 3| <= 1", "bars within bars"),
        ("1 <= x, y, z <= 3; x != y != z", "distinct"),
        ("0 <= x <= 5, x = 1 or x = 7", r"'\(A and B\) or C'"),
    ],
)
def test_doubtful_text_is_warned_of(text, doubt):
    with pytest.warns(UserWarning) as caught:
        made(text)
    assert any(re.search(doubt, str(warning.message)) for warning in caught)
    assert {warning.filename for warning in caught} == {__file__}


@pytest.mark.parametrize(
    "text",
    [
        "0 <= x, y <= 5; x <= y",
        "0 <= x, y <= 5, x <= 5, y >= 0",
        "0 <= a <= 3; 0 <= d <= 3; a <= b, c <= d; b <= c",
        "x >= 0, y >= 0, 3 x + 2 y <= 12",
        "0 <= 2 x <= 10; 2 (x + 1) <= 9; (1/2) x <= 4",
        "x>=0,y>=0,2x+y<=5",
        "0 <= x\n-5 <= y <= 5\n-x + y >= 0",
        "x + y <= 5\n- x + y <= 3\n+2 x >= 0",
        "3 apples + 2 pears = 12; apples, pears >= 0",
        "0 <= x[a] <= 1; 0 <= x[b] <= 1; e[s,1] = e[1,t] = e[1,2] = 0",
        "x[i] >= 0 for i in -1..1; y[i,j] = x[i] for i in 0..1 for j in 0..1; n = sum(1 for i in 1..3)",
        "x = 1, y = 2 or x = 2, y = 1",
        "0 <= x <= 9, (x = 1 or x = 2)",
        "|x| + 2|y| <= 3",
    ],
)
def test_plain_text_is_not(text):
    assert made(text).variables()


def test_a_listed_name_is_a_variable():
    assert made("0 <= inf <= x <= x[1] <= 1", "inf, x, x[1]").count("enumerate") == 4


@pytest.mark.parametrize(
    ("text", "variables", "count"),
    [("0 <= x <= 1_000", None, 1001), ("0 <= x <= 30; exists e1: x = 2e1", "x", 16), ("{  }", None, 0)],
)
def test_what_nobody_can_have_meant_is_read_rightly(text, variables, count):
    assert made(text, variables).count("characters") == count


def test_a_comma_before_zeros_is_refused():
    with pytest.raises(ValueError, match="write a number as 1000"):
        made("0 <= 1,000x <= 5000")


def test_the_reading_stays_and_each_front_warns_once(capsys):
    text = "1 <= a, b <= 6; abs(a - b) <= 1"
    for count in (
        lambda: DeltaModularCounter.from_constraints(text).count("table"),
        lambda: made(text).count("table"),
        lambda: CountingFunction.from_constraints(f"{text}; a != n", "n")(99),
    ):
        with pytest.warns(UserWarning, match="two constraints") as caught:
            assert count() == 18
        assert len(caught) == 1
    assert main(["-e", f"{text}; a != 99"]) == 0
    assert capsys.readouterr().err.count("note: '1 <= a, b <= 6' is the two constraints") == 1
