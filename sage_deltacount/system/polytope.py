"""
The reduction of any system to a polytope of full dimension, which is what the methods take.

The paper's Problem 1 assumes as much, and that the minors of the equations have gcd 1.
"""

from collections import Counter
from typing import Any, NamedTuple

from .._kernels.linear import LinearProgram
from .hull import bases_by_hull, is_quick_by_hull
from .lattice import divide_out_lines, solve_equations
from .rows import System, tighten, with_primitive_normals


class Polytope(NamedTuple):
    """
    A polytope of full dimension, with a vertex of it in ``program`` unless the dimension is 0.

    If ``unbounded``, it stands for an unbounded polyhedron, which has infinitely many integer
    points if the polytope has one, and otherwise none.

    The inequalities describe the dilation of the input by ``stride * denominator``. The other
    dilations than those by multiples of ``stride`` have no integer point in their affine hull.
    The coordinates are those of the dilation by ``stride``. ``strict`` has the places of the
    inequalities that are; the program is that of the closure.
    """

    system: System
    program: Any
    unbounded: bool = False
    stride: int = 1
    denominator: int = 1
    strict: frozenset[int] = frozenset()

    def prune(self) -> None:
        """Drop the redundant rows from ``program``. Not beside strict rows: one may only touch."""
        rows, dimension = len(self.program.loose), self.system.dimension
        if rows <= 1 or self.strict:
            return
        facets = None
        if is_quick_by_hull(rows, dimension):
            touches = {
                (row, vertex) for basis, vertex in bases_by_hull(self.system.inequalities) for row in basis
            }
            # In dimension up to 3, a face with that many vertices is a facet.
            facets = {
                row for row, number in Counter([row for row, _ in touches]).items() if number >= dimension
            }
        self.program.drop_redundant(facets)

    def facets(self) -> System:
        """Return the system without the rows that were pruned."""
        labels = sorted(self.program.tight + self.program.loose) if self.system.dimension else []
        rows = self.system.inequalities
        closed, strict = ([rows[i] for i in labels if (i in self.strict) == kind] for kind in (False, True))
        return self.system._replace(inequalities=tuple(closed), strict=tuple(strict))


def reduce_to_polytope(system: System, *, keep_shape: bool = False, prune: bool = True) -> Polytope | None:
    """
    Return a polytope with the same integer points, or None if there are evidently none.

    With ``keep_shape`` nothing is rounded, so that all dilations keep their integer points too,
    and None means that the polyhedron is empty.
    """
    unbounded, stride, denominator = False, 1, 1
    # The strict rows stay the last ones.
    strict, system = (
        (len(system.strict), system.closure()) if keep_shape else (0, system.without_strict_rows())
    )
    while True:
        solved = solve_equations(system)
        if solved is None or (solved[0] > 1 and not keep_shape):
            return None
        stride, system = stride * solved[0], solved[1]
        if keep_shape:
            denominator, scaled = with_primitive_normals(system)
        elif (tightened := tighten(system)) is not None:
            scaled = system = tightened
        else:
            return None
        rows = system.inequalities
        places = frozenset(range(len(rows) - strict, len(rows)))
        if system.dimension == 0:
            holds = all(row[0] >= (place in places) for place, row in enumerate(rows))
            return Polytope(scaled, None, unbounded, stride, denominator) if holds else None

        program = LinearProgram(scaled.inequalities, system.dimension)
        if strict and program.feasible and places & program.implicit_equations():
            return None
        if not program.pointed:
            unbounded, system = True, divide_out_lines(system._replace(coordinates=()))
        elif not program.feasible:
            return None
        elif growing := program.growing_rows():
            # Far enough along the ray, any point that satisfies the other rows satisfies these.
            kept = tuple([row for label, row in enumerate(rows) if label not in growing])
            unbounded, strict, system = True, 0, System(system.dimension, kept)
        elif implicit := program.implicit_equations():
            system = system._replace(
                inequalities=tuple([row for label, row in enumerate(rows) if label not in implicit]),
                equations=tuple([rows[label] for label in sorted(implicit)]),
            )
        else:
            polytope = Polytope(scaled, program, unbounded, stride, denominator, places)
            if prune:
                polytope.prune()
            return polytope


def implicit_equations(system: System) -> set[int] | None:
    """Return the places of the inequalities that hold with equality everywhere, or None if it is empty."""
    solved = solve_equations(system.closure())
    if solved is None:
        return None
    pointed = divide_out_lines(solved[1])
    if pointed.dimension == 0:
        constants = [row[0] for row in pointed.inequalities]
        found = None if min(constants, default=0) < 0 else {i for i, b in enumerate(constants) if not b}
    else:
        program = LinearProgram(pointed.inequalities, pointed.dimension)
        found = program.implicit_equations() if program.feasible else None
    return None if found and max(found) >= len(system.inequalities) else found


def relative_interior(system: System) -> System:
    implicit = implicit_equations(system)
    if implicit is None:
        return system
    rows = list(enumerate(system.closure().inequalities))
    equations = system.equations + tuple([row for place, row in rows if place in implicit])
    return System(
        system.dimension, (), equations, (), tuple([row for place, row in rows if place not in implicit])
    )
