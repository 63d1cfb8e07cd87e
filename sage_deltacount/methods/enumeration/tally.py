"""Distributions and weighted sums over few points, whose ranges may be long: point by point."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import islice
from math import prod
from operator import mul
from typing import Any

from ..._kernels.running import Clock
from ...limits import VALUES
from ...running.job import Steps
from ...running.questions import Distribution, Marginals, Moments
from ...system.part import Part
from ...system.polytope import reduce_to_polytope
from .branching import short_runs
from .listing import SECONDS_A_BATCH, Listing, Run, points_in

_POINTS_A_STEP = 200


def _batches(part: Part) -> Iterator[list[Run]]:
    if part.has_choices:
        yield from short_runs(part, part.dimension, 2**31)
    elif polytope := reduce_to_polytope(part.system.with_coordinates()):
        listing = Listing.in_any_order(polytope, _POINTS_A_STEP)
        while listing.tasks:
            yield listing.next_runs(Clock(SECONDS_A_BATCH))


def tally(part: Part, question: Any) -> Steps:
    total, found = 0, defaultdict[Any, Counter[int]](Counter)
    for runs in _batches(part):
        points = points_in(runs)
        while some := list(islice(points, _POINTS_A_STEP)):
            weighed = [(p, prod([own.get(p[j], 0) for j, own in question.weights.items()])) for p in some]
            for point, weight in [pair for pair in weighed if pair[1]]:
                total += weight
                if isinstance(question, Distribution):
                    found[0][sum(map(mul, question.form, point))] += weight
                for j in question.places if isinstance(question, Marginals) else ():
                    found[j][point[j]] += weight
                for m in question.monomials if isinstance(question, Moments) else ():
                    found[m][0] += weight * prod(map(pow, point, m))
            VALUES.check("the number of values is at least", max(map(len, found.values()), default=0))
            yield SECONDS_A_BATCH
        yield SECONDS_A_BATCH
    if isinstance(question, Moments):
        return {m: found[m][0] for m in question.monomials}
    return (total, {j: found[j] for j in question.places}) if isinstance(question, Marginals) else found[0]
