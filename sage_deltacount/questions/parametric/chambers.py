"""
The chambers of a family: the regions of parameters on which the polytope keeps its vertex cones.

Points are multiples of ``(1, *q)``, so a chamber is a cone. Two chambers meet in a face of both.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cached_property
from math import gcd, isqrt, lcm, prod
from operator import mul
from random import Random
from typing import Any

from ..._kernels.cones import VanishingForm
from ..._kernels.linear import LinearProgram, echelon_form
from ...cones.bases import BasesJob, BasesProblem, Basis, Cone, Splitting, feasible_bases
from ...cones.waves import Wave
from ...limits import check_memory
from ...running.runner import Runner
from ...system.hull import facets_of
from ...system.rows import Row, primitive
from .family import Family
from .terms import Term, term_of

# Waves merge and cancel, and floors do not, so a cone stays whole while its tables are cheap.
_LARGEST_UNSPLIT, _CONE_NS, _CHARACTER_NS_A_DIMENSION = 1000, 5e4, 1e3
# A row whose normal has a larger gcd is divided by it, which brings in a floor.
_LARGEST_PERIOD_OF_A_ROW = 12
_DIRECTION_BITS, _MOST_TRIES = 20, 24


class Chamber:
    """Its ``walls`` may be redundant. The ``places`` are coordinates in which it has no line."""

    def __init__(self, inner_point: Row, walls: set[Row], terms: list[Term], places: list[int]) -> None:
        self.inner_point, self.walls, self.terms, self._places = inner_point, walls, terms, places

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


class _Store:
    """The cones that have been met, with their terms for one random direction. They serve many chambers."""

    def __init__(self, family: Family, tries: int) -> None:
        if tries == _MOST_TRIES:
            raise ArithmeticError("no direction was found that avoids all edges; please report this system")
        _, constants, normals, d, _ = family
        random = Random(hash((tries, normals)))
        direction = tuple([1 + random.getrandbits(_DIRECTION_BITS + 8 * tries) for _ in range(d)])
        divisors = [g if (g := gcd(*normal)) > _LARGEST_PERIOD_OF_A_ROW else 1 for normal in normals]
        denominator = lcm(*divisors)
        self._problem = BasesProblem(
            tuple([tuple([a // g for a in normal]) for normal, g in zip(normals, divisors)]),
            tuple([tuple([a * (denominator // g) for a in form]) for form, g in zip(constants, divisors)]),
            denominator,
            (direction,),
            Splitting(_LARGEST_UNSPLIT, _CONE_NS, _CHARACTER_NS_A_DIMENSION * d),
            term_of,
        )
        self._cones: dict[Basis, Cone] = {}
        self._workers: list[Any] = []
        self.tries, self._size = tries, 0
        if not d:
            zero = (0,) * len(constants[0])
            self._cones[frozenset()] = Cone(set(constants), [Term((), zero, [(zero, Wave([(1,)], 1))])])

    def cones_of(self, bases: list[Basis], runner: Runner) -> list[Cone]:
        if missing := [basis for basis in bases if basis not in self._cones]:
            job = BasesJob(self._problem, missing, self._size)
            with suppress(IndexError):
                job.idle_workers.append(self._workers.pop())
            self._cones.update(runner.finish(job))
            self._size, self._workers = job.size, job.idle_workers
        return [self._cones[basis] for basis in bases]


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
        self._store = _Store(family, 0)

    def _cones_of(self, bases: list[Basis], runner: Runner) -> list[Cone]:
        while True:
            store = self._store
            try:
                return store.cones_of(bases, runner)
            except VanishingForm:
                self._store = _Store(self.family, store.tries + 1)

    def around(self, inner_point: Row, runner: Runner) -> Chamber | None:
        """Return the chamber of a point that lies on no facet, or None if the polytope is empty there."""
        bases = feasible_bases(self.family.rows_at(inner_point), self.family.dimension, runner)
        if not bases:
            return None
        cones = self._cones_of(bases, runner)
        walls = set[Row]().union(*[cone.walls for cone in cones])
        return Chamber(inner_point, walls, [term for cone in cones for term in cone.terms], self._places)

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
