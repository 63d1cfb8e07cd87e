"""Problems as people state them: text, strict rows, congruences and Sage's objects."""

import pickle
from fractions import Fraction
from itertools import product
from math import comb, prod
from random import Random

import pytest
from oracles import METHODS, points_of, random_problem
from sage.geometry.cone import Cone
from sage.geometry.lattice_polytope import LatticePolytope
from sage.geometry.polyhedron.library import polytopes
from sage.numerical.mip import MixedIntegerLinearProgram
from sage.rings.infinity import Infinity
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ

from sage_deltacount import DeltaModularCounter, LimitError

from_constraints = DeltaModularCounter.from_constraints


@pytest.mark.parametrize("algorithm", METHODS)
def test_strict_rows_and_congruences_match_enumeration(algorithm):
    random = Random(1)
    for _ in range(120):
        problem = random_problem(random)
        assert DeltaModularCounter.from_system(*problem).count(algorithm) == len(points_of(*problem)), problem


def test_every_question_is_in_the_users_coordinates():
    random = Random(2)
    for _ in range(80):
        problem = random_problem(random)
        counter, points = DeltaModularCounter.from_system(*problem), points_of(*problem)
        counter = pickle.loads(pickle.dumps(counter))
        assert list(map(tuple, counter)) == points, problem
        q = counter.ehrhart_quasipolynomial(algorithm="characters")
        assert [q(2), q(3)] == [len(points_of(*problem, t)) for t in (2, 3)], problem
        assert (2 * counter).count("characters") == q(2)
        if points:
            k, x = random.randrange(len(points)), PolynomialRing(QQ, len(points[0]), "x").gens()
            assert tuple(counter.unrank(k)) == points[k] and counter.rank(points[k]) == k
            assert counter.sum(prod(x) + x[-1] ** 2) == sum(prod(p) + p[-1] ** 2 for p in points)
            for near in product(*[(a - 1, a, a + 1) for a in points[k]]):
                assert (near in counter) == (near in points)


def test_the_measures_of_a_sublattice():
    counter = from_constraints("0 <= x <= 6; 0 <= y <= 5; x + y = 1 mod 3")
    assert (counter.volume(), counter.volume("induced_rational")) == (30, 10)


def random_text(random, names, ieqs, eqns, strict, congruences):
    def side(terms):
        shown = [
            random.choice(["{}{}", "{} {}", "{}*{}", "({})*({})", "{1}*{0}", "{}(2{})/2"]).format(a, name)
            if name
            else random.choice(["{}", "{}.0", "({})^1"]).format(a)
            for a, name in terms
        ]
        return random.choice([" + ", "+", " +\n"]).join(shown) or "0"

    def constraint(row, signs, ending=""):
        terms = random.sample(list(zip(row, ["", *names])), len(row))
        cut, (sign, mirrored) = random.randint(0, len(row)), random.choice(signs)
        left, right = side(terms[:cut]), side([(-a, name) for a, name in terms[cut:]])
        return random.choice([f"{left} {sign} {right}", f"{right}{mirrored}{left}"]) + ending

    texts = [constraint(row, [(">=", "<="), ("≥", "≤")]) for row in ieqs]
    texts += [constraint(row, [("=", "==")]) for row in eqns] + [
        constraint(row, [(">", "<")]) for row in strict
    ]
    for row, m in congruences:
        texts.append(constraint(row, [("=", "≡")], random.choice([f" mod {m}", f" (mod {m})", f" MOD {m}"])))
    return random.choice(["; ", ",", " and ", "\n", "\r\n\r\n"]).join(random.sample(texts, len(texts)))


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_random_texts_match_enumeration():
    random = Random(3)
    for _ in range(300):
        problem = random_problem(random)
        names = random.choice([["a", "b", "c"], ["x2", "x10", "y"], ["x[1,2]", "x[1,10]", "λ"]])
        text = random_text(random, names[: len((problem[0] + problem[2])[0]) - 1], *problem)
        assert list(map(tuple, from_constraints(text))) == points_of(*problem), text


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("a <= b <= c < a + b; a + b + c = 1000", round(1000**2 / 48)),
        ("0 <= 0.1x <= 0.3", 4),
        ("-2^2 <= x <= 2^3^2", 517),
        ("0 <= x <= 1e3", 1001),
        ("0 <= 1/2x <= 2", 5),
        ("d >= 0, e >= 0, f >= 0, 4d+5e+6f = 10", 2),
        ("0 <= e1 <= 9 and 2e1 <= 7", 4),
        ("0 <= x <= 5; 0 <= y <= 5; x = y = 1 mod 3", 4),
        ("x >= 0", Infinity),
        ("", 1),
        ("1 < 1", 0),
    ],
)
def test_texts(text, expected):
    assert from_constraints(text).count("characters") == expected


