"""The text of sets, and the files of isl, SMT-LIB and PolyLib that hold one."""

from itertools import product
from random import Random

import pytest
from random_formulas import boxed, formula

from sage_deltacount import CountingFunction, DeltaModularCounter, IntegerSet, LimitError
from sage_deltacount.command import main

BOX = list(product(range(-3, 4), repeat=3))
UNION = "2\n2 4\n1 1 0 0\n1 -1 1 0\n2 4\n1 1 0 -3\n1 -1 2 0\n0 3\nN"  # 0..N or 3..2N
EXISTENTIAL = "3 5\n0 1 -3 0 0\n1 1 0 0 0\n1 -1 0 1 0\nE 1\nP 1"  # the multiples of 3 in 0..n


@pytest.fixture
def written(tmp_path):
    def write(text, name="set"):
        (tmp_path / name).write_text(text)
        return tmp_path / name

    return write


@pytest.mark.parametrize(
    ("text", "holds"),
    [
        ("x, y, z >= 0", lambda x, y, z: min(x, y, z) >= 0),
        ("-1 <= x, y, z < 2", lambda x, y, z: min(x, y, z) >= -1 and max(x, y, z) < 2),
        ("0 <= x, y <= 1", lambda x, y, z: x >= 0 and y <= 1),
        ("x <= y, y, z >= 1", lambda x, y, z: x <= y and min(y, z) >= 1),
        ("0 < x, y", lambda x, y, z: min(x, y) > 0),
        ("x > 0 or y > 0, z > 0; x < 3", lambda x, y, z: (x > 0 or (y > 0 and z > 0)) and x < 3),
        ("not x > 0 and y ≠ 1 or\n z = 2 # x = 1", lambda x, y, z: (x <= 0 and y != 1) or z == 2),
        ("||x| - 2| + 2|y| <= 2 || z = 3", lambda x, y, z: abs(abs(x) - 2) + 2 * abs(y) <= 2 or z == 3),
        ("x != i or y = j for i in 0..2 for j in i..i", lambda x, y, z: not 0 <= x <= 2 or y == x),
        ("x = 9 for i in 1..0 for j in 1..(i); y < sum(i for i in 1..0)", lambda x, y, z: y < 0),
        (
            "(x + y) * 2 = z or (x < y) or x != 1 mod 2",
            lambda x, y, z: 2 * (x + y) == z or x < y or x % 2 == 0,
        ),
        ("exists k[i] for i in 1..2: x = 2k[1] and y = 3k[1+1]", lambda x, y, z: x % 2 == y % 3 == 0),
        ("max(i*x for i in 1..2, y) <= 1", lambda x, y, z: max(x, 2 * x, y) <= 1),
    ],
)
@pytest.mark.filterwarnings("ignore::UserWarning")
def test_the_text_means_what_python_does(text, holds):
    S = IntegerSet.from_constraints(["{-3 <= x, y, z <= 3}", text])
    assert list(map(tuple, S)) == [point for point in BOX if holds(*point)]


def test_the_new_words_are_still_names():
    C = DeltaModularCounter.from_constraints(
        "0 <= min <= 2*max <= sum <= for <= exists <= in <= 0; x[i-1] = abs = 0"
    )
    assert (
        C.variables() == ("abs", "exists", "for", "in", "max", "min", "sum", "x[i-1]")
        and C.count("enumerate") == 1
    )


def test_a_magic_square_is_a_counter(written):
    text = """x[i,j] >= 0 for i in 1..3 for j in 1..3  # MacMahon's count
        sum(x[i,j] for j in 1..3) = sum(x[j,i] for j in 1..3) = 30 for i in 1..3
        sum(x[i,i] for i in 1..3) = sum(x[i,4-i] for i in 1..3) = 30"""
    assert (
        DeltaModularCounter.from_file(written(text, "magic.txt")).count("characters")
        == 2 * 10**2 + 2 * 10 + 1
    )
    assert DeltaModularCounter.from_constraints("abs(x) + |y| <= 3/2").volume() * 2 == 9


