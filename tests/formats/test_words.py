"""Membership, implications, conditions as terms, filters and data, against Python's own evaluation."""

import warnings
from fractions import Fraction
from itertools import permutations, product
from random import Random

import pytest
from sage.matrix.constructor import matrix
from sage.misc.persist import dumps, loads
from sage.modules.free_module_element import vector
from scipy.sparse import csr_matrix

from sage_deltacount import CountingFunction, DeltaModularCounter, IntegerSet

pytestmark = pytest.mark.filterwarnings("error")
DATA = {
    "n": 3,
    "w": vector([3, 0, 7]),
    "t": {-1: 4, 0: Fraction(1, 2), 2: 0, 3: 4},
    "d": matrix([[0, 2], [5, 1]]),
    "edges": [(0, 1), (1, 2)],
    "cost": {"tea": 2, "milk": 3},
    "pairs": {(0, 1): 2, (1, 1): -1},
    "odd": {1, 3},
}
T, D = DATA["t"], [[0, 2], [5, 1]]
MEANINGS = {
    "x in {1, 2, -3}": lambda x, y: x in (1, 2, -3),
    "x + y not in {0, 2..4}": lambda x, y: x + y not in (0, 2, 3, 4),
    "x, y in -1..2": lambda x, y: min(x, y) >= -1 and max(x, y) <= 2,
    "x, y not in range(2)": lambda x, y: x not in (0, 1) and y not in (0, 1),
    "x in range(-3, 3, 2); y ∈ [0, 1, 3]": lambda x, y: x in (-3, -1, 1) and y in (0, 1, 3),
    "x/2 in 0..y": lambda x, y: x % 2 == 0 and 0 <= x <= 2 * y,
    "x/2 in {1/2, 1, y}": lambda x, y: x in (1, 2, 2 * y),
    "abs(x) in 1..2 or y in {}": lambda x, y: abs(x) in (1, 2),
    "x in {2i for i in 0..1}; y in odd": lambda x, y: x in (0, 2) and y in (1, 3),
    "x = 1 => y = 1 or y = 2": lambda x, y: x != 1 or y in (1, 2),
    "x > 0 -> y > 0 implies x = y": lambda x, y: x <= 0 or y <= 0 or x == y,
    "x > y <=> x = 0 => y = 1": lambda x, y: (x > y) == (x != 0 or y == 1),
    "x > 0 iff y > 0 <-> x + y = 2": lambda x, y: (x > 0) == (y > 0) == (x + y == 2),
    "x = y implies -x >= 1": lambda x, y: x != y or x <= -1,
    "any(x = i for i in 1..2) and not all(x > 0, y > 0)": lambda x, y: x in (1, 2) and y <= 0,
    "any(x = 1, y = 2) + all(y > i for i in 1..0) = 2": lambda x, y: x == 1 or y == 2,
    "(x > 0) + (y > 0) = 1": lambda x, y: (x > 0) != (y > 0),
    "((x > 0) + 2(x, y < 2)) >= 2": lambda x, y: x < 2 and y < 2,
    "sum(x = i or y = i for i in 0..2) = max(x > 1, y != 0)": lambda x, y: (
        len({x, y} & {0, 1, 2}) == (x > 1 or y != 0)
    ),
    "y = (exists k: x = 2k) - (distinct(x, y, 0))": lambda x, y: y == (x % 2 == 0) - (len({x, y, 0}) == 3),
    "x + i != y + j for i, j in 0..n if i < j and (i + j) % 2 = 1": lambda x, y: x - y not in (1, 3),
    "x != j for i in 0..2 if i != 1 for j in {i, -i} if j not in {0}": lambda x, y: abs(x) != 2,
    "x >= 9 for i in 1..0 if i > 0 for j in 1..2\ny = 1": lambda x, y: y == 1,
    "x = sum(w[i] for i in range(len(w)) if w[i] < 5) - n": lambda x, y: x == 0,
    "x != v - 6 for v in w": lambda x, y: x not in (-3, 1),
    "x + i != y + 2j for i, j in edges": lambda x, y: x - y not in (2, 3),
    "x = sum(cost[f] for f in cost) - cost[milk]": lambda x, y: x == 2,
    "x != pairs[i, j] for i, j in pairs": lambda x, y: x not in (2, -1),
    "t[x] >= y": lambda x, y: x in T and T[x] >= y,
    "not t[x + 1] = 4 or y = 0": lambda x, y: x + 1 in T and (T[x + 1] != 4 or y == 0),
    "t[w[x] - 4] = 4": lambda x, y: x in (0, 2),
    "d[x, y] >= 2; d[1][x] > 0": lambda x, y: {x, y} <= {0, 1} and D[x][y] >= 2,
    "not exists k: t[k] = 4x and k <= y": lambda x, y: not any(T[k] == 4 * x for k in T if k <= y),
    "exists k: k = t[x]": lambda x, y: x in T and x != 0,
}
BOX = list(product(range(-3, 4), repeat=2))


