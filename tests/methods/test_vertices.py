"""Polytopes given by points, the triangulation, and what is measured with it."""

import pickle
from fractions import Fraction
from itertools import product
from math import comb, factorial
from random import Random

import pytest
from oracles import (
    PicklingExecutor,
    box_of,
    dilated,
    enumerated_count,
    floor_sum,
    points_in_box,
    polyhedron,
    random_polynomial,
    random_system,
)
from sage.geometry.polyhedron.constructor import Polyhedron
from sage.geometry.polyhedron.library import polytopes
from sage.rings.infinity import Infinity
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ

from sage_deltacount import DeltaModularCounter, LimitError
from sage_deltacount.formats.weights import read_polynomial
from sage_deltacount.questions.measures.sums import polynomial_sum
from sage_deltacount.questions.measures.volume import MEASURES, volume
from sage_deltacount.running.runner import Runner
from sage_deltacount.system.hull import Hull
from sage_deltacount.system.rows import primitive

from_vertices = DeltaModularCounter.from_vertices
t = ZZ["t"].gen()


def random_points(random, size=3, denominators=(1, 1, 2, 3), largest_dimension=4):
    """Return points that are often repeated, coplanar or inner ones, and may span less than the space."""
    dimension = random.randint(1, largest_dimension)
    allowed = random.choice([[1], denominators])
    points = [
        [QQ(random.randint(-size, size)) / random.choice(allowed) for _ in range(dimension)]
        for _ in range(random.randint(1, 2 * dimension + 3))
    ]
    if random.random() < 0.3 and dimension < 4:
        form, shift = [random.randint(-1, 2) for _ in range(dimension)], QQ(1) / random.choice(allowed)
        points = [[shift + sum(a * x for a, x in zip(form, p)) / allowed[-1], *p] for p in points]
    return [*points, points[0], [(a + b) / 2 for a, b in zip(points[0], points[-1])]]


def points_of(P, k=1, interior=False):
    def integral(rows):
        return dilated([list(map(int, row.vector() * row.vector().denominator())) for row in rows], k)

    ieqs = [[row[0] - interior, *row[1:]] for row in integral(P.inequalities())]
    return points_in_box(ieqs, integral(P.equations()), box_of(k * P))


def cross_polytope_points(dimension, k):
    return sum(2**j * comb(dimension, j) * comb(k, j) for j in range(dimension + 1))


@pytest.mark.parametrize("algorithm", ["triangulation", "characters", "auto"])
def test_counts_and_dilations_match_enumeration(algorithm):
    random = Random(1)
    for _ in range(120):
        points = random_points(random)
        P = Polyhedron(points)
        rows = DeltaModularCounter.from_system(P.inequalities_list(), P.equations_list())
        for interior in (False, True):
            expected = [len(points_of(P, k, interior)) for k in (1, 2, 3)]
            for counter in (from_vertices(points), DeltaModularCounter(P), rows):
                counter = counter.interior() if interior else counter
                q = counter.ehrhart_quasipolynomial(algorithm=algorithm)
                assert [counter.count(algorithm), q(2), q(3)] == expected, (points, interior, counter)


@pytest.mark.parametrize("algorithm", ["laurent", "table", "enumerate"])
def test_the_other_methods_take_vertices(algorithm):
    random = Random(2)
    for _ in range(60):
        points = random_points(random, denominators=(1, 2), largest_dimension=2)
        P, counter = Polyhedron(points), from_vertices(points)
        assert counter.count(algorithm) == len(points_of(P)), points
        assert counter.interior().count(algorithm) == len(points_of(P, interior=True)), points
        assert list(map(tuple, counter.interior().points())) == points_of(P, interior=True)


def test_a_search_through_projections_in_short_slices(short_slices):
    random = Random(11)
    for _ in range(100):
        points = random_points(random, size=4)
        P, counter = Polyhedron(points), from_vertices(points)
        assert counter.count("enumerate", threads=2) == len(points_of(P)), points
        assert counter.interior().count("enumerate") == len(points_of(P, interior=True)), points


def test_both_hulls_find_sage_s_facets():
    random = Random(3)
    for _ in range(100):
        dimension, size = random.randint(1, 6), random.choice([1, 1, 5, 10**12])
        points = {(1, *[random.randint(0, size) for _ in range(dimension)]) for _ in range(3 * dimension)}
        P = Polyhedron([point[1:] for point in points])
        if P.dim() == dimension:
            placed = Hull(tuple(points))
            assert placed.triangulate(60)
            expected = {primitive(tuple(map(int, row))) for row in P.inequalities()}
            assert set(placed.placing.state.facets()) == set(Hull(tuple(points), False).facets()) == expected


