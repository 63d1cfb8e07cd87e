"""Interpolation as the planner sees it."""

from collections.abc import Iterator
from functools import partial
from math import gcd, lcm

from ...running.method import Method, Offer, Unsuited, last_resort
from ...running.questions import Count, Ehrhart, Question
from ...system.part import Part, Replacement
from ...system.polytope import reduce_to_polytope
from ...system.rows import System, primitive
from .denominators import proved_denominator
from .job import Base, Counting, InterpolationJob

_NO_PROOF = (
    'algorithm "interpolation" needs a proved denominator of the vertices: known vertices, or the matrix '
    "of a network, of a signed graph, or with consecutive ones"
)
# Even a trivial count takes about this long, for each variable.
_SECONDS_A_VARIABLE = 5e-5
_LARGEST_DENOMINATOR = 1000


def _common_factor(system: System) -> int:
    return gcd(*[row[0] for rows in system[1:] for row in rows]) or 1


def _proof(part: Part, dilation: int) -> tuple[System, int, str]:
    """Return the part over the dilation, with its denominator and the reason."""
    given = part.system._replace(coordinates=())
    for tidy in (False, True):
        system = part.restructured if tidy else given
        system = System(
            system.dimension,
            *[tuple(map(primitive, filter(any, rows))) for rows in system.shrunk(dilation)[1:]],
        )
        if proof := proved_denominator(system):
            return system, *proof
    if part.find_generators and part.is_exact():
        points = [
            primitive((dilation * q, *rest)) for q, *rest in part.generators.dilated(part.stride()).vectors
        ]
        if (denominator := lcm(*[point[0] for point in points])) <= _LARGEST_DENOMINATOR:
            return given.shrunk(dilation), denominator, "the vertices are known"
    raise Unsuited(_NO_PROOF)


def _start(part: Part, question: Question, counting: Counting) -> InterpolationJob | Replacement:
    if outcome := part.reduce() or (part.find_generators and part.find_vertices()):
        return outcome
    dilation = _common_factor(part.system) if isinstance(question, Count) else None
    system, denominator, reason = _proof(part, dilation or 1)
    if isinstance(question, Ehrhart) and denominator > question.largest_denominator:
        raise Unsuited(f'algorithm "interpolation" has no proof of a smaller denominator than {denominator}')
    polytope = reduce_to_polytope(system, keep_shape=True, prune=False)
    assert polytope is not None
    return InterpolationJob(Base(system, polytope.system.dimension, denominator, reason), dilation, counting)


def interpolation(counting: Counting) -> Method:
    """Return the method, which counts the small dilations by these jobs."""

    def offers(part: Part, question: Question) -> Iterator[Offer]:
        def seconds() -> float:
            return 3 * part.seconds_to_reduce() + _SECONDS_A_VARIABLE * part.shape()[1] ** 2

        def take() -> InterpolationJob | Replacement | Offer:
            start = partial(_start, part, question, counting)
            if part.find_generators and part.shape()[0] > 4 * part.shape()[1]:
                return last_resort(start)
            if outcome := part.find_rows():
                return outcome
            is_large = isinstance(question, Ehrhart) or 2 * _common_factor(part.system) > part.shape()[1]
            return start() if is_large else last_resort(start)

        if isinstance(question, (Count, Ehrhart)):
            yield Offer(take, seconds)

    return Method("interpolation", offers, of_cones=True)
