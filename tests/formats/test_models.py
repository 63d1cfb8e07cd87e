"""The files of solvers, as their own programs write and read them."""

import shutil
import subprocess
from fractions import Fraction
from itertools import product
from random import Random

import islpy
import pulp
import pytest
import z3
from scipy.sparse import csr_array, csr_matrix

from sage_deltacount import CountingFunction, DeltaModularCounter, IntegerSet


@pytest.fixture
def written(tmp_path):
    def write(text, name="model"):
        (tmp_path / name).write_text(text)
        return tmp_path / name

    return write


@pytest.mark.parametrize("writer", ["writeLP", "writeMPS"])
@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_what_pulp_writes(writer, tmp_path):
    random = Random(1)
    for number in range(25):
        ranges = [(random.randint(-3, 0), random.randint(0, 3)) for _ in range(3)] + [(0, 1)]
        x = [
            pulp.LpVariable(f"v_{j}", *ends, "Binary" if j == 3 else "Integer")
            for j, ends in enumerate(ranges)
        ]
        rows = [
            ([random.randint(1, 9) * random.choice((-1, 1)) for _ in x], random.randint(-5, 5), sense)
            for sense in (-1, number % 2)
        ]
        problem = pulp.LpProblem("plan", pulp.LpMaximize)
        if number % 3:
            problem += x[0] / 3
        for row, b, sense in rows:
            problem += pulp.LpConstraint(pulp.lpDot([a / 10 for a in row], x), sense, rhs=b / 10)
        getattr(problem, writer)(str(path := tmp_path / "model"))
        sides = lambda p: [(sum(a * v for a, v in zip(row, p)) - b, sense) for row, b, sense in rows]  # noqa: B023, E731
        box = product(*[range(low, high + 1) for low, high in ranges])
        counter = DeltaModularCounter.from_file(path)
        assert counter.count() == sum(all(gap * sense > 0 or not gap for gap, sense in sides(p)) for p in box)
        assert set(counter.variables()) - {"__dummy"} == {"v_0", "v_1", "v_2", "v_3"}


LP = "Minimize\n obj: 0.33333333333333331 x\nSubject To\n c: {}\nBounds\n {}\nGeneral\n x y\n{}End\n"
MPS = "NAME\nROWS\n N obj\n L c\nCOLUMNS\n M 'MARKER' 'INTORG'\n x c 1\n y c 1\n M 'MARKER' 'INTEND'\n"
MPS += "RHS\n r c {}\nBOUNDS\n{}ENDATA\n"


