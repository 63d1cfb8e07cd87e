"""
The chambers of a family: the regions of parameters on which the polytope keeps its vertex cones.

Points are multiples of ``(1, *q)``, so a chamber is a cone. Two chambers meet in a face of both.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cached_property, partial
from math import gcd, isqrt, lcm, prod
from operator import add, mul
from random import Random
from typing import Any

from ..._kernels.cones import VanishingForm
from ..._kernels.linear import LinearProgram, echelon_form
from ...cones.bases import BasesJob, BasesProblem, Basis, Cone, Splitting, feasible_bases
from ...cones.residues.sums import finite_difference
from ...cones.waves import Wave
from ...limits import check_memory
from ...running.runner import Runner
from ...system.hull import facets_of
from ...system.rows import Row, Rows, primitive
from .family import Family
from .terms import Term, terms_of

# In each low dimension, floors are shorter than waves past this index. Waves of floors are longer than both.
_LARGEST_UNSPLIT = {1: 12, 2: 12, 3: 100, 4: 1000}
# Above, a cone stays whole while its tables are cheap.
_IN_HIGH_DIMENSION, _CONE_NS, _CHARACTER_NS_A_DIMENSION = 1000, 5e4, 1e3
# A row whose normal has a larger gcd is divided by it, which brings in a floor.
_LARGEST_PERIOD_OF_A_ROW = 12
# A short direction keeps the coefficients of floors short. Up to this dimension, one is likely to do.
_LOW_DIMENSION, _SHORT_BITS = 4, 2
_DIRECTION_BITS, _MOST_TRIES = 20, 40

# For each block, the terms of each of its monomials.
BlockSums = list[dict[Row, list[Term]]]


class Chamber:
    """Its ``walls`` may be redundant. The ``places`` are coordinates in which it has no line."""

    def __init__(self, inner_point: Row, walls: set[Row], sums: BlockSums, places: list[int]) -> None:
        self.inner_point, self.walls, self.sums, self._places = inner_point, walls, sums, places

    @cached_property
    def _rays(self) -> list[Row]:
        walls = [tuple([wall[j] for j in self._places]) for wall in self.walls]
        rays = facets_of(walls) if len(self._places) > 1 else [(1,)]
        if len(self._places) == len(self.inner_point):
            return list(rays)
        entries = [dict(zip(self._places, ray)) for ray in rays]
        return [tuple([ray.get(j, 0) for j in range(len(self.inner_point))]) for ray in entries]

    def centre(self) -> Row:
        return tuple(map(sum, zip(*self._rays)))

    @cached_property
    def facets(self) -> dict[Row, Row]:
        """The walls that matter, but for that at infinity, each with the sum of its rays."""
        tight = {
            wall: frozenset([r for r in self._rays if not sum(map(mul, wall, r))]) for wall in self.walls
        }
        large = [(wall, rays) for wall, rays in tight.items() if len(rays) >= len(self._places) - 1]
        return {
            wall: tuple(map(sum, zip(*rays)))
            for wall, rays in sorted(large)
            if any(wall[1:]) and not any(rays < other for _, other in large)
        }


class _Block:
    """Some independent variables, and the cones that have been met, which serve many chambers."""

    def __init__(self, constants: Rows, normals: Rows, monomials: set[Row]) -> None:
        self._constants, self._normals, self._monomials = constants, normals, sorted(monomials)
        self._dimension, self._tries = len(normals[0]), 0
        self._draw_direction()

    def _draw_direction(self) -> None:
        if self._tries == _MOST_TRIES:
            raise ArithmeticError("no direction was found that avoids all edges; please report this system")
        d, normals, random = self._dimension, self._normals, Random(self._tries)
        bits = (
            _SHORT_BITS + self._tries
            if d <= _LOW_DIMENSION and self._tries < 6
            else _DIRECTION_BITS + 4 * self._tries
        )
        direction = [1 + random.getrandbits(bits) if j else 1 for j in range(d)]
        differences = [finite_difference(monomial) for monomial in self._monomials]
        shifts = {shift: number for number, shift in enumerate(sorted(set[Row]().union(*differences)))}
        recipes = [
            (sum(m), [(shifts[p], c) for p, c in terms.items()])
            for m, terms in zip(self._monomials, differences)
        ]
        divisors = [g if (g := gcd(*normal)) > _LARGEST_PERIOD_OF_A_ROW else 1 for normal in normals]
        denominator = lcm(*divisors)
        self._problem = BasesProblem(
            tuple([tuple([a // g for a in normal]) for normal, g in zip(normals, divisors)]),
            tuple(
                [tuple([a * (denominator // g) for a in form]) for form, g in zip(self._constants, divisors)]
            ),
            denominator,
            tuple([tuple(map(add, shift, direction)) for shift in shifts]),
            Splitting(_LARGEST_UNSPLIT[d])
            if d in _LARGEST_UNSPLIT
            else Splitting(_IN_HIGH_DIMENSION, _IN_HIGH_DIMENSION, _CONE_NS, _CHARACTER_NS_A_DIMENSION * d),
            partial(terms_of, recipes),
        )
        self._cones: dict[Basis, Cone] = {}
        self._workers: list[Any] = []
        self._tries, self._size = self._tries + 1, 0
        if not d:
            zero = (0,) * len(self._constants[0])
            self._cones[frozenset()] = Cone(
                set(self._constants), [[[Term((), zero, [(zero, Wave([(1,)], 1))])]]]
            )

    def bases_at(self, point: Row, runner: Runner) -> list[Basis]:
        rows = tuple([(sum(map(mul, form, point)), *a) for form, a in zip(self._constants, self._normals)])
        return feasible_bases(rows, self._dimension, runner)

    def cones_of(self, bases: list[Basis], runner: Runner) -> list[Cone]:
        while missing := [basis for basis in bases if basis not in self._cones]:
            job = BasesJob(self._problem, missing, self._size)
            with suppress(IndexError):
                job.idle_workers.append(self._workers.pop())
            try:
                self._cones.update(runner.finish(job))
                self._size, self._workers = job.size, job.idle_workers
            except VanishingForm:
                self._draw_direction()
        return [self._cones[basis] for basis in bases]

    def sums(self, cones: list[Cone]) -> dict[Row, list[Term]]:
        return {
            monomial: [term for cone in cones for leaf in cone.terms for term in leaf[number]]
            for number, monomial in enumerate(self._monomials)
        }


class Chambers:
    """Finds the chamber of a point, or all of them."""

    def __init__(self, family: Family) -> None:
        self.family = family
        rows = [(*normal, *form) for normal, form in zip(family.normals, family.constants)]
        # Other parameters can be shifted to 0, together with the polytope.
        pivots, d = echelon_form(rows, len(rows[0]))[1], family.dimension
        self._places, self._pointed_rows = [j - d for j in pivots[d:]], [[r[j] for j in pivots] for r in rows]
        # Hadamard's bound, for the minors that walls are made of.
        self._largest_entry = prod(sorted([isqrt(sum(map(mul, row, row))) + 1 for row in rows])[-d - 1 :])
        self._blocks = []
        for block in family.blocks:
            # Rows without variables go to the first block.
            own = [
                (form, part)
                for form, normal in zip(family.constants, family.normals)
                if any(part := tuple([normal[j] for j in block]))
                or (block is family.blocks[0] and not any(normal))
            ]
            monomials = {tuple([m[j] for j in block]) for weight in family.weights for m in weight}
            constants, normals = zip(*own)
            self._blocks.append(_Block(constants, normals, monomials or {(0,) * len(block)}))

    def around(self, inner_point: Row, runner: Runner) -> Chamber | None:
        """Return the chamber of a point that lies on no facet, or None if the polytope is empty there."""
        bases = [block.bases_at(inner_point, runner) for block in self._blocks]
        if not all(bases):
            return None
        cones = [block.cones_of(own, runner) for block, own in zip(self._blocks, bases)]
        walls = set[Row]().union(*[cone.walls for own in cones for cone in own])
        return Chamber(inner_point, walls, list(map(_Block.sums, self._blocks, cones)), self._places)

    def half_open(self, chamber: Chamber) -> list[Row]:
        """Return walls for the integer points that belong to no other chamber: seen from one inner point."""
        return [
            (wall[0] - (sum(map(mul, wall, self._generic_point)) < 0), *wall[1:]) for wall in chamber.facets
        ]

    def last(self, runner: Runner) -> Chamber | None:
        """Return the chamber of all large values of a single parameter."""
        return self.containing((1, self._largest_entry + 1), runner)

    def _moved(self, point: Row, direction: Row) -> Row:
        """Move by so little that no wall which misses the point is crossed."""
        factor = self._largest_entry * sum(map(abs, direction)) + 1
        return tuple([factor * a + b for a, b in zip(point, direction)])

    @cached_property
    def _generic_point(self) -> Row:
        """An inner point of the domain that lies on no wall."""
        rows = self._pointed_rows
        program = LinearProgram([(-1, *row) for row in rows], len(rows[0]))
        entries = dict(
            zip(self._places, [row[0] for row in program.dictionary()[2][self.family.dimension :]])
        )
        point = primitive(tuple([entries.get(j, 0) for j in range(len(self.family.constants[0]))]))
        for place in self._places[1:]:
            point = self._moved(point, tuple([int(j == place) for j in range(len(point))]))
        return point

    def containing(self, point: Row, runner: Runner) -> Chamber | None:
        return self.around(self._moved(point, self._generic_point), runner)

    def all(self, new_runner: Callable[[], Runner]) -> Iterator[Chamber]:
        """Cross facets that have a known chamber on one side only, so that each crossing finds a new one."""
        open_facets: dict[Row, tuple[Row, Row]] = {}
        boundary: set[Row] = set()
        point, crossed = self._generic_point, None
        while True:
            with new_runner() as runner:
                chamber = self.around(point, runner)
            if chamber is None:
                assert crossed is not None
                boundary.add(crossed)
            else:
                yield chamber
                for wall, centre in chamber.facets.items():
                    if open_facets.pop(centre, None) is None and wall not in boundary:
                        open_facets[centre] = wall, chamber.centre()
                check_memory("the facets between chambers", len(open_facets) * (300 + 100 * len(point)))
            while open_facets and next(reversed(open_facets.values()))[0] in boundary:
                open_facets.popitem()
            if not open_facets:
                return
            centre, (crossed, behind) = next(reversed(open_facets.items()))
            point = self._moved(centre, tuple([-entry for entry in behind]))
