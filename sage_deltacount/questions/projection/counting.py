"""The count of a formula without quantifiers: for each block, splitting races the search."""

from collections.abc import Iterable
from functools import partial

from ...methods.enumeration.branching import LONGEST_RANGE, BranchingJob
from ...methods.splitting.cases import SplittingJob
from ...model.nodes import FALSE, Atom, Node, all_of, conjuncts, is_row
from ...model.presolve import State, blocks_of, presolved
from ...planning.planner import counting
from ...planning.race import Race
from ...running.job import Job
from ...running.method import Offer
from ...running.runner import Runner
from ...system.part import parts_of
from ...system.rows import System
from .boxing import Boxing

WAYS = ("splitting", "search")
# Making the search takes this long for each atom.
_SECONDS_AN_ATOM = 3e-5
# Small formulas are split before the search would be made.
_SECONDS_ALONE = 0.001


def _of_system(algorithm: str, system: System) -> Job:
    return counting(parts_of(system), algorithm)


def _search(block: State, one_is_enough: bool) -> Job:
    boxing = Boxing(all_of([*block.rows, *block.rest]), sorted(block.variables), LONGEST_RANGE)
    return BranchingJob(*boxing.problem(one_is_enough), is_hopeful=True)


def count_formula(
    node: Node,
    variables: Iterable[int],
    runner: Runner,
    algorithm: str = "auto",
    one_is_enough: bool = False,
    ways: Iterable[str] = WAYS,
) -> int | None:
    """Return None for infinity. The algorithm is that of the systems; naming one rules the search out."""
    if node is FALSE:
        return 0
    parts = conjuncts(node)
    rows = tuple([part for part in parts if isinstance(part, Atom) and part.is_inside])
    whole = State(frozenset(variables), rows, tuple([part for part in parts if not is_row(part)]))
    count, is_infinite = 1, False
    # The search takes the equations as they are: solving them would make the rows longer.
    for block in sorted(blocks_of(whole), key=lambda block: len(block.rest)):
        if (state := presolved(block.variables, [*block.rows, *block.rest])) is None:
            return 0
        job: Job = SplittingJob(state, partial(_of_system, algorithm))
        if algorithm == "auto" and "search" in ways and block.rest:
            price = _SECONDS_ALONE + _SECONDS_AN_ATOM * sum([part.size for part in block.rest])
            offers = [Offer(lambda job=job: job)] * ("splitting" in ways)  # type: ignore[misc]
            job = Race([*offers, Offer(partial(_search, block, one_is_enough), partial(float, price))])
        if (factor := runner.finish(job)) == 0:
            return 0
        count, is_infinite = count * (factor or 1), is_infinite or factor is None
    return None if is_infinite else count
