"""From a cone to its points of the degree 1."""

from collections.abc import Sequence
from operator import mul

from ...system.description import Description
from ...system.generators import Generators, generators_of_rows
from ...system.given import describe_generators
from ...system.lattice import divide_out_lines, solve_equations
from ...system.polytope import reduce_to_polytope, relative_interior
from ...system.rows import Row, Rows, System, value_at


class BadGrading(Exception):
    """The argument says why the cone has no polytope."""


_NOT_POSITIVE = "the grading is not positive on the cone, or the cone contains a line"


def _rays(cone: Generators) -> list[Row]:
    return [vector[1:] for vector in cone.vectors if not vector[0]]


def _hull(vectors: list[Row], dimension: int, hidden: int) -> Description:
    if not any(vector[0] for vector in vectors):
        return describe_generators(dimension, [])
    return Description(None, None, generators=Generators(vectors), hidden=hidden)


def _rows_at_degree_one(cone: Description, form: Row, drop_last: bool) -> Description:
    system, last = cone.system, cone.dimension

    def at_one(rows: Rows) -> Rows:
        return tuple([(row[last], *row[1:last], *row[last + 1 :]) for row in rows])

    if drop_last:
        rows, excluded = System(system.dimension - 1, *map(at_one, system[1:])), at_one(cone.excluded)
    else:
        rows, excluded = system._replace(equations=(*system.equations, (-1, *form))), cone.excluded
    return Description(rows, None, hidden=cone.hidden, excluded=excluded)


def sliced(cone: Description, form: Row, is_grading: bool = True, drop_last: bool = False) -> Description:
    """Return the points at which the form is 1. If it is the last coordinate, that may be dropped."""
    form, last = form + (0,) * (cone.dimension + cone.hidden - len(form)), cone.dimension - 1
    if cone.generators:
        vectors = [(sum(map(mul, form, ray)), *ray) for ray in _rays(cone.generators)]
        if all(vector[0] >= is_grading for vector in vectors):
            vectors = [v[: last + 1] + v[last + 2 :] for v in vectors] if drop_last else vectors
            return _hull(vectors, cone.dimension - drop_last, cone.hidden)
    if is_grading and not _is_origin(cone.system, (0, *[-a for a in form])):
        raise BadGrading(_NOT_POSITIVE)
    return _rows_at_degree_one(cone, form, drop_last)


def _is_origin(cone: System, row: Row) -> bool:
    """Return whether the row leaves nothing else of the cone."""
    part = reduce_to_polytope(cone._replace(inequalities=(*cone.inequalities, row)), prune=False)
    return part is not None and not part.unbounded


def denominator_of(polytope: Description) -> int:
    """Return the least degree of a lattice point in the span of the cone."""
    if polytope.generators:
        return polytope.generators.span.stride
    reduced = reduce_to_polytope(polytope.system, keep_shape=True, prune=False)
    return reduced.stride if reduced else 1


def _form_for(rays: Sequence[Row]) -> Row | None:
    """Return an integral form that is 1 on all the rays, if there is one."""
    if not rays:
        return None
    forms = System(len(rays[0]), (), tuple([(-1, *ray) for ray in rays])).with_coordinates()
    solved = solve_equations(forms)
    return tuple([row[0] for row in solved[1].coordinates]) if solved and solved[0] == 1 else None


def _extreme_rays(cone: System) -> list[Row]:
    solved = solve_equations(relative_interior(cone).closure().with_coordinates())
    assert solved is not None  # the origin is a solution
    rows = solved[1]
    if divide_out_lines(rows).dimension < rows.dimension:
        raise BadGrading("the cone contains a line")
    rays = [vector[1:] for vector in generators_of_rows(rows.inequalities, rows.dimension) if not vector[0]]
    return [tuple([value_at(row, ray) for row in rows.coordinates]) for ray in rays]


def implicit_grading(cone: Description) -> tuple[Row | None, list[Row]]:
    """Return the integral form that is 1 on the primitive extreme rays, if any, and rays of the degree 1."""
    rays = _rays(cone.generators) if cone.generators else []
    if form := _form_for(rays):
        return form, rays
    rays = _extreme_rays(cone.system)
    return _form_for(rays), rays


def with_implicit_grading(cone: Description) -> Description:
    form, rays = implicit_grading(cone)
    if not rays:
        return describe_generators(cone.dimension, [])
    if form is None:
        raise BadGrading(
            "the input is homogeneous and has no grading, and no integral form is 1 on all its extreme rays"
        )
    if cone.excluded:
        return _rows_at_degree_one(cone, form, False)
    return _hull([(1, *ray) for ray in rays], cone.dimension, cone.hidden)
