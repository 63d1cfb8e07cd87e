"""Every method against enumeration, formulas and LattE."""

from fractions import Fraction
from math import comb, gcd
from random import Random

import pytest
from oracles import (
    METHODS,
    change_coordinates,
    denumerant,
    enumerated_count,
    floor_sum,
    knapsack,
    needs_latte,
    polyhedron,
    random_system,
)
from sage.geometry.lattice_polytope import LatticePolytope
from sage.geometry.polyhedron.constructor import Polyhedron
from sage.geometry.polyhedron.library import polytopes
from sage.rings.infinity import Infinity
from sage.rings.integer import Integer
from sage.rings.rational_field import QQ

from sage_deltacount import DeltaModularCounter

from_system = DeltaModularCounter.from_system
ALL = (*METHODS, "auto")


def test_all_methods_match_enumeration():
    random, kinds = Random(1), []
    for _ in range(1000):
        ieqs, eqns = random_system(random)
        expected, counter, P = enumerated_count(ieqs, eqns), from_system(ieqs, eqns), polyhedron(ieqs, eqns)
        for algorithm in ALL:
            assert counter.count(algorithm) == expected, (algorithm, ieqs, eqns)
        assert counter.has_integral_point() == (expected != 0), (ieqs, eqns)
        cones = counter.cones()
        kinds += ["empty"] * P.is_empty() + ["infinite"] * (expected is Infinity)
        kinds += ["unbounded without points"] * (expected == 0 and not P.is_compact())
        kinds += ["lower-dimensional"] * (0 <= P.dim() < P.ambient_dim())
        kinds += ["degenerate"] * (len({cone.apex for cone in cones}) < len(cones))
        kinds += ["not cyclic"] * any(cone.group.ngens() > 1 for cone in cones)
    assert len(set(kinds)) == 6 and min(map(kinds.count, kinds)) >= 5


@pytest.mark.parametrize("algorithm", ["laurent", "characters"])
def test_polyhedra_match_enumeration(algorithm):
    random = Random(2)
    for _ in range(150):
        ieqs, eqns = random_system(random)
        assert polyhedron(ieqs, eqns).delta_count(algorithm=algorithm) == enumerated_count(ieqs, eqns), (
            ieqs,
            eqns,
        )


@pytest.mark.parametrize("algorithm", ALL)
@pytest.mark.parametrize(
    ("ieqs", "eqns", "expected"),
    [
        ([], [], 1),
        ([[0]], [], 1),
        ([[-1]], [], 0),
        ([], [[1]], 0),
        ([[0, 0, 0]], [], Infinity),
        ([[-1, 0, 0], [0, 1, 0]], [], 0),
        ([], [[-3, 1, 0], [4, 0, 2]], 1),
        ([], [[-3, 1, 0], [3, 0, 2]], 0),
        ([], [[1, 2, 4]], 0),
        ([], [[1, 2, 3]], Infinity),
        ([], [[1, 1], [2, 1]], 0),
        ([[0, 1], [0, 1], [5, -1], [10, -2], [3, 0]], [[0, 0]], 6),
        ([[Fraction(1, 2), 1], [Fraction(7, 3), Fraction(-1, 2)]], [], 5),
        # A ray times a triangle that has no integer point.
        ([[0, 0, 0, 1], [-1, 3, 1, 0], [-1, -1, 3, 0], [2, -3, -3, 0]], [], 0),
    ],
)
def test_edge_cases(ieqs, eqns, expected, algorithm):
    count = from_system(ieqs, eqns).count(algorithm)
    assert count == expected
    assert count is Infinity or type(count) is Integer


@pytest.mark.parametrize("algorithm", ALL)
def test_sage_objects(algorithm):
    triangle = [(0, 0), (QQ(9) / 2, 0), (0, 3)]
    for backend in ("ppl", "field", "cdd"):
        assert Polyhedron(triangle, base_ring=QQ, backend=backend).delta_count(algorithm) == 5 + 4 + 2 + 1
    assert Polyhedron().delta_count(algorithm) == Polyhedron(ambient_dim=3).delta_count(algorithm) == 0
    assert Polyhedron([()]).delta_count(algorithm) == Polyhedron([(1, 2)]).delta_count(algorithm) == 1
    assert Polyhedron(lines=[(1, 0), (0, 1)]).delta_count(algorithm) == Infinity
    assert polytopes.twenty_four_cell().delta_count(algorithm) == 9
    assert DeltaModularCounter(LatticePolytope([(1, 0), (0, 1), (-1, -1)])).count(algorithm) == 4


@pytest.mark.parametrize("algorithm", ALL)
def test_a_box_in_dimension_100_is_a_product(algorithm):
    assert DeltaModularCounter.from_equations([[0] * 100], [0], upper=[9] * 100).count(algorithm) == 10**100


@pytest.mark.parametrize(
    ("algorithm", "items", "largest", "total"),
    [
        ("laurent", 10, 40, 10**9),
        ("laurent", 3, 20, 10**1000),
        ("characters", 60, 100, 10**6),
        ("characters", 20, 700, 10**9),
        ("characters", 6, 3000, 10**12),
        ("characters", 4, 90, 10**300),
        ("table", 30, 500, 10**5),
        ("enumerate", 5, 300, 20000),
    ],
    ids=lambda value: str(value)[:10],
)
def test_knapsacks_match_the_generating_function(algorithm, items, largest, total):
    weights = Random(items).choices(range(2, largest), k=items)
    assert knapsack(weights, total + 7).count(algorithm) == denumerant(weights, total + 7)


def test_weights_with_common_factors_give_high_poles_at_large_orders():
    for weights in (
        [331, 662, 993, 331, 5, 1655, 7],
        [128, 256, 384, 512, 640, 3],
        [97] * 9 + [194] * 4 + [3, 4],
    ):
        assert knapsack(weights, 10**11 + 3).count("characters") == denumerant(weights, 10**11 + 3)