@pytest.mark.parametrize("text", MEANINGS)
def test_the_meaning(text):
    points = IntegerSet.from_constraints(["-3 <= x <= 3; -3 <= y <= 3", text], data=DATA)
    expected = [p for p in BOX if MEANINGS[text](*p)]
    assert list(map(tuple, points)) == expected
    assert {points.count(algorithm) for algorithm in ("table", "enumerate", "characters")} == {len(expected)}


def test_words_compose_and_serve_formulas():
    random, texts = (
        Random(1),
        [text for text in MEANINGS if not any(sign in text for sign in (";", "\n", "["))],
    )
    for _ in range(25):
        a, b, c = random.sample(texts, 3)
        function = CountingFunction.from_constraints(
            f"-3 <= x <= 3; ({a}) + ({b}) = 1 => ({c})", "y", data=DATA
        )
        first, second, third = MEANINGS[a], MEANINGS[b], MEANINGS[c]
        for y in range(-3, 4):
            count = sum(first(x, y) + second(x, y) != 1 or third(x, y) for x in range(-3, 4))
            piece = function.piece_at(y)
            assert function(y) == count == (piece.formula(y) if piece else 0), (a, b, c, y)


def test_what_is_a_polyhedron_gives_a_counter():
    text = "x[i] in {0, 1, 2} for i in range(n); all(x[i] <= x[j] + (i = 0) for i, j in edges)"
    expected = sum(a <= b + 1 and b <= c for a, b, c in product(range(3), repeat=3))
    assert DeltaModularCounter.from_constraints(text, data=DATA).count() == expected
    for text in (
        "x in {1, 3}",
        "x not in 1..3",
        "(x > 0) <= 1",
        "t[x] = 0",
        "x = 0 => x = 1",
        "any(x = 1, x = 2)",
    ):
        with pytest.raises(ValueError, match="gives no polyhedron"):
            DeltaModularCounter.from_constraints(text, data=DATA)


def test_statistics_and_sums_have_the_words_and_the_data_also_once_stored():
    text = "p[i] in range(n) for i in range(n); distinct(p[i] for i in range(n))"
    orders = loads(dumps(IntegerSet.from_constraints(text, data=DATA)))
    assert orders.distribution("sum(p[i] > p[j] for i, j in 0..2 if i < j)") == {0: 1, 1: 2, 2: 2, 3: 1}
    assert orders.distribution(["p[0] = 0", "w[p[0]]"]) == {(0, 0): 2, (0, 7): 2, (1, 3): 2}
    assert orders.sum("sum(w[i]*p[i] for i in range(n) if i != 1)") == sum(
        3 * p[0] + 7 * p[2] for p in permutations(range(3))
    )
    assert orders.maximize("w[2]*p[0]")[0] == 14
    with pytest.raises(ValueError, match="no index of its data"):
        orders.distribution("t[p[0]]")
    assert loads(dumps(DeltaModularCounter.from_constraints("x in 1..n", data=DATA))).sum("n*x") == 18
    assert loads(dumps(CountingFunction.from_constraints("x in 1..m", "m", data=DATA))).sum("n*x")(3) == 18


