"""Polyhedra that a file gives by their vertices. Sage finds the facets."""

from collections.abc import Sequence
from typing import Any

from sage.geometry.polyhedron.constructor import Polyhedron
from sage.rings.rational_field import QQ

from ..system.description import Description, describe_polyhedron, describe_rows
from ..system.validation import RationalRow


def describe_generators(
    dimension: int,
    vertices: Sequence[RationalRow],
    rays: Sequence[RationalRow] = (),
    lines: Sequence[RationalRow] = (),
) -> Description:
    if not vertices:
        return describe_rows(dimension, [(-1, *[0] * dimension)])
    if dimension == 0:
        return describe_rows(0, [])

    def in_sage(rows: Sequence[RationalRow]) -> list[list[Any]]:
        return [[QQ((entry.numerator, entry.denominator)) for entry in row] for row in rows]

    rays, lines = [row for row in rays if any(row)], [row for row in lines if any(row)]
    return describe_polyhedron(
        Polyhedron(vertices=in_sage(vertices), rays=in_sage(rays), lines=in_sage(lines), base_ring=QQ)
    )
