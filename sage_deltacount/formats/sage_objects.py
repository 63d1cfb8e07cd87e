"""Sage's own objects as input."""

import numbers
import operator
from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import pairwise
from math import isfinite
from typing import Any

from .._host import is_a
from ..limits import check_shape
from ..model.building import Relation
from ..system.description import Description
from ..system.given import describe_generators, describe_rows
from ..system.rows import unit_row
from ..system.validation import Number, RationalRow, exact_matrix, exact_number

# A rounded fraction fills the 53 bits of a float. These leave 20 of them empty.
_LARGEST_NUMERATOR, _LARGEST_DENOMINATOR = 2**33, 2**20
_OPERATORS = {
    operator.ge: (1, ">="),
    operator.gt: (1, ">"),
    operator.eq: (1, "="),
    operator.le: (-1, ">="),
    operator.lt: (-1, ">"),
}


def stored_number(value: Any, place: str) -> Number:
    """Return a number that a solver holds. A float must be too short to be the result of rounding."""
    if not (isinstance(value, numbers.Real) and not isinstance(value, numbers.Rational)):
        return exact_number(value, place)
    fraction = Fraction(float(value)) if isfinite(value) else None
    if (
        fraction is None
        or fraction.denominator > _LARGEST_DENOMINATOR
        or (abs(fraction.numerator) >= (2**53 if fraction.denominator == 1 else _LARGEST_NUMERATOR))
    ):
        raise ValueError(
            f"{place} is the float {value}, which may have been rounded; clear the denominators, or "
            'make the program with solver="PPL", which is exact'
        )
    return exact_number(fraction, place)


def _describe_program(program: Any) -> Description:
    backend = program.get_backend()
    dimension = int(backend.ncols())
    check_shape(int(backend.nrows()), dimension)
    names = [backend.col_name(j) or f"x_{j}" for j in range(dimension)]
    inequalities: list[RationalRow] = []
    equations: list[RationalRow] = []

    def add(normal: Sequence[Number], bounds: Sequence[Any], name: str) -> None:
        low, high = (
            None if bound is None else stored_number(bound, f"a bound of {name}") for bound in bounds
        )
        if low is not None:
            (equations if low == high else inequalities).append((-low, *normal))
        if high is not None and low != high:
            inequalities.append((high, *[-a for a in normal]))

    for j, name in enumerate(names):
        if backend.is_variable_continuous(j):
            raise ValueError(f"the variable {name} is continuous; make it with new_variable(integer=True)")
        add(unit_row(dimension, j)[1:], backend.col_bounds(j), name)
    for i in range(backend.nrows()):
        normal: list[Number] = [0] * dimension
        name = f"constraint {backend.row_name(i) or i}"
        for j, value in zip(*backend.row(i)):
            normal[j] += stored_number(value, f"the coefficient of {names[j]} in {name}")
        add(normal, backend.row_bounds(i), name)
    return describe_rows(dimension, inequalities, equations)


def describe_object(thing: Any) -> Description:
    if is_a(thing, "geometry.polyhedron.base", "Polyhedron_base"):
        return _describe_polyhedron(thing)
    if is_a(thing, "geometry.polyhedron.face", "PolyhedronFace"):
        return _describe_polyhedron(thing.as_polyhedron())
    if is_a(thing, "geometry.lattice_polytope", "LatticePolytopeClass"):
        return describe_generators(int(thing.lattice_dim()), [tuple(map(int, v)) for v in thing.vertices()])
    if is_a(thing, "geometry.cone", "ConvexRationalPolyhedralCone"):
        dimension = int(thing.lattice_dim())
        return describe_generators(dimension, [(0,) * dimension], [tuple(map(int, r)) for r in thing.rays()])
    if is_a(thing, "numerical.mip", "MixedIntegerLinearProgram"):
        return _describe_program(thing)
    raise TypeError(
        "expected a Polyhedron, a face, a LatticePolytope, a Cone or a MixedIntegerLinearProgram, not "
        f"{type(thing).__name__}; text goes to from_constraints, and rows to from_inequalities, "
        "from_equations or from_system"
    )


def _describe_polyhedron(polyhedron: Any) -> Description:
    ring = polyhedron.base_ring()
    from sage.rings.integer_ring import ZZ
    from sage.rings.rational_field import QQ

    if ring is not ZZ and ring is not QQ:
        kind = "a number field" if ring.is_exact() else "floats"
        raise TypeError(
            f"the polyhedron is over {ring}, and {kind} cannot be counted exactly; "
            "build it from rational data, or pass a linear program itself and not its polyhedron"
        )
    dimension = int(polyhedron.ambient_dim())
    if polyhedron.is_empty():
        return describe_rows(dimension, [(-1, *[0] * dimension)])
    inequalities, _ = exact_matrix([row.vector() for row in polyhedron.inequalities()], "ieqs", constants=1)
    equations, _ = exact_matrix([row.vector() for row in polyhedron.equations()], "eqns", constants=1)
    system = describe_rows(dimension, inequalities, equations).system
    return Description(system, None, polyhedron)


def _symbolic_relation(relation: Any, place: str, number: Callable[[str], int]) -> Relation:
    sign, kind = _OPERATORS.get(relation.operator(), (1, "!="))
    difference = (sign * (relation.lhs() - relation.rhs())).expand()
    variables = relation.variables()
    values = {str(x): difference.coefficient(x, 1) for x in variables}
    values[""] = (difference - sum(values[str(x)] * x for x in variables)).expand()
    if not all(value.is_numeric() for value in values.values()):
        raise ValueError(f"{place}, {relation}, is not linear with rational coefficients")
    form = {
        number(name) if name else 0: exact_number(value.pyobject(), f"a number in {place}")
        for name, value in values.items()
    }
    return Relation(form, kind)


def sage_relations(relation: Any, place: str, number: Callable[[str], int]) -> list[Relation]:
    """Return a symbolic relation, or one between the linear functions of a program."""
    if hasattr(relation, "is_relational") and relation.is_relational():
        return [_symbolic_relation(relation, place, number)]
    if not is_a(relation, "numerical.linear_functions", "LinearConstraint"):
        remark = "; polynomials and numbers compare at once" * isinstance(relation, bool)
        raise TypeError(f"{place} must be a string or a relation, not {type(relation).__name__}{remark}")
    relations = []
    for left, right in pairwise(relation):
        terms = {-1: 0, **(right - left).dict()}.items()
        form = {
            number(f"x_{j}") if j >= 0 else 0: stored_number(value, f"a number in {place}")
            for j, value in terms
        }
        relations.append(Relation(form, "=" if relation.is_equation() else ">="))
    return relations