@pytest.mark.parametrize(
    "text",
    [
        "x >= i for i in 1..10^12",
        "x >= i + j for i in 1..10^4 for j in 1..10^4",
        "sum(x for j in 1..10^4) >= i for i in 1..10^4",
        "distinct(x + i for i in 1..10^4)",
        "x[i] >= 0 for i in 1..10^5",
        "not " * 999 + "x > 0",
        "(declare-const a Int) (assert "
        + "(let ((a (* 2 a)) (b 2)) "
        + "(let ((b (* b b))) " * 99
        + "(< a b)"
        + ")" * 101,
        "(define-fun f0 ((a Int)) Int a)"
        + "".join(f"(define-fun f{k + 1} ((a Int)) Int (f{k} (f{k} a)))" for k in range(40))
        + "(assert (< 0 (f40 1)))",
    ],
    ids=range(8),
)
def test_expansion_meets_a_limit(text, written, monkeypatch):
    monkeypatch.setenv("DELTACOUNT_MAX_ROWS", "10000")
    with pytest.raises(LimitError):
        IntegerSet.from_file(written(text))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("(declare-const x Real)", "line 1: the sort 'Real'.*position 18"),
        ("(declare-const x (_ BitVec 8))", "BitVec"),
        ("(declare-fun f (Int) Int)", "function 'f'"),
        ("(declare-const x Int)\n(assert (< (* x x) 9))", "line 2: a product of variables.*position 13"),
        ("(assert (forall ((x Int)) (< x 0)))", "'forall'"),
        ("(set-logic QF_LIA) (push 1)", "'push'"),
        ("(declare-const x Int) (assert x)", "sort Bool"),
        ("(assert true", "not closed"),
        ("{ [i] : i * i < 9 }", "isl cannot read"),
        ("{ [i] : 0 < i < 9 } { [i] : i = 20 }", "more text"),
        ("x >= 0\nx y <= 3", "line 2: a product"),
        (UNION, "CountingFunction"),
    ],
)
def test_a_refusal_names_its_cause(text, cause, written):
    with pytest.raises(ValueError, match=cause):
        IntegerSet.from_file(written(text))


def test_smtlib_counts_all_constants(written):
    text = """(declare-const |a b| Bool) (declare-const c Bool) (declare-const unused Bool)
        (declare-fun x () Int)
        (define-fun twice ((t Int)) Int (+ t t)) (assert (! (<= 0 (/ x 2) 4.5) :named range))
        (assert (=> range (xor |a b| c) (ite c (= (twice x) 4) (= |a b| (> x 6))))) (check-sat) (get-model)"""
    expected = sum(
        a == c or (x == 2 if c else a == (x > 6)) for a in (0, 1) for c in (0, 1) for x in range(10)
    )
    assert IntegerSet.from_file(written(text)).count() == 2 * expected


def test_tuples_of_isl_are_disjoint(written):
    assert (
        IntegerSet.from_constraints(
            "{ A[i] : 0 <= i < 5; B[i] : 0 <= i < 3; B[i, j] : 0 <= i = j < 2; C[] }"
        ).count()
        == 11
    )
    assert IntegerSet.from_constraints("{ [i] : 0 < i < 0 }").count() == 0
    text = "[n, m] -> { S[i] : 0 <= i < n and i mod 2 = 0 or i = m }"
    assert (
        CountingFunction.from_file(written(text))(9, -1)
        == CountingFunction.from_constraints(text, "m, n")(-1, 9)
        == 6
    )


def test_polylib_has_unions_and_existential_variables(written):
    union, multiples = (CountingFunction.from_file(written(text)) for text in (UNION, EXISTENTIAL))
    for n in range(-2, 9):
        assert union(n) == len({*range(n + 1), *range(3, 2 * n + 1)}) and multiples(n) == len(
            range(0, n + 1, 3)
        )