@pytest.mark.parametrize("word", ["any", "all", "if", "range", "in", "iff", "implies", "len"])
def test_a_new_word_is_still_a_name(word):
    text = "0 <= W; 0 <= y; 2 W + y <= 6 for i in 1..1; not W = 1; 3 W = 2 W (mod 1) or W <= 9"
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        points = IntegerSet.from_constraints(text.replace("W", word))
    assert set(points.variables()) == {word, "y"} and points.count() == 7 + 3 + 1


@pytest.mark.parametrize("text", ["x in [1, 6]", "0 <= x <= 3, x = 1 => x = 2", "0 <= x = 6 implies -x <= 9"])
def test_a_doubt(text):
    with pytest.warns(UserWarning):
        IntegerSet.from_constraints(text)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("x[i] >= 0 for i = 1..3", "found 'for i =': write a loop as"),
        ("x <= 1,000", "a comma ends a constraint; write a number as 1000"),
        ("x =< 3", "write <= for at most"),
        ("x => 3", "write >= for at least"),
        (r"x \le 3", "LaTeX is not read"),
        ("x \N{EN DASH} y <= 3", "that is a dash"),
        ("gcd(x, y) = 1", "'gcd' is no function here"),
        ("x in {1, ..., 6}", "write a range as 1..6"),
        ("x in (1, 2)", r"write a set of values as \{1, 2\}"),
        ("x in {1, 2]", "expected ',' or '}'"),
        ("x <= w[3]", "has no index 3; lists count from 0"),
        ("x <= w[-1]", "has no index -1"),
        ("x <= w", "a list, and no number"),
        ("x <= n[0]", "more subscripts than its data"),
        ("x[i] >= 0 for i in 1..3 if x[i] > 1", "a filter may have only indices and data"),
        ("x[i] >= 0 for i in edges", "does not have 1 entries"),
        ("x[y] >= 0 for i in 1..2; x[w[y]] >= 0", "a subscript must be an integer"),
    ],
)
def test_an_error_names_the_true_cause(text, cause):
    with pytest.raises(ValueError, match=cause):
        IntegerSet.from_constraints(text, data=DATA)


def test_bad_data_and_an_unknown_function():
    for data, cause in [
        ([1], "must be a dict"),
        ({"w": [0.5]}, r"w\[0\] is the float"),
        ({"x": 1}, "both in data"),
    ]:
        with pytest.raises((TypeError, ValueError), match=cause):
            IntegerSet.from_constraints("x >= 0", "x", data=data)
    with pytest.raises(ValueError, match="'factorial' is no function here"):
        DeltaModularCounter.from_constraints("x in 1..3").sum("factorial(x)")


def test_a_partial_key_lists_the_rest():
    data = {"d": {(1, 2): 5, (1, 3): 6, (2, 7): 1}, "e": {(0, 1, 2): 1, (0, 3, 4): 1}}
    assert IntegerSet.from_constraints("x in d[1]", data=data).count("enumerate") == 2
    text = "1 <= x <= len(d[1]) + sum(d[1,j] for j in d[1]) + sum(i*j for i, j in e[0])"
    assert IntegerSet.from_constraints(text, data=data).count("enumerate") == 2 + 11 + 14


def test_a_sparse_matrix_is_data():
    assert IntegerSet.from_constraints("1 <= x <= m[1,0]", data={"m": csr_matrix([[0], [4]])}).count() == 4


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("x in 1...5", "write a range as 1..6"),
        ("x in 1..5; x >= i for i in L if i > 0, x <= 2", "expected the end"),
        ("x in 1..5; x >= i for i in L for j in 1..2 and x <= 2", "expected the end"),
        ("x in 1..5; t[x] = 1", "both a variable and a key"),
    ],
)
def test_no_text_is_lost_in_a_range_or_an_empty_loop(text, cause):
    with pytest.raises(ValueError, match=cause):
        IntegerSet.from_constraints(text, data={"L": [], "t": {"x": 1, 1: 1, 2: 0}})


def test_an_empty_loop_warns_of_a_constraint_before_its_comma():
    with pytest.warns(UserWarning, match="'x <= 2' before its comma is left out"):
        assert IntegerSet.from_constraints("x in 1..5; x <= 2, x >= i for i in 1..0").count() == 5
    assert IntegerSet.from_constraints("x in 1..5; x, y[i] >= 2, x <= i for i in 1..0").count() == 5