def test_the_variables_can_be_named():
    assert list(map(tuple, from_constraints(["x = 1", "y = 2"], "y x"))) == [(2, 1)]
    assert list(map(tuple, from_constraints("x = 1, y = 2", PolynomialRing(QQ, "y, x").gens()))) == [(2, 1)]
    assert from_constraints("x = 1", ["x", "free"]).count("characters") == Infinity
    for variables, cause in [("x", "'y' is not among"), ("x, x, y", "twice"), (["x", "y+1"], "no name")]:
        with pytest.raises(ValueError, match=cause):
            from_constraints("x = 1, y = 2", variables)


@pytest.mark.parametrize(
    ("constraint", "position", "cause"),
    [
        ("x y <= 3", 3, "product of variables"),
        ("x != 3", 3, "!=.*IntegerSet"),
        ("x <= 1 or x >= 3", 8, "'or'"),
        ("x^2 <= 3", 2, "power"),
        ("x² <= 3", 1, "no name"),
        ("f(x) <= 3", 2, "function"),
        ("abs(x) >= 3", 8, "IntegerSet"),
        ("floor(abs(x)/2) <= 3", 1, "IntegerSet"),
        ("distinct(x, y)", 1, "IntegerSet"),
        ("exists k: x = 2k", 1, "IntegerSet"),
        ("1/x <= 3", 2, "division"),
        ("x <= 1/0", 7, "division"),
        ("x + 1, y >= 0", 6, "comma"),
        ("x[i] >= 0 for i in 1..n", 23, "must be an integer"),
        ("x[i/2] >= 0 for i in 1..2", 3, "must be an integer"),
        ("abs(x, y) <= 1", 1, "cannot take 2"),
        ("x <= 1 000", 8, "'000'"),
        ("x <= 1 mod 3", 3, "mod must follow"),
        ("x % y = 1", 3, "division"),
        ("x ≡ 1", 3, "needs a modulus"),
        ("x = 1 mod 0", 11, "positive integer"),
        ("(x <= 3", 8, r"'\)'"),
        ("x <=", 5, "found nothing"),
        ("e <= 1e+3", 7, "e is a variable"),
        ("__import__('os') <= 1", 11, "function"),
    ],
)
def test_errors_show_the_constraint_and_the_position(constraint, position, cause):
    with pytest.raises(ValueError, match=cause) as caught:
        from_constraints(f"0 <= z; {constraint}")
    assert str(caught.value).splitlines()[1:] == [f"  {constraint}", " " * (position + 1) + "^"]


@pytest.mark.parametrize(
    "text",
    [
        "(" * 10**5 + "x",
        "x <= 2" + "^2" * 10**4,
        "x <= 9^9^9^9",
        "x <= " + "9^9999*" * 10**4 + "1",
        "x <= " + "9" * 10**6,
        "+".join(f"x{j}" for j in range(3000)) + " = 1",
    ],
    ids=len,
)
def test_text_past_a_limit_is_refused(text):
    with pytest.raises(LimitError, match="limit"):
        from_constraints(text)


def test_the_table_keeps_a_congruence_as_a_residue():
    bounds = [f"0 <= x{i} <= 1" for i in range(1, 301)]
    counter = from_constraints([*bounds, "+".join(f"{i}x{i}" for i in range(1, 301)) + " = 0 mod 5"])
    assert counter.count("table") == (2**300 + 2**62) // 5