@pytest.mark.parametrize(
    ("text", "count"),
    [
        (LP.format("0.1 x + 0.2 y <= 0.3", "x <= 1e30", ""), 6),
        (LP.format("x + y = 9007199254740992", "", ""), 2**53 + 1),
        (MPS.format("3", ""), 4),
        (MPS.format("3\nRANGES\n r c 1.5", " PL b x\n PL b y\n"), 7),
        (MPS.format("2.3\nRANGES\n r c 0.3", " PL b x\n PL b y\n"), 3),
        (MPS.format("1e16\nRANGES\n r c 1", " PL b x\n PL b y\n"), 2 * 10**16 + 1),
        (MPS.replace(" L c", " E c").format("2\nRANGES\n r c -1", " PL b x\n PL b y\n"), 5),
        ("Minimize\nSubject To\n c[0]: x[0,a] + x[-1] + v_0 <= 1\nBinaries\n x[0,a] x[-1] v_0\nEnd", 4),
        ("+4 x1 +4 x2 +2 x3 >= 5 ;\n", 4),
        ("* #variable= 4 #constraint= 1\nmin: -1 x1 x2;\n+2 ~x1 +1 x2 x3\n +1 x3 >= 2;\n+1 x1 <= 1 ;", 10),
        ("vertices\n3 4\n1 0 0 1\n1 5 0 2\n1 0 2 1\n", 6),
        ("{ A[B[i] -> C'[j]] : 0 <= i <= j < 3 }", 6),
        ("{ : true }", 1),
        ("a, b in 1..6", 36),
    ],
)
def test_a_small_file(text, count, written):
    assert IntegerSet.from_file(written(text)).count() == count


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (LP.format("x + z <= 3", "", ""), "z is continuous"),
        (LP.format("x + y <= 3", "x <= 4", "Semi-continuous\n x\n"), "x is semi-continuous"),
        (LP.format("x + y <= 3", "", "SOS\n s: S1:: x:1 y:2\n"), "SOS"),
        (LP.format("y = 1 -> x <= 3", "", ""), "line 4.*indicator"),
        (LP.format("x + [ x^2 ] <= 3", "", ""), "quadratic"),
        (LP.format("x + y + 2 <= 3", "", ""), "constant"),
        (LP.format("1e-13 x + y <= 3", "", ""), "ignored"),
        (LP.format("1e-400 x + y <= 3", "", ""), "too small"),
        (LP.format("x + y <= 9007199254740993", "", ""), "9007199254740993 does not survive"),
        (LP.format("x + y <= 1e25", "", ""), "whether the bound 1e.25 of row 1 is infinite"),
        (LP.format("x + y + z <= 3", "z <= 5", "Binary\n z\n"), "bounds of z"),
        (MPS.format("1e30\nRANGES\n r c 0.1", ""), "range of row 1"),
        (
            "\\* a\n" + LP.format("9007199254740993 x <= y", "", "\\* b *\\\n").replace("<= y", "- y <= 0"),
            "survive",
        ),
        ("* comment\n+1e3 x1 +1 x2 >= 2;", "line 2: expected a term"),
        (MPS.format("3\0", ""), "line 11: found a NUL"),
        (MPS.format("3", " UP b x -2\n"), "bounds of x"),
        (MPS.format("3", " UP b x 2\n UP b x 5\n"), "duplicate"),
        (MPS.format("3", "INDICATORS\n IF c x 1\n"), "INDICATORS"),
        ("* #variable= 1\n* w 1 0.3\n+1 x1 >= 0;", "line 2: lines for weights"),
        ("* #variable= 2\n* p show 1 0\n+1 x1 >= 0;", "a projection"),
        ("* #variable= 1\n+1 x1 +1 x2 >= 0;", "x2 is not among the 1 variables"),
        ("* comment\n+1 x1 >= 0;\n+1 x1 > 0;", "line 3: expected a term"),
        ("c clauses\np cnf 3 2\n1 -2 0\n", "DIMACS.*Ganak"),
        ("var 1..3: x;\nconstraint x > 1;\nsolve satisfy;\n", "MiniZinc"),
        ("/* plan */\nmax: 3x + 2y;\nc1: x + y <= 4;\nint x, y;\n", "lp_solve"),
        ("{ [i] :\n 0 <= i <= ) }", "line 2: isl cannot read this"),
        ("{ A[i] -> [j]; B[i] -> [j] }", "several kinds"),
        ("(declare-const x (_ BitVec 8))", "BitVec"),
    ],
)
def test_a_refusal_names_its_cause(text, cause, written):
    with pytest.raises(ValueError, match=cause):
        IntegerSet.from_file(written(text))


def test_names_with_brackets_are_kept(written):
    text = LP.format("x + y <= 3", "", "").replace("x", "x[0]")
    assert DeltaModularCounter.from_file(written(text)).variables() == ("x[0]", "y")


def test_opb_that_may_be_cut_short_gets_a_warning(written):
    with pytest.warns(UserWarning, match="2 constraints are announced, but it has 1"):
        assert IntegerSet.from_file(written("* #variable= 2 #constraint= 2\n+1 x1 >= 1;")).count() == 2


def test_random_opb_files(written):
    random = Random(2)
    for _ in range(40):
        terms = [
            (random.randint(-4, 4), random.sample(range(-4, 4), random.choice([1, 1, 2, 3])))
            for _ in range(4)
        ]
        sign, b = random.choice([">=", "<=", "="]), random.randint(-2, 2)
        words = [f"{a:+} " + " ".join(f"x{j + 1}" if j >= 0 else f"~x{-j}" for j in js) for a, js in terms]
        points = IntegerSet.from_file(
            written(f"* #variable= 5 #constraint= 1\n{' '.join(words)} {sign} {b} ;\n")
        )
        values = {
            p: sum(a * all(p[j] if j >= 0 else not p[~j] for j in js) for a, js in terms)
            for p in product((0, 1), repeat=5)
        }
        assert list(map(tuple, points)) == [
            p for p, v in values.items() if {">=": v >= b, "<=": v <= b, "=": v == b}[sign]
        ]


