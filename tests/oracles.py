"""Expected values that owe nothing to the package, and the random systems to ask them about."""

import pickle
import pickletools
import re
import subprocess
import sys
import textwrap
from concurrent.futures import Executor, Future
from fractions import Fraction
from itertools import product
from math import ceil, floor, inf, prod

import islpy
import numpy
import pytest
from sage.features.latte import Latte_count
from sage.geometry.polyhedron.constructor import Polyhedron
from sage.rings.infinity import Infinity
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ

from sage_deltacount import DeltaModularCounter
from sage_deltacount.system.rows import unit_row

METHODS = ("laurent", "characters", "table", "enumerate", "triangulation")
needs_latte = pytest.mark.skipif(not Latte_count().is_present(), reason="LattE is not installed")
needs_linux = pytest.mark.skipif(sys.platform != "linux", reason="only Linux caps the address space")


def polyhedron(ieqs, eqns=()):
    always = [1] + [0] * (len([*ieqs, *eqns][0]) - 1)
    return Polyhedron(ieqs=[*ieqs, always], eqns=eqns, base_ring=QQ)


def box_of(P):
    """Return ranges that hold every point of a polytope, and some point of any other polyhedron."""
    directions = [*P.rays_list(), *P.lines_list()]
    box = []
    for j in range(P.ambient_dim()):
        values = [vertex[j] for vertex in P.vertices_list()]
        low = min(values) + sum(min(0, direction[j]) for direction in directions)
        high = max(values) + sum(max(0, direction[j]) for direction in directions)
        box.append(range(ceil(low), floor(high) + 1))
    return box


def points_in_box(ieqs, eqns, box):
    """Return the points in lexicographic order, by trying every one."""
    grid = numpy.indices([len(side) for side in box]).reshape(len(box), -1).T + [side.start for side in box]
    for row in ieqs:
        grid = grid[grid @ row[1:] + row[0] >= 0]
    for row in eqns:
        grid = grid[grid @ row[1:] + row[0] == 0]
    return [tuple(point) for point in grid.tolist()]


def enumerated_points(ieqs, eqns=()):
    P = polyhedron(ieqs, eqns)
    return [] if P.is_empty() else points_in_box(ieqs, eqns, box_of(P))


def enumerated_count(ieqs, eqns=()):
    count = len(enumerated_points(ieqs, eqns))
    return count if count == 0 or polyhedron(ieqs, eqns).is_compact() else Infinity


def dilated(rows, t):
    return [[t * row[0], *row[1:]] for row in rows]


def random_system(random, bounded=False, largest_dimension=4, largest_box=200_000):
    """Return small rows: often degenerate, lower-dimensional, empty, unbounded, or with even normals."""
    while True:
        dimension = random.randint(1, largest_dimension)
        size = random.choice([1, 2, 3] if dimension > 2 else [1, 3, 7])
        centre = [random.randint(-2, 2) for _ in range(dimension)]

        def row(slack, size=size, centre=centre):
            normal = [random.randint(-size, size) for _ in centre]
            if random.random() < 0.3:  # many even entries make groups that are not cyclic
                normal = [2 * random.randint(-1, 1) for _ in centre]
                normal[random.randrange(len(centre))] += 1
            return [slack - sum(a * x for a, x in zip(normal, centre)), *normal]

        slacks = random.choice([[0, 0, 3, 6], [-1, 0, 1, 2, 5], list(range(12))])
        ieqs = [row(random.choice(slacks)) for _ in range(random.randint(1, dimension + 3))]
        if random.random() < 0.75:
            ieqs.append(
                [random.randint(0, 12) - sum(r[0] for r in ieqs), *[-sum(c) for c in list(zip(*ieqs))[1:]]]
            )
        if random.random() < 0.15:
            ieqs.append([random.randint(0, 1) - ieqs[0][0], *[-a for a in ieqs[0][1:]]])
        if random.random() < 0.15:
            ieqs.append([random.randint(1, 3) * entry for entry in ieqs[-1][:1]] + ieqs[-1][1:])
        eqns = [row(random.choice([0, 0, 1])) for _ in range(random.choice([0, 0, 0, 1, 1, 2]) % dimension)]
        if random.random() < 0.1 and dimension > 1:  # a prism, whose base may have no integer point
            ieqs, eqns = (
                [[3 * r[0] - 1, *[3 * a for a in r[1:-1]], 3 * r[1]] for r in rows] for rows in (ieqs, [])
            )
        P = polyhedron(ieqs, eqns)
        if (P.is_compact() or not bounded) and (P.is_empty() or prod(map(len, box_of(P))) <= largest_box):
            return ieqs, eqns


def change_coordinates(random, rows, steps=30):
    """Apply a random unimodular map and a translation to the variables of all the rows."""
    rows = [list(row) for row in rows]
    for _ in range(steps):
        source = random.randrange(1, len(rows[0]))
        target = random.choice([j for j in range(len(rows[0])) if j != source])
        factor = random.randint(-3, 3)
        for row in rows:
            row[target] += factor * row[source]
    return rows


