"""Counts with parameters, against enumeration on whole boxes of parameters."""

import pickle
from concurrent.futures import ProcessPoolExecutor
from fractions import Fraction
from itertools import combinations, product
from math import comb
from random import Random

import pytest
from cysignals.alarm import AlarmInterrupt, alarm, cancel_alarm
from oracles import (
    PicklingExecutor,
    denumerant,
    enumerated_count,
    exported_values,
    floor_sum,
    polyhedron,
    read_printed,
)
from sage.misc.latex import latex
from sage.rings.infinity import Infinity
from sage.rings.integer_ring import ZZ

from sage_deltacount import CountingFunction, LimitError
from sage_deltacount.questions.parametric import chambers

from_constraints = CountingFunction.from_constraints


def random_family(random):
    """Return rows and the number of parameters: often degenerate, flat, unbounded or on a lattice."""
    k, d = random.choice([0, 1, 1, 2, 2, 2]), random.choice([0, 1, 2, 2, 3])

    def row():
        factor = random.choice([1, 1, 1, 2])
        normal = [factor * random.randint(-2, 2) for _ in range(d)]
        return [random.choice([0, 0, 1, 3]), *[random.randint(-1, 1) for _ in range(k)], *normal]

    ieqs = [row() for _ in range(random.randint(1, d + 2))]
    if random.random() < 0.8:
        ieqs.append(row()[: k + 1] + [-sum(column) for column in list(zip(*ieqs))[k + 1 :]])
    if random.random() < 0.2:
        ieqs.append([random.randint(0, 3) - ieqs[0][0], *[-a for a in ieqs[0][1:]]])
    return ieqs, [row() for _ in range(random.choice([0, 0, 0, 1, 1, 2]))], k


def at(rows, p):
    """One more variable, which is 0, keeps the dimension positive."""
    return [[row[0] + sum(a * b for a, b in zip(row[1:], p)), *row[len(p) + 1 :], 0] for row in rows]


@pytest.mark.parametrize("floors", [False, True])
def test_random_systems_on_a_box_of_parameters(floors, monkeypatch):
    if floors:
        monkeypatch.setattr(chambers, "_LARGEST_UNSPLIT", dict.fromkeys(range(1, 5), 1))
        monkeypatch.setattr(chambers, "_LARGEST_PERIOD_OF_A_ROW", 1)
    random, printed = Random(floors), 0
    for _ in range(80):
        ieqs, eqns, k = case = random_family(random)
        f = CountingFunction.from_system(ieqs, eqns, ["m", "n"][:k])
        pieces = list(f.pieces())
        exported = exported_values(f)
        assert len(set(pieces)) == len(pieces) and pickle.loads(pickle.dumps(pieces)) == pieces, case
        assert all((a.domain & b.domain).dim() < a.domain.dim() for a, b in combinations(pieces, 2)), case
        for p in product(range(-2, 3) if k > 1 else range(-5, 6), repeat=k):
            rows = at(ieqs, p), [*at(eqns, p), [0] * (len(ieqs[0]) - k) + [1]]
            expected, holders = enumerated_count(*rows), [piece for piece in pieces if p in piece.domain]
            assert f(*p, algorithm="characters") == expected, (case, p)
            assert exported(*p) == expected, (case, p)
            assert bool(holders) != polyhedron(*rows).is_empty(), (case, p)
            assert f.piece_at(p) in (holders or [None]), (case, p)
            assert all(piece.formula(*p) == expected for piece in holders), (case, p)
            if holders:
                polynomial = (formula := holders[0].formula).constituent(p)
                assert (polynomial(*p) if k and expected != Infinity else polynomial) == expected, (case, p)
                if sum(p) == 1 and "characters in all" not in str(formula):
                    assert read_printed(formula, "mn", p) == expected, (case, p)
                    printed += 1
    assert printed > 30


def positive_roots(simple_reflections):
    """Return the matrix of the roots of a Cartan matrix, in the basis of the simple ones."""
    size = len(simple_reflections)
    roots = [tuple(int(i == j) for j in range(size)) for i in range(size)]
    for root in roots:
        for i, row in enumerate(simple_reflections):
            image = (*root[:i], root[i] - sum(a * b for a, b in zip(row, root)), *root[i + 1 :])
            if min(image) >= 0 and image not in roots:
                roots.append(image)
    return list(zip(*roots))


def type_a(rank):
    return [[2 * (i == j) - (abs(i - j) == 1) for j in range(rank)] for i in range(rank)]


@pytest.mark.parametrize(
    ("cartan", "number"),
    [
        (type_a(3), 7),
        (type_a(4), 48),
        (type_a(5), 820),
        ([[2, -1, 0], [-1, 2, -1], [0, -2, 2]], 23),
        ([[2, -1, 0, 0], [-1, 2, -1, -1], [0, -1, 2, 0], [0, -1, 0, 2]], 133),
        ([[2, -3], [-1, 2]], 5),
    ],
)
def test_the_chambers_of_kostants_partition_function(cartan, number):
    assert len(list(CountingFunction.from_equations(positive_roots(cartan)).pieces())) == number


