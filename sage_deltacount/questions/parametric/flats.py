"""Equations that only the integer points satisfy. Thin strips hide them, as in the analysis of caches."""

from ..._kernels.linear import echelon_form
from ..._kernels.running import Clock
from ...methods.enumeration.problem import WHOLE_SEARCH, SearchProblem, in_reduced_basis
from ...system.lattice import lattice_constraints
from ...system.polytope import reduce_to_polytope
from ...system.rows import Row, System, value_at

# The search is given up after this many batches, runs a batch, or seconds a batch.
_BATCHES, _RUNS, _SECONDS = 12, 64, 0.002


def integer_equations(system: System) -> list[Row]:
    """Return the equations of the affine hull of the integer points, if these are few; and otherwise none."""
    polytope = reduce_to_polytope(system.with_coordinates(), prune=False)
    if polytope is None or polytope.unbounded or not (d := polytope.system.dimension):
        return []
    reduced = in_reduced_basis(polytope)
    worker, tasks = SearchProblem(reduced.inequalities, d, _RUNS).worker(), [WHOLE_SEARCH]
    first, basis = None, list[Row]()
    for _ in range(_BATCHES):
        tasks, _, (_, runs) = worker.run(tasks, Clock(_SECONDS))
        points = [(1, *prefix, end) for prefix, *ends in runs for end in set(ends)]
        first = first or next(iter(points), None)
        rows, pivots = echelon_form(basis + points, d + 1) if points else (basis, basis)
        basis = list(rows[: len(pivots)])
        if len(basis) > d:
            return []
        if not tasks:
            break
    if tasks:
        return []
    if first is None:
        return [(1,) + (0,) * system.dimension]
    # All points have a 1 first, so the later rows of the echelon form span their differences.
    coordinates = reduced.coordinates
    steps = tuple([tuple([value_at((0, *row[1:]), step[1:]) for row in coordinates]) for step in basis[1:]])
    return lattice_constraints(tuple([value_at(row, first[1:]) for row in coordinates]), steps)[0]