@pytest.mark.skipif(not shutil.which("4ti2-zsolve"), reason="needs 4ti2")
@pytest.mark.filterwarnings("ignore:.*as in zsolve")
def test_random_projects_mean_what_zsolve_makes_of_them(tmp_path):
    random, finite = Random(3), 0
    for number in range(60):
        rows = {
            "mat": [[1, 2, 1], [random.randint(-2, 2) for _ in range(3)]],
            "rhs": [[random.randint(0, 6), random.randint(-2, 2)]],
        }
        rows |= {
            "rel": [[random.choice(["=", "<", "-1"]), random.choice("<>=01")]],
            "sign": [random.choices("111+2-0", k=3)],
        }
        rows |= {
            "lb": [random.choices([-2, -1, 0, 0, 1, "*"], k=3)],
            "ub": [random.choices([3, 2, 0, -1, "*"], k=3)],
        }
        for ending, matrix in rows.items():
            if ending in ("mat", "rhs", "sign") or random.random() < 0.6:
                lines = [[len(matrix), len(matrix[0])], *matrix]
                (tmp_path / f"p{number}.{ending}").write_text(
                    "\n".join(" ".join(map(str, line)) for line in lines) + "\n"
                )
        subprocess.run(["4ti2-zsolve", "-q", f"p{number}"], cwd=tmp_path, check=True, timeout=20)
        theirs = [
            tuple(map(int, line.split()))
            for line in (tmp_path / f"p{number}.zinhom").read_text().splitlines()[1:]
        ]
        directions = [p for p in tmp_path.glob(f"p{number}.z[hf]*") if not p.read_text().startswith("0 ")]
        counter = DeltaModularCounter.from_file(tmp_path / f"p{number}.mat")
        # With bounds, zsolve lists the minimal points, and steps that may lead to others.
        assert all(p in counter for p in theirs) and counter.has_integral_point() == bool(theirs), number
        if not directions:
            finite += bool(theirs)
            assert counter.count() == len(theirs), number
    assert finite > 3


def test_a_matrix_of_4ti2_needs_its_right_hand_side(written):
    with pytest.raises(ValueError, match=r"needs its file \.rhs"):
        DeltaModularCounter.from_file(written("1 2\n1 1\n", "alone.mat"))


def test_what_z3_writes():
    random, (p, q, r), (x, y) = Random(4), z3.Bools("p q 3"), z3.Ints("x y")
    truths = [p, z3.Not(q), r, x > y, x % 3 == 1]
    makers = [
        lambda some: z3.AtMost(*some, 1),
        lambda some: z3.AtLeast(*some, 2),
        lambda some: random.choice([z3.PbLe, z3.PbGe, z3.PbEq])(
            [(t, random.randint(-2, 3)) for t in some], 1
        ),
        lambda some: z3.Xor(z3.Xor(*some[:2]), z3.Xor(some[2], q)),
        lambda some: z3.If(some[0], x, -y) / 2 == z3.Sum([z3.If(t, 1, 0) for t in some]),
        lambda some: z3.And(z3.Distinct(x), some[0]),
        lambda some: z3.parse_smt2_string("(assert (= (rem x (- 3)) (rem y 2)))", decls={"x": x, "y": y})[0],
    ]
    for number in range(21):
        formula, solver = makers[number % 7](random.sample(truths, 3)), z3.Solver()
        solver.add(formula, x >= -2, x <= 2, y >= -1, y <= 1, z3.Or(p, q, r, True))
        points = IntegerSet.from_constraints(solver.to_smt2() if number % 2 else solver.sexpr())
        values = [
            [*map(z3.BoolVal, v[:3]), *map(z3.IntVal, v[3:])]
            for v in product(*[(0, 1)] * 3, range(-2, 3), (-1, 0, 1))
        ]
        assert points.count() == sum(
            z3.is_true(z3.simplify(z3.substitute(formula, *zip((p, q, r, x, y), v)))) for v in values
        )


def test_further_words_of_smtlib():
    text = """(define-sort I () Int) (declare-const x I) (assert (<= 0 (as x Int) 40))
        (assert ((_ divisible 3) x)) (check-sat-assuming ()) (model-add x () Int 0)"""
    assert IntegerSet.from_constraints(text).count() == 14
    names = [f"b{j}" for j in range(41)]
    declared = "".join(f"(declare-const {name} Bool)" for name in names)
    assert IntegerSet.from_constraints(f"{declared} (assert (xor {' '.join(names)}))").count() == 2**40
    assert (
        CountingFunction.from_constraints(
            "(declare-const x Int) (declare-const n Int) (assert (< 0 x n))", "n"
        )(9)
        == 8
    )


def test_objects_and_maps_of_isl(written):
    assert IntegerSet.from_constraints(islpy.Set("{ [i, j] : 0 <= j <= i < 4 }")).count() == 10
    text = "[n] -> { S[i, 2] -> A[j] : 0 <= j <= i < n; S[i, k] -> B[j, k] : 0 <= 2j < i and k > 1 }"
    made = map(CountingFunction.from_constraints, (text, islpy.UnionMap(text)))
    for function in (*made, CountingFunction.from_file(written(text))):
        for n, i, k in product(range(-1, 5), range(-1, 6), (1, 2, 3)):
            assert function(n, i, k) == (i + 1) * (0 <= i < n and k == 2) + max((i + 1) // 2, 0) * (k > 1)


@pytest.mark.parametrize("sparse", [csr_array, csr_matrix])
def test_sparse_matrices_and_bounds(sparse):
    counter = DeltaModularCounter.from_inequalities(
        sparse([[1, 0, 2]]), [Fraction(7, 2)], lower=0, upper=[None, 1, 9]
    )
    assert counter.count() == 2 * (4 + 2)