def test_triangles_by_their_perimeter():
    formula = from_constraints("a <= b <= c < a + b; a + b + c = n", "n").piece_at(100).formula
    for n in [*range(3, 60), 10**30, 10**30 + 7]:
        assert formula(n) == round(Fraction((n + 3 * (n % 2)) ** 2, 48))


def test_long_periods_and_huge_indices():
    weights = [101, 113, 997]
    formula = CountingFunction.from_equations([weights]).piece_at(1).formula
    assert formula(10**12) == denumerant(weights, 10**12) and "W_" not in str(formula)
    a, b = 10**20 + 39, 10**19 + 51
    formula = from_constraints(f"x >= 0; y >= 0; {a}x + {b}y <= n", "n").piece_at(1).formula
    for n in (0, a + b, 10**45 + 3):
        assert formula(n) == formula.constituent(n)(ZZ(n)) == floor_sum(n // a + 1, b, a, n % a) + n // a + 1


@pytest.mark.parametrize(
    ("constraints", "text"),
    [
        ("0 <= x <= y <= n", "n >= 0: 1/2*n^2 + 3/2*n + 1"),
        ("0 <= x < n; 32t <= x < 32t + 32", "n >= 1: n"),
        ("0 <= 2x <= y; 0 <= y - 2x <= 1; y <= n", "n >= 1: n + 1"),
        ("0 <= 100x <= n", "n >= 0: floor(n/100) + 1"),
        ("0 <= x <= n; n = 1 mod 3", "n >= 0: n + 1 if n mod 3 = 1, else 0"),
        ("x >= n", "everywhere: +Infinity"),
        ("n = 5", "n = 5: 1"),
    ],
)
def test_a_formula_prints_as_one_would_write_it(constraints, text):
    f = from_constraints(constraints, "n")
    assert str(f.piece_at(5)) == text and str(latex(f)).startswith(r"\begin{cases}")


def test_a_files_context_and_names(tmp_path):
    (tmp_path / "file").write_text(
        "# a loop\n2 5\n1 1 -1 0 0\n1 -1 0 1 0\n\n1 4\n1 1 0 0\nlow high\nany text"
    )
    f = pickle.loads(pickle.dumps(CountingFunction.from_file(tmp_path / "file")))
    assert (f(2, 9), f(9, 2), f.piece_at(9, 2)) == (8, 0, None)
    assert str(f.piece_at((2, 9))) == "0 <= low <= high: high + 1 - low"
    for call in (f, f.piece_at):
        with pytest.raises(ValueError, match="outside the context"):
            call(-1, 9)


def test_bad_input_is_named():
    f = from_constraints("0 <= x <= m + n", "m, n")
    for call, error, cause in [
        (lambda: f(1), ValueError, r"parameters are \(m, n\)"),
        (lambda: f(1, 0.5), TypeError, "not exact"),
        (lambda: f.piece_at((1, Fraction(1, 2))), ValueError, "n must be an integer"),
        (lambda: f.pieces(threads=0), ValueError, "threads"),
        (lambda: CountingFunction.from_system([[0, 1]], parameters=2), ValueError, "too short"),
        (lambda: from_constraints("0 <= n x", "n"), ValueError, "product of variables"),
        (lambda: from_constraints("a <= b + c", "a b c").plot(), ValueError, "one or two"),
        (CountingFunction, TypeError, "from_constraints"),
    ]:
        with pytest.raises(error, match=cause):
            call()


def test_plots():
    assert list(from_constraints("0 <= x <= n", "n").plot(-1, 2)[0]) == [(-1, 0), (0, 1), (1, 2), (2, 3)]
    assert len(CountingFunction.from_equations(positive_roots([[2, -3], [-1, 2]])).plot()) == 5
    assert len(from_constraints("0 <= x <= m; m = n", "m, n").plot()) == 1


def test_threads_executors_and_progress(capsys):
    with ProcessPoolExecutor(2) as pool:
        for options in (
            {"threads": 3},
            {"executor": PicklingExecutor()},
            {"executor": pool, "progress": True},
        ):
            f = CountingFunction.from_equations([range(1, 41)])
            assert f.piece_at(9, **options).formula(10**4) == denumerant(range(1, 41), 10**4)
    assert "100%" in capsys.readouterr().err


def test_an_alarm_and_the_memory_limit(monkeypatch):
    cube = from_constraints(["x0 = 0; x40 <= 9n", *[f"0 <= x{j + 1} - x{j} <= n" for j in range(40)]], "n")
    simplex = CountingFunction.from_equations([range(900, 960)])
    for f in (cube, simplex):
        try:
            with pytest.raises(AlarmInterrupt):
                alarm(0.2)
                f.piece_at(5)
        finally:
            cancel_alarm()
    monkeypatch.setenv("DELTACOUNT_MAX_MEMORY_MB", "5")
    for f in (cube, simplex):
        with pytest.raises(LimitError, match="DELTACOUNT_MAX_MEMORY_MB"):
            f.piece_at(5)
    assert CountingFunction.from_equations([[1] * 9]).piece_at(5).formula(5) == comb(13, 5)


def test_a_direction_that_vanishes_is_drawn_again(monkeypatch):
    monkeypatch.setattr(chambers, "_SHORT_BITS", 0)
    assert from_constraints("x >= 0; y >= 0; x + y <= n", "n").piece_at(1).formula(9) == comb(11, 2)
