import pickle
from math import comb, lcm, prod
from random import Random

import pytest
from oracles import (
    denumerant,
    dilated,
    enumerated_count,
    knapsack,
    needs_latte,
    polyhedron,
    random_system,
)
from sage.geometry.polyhedron.constructor import Polyhedron
from sage.geometry.polyhedron.library import polytopes
from sage.misc.latex import latex
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from sage_deltacount import DeltaModularCounter, LimitError

t = QQ["t"].gen()


def small_polytopes(seed, number):
    random = Random(seed)
    for _ in range(number):
        ieqs, eqns = random_system(random, bounded=True, largest_dimension=3, largest_box=400)
        yield (
            ieqs,
            eqns,
            polyhedron(ieqs, eqns),
            DeltaModularCounter.from_system(ieqs, eqns).ehrhart_quasipolynomial(),
        )


def test_values_match_enumeration_and_reciprocity():
    for ieqs, eqns, P, q in small_polytopes(1, 200):
        assert q.degree() == P.dim()
        assert q(0) == (not P.is_empty())
        assert q == DeltaModularCounter(P).ehrhart_quasipolynomial()
        for k in range(1, 7):
            assert q(k) == q.constituent(k)(k) == enumerated_count(dilated(ieqs, k), dilated(eqns, k)), (
                ieqs,
                eqns,
            )
            if P.dim() > 0:
                strict = [[k * int(row.b()) - 1, *map(int, row.A())] for row in P.inequalities()]
                hull = dilated([list(map(int, row)) for row in P.equations()], k)
                assert (-1) ** P.dim() * q(-k) == enumerated_count(strict, hull), (ieqs, eqns, k)


def test_large_dilations_match_the_paper_s_route():
    for ieqs, eqns, _, q in small_polytopes(2, 40):
        for k in (10**20 + 1, 10**6 * int(q.period())):
            assert q(k) == DeltaModularCounter.from_system(dilated(ieqs, k), dilated(eqns, k)).count(
                "laurent"
            )


def test_constituents_match_normaliz_and_the_period_is_least():
    pytest.importorskip("PyNormaliz")
    for _, _, P, q in small_polytopes(3, 80):
        if P.dim() < 1 or q.period() > 500:
            continue
        theirs = Polyhedron(P.vertices_list(), backend="normaliz", base_ring=QQ).ehrhart_quasipolynomial()
        theirs, ours = theirs if isinstance(theirs, tuple) else (theirs,), q.constituents()
        assert theirs == ours * (len(theirs) // len(ours))
        assert ours[0].parent() is theirs[0].parent()
        assert all(ours[shift:] + ours[:shift] != ours for shift in range(1, len(ours)))


@needs_latte
def test_polynomials_match_latte():
    random = Random(4)
    for dimension, size in [(2, 10**6), (3, 300), (3, 5), (4, 4), (5, 1)]:
        vertices = [[random.randint(-size, size) for _ in range(dimension)] for _ in range(dimension + 2)]
        P = Polyhedron(vertices, base_ring=ZZ)
        assert DeltaModularCounter(P).ehrhart_polynomial() == P.ehrhart_polynomial(engine="latte")


def test_children_of_split_cones_round_for_each_dilation():
    random = Random(5)
    for _ in range(5):
        P = Polyhedron(
            [[QQ(random.randint(-60, 60)) / random.choice([6, 7, 10]) for _ in range(3)] for _ in range(4)]
        )
        ieqs = [[int(entry) for entry in row] for row in P.inequalities()]
        counter = DeltaModularCounter(P)
        assert max(cone.index for cone in counter.cones()) > 10**6
        q = counter.ehrhart_quasipolynomial()
        assert [q(k) for k in range(1, 5)] == [enumerated_count(dilated(ieqs, k)) for k in range(1, 5)]
        assert q(10**9 + 9) == ((10**9 + 9) * P).delta_count("characters")


def test_the_denumerant_of_twenty_weights():
    weights = Random(6).sample(range(2, 101), 20)
    q = knapsack(weights, 1).ehrhart_quasipolynomial()
    assert (q.degree(), q.period()) == (19, lcm(*weights))
    for total in (0, 1, 777, 10**100):
        assert q(total) == denumerant(weights, total)
    assert len(repr(q)) < 2200 and "export()" in repr(q) and rf"\bmod {max(weights)}" in latex(q)
    assert pickle.loads(pickle.dumps(q)) == q and hash(q) == hash(
        knapsack(weights[::-1], 1).ehrhart_quasipolynomial()
    )
    with pytest.raises(LimitError, match="constituents"):
        q.constituents()


def test_equations_that_only_some_dilations_can_meet():
    q = knapsack([10**30, 10**30], 1).ehrhart_quasipolynomial()
    assert (q.period(), q(1), q(5 * 10**30), q.constituent(0)) == (10**30, 0, 6, t / 10**30 + 1)
    assert r"t \bmod 1000" in latex(q)


def test_products():
    sides = [QQ(k) / (1 + k % 3) for k in range(1, 41)]
    q = DeltaModularCounter.from_equations([[0] * 40], [0], upper=sides).ehrhart_quasipolynomial()
    assert [q(k) for k in range(10**3, 10**3 + 6)] == [
        prod((k * side).floor() + 1 for side in sides) for k in range(10**3, 10**3 + 6)
    ]


def test_polynomials_and_what_is_not_one():
    assert [knapsack([1] * 25, 1).ehrhart_polynomial()(k) for k in range(30)] == [
        comb(k + 24, 24) for k in range(30)
    ]
    assert DeltaModularCounter(Polyhedron(ambient_dim=2)).ehrhart_polynomial() == 0
    # McAllister and Woods: rational vertices, and a polynomial all the same.
    assert (
        DeltaModularCounter(Polyhedron([(0, 0), (5, 0), (1, QQ(4) / 5)])).ehrhart_polynomial()
        == 2 * t**2 + 3 * t + 1
    )
    for counter in (
        DeltaModularCounter(polytopes.cube() / QQ(2)),
        knapsack([2, 2], 1),
        knapsack([10**9 + 7, 1], 10**9),
    ):
        with pytest.raises(ValueError, match="not a polynomial"):
            counter.ehrhart_polynomial()


def test_errors():
    with pytest.raises(ValueError, match="unbounded"):
        knapsack([1, -1], 1).ehrhart_quasipolynomial()
    with pytest.raises(LimitError, match="DELTACOUNT_MAX_PERIOD"):
        knapsack([10**9 + 7, 1], 1).ehrhart_series()
    with pytest.raises(ValueError, match="t must be an integer"):
        knapsack([2, 3], 1).ehrhart_quasipolynomial()(QQ(1) / 2)


def test_plot_shows_the_values():
    plot = knapsack([2, 3], 1).ehrhart_quasipolynomial().plot(0, 7)
    assert plot[0].ydata == [denumerant([2, 3], total) for total in range(8)]


def test_a_period_with_many_divisors():
    q = knapsack([30030, 30030, 30030, 1], 1).ehrhart_quasipolynomial()
    assert [q(k) for k in (300305, 30029, 10**20)] == [286, 1, comb(10**20 // 30030 + 3, 3)]
