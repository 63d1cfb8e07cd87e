"""The paper's notions, and its slips: each test of a slip fails for the version as printed."""

from fractions import Fraction
from itertools import combinations
from math import prod
from random import Random

import pytest
from oracles import METHODS, enumerated_count, enumerated_points, knapsack, polyhedron, random_system
from sage.geometry.polyhedron.constructor import Polyhedron
from sage.geometry.polyhedron.library import polytopes
from sage.matrix.constructor import matrix
from sage.modules.free_module_element import vector
from sage.rings.infinity import Infinity
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from sage_deltacount import DeltaModularCounter, LimitError, avoiding_vector
from sage_deltacount.methods.laurent.series import constant_term

ROUTES = ("laurent", "characters")


@pytest.mark.parametrize("algorithm", ROUTES)
def test_slip_the_perturbation_adds_no_point(algorithm):
    # With t_1 = 1, the segment would get 3 points, and the pyramid, whose top is not simple, over 10.
    assert DeltaModularCounter.from_inequalities([[1], [-1]], [1, 0]).count(algorithm) == 2
    pyramid = [[1, 1, 0, -1], [1, -1, 0, -1], [1, 0, 1, -1], [1, 0, -1, -1], [0, 0, 0, 1]]
    assert DeltaModularCounter.from_system(pyramid).count(algorithm) == 10


@pytest.mark.parametrize("algorithm", ROUTES)
def test_slip_epsilon_needs_the_power_of_gamma(algorithm):
    # The rows are nearly parallel: an epsilon of the order 1 / gamma would move the apex far away.
    ieqs = [[0, 30, -29], [0, -31, 30], [0, -1, 1], [70, -1, 0]]
    assert DeltaModularCounter.from_system(ieqs).count(algorithm) == enumerated_count(ieqs)


def test_slip_betas_keep_their_sign():
    series = DeltaModularCounter.from_inequalities([[1], [-1]], [5, 3]).exponential_series([1])
    assert sorted(s.betas for s in series) == [(-1,), (1,)]
    assert sum(map(constant_term, series)) == 9
    assert sum(constant_term(s._replace(betas=(1,))) for s in series) != 9


@pytest.mark.parametrize("algorithm", ROUTES)
def test_slip_the_sum_of_the_tight_rows_bounds_nothing(algorithm):
    quadrant = [[0, 1, 0], [0, 0, 1]]
    assert not polyhedron([*quadrant, [5, 1, 1]]).is_compact()  # with the paper's extra row
    assert DeltaModularCounter.from_system(quadrant).count(algorithm) == Infinity
    assert DeltaModularCounter.from_system([[0, 1, 0], [-1, 3, -3], [2, -3, 3]]).count(algorithm) == 0


@pytest.mark.parametrize("algorithm", ROUTES)
def test_slip_input_need_not_have_full_dimension_or_gcd_1(algorithm):
    assert knapsack([4, 6], 24).count(algorithm) == 3
    assert knapsack([4, 6], 25).count(algorithm) == 0
    diagonal = [[0, 1, -1, 0], [0, 0, 1, -1], [0, -1, 0, 1], [0, 1, 0, 0], [4, 0, 0, -1]]
    assert DeltaModularCounter.from_system(diagonal).count(algorithm) == 5


@pytest.mark.parametrize("algorithm", METHODS)
def test_rational_right_hand_sides(algorithm):
    assert knapsack([1, 1], Fraction(7, 2)).count(algorithm) == 0
    assert knapsack([1, 1], 4, upper=[Fraction(7, 2), None]).count(algorithm) == 4
    triangle = DeltaModularCounter.from_inequalities(
        [[-1, 0], [0, -1], [1, 1]], [0, Fraction(1, 2), Fraction(7, 2)]
    )
    assert triangle.count(algorithm) == 10


