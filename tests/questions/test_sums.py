from math import comb
from random import Random

import pytest
from oracles import denumerant, enumerated_points, knapsack, random_polynomial, random_system
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ
from sage.rings.real_double import RDF

from sage_deltacount import DeltaModularCounter
from sage_deltacount.cones.residues import job


@pytest.mark.parametrize("bits", [30, 0], ids=["generic", "forms that vanish on edges"])
def test_sums_match_enumeration(bits, monkeypatch):
    monkeypatch.setattr(job, "DIRECTION_BITS", bits)
    random = Random(1)
    for _ in range(200):
        ieqs, eqns = random_system(random, bounded=True, largest_box=5000)
        f = random_polynomial(random, len(ieqs[0]) - 1)
        expected = sum(f(*point) for point in enumerated_points(ieqs, eqns))
        assert DeltaModularCounter.from_system(ieqs, eqns).sum(f) == expected, (ieqs, eqns, f)


def test_sums_over_split_cones_match_enumeration():
    random = Random(2)
    for _ in range(10):
        units = [[5, *[sign * (i == j) for j in range(3)]] for i in range(3) for sign in (1, -1)]
        ieqs = units + [[random.randint(0, 9000), *random.choices(range(-999, 999), k=3)] for _ in range(3)]
        f = random_polynomial(random, 3)
        assert DeltaModularCounter.from_system(ieqs).sum(f) == sum(f(*p) for p in enumerated_points(ieqs)), (
            ieqs,
            f,
        )


def test_sums_in_dimension_20_match_the_generating_function():
    weights, total = Random(3).sample(range(2, 200), 20), 10**12
    x = PolynomialRing(QQ, 20, "x").gens()
    marked = [weights[0], weights[0], weights[5]]
    expected = denumerant(weights + marked, total - sum(marked))
    assert knapsack(weights, total).sum(x[0] * (x[0] - 1) / 2 * x[5]) == expected


def test_one_variable_constants_and_boxes():
    segment, y = DeltaModularCounter.from_system([[0, 1], [10**20, -1]]), QQ["y"].gen()
    assert segment.sum(y**3) == comb(10**20 + 1, 2) ** 2
    assert segment.sum(QQ(2) / 3) == QQ(2) / 3 * (10**20 + 1)
    assert segment.sum(0) == segment.sum(0 * y) == 0
    ring = PolynomialRing(QQ, 50, "x")
    assert knapsack([0] * 50, 0, upper=[4] * 50).sum(ring.prod(ring.gens())) == 10**50


def test_errors():
    x, y = QQ["x, y"].gens()
    with pytest.raises(ValueError, match="2 variables, but the points have 3"):
        knapsack([1, 1, 1], 3).sum(x)
    with pytest.raises(ValueError, match="infinitely many"):
        knapsack([1, -1], 3).sum(x * y)
    for f in (0.5, b"x", x / y, RDF["x, y"].gen()):
        with pytest.raises(TypeError, match="f must"):
            knapsack([1, 1], 3).sum(f)
    assert knapsack([2, -2], 3).sum(x) == 0


def test_high_powers():
    x, y = QQ["x, y"].gens()
    segment = DeltaModularCounter.from_system([[7, 1], [5000, -1]])
    assert segment.sum(QQ["z"].gen() ** 300) == sum(k**300 for k in range(-7, 5001))
    triangle = DeltaModularCounter.from_system([[7, 1, 0], [0, 0, 1], [50, -1, -1]])
    assert triangle.sum(x**80 + y) == sum(k**80 * (51 - k) + comb(51 - k, 2) for k in range(-7, 51))
