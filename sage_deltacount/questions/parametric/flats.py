"""Equations that only the integer points satisfy. Thin strips hide them, as in the analysis of caches."""

from ..._kernels.linear import echelon_form
from ..._kernels.running import Clock
from ...methods.enumeration.listing import Listing
from ...methods.enumeration.problem import in_reduced_basis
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
    listing = Listing(reduced.with_coordinates(), _RUNS)
    first, basis = None, list[Row]()
    for _ in range(_BATCHES):
        runs = listing.next_runs(Clock(_SECONDS))
        points = [(1, *start[:-1], start[-1] + k) for start, _, length in runs for k in range(min(length, 2))]
        first = first or next(iter(points), None)
        rows, pivots = echelon_form(basis + points, d + 1) if points else (basis, basis)
        basis = list(rows[: len(pivots)])
        if len(basis) > d:
            return []
        if not listing.tasks:
            break
    if listing.tasks:
        return []
    if first is None:
        return [(1,) + (0,) * system.dimension]
    # All points have a 1 first, so the later rows of the echelon form span their differences.
    coordinates = reduced.coordinates
    steps = tuple([tuple([value_at((0, *row[1:]), step[1:]) for row in coordinates]) for step in basis[1:]])
    return lattice_constraints(tuple([value_at(row, first[1:]) for row in coordinates]), steps)[0]
