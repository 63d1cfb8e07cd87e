"""Integrals against Dirichlet's formula on a triangulation, and against LattE."""

from itertools import product
from math import factorial, prod
from random import Random

import pytest
from oracles import needs_latte, polyhedron, random_system
from sage.interfaces.latte import integrate
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ

from sage_deltacount import DeltaModularCounter
from sage_deltacount.formats.weights import read_polynomial
from sage_deltacount.questions.measures.integrals import integral
from sage_deltacount.running.runner import Runner


def random_polynomial(random, dimension):
    x = PolynomialRing(QQ, dimension, "x").gens()
    return sum(
        QQ(random.randint(-9, 9)) / 2 * prod(random.choices(x, k=k), start=x[0] ** 0) for k in (0, 1, 2, 4)
    )


def by(algorithm, counter, f, measure):
    with Runner() as runner:
        return QQ(
            integral(
                counter._description,
                read_polynomial(f, counter.variables(), by_order=True),
                measure,
                runner,
                algorithm,
            )
        )


@needs_latte
@pytest.mark.parametrize("algorithm", ["characters", "triangulation"])
def test_random_integrals_match_latte(algorithm):
    random, compared = Random(1), 0
    while compared < 40:
        ieqs, _ = random_system(random)
        P, f = polyhedron(ieqs), random_polynomial(random, len(ieqs[0]) - 1)
        if P.is_full_dimensional() and not P.is_compact():
            continue
        if not P.is_full_dimensional():
            assert DeltaModularCounter.from_system(ieqs).integrate(f) == 0
            continue
        expected = integrate(P.cdd_Hrepresentation(), f, cdd=True)
        for counter in (
            DeltaModularCounter.from_system(ieqs),
            DeltaModularCounter.from_vertices(P.vertices_list()),
        ):
            assert by(algorithm, counter, f, "ambient") == expected, (ieqs, f)
        compared += 1


@pytest.mark.parametrize("algorithm", ["characters", "triangulation"])
def test_dirichlets_integrals_in_the_induced_measures(algorithm):
    x = PolynomialRing(QQ, 4, "x").gens()
    for size, m in product([QQ(3), QQ(5) / 2], [(0, 0, 0), (1, 0, 2), (3, 1, 1)]):
        # The last coordinate is fixed, and makes a block of its own.
        rows = DeltaModularCounter.from_equations([[1, 1, 1, 0], [0, 0, 0, 3]], [size, 2])
        hull = DeltaModularCounter.from_vertices(
            [[*[size * (i == j) for j in range(3)], QQ(2) / 3] for i in range(3)]
        )
        f = prod(map(pow, x, m)) * x[3]
        expected = size ** (sum(m) + 2) * prod(map(factorial, m)) / factorial(sum(m) + 2) * 2 / 3
        for counter in (rows, hull, rows.interior()):
            assert by(algorithm, counter, f, "induced_rational") == expected
            assert by(algorithm, counter, f, "induced_lattice") == 2 * expected and counter.integrate(f) == 0


def test_points_congruences_and_unbounded_polyhedra():
    (x,), make = PolynomialRing(QQ, "x").gens(), DeltaModularCounter.from_constraints
    assert make("2x = 3").integrate(x**2, "induced_rational") == QQ(9) / 4
    assert make("0 < x < 0").integrate(x, "induced_rational") == make("0 <= x <= 1").integrate(0 * x) == 0
    thirds = make("0 <= x <= 6; x = 1 mod 3")
    assert (thirds.integrate(x), thirds.integrate(x, "induced_rational")) == (18, 6)
    with pytest.raises(ValueError, match="unbounded"):
        make("x >= 0").integrate(1)
