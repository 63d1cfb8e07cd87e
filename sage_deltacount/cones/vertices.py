r"""
The simple cones of a polyhedron, once it is perturbed (the paper's Theorem 4).

The paper moves row `i` outwards by `\varepsilon^{i-1}`, so the first by 1, which adds integer
points. Here it moves by `\varepsilon^i`, and `\varepsilon` stays a symbol: see ``_kernels/cones/walk.pxi``.
"""

from collections.abc import Iterator

from .._kernels.cones import Walk
from .._kernels.linear import LinearProgram
from ..limits import check_memory
from ..system.description import Description
from ..system.lattice import solve_equations
from ..system.rows import Rows, System, with_primitive_normals
from .cone import SimpleCone


def walked_bases(rows: Rows, dimension: int) -> Iterator[Rows]:
    """Yield the tight rows of each simple cone, by reverse search."""
    program = LinearProgram(rows, dimension)
    if program.feasible:
        det, loose_rows, _ = program.dictionary()
        labels = program.loose + program.tight
        for basis in Walk(dimension, det, loose_rows, ()):
            yield tuple([rows[i] for i in sorted(labels[label] for label in basis)])


def _bases_at_vertices(incidences: Rows, system: System) -> Iterator[Rows]:
    """Yield the same from Sage's vertices."""
    for places in incidences:
        tight = tuple([system.inequalities[place] for place in places])
        yield from [tight] if len(tight) == system.dimension else walked_bases(tight, system.dimension)


def collect_cones(bases: Iterator[Rows], denominator: int = 1) -> list[SimpleCone]:
    kept = []
    for rows in bases:
        kept.append(rows)
        check_memory("the list of cones", len(kept) * (4000 + 100 * len(rows) ** 2))
    return [SimpleCone(rows, denominator) for rows in kept]


def simple_cones(description: Description) -> list[SimpleCone]:
    """Return the cones, in coordinates of the lattice of the equations' integer solutions."""
    solved = solve_equations(description.system.without_strict_rows())
    if solved is None or solved[0] > 1:
        return []
    denominator, system = with_primitive_normals(solved[1])
    if (incidences := description.incidences()) is None:
        return collect_cones(walked_bases(system.inequalities, system.dimension), denominator)
    return collect_cones(_bases_at_vertices(incidences, system), denominator)