def denumerant(weights, total):
    """Return the coefficient of z^total in 1 / prod (1 - z^w), by Bostan and Mori's halving."""
    ring = PolynomialRing(ZZ, "z")
    numerator, denominator = ring.one(), prod(1 - ring.gen() ** weight for weight in weights)
    while total:
        coefficients = denominator.list()
        coefficients[1::2] = [-c for c in coefficients[1::2]]
        mirror = ring(coefficients)
        numerator = ring((numerator * mirror).list()[total % 2 :: 2])
        denominator, total = ring((denominator * mirror).list()[::2]), total // 2
    return numerator[0]


def floor_sum(n, m, a, b):
    """Return the sum of (a i + b) // m over range(n), by Euclid's algorithm."""
    total = 0
    while True:
        total += n * (n - 1) // 2 * (a // m) + n * (b // m)
        a, b = a % m, b % m
        if a * n + b < m:
            return total
        n, b, m, a = *divmod(a * n + b, m), a, m


def knapsack(weights, total, upper=None):
    return DeltaModularCounter.from_equations([weights], [total], upper)


def run_python(code, timeout=120, **options):
    """Run code in a new interpreter, and return its standard output."""
    done = subprocess.run(
        [sys.executable, "-c", textwrap.dedent(code)],
        capture_output=True,
        text=True,
        timeout=timeout,
        **options,
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


class PicklingExecutor(Executor):
    """Runs each task at once, on a copy, as another machine would."""

    def __init__(self):
        self.kinds = set()

    def submit(self, function, *arguments):
        words = [word for _, word, _ in pickletools.genops(arguments[0])]
        self.kinds |= {"subtree", "cone", "items", "characters", "total"} & set(words)
        future = Future()
        try:
            future.set_result(pickle.loads(pickle.dumps(function(*pickle.loads(pickle.dumps(arguments))))))
        except Exception as error:
            future.set_exception(error)
        return future


def random_polynomial(random, dimension):
    ring = PolynomialRing(QQ, dimension, "x")
    terms = [QQ(random.randint(-9, 9)) / random.randint(1, 4) for _ in range(random.randint(1, 4))]
    return ring(sum(c * ring.prod(random.choices(ring.gens(), k=random.randint(0, 5))) for c in terms))


def value(row, point):
    return row[0] + sum(a * x for a, x in zip(row[1:], point))


def random_problem(random):
    """Return closed rows, equations, strict rows and congruences."""
    ieqs, eqns = random_system(random, bounded=True, largest_dimension=3, largest_box=2000)
    cut = random.choice([0, 0, 1, 2, len(ieqs)])
    congruences = [
        ([random.randint(-4, 4) for _ in ieqs[0]], random.randint(1, 5)) for _ in range(random.randint(0, 2))
    ]
    return ieqs[cut:], eqns, ieqs[:cut], congruences


def points_of(ieqs, eqns, strict, congruences, t=1):
    return [
        point
        for point in enumerated_points(dilated(ieqs + strict, t), dilated(eqns, t))
        if all(value(row, point) > 0 for row in dilated(strict, t))
        and all(value(*dilated([row], t), point) % m == 0 for row, m in congruences)
    ]


def exported_values(function):
    """Return a function that evaluates the exported Python and the exported isl, which must agree."""
    module = {}
    exec(function.export("python"), module)
    try:
        text = function.export("isl")
        # isl takes minutes to read some dozens of floors.
        in_isl = islpy.PwQPolynomial(text) if text.count("floor") < 16 else None
    except ValueError as error:
        assert "which isl cannot state" in str(error)
        in_isl = None

    def value(*p):
        found = module["count"](*p)
        assert type(found) in (int, Fraction) or found == inf
        if in_isl is not None:
            point = islpy.Point.zero(in_isl.get_domain_space())
            for j, entry in enumerate(p):
                point = point.set_coordinate_val(islpy.dim_type.param, j, islpy.Val(str(entry)))
            assert str(in_isl.eval(point)) == str(found).replace("inf", "infty")
        return Infinity if found == inf else found

    return value


def box_rows(uppers):
    rows = [unit_row(len(uppers), j) for j in range(len(uppers))]
    return rows + [unit_row(len(uppers), j, -1, u) for j, u in enumerate(uppers) if u is not None]


def margins(first, second):
    cells = list(product(range(len(first)), range(len(second))))
    return [
        [total, *[-(cell[side] == k) for cell in cells]]
        for side in (0, 1)
        for k, total in enumerate((first, second)[side])
    ]


def shuffled(random, ieqs, eqns):
    order = [0, *random.sample(range(1, len(ieqs[0])), len(ieqs[0]) - 1)]
    return [
        [[int(row[j]) for j in order] for row in random.sample(list(rows), len(rows))]
        for rows in (ieqs, eqns)
    ]


def read_printed(formula, names, p):
    """Evaluate the text as Python, with exact numbers."""
    from sage.rings.infinity import Infinity

    text = re.sub(r"(?<![\w^])(\d+)", r"F(\1)", str(formula)).replace("^", "**").replace(", else", " else")
    text = re.sub(r"if (.*) else", lambda m: f"if all([{m[1]}]) else", text).replace("+Infinity", "oo")
    text = re.sub(r"\]\[(.*?) mod F\((\d+)\)\]", r"][int(\1) % \2]", text)
    text = text.replace(" mod ", " % ").replace(" = ", " == ")
    return eval(
        text,
        {
            "F": Fraction,
            "floor": lambda x: Fraction(floor(x)),
            "oo": Infinity,
            **dict(zip(names, map(Fraction, p))),
        },
    )