def test_the_command_reads_sets(written, capsys):
    for arguments, answer in [
        (["-e", "0 <= x <= 9; x != 3"], "9"),
        (["-e", "0 <= x <= 9; x != 9", "--maximize", "1"], "8 at (8)"),
        (["-e", "{ [i] : 0 < i < 9 }"], "8"),
        ([written("(declare-const x Bool)", "a")], "2"),
        ([written(UNION, "b"), "--at", "5"], "11"),
        ([written("0 <= x <= n; x != 1", "c"), "--parameters", "n", "--at", "5"], "5"),
    ]:
        assert main(list(map(str, arguments))) == 0 and capsys.readouterr().out == f"{answer}\n"
    assert main(["-e", "x != 0", "--volume"]) == 1 and "the set is none" in capsys.readouterr().err


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_damaged_input_is_read_or_refused(written):
    rng, refused = Random(0), 0
    for seed in range(600):
        made = formula(Random(seed), quantifies=True)
        declared = "".join(f"(declare-const {name} Int)" for name in "xyz")
        text = list(boxed(made, 3) + " for i in 1..2" if seed % 2 else f"{declared}(assert {made.smt})")
        for _ in range(rng.randint(1, 3)):
            text[rng.randrange(len(text))] = rng.choice(
                ["", *"()|,;:[]{}.\n0", " for ", " let ", "..", " x[i] "]
            )
        try:
            IntegerSet.from_file(written("".join(text)))
        except ValueError:
            refused += 1
    assert 300 < refused < 600


def test_a_numeral_is_no_symbol_and_nothing_follows_exit(written):
    text = "(declare-const |3| Int) (assert (<= 1 |3| 3)) (exit) (assert false) (push"
    assert IntegerSet.from_file(written(text, "a.smt2")).count("characters") == 3


def test_a_long_chain_of_boolean_lets(written):
    """Each step toggles whether x is in the set, from some value on."""
    lets = [f"(let ((a{i + 1} (ite (>= x {i}) (not a{i}) a{i})))" for i in range(700)]
    text = "(declare-const x Int) (assert (<= 0 x 999))"
    text += f"(assert (let ((a0 false)) {' '.join(lets)} a700{')' * 702}"
    assert IntegerSet.from_file(written(text, "a.smt2")).count() == 350


def test_reading_smtlib_keeps_to_the_memory_limit(written, monkeypatch):
    monkeypatch.setenv("DELTACOUNT_MAX_MEMORY_MB", "50")
    path = written(f"(declare-const x Int) (assert (<= 0 (+ {'x ' * 10**6}) 0))", "a.smt2")
    with pytest.raises(LimitError, match="DELTACOUNT_MAX_MEMORY_MB"):
        IntegerSet.from_file(path)


def test_primed_parameters_stay_apart(written):
    text = "[n', n] -> { [i] : n' <= i <= n }"
    assert CountingFunction.from_file(written(text, "a.isl"))(2, 7) == 6
    assert CountingFunction.from_constraints(text, "n, n'")(7, 2) == 6


@pytest.mark.parametrize("name", ["a.polylib", "a"])
@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("3 5\n1 0 1 0 0\n1 0 -1 1 0\n0 1 -2 0 0\nE1\nP1\nn", 3),
        ("3 5\n1 0 1 0 0\n1 0 -1 1 0\n0 1 -2 0 0\nhalves\nE 1\nand\nP1\nn", 3),
        ("2 4\n1 1 0 0\n1 -2 1 0\nthe context\n0 3\nP1", 2),
    ],
)
def test_polylib_s_parameters_are_found_as_barvinok_finds_them(text, value, name, written, capsys):
    assert main([str(written(text, name)), "--at", "2"]) == 0
    assert int(capsys.readouterr().out) == value
