"""What the constructors take, and what they say to the rest."""

import copy
import itertools
import pickle
from fractions import Fraction

import numpy
import pytest
from oracles import run_python
from sage.geometry.polyhedron.constructor import Polyhedron
from sage.matrix.constructor import matrix
from sage.modules.free_module_element import vector
from sage.numerical.mip import MixedIntegerLinearProgram
from sage.rings.finite_rings.integer_mod_ring import Zmod
from sage.rings.infinity import Infinity
from sage.rings.integer_ring import ZZ
from sage.rings.number_field.number_field import QuadraticField
from sage.rings.rational_field import QQ
from sage.rings.real_double import RDF
from sage.rings.real_mpfi import RIF
from sage.rings.real_mpfr import RR

import sage_deltacount
from sage_deltacount import DeltaModularCounter as Counter
from sage_deltacount import LimitError

A, B = [[-1, 0], [0, -1], [1, 1]], [0, 0, 3]


@pytest.mark.parametrize(
    ("rows", "rhs"),
    [
        (A, B),
        (tuple(map(tuple, A)), tuple(B)),
        (matrix(ZZ, A), vector(ZZ, B)),
        (matrix(QQ, A, sparse=True) / 3, matrix(QQ, 3, 1, B) / 3),
        ([vector(row) for row in A], [ZZ(b) for b in B]),
        (numpy.array(A, dtype=numpy.int8), numpy.array(B, dtype=numpy.uint64)),
        ([[numpy.int32(a) for a in row] for row in A], B),
        ([[Fraction(a, 2) for a in row] for row in A], [0, 0, Fraction(7, 4)]),
    ],
)
def test_containers_and_numbers_work_and_stay_unchanged(rows, rhs):
    before = copy.deepcopy((rows, rhs))
    assert Counter.from_inequalities(rows, rhs).count("characters") == 10
    assert repr((rows, rhs)) == repr(before)


def test_numpy_integers_do_not_overflow():
    counter = Counter.from_inequalities(numpy.array([[1], [-1]]), numpy.array([2**63 - 1, 2**63 - 1]))
    assert counter.count("characters") == 2**64 - 1
    assert Counter.from_system(numpy.array([[0, -(2**63)], [2**63 - 1, 1]])).count("characters") == 2**63


def test_a_matrix_without_rows_keeps_its_dimension():
    assert Counter.from_inequalities(matrix(ZZ, 0, 2), []).count("characters") == Infinity
    assert Counter.from_equations(numpy.zeros((0, 2), int), [], upper=[2, 3]).count("characters") == 12


def test_a_counter_is_independent_of_its_input_and_can_be_pickled():
    rows = copy.deepcopy(A)
    counter = Counter.from_inequalities(rows, B)
    rows[2][0] = 100
    assert pickle.loads(pickle.dumps(counter)).count("characters") == 10


