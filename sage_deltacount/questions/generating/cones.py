"""From a description to the terms: Brion's theorem, and Barvinok's splitting of the dual cones."""

from operator import add

from ...cones.bases import BasesJob, BasesProblem, Splitting, feasible_bases
from ...planning.planner import count_points
from ...running.runner import Runner
from ...system.blocks import split_blocks
from ...system.description import Description
from ...system.lattice import divide_out_lines, solve_equations
from ...system.polytope import reduce_to_polytope, relative_interior
from ...system.rows import System
from .terms import ShortTerm, term_of


def pointed_rows(given: Description, runner: Runner) -> System | None:
    """Return rows of full dimension with the user's coordinates, or None if there is evidently no point."""
    system = given.system.without_strict_rows().with_coordinates()
    system = system._replace(coordinates=system.coordinates[: given.dimension])
    if (polytope := reduce_to_polytope(system)) is None or not polytope.unbounded:
        return polytope and polytope.facets()
    if count_points(system, "auto", runner, one_is_enough=True) == 0:
        return None
    solved = solve_equations(relative_interior(system).closure()._replace(coordinates=system.coordinates))
    assert solved is not None
    if divide_out_lines(solved[1]).dimension < solved[1].dimension:
        raise ValueError("the polyhedron contains a line, so its generating function converges nowhere")
    return solved[1]


def _short_terms(rows: System, runner: Runner) -> list[ShortTerm]:
    origin = tuple([row[0] for row in rows.coordinates])
    if not rows.dimension:
        return [(1, origin, ())]
    bases = feasible_bases(rows.inequalities, rows.dimension, runner)
    problem = BasesProblem(
        tuple([row[1:] for row in rows.inequalities]),
        tuple([row[:1] for row in rows.inequalities]),
        1,
        tuple([row[1:] for row in rows.coordinates]),
        Splitting(1),
        term_of,
    )
    cones = runner.finish(BasesJob(problem, bases))
    terms = [term for basis in bases for term in cones[basis].terms]
    return [(sign, tuple(map(add, apex, origin)), edges) for sign, apex, edges in terms]


def short_factors(rows: System, runner: Runner) -> list[list[ShortTerm]]:
    """Return the terms of each independent block. The first has the origin."""
    return [
        _short_terms(
            block._replace(
                coordinates=tuple(
                    [(row[0] * (not number), *[row[j + 1] for j in variables]) for row in rows.coordinates]
                )
            ),
            runner,
        )
        for number, (variables, block) in enumerate(split_blocks(rows))
    ]
