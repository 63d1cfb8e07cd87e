"""Sage's own objects as input."""

from typing import Any

from sage.geometry.polyhedron.base import Polyhedron_base
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from ..system.description import Description
from ..system.given import describe_generators, describe_rows
from ..system.validation import exact_matrix


def describe_polyhedron(polyhedron: Any) -> Description:
    if not isinstance(polyhedron, Polyhedron_base):
        from sage.geometry.lattice_polytope import LatticePolytopeClass

        if not isinstance(polyhedron, LatticePolytopeClass):
            raise TypeError(
                f"expected a Polyhedron or a LatticePolytope, not {type(polyhedron).__name__}; "
                "rows go to from_inequalities, from_equations or from_system"
            )
        vertices = [tuple(map(int, vertex)) for vertex in polyhedron.vertices()]
        return describe_generators(int(polyhedron.lattice_dim()), vertices)
    ring = polyhedron.base_ring()
    if ring is not ZZ and ring is not QQ:
        kind = "a number field" if ring.is_exact() else "floats"
        raise TypeError(
            f"the polyhedron is over {ring}, and {kind} cannot be counted exactly; "
            "build it from rational data (for a linear program with integer coefficients, "
            "with p.polyhedron(base_ring=QQ))"
        )
    dimension = int(polyhedron.ambient_dim())
    if polyhedron.is_empty():
        return describe_rows(dimension, [(-1, *[0] * dimension)])
    inequalities, _ = exact_matrix([row.vector() for row in polyhedron.inequalities()], "ieqs", constants=1)
    equations, _ = exact_matrix([row.vector() for row in polyhedron.equations()], "eqns", constants=1)
    system = describe_rows(dimension, inequalities, equations).system
    return Description(system, None, polyhedron)