@pytest.mark.parametrize(
    ("entry", "error", "cause"),
    [
        (0.5, TypeError, "float 0.5"),
        (2.0**53, TypeError, "float"),
        (RR(0.5), TypeError, "float"),
        (RDF(0.5), TypeError, "float"),
        (numpy.float64(1.5), TypeError, "float"),
        (float("nan"), ValueError, "NaN"),
        (RR("NaN"), ValueError, "NaN"),
        (float("inf"), TypeError, "float inf"),
        ("1", TypeError, "string '1'"),
        (None, TypeError, "NoneType"),
        (1j, TypeError, "complex"),
        ([1], TypeError, "list"),
        (Zmod(5)(1), TypeError, "modulo 5"),
        (QuadraticField(2).gen(), TypeError, "Number Field"),
    ],
)
def test_bad_entries_are_named(entry, error, cause):
    with pytest.raises(error, match=f"entry 0 of row 1 of A .*{cause}"):
        Counter.from_inequalities([[1, 2], [entry, 2]], [1, 2])
    with pytest.raises(error, match=f"entry 1 of b .*{cause}"):
        Counter.from_equations([[1], [2]], [1, entry])
    with pytest.raises(error, match=f"row 0 of eqns .*{cause}"):
        Counter.from_system(eqns=[[1, entry]])


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: Counter.from_inequalities([[1, 2], [1]], [1, 2]), ValueError, "row 1 of A has length 1"),
        (lambda: Counter.from_inequalities(A, [1]), ValueError, "b has length 1, but A has 3 rows"),
        (lambda: Counter.from_inequalities([1, 2], [1, 2]), TypeError, "row 0 of A must be a list"),
        (lambda: Counter.from_inequalities("12", [1, 2]), TypeError, "A must be a list"),
        (lambda: Counter.from_inequalities([{1, 2}], [1]), TypeError, "row 0 of A must be a list"),
        (lambda: Counter.from_inequalities([[1]], 1), TypeError, "b must be a list"),
        (lambda: Counter.from_inequalities([itertools.count()], [1]), LimitError, "dimension"),
        (lambda: Counter.from_equations([[1, 2]], [1], upper=[1]), ValueError, "upper has length 1"),
        (lambda: Counter.from_equations([[1]], [1], upper=[0.5]), TypeError, "entry 0 of upper"),
        (lambda: Counter.from_system([[1, 2]], [[1, 2, 3]]), ValueError, "row 0 of eqns has length 3"),
        (lambda: Counter.from_system([[]]), ValueError, "row 0 of ieqs is empty"),
        (lambda: Counter(A), TypeError, "from_inequalities"),
        (lambda: Counter(Polyhedron([[0.5], [2.0]])), TypeError, "floats.*rational data"),
        (lambda: Counter(Polyhedron([[QuadraticField(2).gen()], [0]])), TypeError, "number field"),
        (lambda: Counter.from_system().count("fast"), ValueError, "unknown algorithm 'fast'.*characters"),
        (lambda: Counter.from_system().count(threads=-1), ValueError, "threads"),
        (lambda: Counter.from_system().count(threads=0), ValueError, "threads"),
        (lambda: Counter.from_system().count(threads=1.5), TypeError, "threads"),
        (lambda: Counter.from_system().count(progress="yes"), TypeError, "progress"),
        (lambda: Counter.from_system().count(executor=4), TypeError, "executor"),
    ],
)
def test_bad_arguments_are_named(call, error, message):
    with pytest.raises(error, match=message):
        call()


def test_the_public_surface():
    assert sage_deltacount.__all__ == [
        "CountingFunction",
        "CrossCheckError",
        "DeltaModularCounter",
        "IntegerSet",
        "LimitError",
        "avoiding_vector",
    ]


def test_without_sage_the_import_says_how_to_get_one():
    output = run_python("""
        import sys
        sys.modules["sage"] = None
        try:
            import sage_deltacount
        except ImportError as error:
            print(error)
    """)
    assert "sage -pip install" in output and "passagemath" in output


def test_the_advice_for_a_linear_program_is_exact():
    program = MixedIntegerLinearProgram(solver="GLPK")
    x = program.new_variable(integer=True, nonnegative=True)
    program.add_constraint(x[0] + 2 * x[1] + 3 * x[2] <= 100)
    with pytest.raises(TypeError, match="pass a linear program itself") as caught:
        Counter(program.polyhedron())
    assert "change_ring" not in str(caught.value)
    assert Counter(program).count("characters") == 30787


@pytest.mark.parametrize("entry", [0.1, RR(0.1), RDF(0.1), numpy.float32(0.1), "0.1", RIF(0.1), 0.1 + 0j])
def test_the_advice_for_an_inexact_number_is_exact(entry):
    with pytest.raises(TypeError) as caught:
        Counter.from_inequalities([[-1], [entry]], [0, 10**30])
    first, second = str(caught.value).split(" as in ")[1].split(" or ")
    for advice in (first, second):
        tenth = eval(advice, {"QQ": QQ, "Fraction": Fraction})
        assert Counter.from_inequalities([[-1], [tenth]], [0, 10**30]).count("characters") == 10**31 + 1


@pytest.mark.parametrize("whole", [float, RR, RDF, numpy.float64, numpy.float32])
def test_whole_floats_are_integers(whole):
    assert Counter.from_equations([[whole(1), whole(2)]], [whole(9)]).count("characters") == 5


def test_numpys_matrices_of_floats():
    A = numpy.vstack([-numpy.eye(3), numpy.ones(3)])
    assert Counter.from_inequalities(A, [0, 0, 0, 4.0]).count("table") == 35
