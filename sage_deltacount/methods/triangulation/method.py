"""The triangulation as the planner sees it: find the vertices, place them, sum the simplices."""

from collections import Counter
from collections.abc import Iterator

from ...cones.residues.sums import needs_denominators, sums_for
from ...running.job import StagedJob, Stages, StepJob
from ...running.method import Method, Offer, Unsuited, last_resort
from ...running.questions import Moments, Question
from ...system.hull import Hull
from ...system.part import Part
from ...system.rows import primitive
from .job import SimplexJob, volume_of

_SECONDS_TO_SET_UP = 4e-4
# From this index on, a cone at a vertex with a small denominator is better taken by its edges.
_LARGE_INDEX = 1000


class PartlyOpen(Unsuited):
    """Some rows are strict, and some are not."""


def _seems_to_have_few_vertices(part: Part) -> bool:
    """Judge by one vertex: it lies on many of many rows, or is far simpler than the cone of its rows."""
    rows, dimension = part.shape()
    has_many_rows = rows >= 3 * dimension
    polytope = part.with_given_vertices if has_many_rows else part.polytope
    det, loose_rows, coordinates = polytope.program.dictionary()
    if has_many_rows and sum(row[0] == 0 for row in loose_rows) >= 2:
        return True
    denominator = polytope.denominator * primitive((det, *[row[0] for row in coordinates]))[0]
    return len(coordinates) > 2 and det > _LARGE_INDEX * denominator ** len(coordinates)


class TriangulationJob(StagedJob):
    algorithm = "triangulation"

    def __init__(self, part: Part, question: Question) -> None:
        super().__init__(self._steps(part, question))

    def _steps(self, part: Part, question: Question) -> Stages:
        if part.find_generators:
            hull, is_open, coordinates = (
                part.hull,
                part.generators.is_open,
                part.generators.span.coordinates,
            )
        else:
            polytope = part.with_given_vertices
            rows, coordinates = polytope.system.inequalities, polytope.system.coordinates
            if 0 < len(polytope.strict) < len(rows):
                raise PartlyOpen("a triangulation cannot dilate a polytope that is only partly open")
            dual = Hull(tuple({primitive(row) for row in rows if any(row[1:])}), triangulate=False)
            # The higher the dimension, the likelier it is that the vertices are very many.
            growth = 16 * max(polytope.system.dimension / 10, 1) ** 2
            yield StepJob(dual.find_facets, "the vertices are still being found", growth)
            vertices = [primitive((polytope.denominator * q, *rest)) for q, *rest in dual.facets()]
            hull, is_open = Hull(tuple(vertices)), bool(polytope.strict)
        yield StepJob(hull.triangulate, "the simplices are still being found")
        if isinstance(question, Moments) and question.continuous and not any(map(any, question.monomials)):
            self.basis = "the triangulation gives the volume"
            return dict.fromkeys(question.monomials, volume_of(hull))
        dimension = len(hull.placing.vectors[0]) - 1
        denominators = Counter(hull.placing.state.vertex_heights() if needs_denominators(question) else ())
        return (yield SimplexJob(hull, is_open, sums_for(question, dimension, coordinates, denominators)))


def _offers(part: Part, question: Question) -> Iterator[Offer]:
    def start() -> TriangulationJob:
        return TriangulationJob(part, question)

    if part.find_generators:
        yield Offer(lambda: part.find_vertices() or start(), lambda: _SECONDS_TO_SET_UP * part.has_rows)
    else:
        yield Offer(
            lambda: part.reduce() or (start() if _seems_to_have_few_vertices(part) else last_resort(start)),
            lambda: part.seconds_to_reduce() + _SECONDS_TO_SET_UP,
        )


TRIANGULATION = Method("triangulation", _offers, of_cones=True)
