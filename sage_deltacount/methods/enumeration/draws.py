"""Uniform points of a polytope: from a list of them all, or by rejection."""

from bisect import bisect_right
from collections.abc import Callable
from functools import partial
from itertools import accumulate
from math import comb, prod
from operator import mul, sub
from random import Random
from typing import Any

from ..._kernels.enumeration import Rejection
from ..._kernels.linear import LinearProgram
from ..._kernels.running import Clock
from ...limits import check_memory
from ...running.job import Steps
from ...running.questions import Draw
from ...system.bounds import bounds_by_programming
from ...system.lattice import in_lexicographic_variables
from ...system.part import Part
from ...system.polytope import Polytope, reduce_to_polytope
from ...system.rows import System, primitive, support, value_at
from .listing import SECONDS_A_BATCH, Listing, Run
from .problem import in_reduced_basis

# A draw of the reduced variables, each as likely as any other, and from how many cases it comes for one
# point.
Proposal = tuple[Callable[[], list[int]], System, int]
# From profiles, for each variable: a trial in Python and in the kernel; a listed run, and its bytes.
_SECONDS_A_VARIABLE, _SECONDS_IN_KERNEL, _SECONDS_A_RUN, _BYTES_A_RUN = 2e-6, 1e-8, 1e-7, 60
# A run is taken to have at most this many points, until the search has begun.
_LONG_RUN = 1000


def _polytope(part: Part) -> Polytope:
    polytope = reduce_to_polytope(part.system.with_coordinates())
    assert polytope is not None
    return polytope


def from_a_list(part: Part, question: Draw, seconds_to_reduce: float) -> Steps:
    yield seconds_to_reduce + _SECONDS_A_RUN * part.dimension * min(question.total // _LONG_RUN, 10**100)
    listing, runs = Listing.in_any_order(_polytope(part), _LONG_RUN), list[Run]()
    while listing.tasks:
        runs += (found := listing.next_runs(Clock(budget=1e9 * SECONDS_A_BATCH)))
        check_memory("the list of points", _BYTES_A_RUN * (part.dimension + 4) * len(runs))
        yield (SECONDS_A_BATCH + _SECONDS_A_RUN * part.dimension * len(found)) * bool(listing.tasks)

    def draw() -> list[list[int]]:
        before, below = [0, *accumulate([length for _, _, length in runs])], Random(question.seed).randrange
        points = []
        for index in [below(question.total) for _ in range(question.number)]:
            first, step, _ = runs[k := bisect_right(before, index) - 1]
            points.append([a + (index - before[k]) * b for a, b in zip(first, step)])
        return points

    return draw


def _from_a_box(facets: System, random: Random) -> Proposal:
    box = bounds_by_programming(facets)
    return (
        lambda: [random.randint(*ends) for ends in box],
        facets,
        prod([high - low + 1 for low, high in box]),
    )


def _box_kernel(facets: System, random: Random) -> tuple[Any, int] | None:
    """Return the kernel for a box, and the number of its points; or None if the numbers are too long."""
    lows, highs = zip(*bounds_by_programming(facets))
    largest, rows = (
        list(map(sub, highs, lows)),
        [(value_at(row, lows), *row[1:]) for row in facets.inequalities],
    )
    if any(value_at(tuple(map(abs, row)), [n + 1 for n in largest]) >= 2**62 for row in rows):
        return None
    rows = sorted([row[: max(support(row)) + 2] for row in rows], key=len)
    coordinates = [(value_at(row, lows), *row[1:]) for row in facets.coordinates]
    return Rejection(rows, largest, coordinates, random.getrandbits(64)), prod([n + 1 for n in largest])


def _from_a_simplex(facets: System, random: Random) -> Proposal | None:
    """Numbers with a bounded sum round down to the weighted slacks of all facets but one. See the manual."""
    d, program = facets.dimension, LinearProgram(facets.inequalities, facets.dimension)
    if len(facets.inequalities) != d + 1:
        return None
    bound, *weights = primitive(tuple([abs(a) for a in program.dictionary()[1][0]]))
    slacks = tuple([facets.inequalities[label] for label in program.tight])
    changed = in_lexicographic_variables(facets._replace(coordinates=slacks + facets.coordinates), d)
    rows = [[w * a for a in row] for w, row in zip(weights, changed.coordinates)]
    steps = [row[k + 1] for k, row in enumerate(rows)]
    places = bound + sum(steps)

    def draw() -> list[int]:
        bars: set[int] = set()
        while len(bars) < d:
            bars.add(random.randrange(places))
        point, before = [1], -1
        for bar, row, step in zip(sorted(bars), rows, steps):
            point.append((bar - before - 1 - sum(map(mul, row, point))) // step)
            before = bar
        return point[1:]

    return draw, changed._replace(coordinates=changed.coordinates[d:]), -(-comb(places, d) // prod(steps))


def _accepted(proposal: Proposal, number: int) -> Steps:
    (draw, system, _), points = proposal, list[list[int]]()
    while len(points) < number:
        yield 0
        if system.contains(point := draw()):
            points.append([value_at(row, point) for row in system.coordinates])
    return points


def by_rejection(part: Part, question: Draw) -> Steps:
    yield part.seconds_to_prune() * (2 + part.dimension / 5)
    polytope, random = _polytope(part), Random(question.seed)
    if not (facets := polytope.facets()).dimension:
        return _accepted((list, facets, 1), question.number)
    ways: list[tuple[float, Any]] = []

    def seconds(cases: int, seconds_a_variable: float) -> float:
        trials = question.number * min(-(-cases // question.total), 10**100)
        return seconds_a_variable * facets.dimension * trials

    proposals = [_from_a_simplex(facets, random)]
    # A thin polytope fills more of its box in a reduced basis.
    for system in (facets, in_reduced_basis(polytope)):
        if found := _box_kernel(system, random):
            ways.append((seconds(found[1], _SECONDS_IN_KERNEL), partial(found[0].accepted, question.number)))
        else:
            proposals.append(_from_a_box(system, random))
    for proposal in filter(None, proposals):
        ways.append((seconds(proposal[2], _SECONDS_A_VARIABLE), _accepted(proposal, question.number)))
    price, draw = min(ways, key=lambda way: way[0])
    yield price
    return draw
