"""Independent uniform points: from a list, by rejection, from a table, or else by their indices."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import islice
from math import comb, inf, prod
from operator import mul
from random import Random

from ..._kernels.linear import LinearProgram
from ..._kernels.running import Clock
from ...limits import LimitError
from ...methods.table.plan import Plan, plans
from ...methods.table.samples import drawn_from_table
from ...methods.table.steps import fits_words
from ...running.method import Unsuited
from ...running.runner import Runner
from ...system.bounds import bounds_by_programming, bounds_by_propagation
from ...system.box import boxed
from ...system.lattice import in_lexicographic_variables
from ...system.polytope import Polytope, reduce_to_polytope
from ...system.rows import System, primitive, value_at
from .listing import points_in, runs_in_any_order, runs_of_points
from .ranking import finite_count, unrank

# A draw of the reduced variables, each as likely as any other, and from how many cases it comes for one
# point.
Proposal = tuple[Callable[[], list[int]], System, int]

# From profiles: a trial, for each variable; a step of a table's walk; a coordinate by counts, at best.
_SECONDS_A_VARIABLE, _SECONDS_A_STEP, _SECONDS_TO_UNRANK = 2e-6, 5e-8, 5e-3
# A few trials for a point are quicker than a table, and the most are quicker than its counts.
_FEW_TRIALS, _MOST_TRIALS = 100, 5000
_LISTED_A_POINT, _MOST_LISTED, _MOST_FOR_REJECTION, _PLANS_COMPARED = 20, 200_000, 100, 4


def _from_a_box(facets: System, random: Random) -> Proposal:
    box = bounds_by_programming(facets)
    return (
        lambda: [random.randint(*ends) for ends in box],
        facets,
        prod([high - low + 1 for low, high in box]),
    )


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


def _accepted(proposal: Proposal) -> Iterator[list[int]]:
    (draw, system, _), clock = proposal, Clock()
    while True:
        clock.report(1e9 * _SECONDS_A_VARIABLE * system.dimension)
        if system.contains(point := draw()):
            yield [value_at(row, point) for row in system.coordinates]


def _from_a_table(system: System, number: int, random: Random, seconds: float) -> list[list[int]]:
    bounds = bounds_by_propagation(system) or bounds_by_programming(system)
    box, lengths = boxed(system, bounds), [high - low for low, high in bounds]
    # A variable that the box has replaced would have to be found again.
    if not (box and box.sums and box.largest == lengths and fits_words(box)) or any(
        row.modulus for row in box.sums
    ):
        raise Unsuited("the rows give no plain table")
    plan = min(filter(None, islice(plans(box), _PLANS_COMPARED)), key=Plan.seconds)
    points = drawn_from_table(plan, number, random.randrange, seconds / _SECONDS_A_STEP)
    free = [j for j, length in enumerate(lengths) if length and j not in plan.columns]
    lows = [(j, low) for j, (low, _) in enumerate(bounds) if low]
    for point in points:
        for j in free:
            point[j] = random.randint(0, lengths[j])
        for j, low in lows:
            point[j] += low
    return points


def _by_indices(
    system: System, polytope: Polytope | None, indices: list[int], total: int, runner: Runner
) -> list[list[int]]:
    """All three ways give the same points, so the clock may choose."""
    listed = []
    if polytope and total <= _MOST_LISTED:
        with suppress(LimitError):
            seconds = min(len(indices), total) * system.dimension * _SECONDS_TO_UNRANK
            listed = sorted(points_in(runs_in_any_order(polytope, total, seconds)))
    if len(listed) < total <= min(_LISTED_A_POINT * len(indices), _MOST_LISTED):
        listed = list(points_in(runs_of_points(system)))
    return [list(listed[k]) if len(listed) == total else unrank(system, k, total, runner) for k in indices]


def random_points(system: System, number: int, random: Random, runner: Runner) -> list[list[int]]:
    """No choice that changes the points looks at the clock, so that a seed gives the same ones again."""
    if not (total := finite_count(system, runner)):
        raise ValueError("the polyhedron has no integer point to choose")
    d = system.dimension
    polytope = reduce_to_polytope(system.with_coordinates()) if d <= _MOST_FOR_REJECTION else None
    if number and total > min(_LISTED_A_POINT * number, _MOST_LISTED):
        best, trials = None, inf
        if polytope:
            facets = polytope.facets()
            proposals = [_from_a_simplex(facets, random), _from_a_box(facets, random)]
            best = min(filter(None, proposals), key=lambda proposal: proposal[2])
            trials = -(-best[2] // total)
        with suppress(Unsuited, LimitError):
            if trials > _FEW_TRIALS:
                return _from_a_table(system, number, random, number * d * _SECONDS_TO_UNRANK)
        # A count takes longer among many rows, while most trials fail at one of the first.
        most = _MOST_TRIALS * max(system.size() // (2 * d), 1)
        if best and trials <= most and (trials <= _FEW_TRIALS or total > min(number * trials, _MOST_LISTED)):
            return list(islice(_accepted(best), number))
    return _by_indices(system, polytope, [random.randrange(total) for _ in range(number)], total, runner)
