"""Polytopes with very many rows in dimension 2 and 3."""

from itertools import product
from random import Random

import pytest
from oracles import dilated, enumerated_count, enumerated_points, points_in_box, polyhedron
from sage.rings.rational_field import QQ

from sage_deltacount import DeltaModularCounter
from sage_deltacount.methods.characters import method
from sage_deltacount.methods.characters.upper_bounds import standard_form
from sage_deltacount.questions.ehrhart.dilations import ehrhart_quasipolynomial
from sage_deltacount.questions.measures.integrals import integral
from sage_deltacount.questions.measures.sums import polynomial_sum
from sage_deltacount.running.runner import Runner
from sage_deltacount.system.part import parts_of
from sage_deltacount.system.polytope import reduce_to_polytope
from sage_deltacount.system.rows import System


def round_rows(random, dimension):
    """Return tangents of a ball, with repeats, rows that only touch, and rows that miss it."""
    normals = [n for n in product(range(-9, 10), repeat=dimension) if any(n)]
    radius = random.choice([3, 12])
    rows = [[int(radius * sum(a * a for a in n) ** 0.5), *n] for n in random.sample(normals, 150)]
    rows += [[radius, *n] for n in normals if sum(map(abs, n)) == 1]
    rows += [[a + b for a, b in zip(*random.sample(rows, 2))] for _ in range(60)] + rows[:5]
    return random.sample(rows, len(rows))


@pytest.mark.parametrize("dimension", [2, 3])
def test_counts_and_facets(dimension):
    random = Random(dimension)
    for _ in range(12):
        rows = round_rows(random, dimension)
        expected = len(points_in_box(rows, [], [range(-12, 13)] * dimension))
        for algorithm in ("characters", "enumerate"):
            assert DeltaModularCounter.from_system(rows).count(algorithm) == expected
        polytope = reduce_to_polytope(System(dimension, tuple(map(tuple, rows))), keep_shape=True)
        assert len(polytope.facets().inequalities) == polyhedron(rows).n_facets()


@pytest.mark.parametrize("dimension", [2, 3])
def test_sums_integrals_and_dilations_from_listed_cones(dimension, monkeypatch):
    monkeypatch.setattr(method, "is_quick_by_hull", lambda *_: True)
    monkeypatch.setattr(method, "Root", None)  # so that no walk can start
    random, runner = Random(dimension), Runner(1)
    for _ in range(8):
        normals = [n for n in product(range(-2, 3), repeat=dimension) if any(n)]
        rows = [[random.randint(2, 5), *n] for n in random.sample(normals, 3 * dimension)]
        rows += [[3, *n] for n in normals if sum(map(abs, n)) == 1]
        given, P = DeltaModularCounter.from_system(rows)._description, polyhedron(rows)
        points, terms = enumerated_points(rows), {(1, 1, 2): 1, (dimension,): -3}
        expected = sum(x[0] ** 2 * x[1] - 3 * x[-1] for x in points)
        assert polynomial_sum(given.part(), terms, runner, "characters") == expected
        moment = integral(given, {(1,): 1}, "ambient", runner, "characters")
        assert QQ(moment) == P.centroid()[0] * P.volume()
        function = ehrhart_quasipolynomial(given, "characters", runner)
        assert [function(t) for t in (2, 5)] == [enumerated_count(dilated(rows, t)) for t in (2, 5)]


def test_more_rows_than_variables_are_no_box_with_cuts():
    rows = [(k * k, -2 * k, 1) for k in range(-20, 21)] + [(400, 0, -1)]
    (part,) = parts_of(System(2, tuple(rows)))
    assert part.evident_bounds and standard_form(part.box) is None


def test_a_polygon_with_thousands_of_edges():
    rows = [[k * k, -2 * k, 1] for k in range(-1500, 1501)] + [[1500**2, 0, -1]]
    expected = sum(1500**2 - x * x + 1 for x in range(-1500, 1501))
    assert DeltaModularCounter.from_system(rows).count("characters") == expected
    assert DeltaModularCounter.from_system(rows[:-1]).count("characters") > expected**9
    assert DeltaModularCounter.from_system([*rows, [-2, 0, -1]]).count("characters") == 0