@pytest.mark.parametrize("solver", ["GLPK", "PPL"])
def test_linear_programs(solver):
    program = MixedIntegerLinearProgram(solver=solver)
    x, y = program.new_variable(integer=True, nonnegative=True), program.new_variable(binary=True)
    program.add_constraint(x[0] + 2 * x[1] + 3 * x[2] <= 100)
    assert DeltaModularCounter(program).count("characters") == 30787
    with pytest.raises(TypeError, match="must be a string or a relation"):
        from_constraints([x[0]])
    assert from_constraints([0 <= x[0] <= 2 * x[1] <= 4, x[2] == 1]).count("characters") == 9
    program.add_constraint(x[0] / 2 - y[0] == 3)
    program.add_constraint(x[1], min=1, max=2)
    assert DeltaModularCounter(program).count("table") == sum(
        (100 - a - 2 * b) // 3 + 1 for a in (6, 8) for b in (1, 2)
    )
    program.add_constraint(x[0] / 3 <= 2)
    if solver == "GLPK":
        with pytest.raises(ValueError, match=r"coefficient of x_0 in constraint 3 is the float 0\.333"):
            DeltaModularCounter(program)
    else:
        assert DeltaModularCounter(program).count("table") == 31 + 31
    program.new_variable(real=True, name="slack")[0]
    with pytest.raises(ValueError, match=r"variable slack\[0\] is continuous"):
        DeltaModularCounter(program)


def test_faces_cones_and_lattice_polytopes():
    cube = 2 * polytopes.cube()
    assert [DeltaModularCounter(cube.faces(k)[0]).count("characters") for k in range(-1, 4)] == [
        0,
        1,
        5,
        25,
        125,
    ]
    cone = DeltaModularCounter(Cone([(1, 0), (1, 2)]))
    assert cone.count("characters") == Infinity and (1, 1) in cone and (0, 1) not in cone
    assert LatticePolytope([(0, 0), (3, 0), (0, 3)]).delta_count("triangulation") == 10


def test_sages_habits():
    rows = DeltaModularCounter.from_equations([[1, 1, 1]], [3])
    hull = DeltaModularCounter.from_vertices([(3, 0, 0), (0, 3, 0), (0, 0, 3)])
    for counter in (rows, hull):
        assert [(t * counter).count("characters") for t in (0, ZZ(2), QQ(2) / 3, Fraction(1, 2))] == [
            1,
            28,
            6,
            0,
        ]
        assert (-1, -1, -1) in counter * -1 and (1.0, 1, QQ(1)) in counter and (1, 2) not in counter
        assert counter.cardinality() == comb(5, 2) and (0 * counter.interior()).count("characters") == 0
    assert from_constraints("0 < x < 1") and (0 * from_constraints("1 <= x <= 0")).count("characters") == 0
    with pytest.raises(TypeError, match="not exact"):
        0.5 * rows
    assert rows.ehrhart_quasipolynomial()._repr_latex_().startswith(r"$\displaystyle \frac{9}{2} t^{2}")


def test_bounds_below_and_above():
    def count(**bounds):
        return DeltaModularCounter.from_equations([[1, 1]], [3], **bounds).count("characters")

    assert [count(lower=1), count(lower=[-2, QQ(1) / 2]), count(lower=-Infinity, upper=5)] == [2, 5, 8]
    assert count(lower=[None, 0]) == Infinity
    with pytest.raises(TypeError, match="lower"):
        count(lower=Infinity)
    for congruences in ([[1, 2]], [([1, 2], 0)], [([1], 2), ([1, 2], 2)]):
        with pytest.raises(ValueError, match="congruence"):
            DeltaModularCounter.from_system(congruences=congruences)


def test_a_comma_that_looks_like_a_list_is_warned_of(recwarn):
    assert from_constraints("0 <= x, y <= 5; x <= y").count("table") == 21 and not recwarn
    with pytest.warns(UserWarning, match="'0 <= x; y <= 5'.*'0 <= x <= 5; 0 <= y <= 5'"):
        assert from_constraints("0 <= x, y <= 5").count("characters") == Infinity


def test_a_strict_row_that_touches_nothing_leaves_the_polytope_closed():
    for text in ("x = 0; x <= 5", "x = 0"):
        assert from_constraints(text).interior().h_star_vector(algorithm="characters") == [1]
    segment = from_constraints("0 <= x <= 2; x < 5")
    assert segment.h_star_vector(algorithm="characters") == [1, 1] and (0 * segment).count() == 1