def test_delta_is_the_largest_minor_of_the_rank():
    random = Random(1)
    for _ in range(200):
        height, width, inner = random.randint(1, 7), random.randint(1, 5), random.randint(1, 5)
        left = matrix(ZZ, height, inner, lambda *_: random.randint(-3, 3))
        A = left * matrix(ZZ, inner, width, lambda *_: random.randint(-2, 2))
        rank = A.rank()
        choices = [
            (rows, columns)
            for rows in combinations(range(height), rank)
            for columns in combinations(range(width), rank)
        ]
        expected = max(abs(A.matrix_from_rows_and_columns(*choice).det()) for choice in choices)
        assert DeltaModularCounter.from_inequalities(A, [Fraction(1, 7)] * height).delta() == expected, A
        assert DeltaModularCounter.from_equations(A, [Fraction(1, 7)] * height).delta() == expected, A


def test_delta_in_high_dimension():
    weights = list(range(3, 103))
    assert knapsack(weights, 1000).delta() == 102
    units = [[0, *[int(i == j) for j in range(100)]] for i in range(100)]
    assert DeltaModularCounter.from_system(units, [[-1000, *weights]]).delta() == 102
    assert DeltaModularCounter(polytopes.cube() / QQ(2)).delta() == 1


def test_delta_refuses_too_many_minors():
    random = Random(2)
    A = [[random.randint(-9, 9) for _ in range(20)] for _ in range(60)]
    with pytest.raises(LimitError, match=r"minors.*DELTACOUNT_MAX_MINORS"):
        DeltaModularCounter.from_inequalities(A, [1] * 60).delta()


def test_cones_sit_at_the_vertices_and_have_their_groups():
    random = Random(3)
    for _ in range(60):
        ieqs, _ = random_system(random)
        P = polyhedron(ieqs)
        if not P.is_full_dimensional() or P.n_lines():
            continue
        for counter in (DeltaModularCounter(P), DeltaModularCounter.from_system(ieqs)):
            cones = counter.cones()
            assert {tuple(cone.apex) for cone in cones} == set(map(tuple, P.vertices_list()))
            for cone in cones:
                assert cone.rows * cone.apex == cone.rhs
                assert cone.index == abs(cone.rows.det()) == cone.group.order()
                assert list(cone.group.gens_orders()) == [e for e in cone.rows.elementary_divisors() if e > 1]


def test_exponential_series_add_up_to_the_generating_polynomial():
    random, z = Random(4), QQ["z"].fraction_field().gen()
    for _ in range(30):
        ieqs, _ = random_system(random, bounded=True, largest_dimension=2)
        c = vector([1, 17][: len(ieqs[0]) - 1])
        series = DeltaModularCounter.from_system(ieqs).exponential_series(c)
        total = sum(z**s.shift * s.numerator(z) / prod(1 - z**-beta for beta in s.betas) for s in series)
        if polyhedron(ieqs).is_compact():
            assert total == sum(z ** (c * vector(point)) for point in enumerated_points(ieqs)), ieqs


def test_exponential_series_checks_the_direction():
    counter = DeltaModularCounter(Polyhedron([(0, 0), (1, 0), (0, 1)]))
    with pytest.raises(ValueError, match="orthogonal to an edge"):
        counter.exponential_series([1, 1])
    with pytest.raises(ValueError, match="c has length 3"):
        counter.exponential_series([1, 2, 3])


def test_avoiding_vector_keeps_the_bound_of_theorem_2():
    random = Random(5)
    for _ in range(200):
        length = random.randint(1, 5)
        vectors = [
            [Fraction(random.randint(-3, 3), 2) for _ in range(length)] for _ in range(random.randint(1, 40))
        ]
        vectors = [entries for entries in vectors if any(entries)] or [[1] * length]
        z = [int(entry) for entry in avoiding_vector(vectors)]
        assert all(sum(a * x for a, x in zip(entries, z)) for entries in vectors)
        assert max(map(abs, z)) <= (len(vectors) + 1) // 2
