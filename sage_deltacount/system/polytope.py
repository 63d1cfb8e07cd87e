"""
The reduction of any system to a polytope of full dimension, which is what the methods take.

The paper's Problem 1 assumes as much, and that the minors of the equations have gcd 1.
"""

from typing import Any, NamedTuple

from .._kernels.linear.program import LinearProgram
from .lattice import divide_out_lines, solve_equations
from .rows import System, tighten, with_primitive_normals


class Polytope(NamedTuple):
    """
    A polytope of full dimension, with a vertex of it in ``program`` unless the dimension is 0.

    If ``unbounded``, it stands for an unbounded polyhedron, which has infinitely many integer
    points if the polytope has one, and otherwise none.

    The inequalities describe the dilation of the input by ``stride * denominator``. The other
    dilations than those by multiples of ``stride`` have no integer point in their affine hull.
    """

    system: System
    program: Any
    unbounded: bool = False
    stride: int = 1
    denominator: int = 1

    def prune(self) -> None:
        """Drop the redundant rows from ``program``."""
        if len(self.program.loose) > 1:
            self.program.drop_redundant()

    def facets(self) -> System:
        """Return the system without the rows that were pruned."""
        labels = sorted(self.program.tight + self.program.loose) if self.system.dimension else []
        return self.system._replace(inequalities=tuple([self.system.inequalities[i] for i in labels]))


def reduce_to_polytope(system: System, *, keep_shape: bool = False, prune: bool = True) -> Polytope | None:
    """
    Return a polytope with the same integer points, or None if there are evidently none.

    With ``keep_shape`` nothing is rounded, so that all dilations keep their integer points too,
    and None means that the polyhedron is empty.
    """
    unbounded, stride, denominator = False, 1, 1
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
        if system.dimension == 0:
            holds = all(row[0] >= 0 for row in rows)
            return Polytope(scaled, None, unbounded, stride, denominator) if holds else None

        program = LinearProgram(scaled.inequalities, system.dimension)
        if not program.pointed:
            unbounded, system = True, divide_out_lines(system)
        elif not program.feasible:
            return None
        elif growing := program.growing_rows():
            # Far enough along the ray, any point that satisfies the other rows satisfies these.
            kept = tuple([row for label, row in enumerate(rows) if label not in growing])
            unbounded, system = True, System(system.dimension, kept)
        elif implicit := program.implicit_equations():
            system = system._replace(
                inequalities=tuple([row for label, row in enumerate(rows) if label not in implicit]),
                equations=tuple([rows[label] for label in sorted(implicit)]),
            )
        else:
            polytope = Polytope(scaled, program, unbounded, stride, denominator)
            if prune:
                polytope.prune()
            return polytope