@pytest.mark.parametrize("digits", [5, 9, 10, 18, 19, 20, 40, 300, 1000])
def test_triangles_with_huge_entries_are_split(digits):
    random = Random(digits)
    a, b, c = random.randrange(10**digits), random.randrange(10**digits), random.randrange(10 ** (2 * digits))
    expected = floor_sum(c // a + 1, b, a, c % a + b)
    assert from_system([[0, 1, 0], [0, 0, 1], [c, -a, -b]]).count("characters") == expected


@pytest.mark.parametrize("modulus", [2, 4, 6, 9, 12, 67])
def test_groups_of_high_rank(modulus):
    """The simplex y >= 0, sum y <= n on the lattice where all y_i are congruent: its groups are (Z/m)^3."""
    n = 10**6
    slacks = [[0, 1, 0, 0, 0], [0, 1, modulus, 0, 0], [0, 1, 0, modulus, 0], [0, 1, 0, 0, modulus]]
    ieqs = [*slacks, [n, -4, -modulus, -modulus, -modulus]]
    expected = sum(comb((n - 4 * residue) // modulus + 4, 4) for residue in range(modulus))
    assert from_system(ieqs).count("characters") == expected


@pytest.mark.parametrize(("algorithm", "dimension", "size"), [("laurent", 3, 2), ("characters", 5, 30)])
def test_large_counts_survive_a_change_of_coordinates_and_a_shuffle(algorithm, dimension, size):
    random = Random(3)
    for _ in range(8):
        normals = [[random.randint(-size, size) for _ in range(dimension)] for _ in range(dimension + 2)]
        normals.append([-sum(column) for column in zip(*normals)])
        ieqs = [[random.randrange(10**14, 10**15), *normal] for normal in normals]
        count = from_system(ieqs).count(algorithm)
        assert count > 10**30
        changed = change_coordinates(random, ieqs)
        random.shuffle(changed)
        assert from_system(changed).count(algorithm) == count, ieqs


def test_splitting_matches_enumeration_on_thin_polytopes():
    random = Random(4)
    for _ in range(40):
        dimension = random.randint(2, 4)
        normals = [[random.randint(-3000, 3000) for _ in range(dimension)] for _ in range(dimension + 1)]
        units = [
            [6, *[sign * (i == j) for j in range(dimension)]] for i in range(dimension) for sign in (1, -1)
        ]
        ieqs = [[random.randint(0, 15000), *normal] for normal in normals] + units
        for algorithm in ("characters", "enumerate"):
            assert from_system(ieqs).count(algorithm) == enumerated_count(ieqs), (algorithm, ieqs)


@needs_latte
def test_dense_polytopes_match_latte():
    random = Random(5)
    for dimension in (2, 3, 3, 4):
        normals = [[random.randint(-40, 40) for _ in range(dimension)] for _ in range(dimension + 2)]
        normals.append([-sum(column) for column in zip(*normals)])
        P = polyhedron([[random.randrange(10**6), *normal] for normal in normals])
        assert P.delta_count("characters") == P.integral_points_count(
            use_Hrepresentation=True, preprocess=False
        )


@pytest.mark.parametrize("algorithm", ["characters", "table", "enumerate", "auto"])
def test_semi_magic_squares(algorithm):
    """MacMahon's count of the 3 by 3 squares with line sum n."""
    lines = [[int(cell // 3 == k) for cell in range(9)] for k in range(3)]
    lines += [[int(cell % 3 == k) for cell in range(9)] for k in range(3)]
    expected = comb(32, 4) + comb(33, 4) + comb(34, 4)
    assert DeltaModularCounter.from_equations(lines, [30] * 6).count(algorithm) == expected


def test_table_with_mixed_signs_and_long_counts():
    random = Random(6)
    for rows, items, largest in [(1, 90, 3), (1, 150, 1), (2, 45, 2), (3, 9, 4)]:
        A = [[random.randint(-2, 3) for _ in range(items)] for _ in range(rows)]
        sums = {(0,) * rows: 1}
        for column in zip(*A):
            old, sums = sums, {}
            for key, ways in old.items():
                for x in range(-1, largest):
                    new = tuple(s + a * x for s, a in zip(key, column))
                    sums[new] = sums.get(new, 0) + ways
        bounds = [
            [c, *[s * (i == j) for j in range(items)]]
            for i in range(items)
            for c, s in ((1, 1), (largest - 1, -1))
        ]
        ieqs = bounds + [[4, *row] for row in A[1:]] + [[9, *[-a for a in A[-1]]]]
        wanted = [(key, ways) for key, ways in sums.items() if min(key[1:], default=0) >= -4 and key[-1] <= 9]
        assert from_system(ieqs).count("table") == sum(ways for _, ways in wanted)
        assert from_system(ieqs, [[-2, *A[0]]]).count("table") == sum(
            ways for key, ways in wanted if key[0] == 2
        )


def test_table_with_few_but_large_sums():
    weights = [10**15 + 7**k for k in range(12)]
    assert knapsack(weights, sum(weights[::2]), upper=[1] * 12).count("table") == 1


def test_feasibility_at_the_frobenius_number():
    a, b = 10**30 + 57, 10**31 + 33
    assert gcd(a, b) == 1
    assert not knapsack([a, b], a * b - a - b).has_integral_point()
    assert knapsack([a, b], a * b - a - b + 1).has_integral_point()


def test_feasibility_does_not_count():
    random = Random(7)
    normals = [[random.randint(-50, 50) for _ in range(15)] for _ in range(40)]
    assert from_system([[10**9, *normal] for normal in normals]).has_integral_point()  # the origin