@pytest.mark.parametrize("executor", [None, PicklingExecutor()])
def test_split_cones_match_the_dual_method_in_short_slices(executor, short_slices):
    random = Random(4)
    for size in [30, 300, 10**4, 10**9, 10**30] * 3:
        points = random_points(random, size, largest_dimension=3 if size < 10**5 else 2)
        for counter in (from_vertices(points), from_vertices(points).interior()):
            options = {"threads": 2, "executor": executor}
            assert counter.count("triangulation", **options) == counter.count("characters"), points
            q = counter.ehrhart_quasipolynomial(algorithm="triangulation", **options)
            assert q == counter.ehrhart_quasipolynomial(algorithm="characters"), points


def test_a_long_tally_is_shared(short_slices):
    units = [[int(i == j) for j in range(9)] for i in range(8)]
    volume = 200_003
    apex = [*Random(5).choices(range(volume), k=8), volume]
    heights = [0] * 10
    for k in range(volume):
        heights[-(-(k + sum(-k * a % volume for a in apex[:8])) // volume)] += 1
    counter = from_vertices([[0] * 9, *units, apex])
    h_star = counter.h_star_vector(algorithm="triangulation", executor=PicklingExecutor())
    assert h_star + [0] * (10 - len(h_star)) == heights


def test_huge_entries():
    a, b, c = 10**40 + 7, 3 * 10**39 + 1, 10**90
    triangle = from_vertices([(0, 0), (Fraction(c, a), 0), (0, Fraction(c, b))])
    assert triangle.count("triangulation") == floor_sum(c // a + 1, b, a, c % a + b)


def test_sums_match_enumeration():
    random = Random(6)
    for _ in range(80):
        points = random_points(random, random.choice([3, 12]), largest_dimension=3)
        f, counter = random_polynomial(random, len(points[0])), from_vertices(points)
        expected = sum(f(*point) for point in points_of(Polyhedron(points)))
        terms = read_polynomial(f, counter.variables(), by_order=True)
        for algorithm in ("triangulation", "characters"):
            assert QQ(polynomial_sum(counter._description.part(), terms, Runner(1), algorithm)) == expected, (
                points,
                f,
            )
        assert counter.sum(f) == DeltaModularCounter(Polyhedron(points)).sum(f) == expected


def test_the_new_calls_match_normaliz():
    pytest.importorskip("PyNormaliz")
    random = Random(7)
    for _ in range(40):
        points = random_points(random, size=2, denominators=(1, 2))
        P = Polyhedron(points, backend="normaliz", base_ring=QQ)
        if P.dim() < 1 or any(row.b() for row in P.equations()):  # there Normaliz changes the grading
            continue
        counter, series = from_vertices(points), P.ehrhart_series()
        for algorithm in ("triangulation", "characters"):
            assert counter.ehrhart_series(algorithm=algorithm) == series, points
            inner = counter.interior().ehrhart_series(algorithm=algorithm)
            assert inner == (-1) ** (P.dim() + 1) * series(1 / t), points
            if P.is_lattice_polytope():
                assert counter.h_star_vector(algorithm=algorithm) == P.h_star_vector(), points
            else:
                with pytest.raises(ValueError, match="not an integer point"):
                    counter.h_star_vector(algorithm=algorithm)
            size = volume(counter._description, "induced_lattice", Runner(1), algorithm)
            assert QQ(size) == P.volume(measure="induced_lattice", engine="normaliz"), points


def test_volumes_of_rows_match_sage():
    random = Random(8)
    for _ in range(150):
        ieqs, eqns = random_system(random)
        P, counter = polyhedron(ieqs, eqns), DeltaModularCounter.from_system(ieqs, eqns)
        expected = P.volume() if P.is_compact() else Infinity if P.is_full_dimensional() else 0
        assert counter.volume() == counter.interior().volume() == expected, (ieqs, eqns)
        if P.is_compact():
            for algorithm in ("triangulation", "characters"):
                assert QQ(volume(counter._description, "ambient", Runner(1), algorithm)) == expected


def test_known_series():
    cube = from_vertices(product((-1, 1), repeat=3))
    reeve = from_vertices([(0, 0, 0), (1, 0, 0), (0, 1, 0), (1, 1, 7)])
    lines = [[int(k in (cell // 3, 3 + cell % 3)) for cell in range(9)] for k in range(6)]
    squares = DeltaModularCounter.from_equations(lines, [1] * 6)
    for algorithm in ("triangulation", "characters"):
        assert cube.h_star_vector(algorithm=algorithm) == [1, 23, 23, 1]
        assert reeve.h_star_vector(algorithm=algorithm) == [1, 0, 6]
        assert squares.ehrhart_series(algorithm=algorithm) == (1 + t + t**2) / (1 - t) ** 5
    assert squares.ehrhart_series("z").parent() is ZZ["z"].fraction_field()
    assert cube.ehrhart_polynomial("n") == (2 * PolynomialRing(QQ, "n").gen() + 1) ** 3
    assert str(pickle.loads(pickle.dumps(cube.ehrhart_quasipolynomial("k"))).constituent(0)).startswith(
        "8*k^3"
    )


def test_cross_polytopes_and_cubes_in_every_form():
    rows = DeltaModularCounter.from_system([[7, *signs] for signs in product((1, -1), repeat=10)])
    assert rows.estimate().algorithm == "triangulation"
    for counter in (rows, DeltaModularCounter(7 * polytopes.cross_polytope(10))):
        assert counter.count("triangulation") == counter.count() == cross_polytope_points(10, 7)
        assert counter.ehrhart_polynomial()(3) == cross_polytope_points(10, 21)
        assert counter.volume() == QQ(14**10) / factorial(10)
    cube = from_vertices(product((0, 5), repeat=11))
    assert (cube.count(), cube.volume(), cube.ehrhart_polynomial()) == (6**11, 5**11, (5 * t + 1) ** 11)


def test_the_smallest_and_the_largest_polyhedra():
    empty, point, nothing = from_vertices([]), from_vertices([(Fraction(1, 2), 1)]), from_vertices([()])
    assert [C.count("triangulation") for C in (empty, point, nothing, nothing.interior())] == [0, 0, 1, 1]
    assert [C.ehrhart_series() for C in (empty, point, nothing)] == [0, 1 / (1 - t**2), 1 / (1 - t)]
    assert (empty.h_star_vector(), nothing.h_star_vector()) == ([], [1])
    assert [[C.volume(m) for m in MEASURES] for C in (empty, point, nothing)] == [[0] * 3, [0, 1, 1], [1] * 3]
    ray = from_vertices([(Fraction(1, 2), 0)], rays=[(0, 1)])
    strip = from_vertices([(0, 0), (1, 0)], lines=[(0, 1)])
    assert [C.count("triangulation") for C in (ray, strip, strip.interior())] == [0, Infinity, 0]
    assert (ray.volume(), ray.volume("induced_lattice"), strip.volume()) == (0, Infinity, Infinity)
    for call in (ray.ehrhart_series, strip.h_star_vector):
        with pytest.raises(ValueError, match="unbounded"):
            call()


def test_rays_and_lines_match_sage():
    random = Random(9)
    for _ in range(150):
        ieqs, eqns = random_system(random)
        P = polyhedron(ieqs, eqns)
        if not P.is_empty():
            counter = from_vertices(P.vertices_list(), P.rays_list(), P.lines_list())
            assert pickle.loads(pickle.dumps(counter)).count("triangulation") == enumerated_count(ieqs, eqns)


def test_a_hull_past_the_memory_limit(monkeypatch):
    monkeypatch.setenv("DELTACOUNT_MAX_MEMORY_MB", "2")
    corners = [p for p in product((0, 2), repeat=8) if sum(p) < 16]
    with pytest.raises(LimitError, match=r"convex hull.*DELTACOUNT_MAX_MEMORY_MB"):
        from_vertices(corners).count("triangulation")
    assert from_vertices(corners).count() == 3**8 - 1 - 8


def test_an_estimate_does_not_wait_for_a_huge_hull():
    random = Random(10)
    estimate = from_vertices([random.choices(range(9), k=20) for _ in range(100)]).estimate()
    assert "at least" in repr(estimate) and "lower bound" in estimate.reason


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: from_vertices([(0, 0)], rays=[(1,)]), "rays has length 1, but the rows of vertices"),
        (lambda: from_vertices([(0,), (1,)]).volume("induced"), "not rational"),
        (lambda: from_vertices([(0,), (1,)]).ehrhart_series("2 t"), "variable must be a name"),
        (lambda: from_vertices([(0,), (1,)]).ehrhart_series(algorithm="laurent"), "only single counts"),
    ],
)
def test_bad_arguments_are_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()
