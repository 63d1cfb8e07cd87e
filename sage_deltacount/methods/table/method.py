"""The table as the planner sees it: on the rows as they are, and on tidied ones."""

from collections.abc import Iterator
from itertools import islice
from math import prod

from ...limits import LimitError
from ...running.job import Job, KnownResult
from ...running.method import Count, Method, Moments, Offer, Question, Unsuited
from ...system.bounds import bounds_by_propagation
from ...system.box import Box, boxed
from ...system.part import Part, Replacement
from ...system.rows import System
from .array import ArrayJob
from .ideals import IdealsJob, order_of
from .job import TableJob
from .margins import margin_plans
from .plan import plans
from .steps import fits_words

# Fitted to the corpus. A box takes some time for each entry of the system. A plan takes some to set up,
# for each variable, and for each pair of rows that are no bounds.
_SECONDS_AN_ENTRY, _SECONDS_TO_SET_UP, _SECONDS_A_VARIABLE, _SECONDS_A_PAIR = 1e-7, 3e-4, 5e-5, 1e-6
# The same for each term of dense rows.
_SECONDS_A_TERM = 5e-6
# An order has no more steps than variables, so past this many rows for each the time is linear in them.
_ROWS_A_VARIABLE = 10


def _job(box: Box | None, as_array: bool = True, with_keys: bool = True) -> Job:
    linked = {j for row in box.sums for j in row.terms} if box else set()
    factor = prod([largest + 1 for j, largest in enumerate(box.largest) if j not in linked]) if box else 0
    if box is None or not linked:
        return KnownResult("table", "the bounds on the variables give the count", factor)
    jobs: list[Job] = []
    if (
        as_array
        and len(box.sums) == 1
        and not box.sums[0].modulus
        and (array := ArrayJob(box, factor)).fits()
    ):
        jobs.append(array)
    if with_keys and fits_words(box):
        jobs.append(TableJob(iter(margin_plans(box) or plans(box)), factor))
    if not (jobs or with_keys):
        raise Unsuited("the table is no small array")
    if not jobs:
        raise LimitError(
            'a partial sum reaches 2^60, a limit of algorithm "table" that cannot be raised; use "characters"'
        )
    return min(jobs, key=lambda job: job.seconds)


def _on_restructured_rows(part: Part) -> Job:
    system = part.restructured
    if system is part.system or (bounds := bounds_by_propagation(system)) is None:
        raise Unsuited("the rows are tidy already")
    return _job(boxed(system, bounds))


def _has_one_sum(system: System) -> bool:
    """Return whether all rows but two, which may be opposite, have at most one variable."""
    linking = (row for row in system.inequalities if row.count(0) - (not row[0]) < system.dimension - 1)
    return 2 * len(system.equations) + len(list(islice(linking, 3))) <= 2


def _offers(part: Part, question: Question) -> Iterator[Offer]:
    def seconds_for_box() -> float:
        rows, dimension = part.shape()
        return _SECONDS_AN_ENTRY * rows * dimension if part.has_rows else 2 * part.seconds_to_reduce()

    def seconds() -> float:
        rows, dimension = part.shape()
        linking = max(rows - 2 * dimension, 0) if part.has_rows else 0
        pairs = linking * min(linking, _ROWS_A_VARIABLE * dimension)
        return (
            seconds_for_box() + _SECONDS_TO_SET_UP + _SECONDS_A_VARIABLE * dimension + _SECONDS_A_PAIR * pairs
        )

    def within_bounds(**kinds: bool) -> Job | Replacement | Offer:
        if outcome := part.find_rows():
            return outcome
        if part.evident_bounds:
            return _job(part.box, **kinds)
        # Each bound is a linear program. Such rows are often dense, and the plan's trial takes as long again.
        rows, dimension = part.shape()
        terms = sum([len(row) - row.count(0) for row in part.system.inequalities])
        price = 2 * (seconds() + _SECONDS_A_TERM * terms) + part.seconds_to_reduce() * (1 + dimension / 4)
        price += _SECONDS_AN_ENTRY * rows * dimension**2
        return Offer(lambda: part.reduce() or _job(part.box, **kinds), lambda: price)

    def of_ideals() -> Job:
        return IdealsJob(order_of(part.system), question)

    is_volume = isinstance(question, Moments) and question.continuous and list(question.monomials) == [()]
    if part.has_rows and not part.system.equations and (is_volume or not isinstance(question, Moments)):
        yield Offer(of_ideals, lambda: _SECONDS_TO_SET_UP + seconds_for_box())
    if isinstance(question, Count):
        # An array is far cheaper to plan, so it comes first where the rows show that it will do.
        if has_one_sum := part.has_rows and _has_one_sum(part.system):
            yield Offer(lambda: within_bounds(with_keys=False), seconds_for_box)
        yield Offer(lambda: within_bounds(as_array=not has_one_sum), seconds)
        if part.has_rows and len(part.system.equations) > 1:
            yield Offer(
                lambda: _on_restructured_rows(part),
                lambda: 2 * (seconds() + 2 * part.seconds_to_restructure()),
            )


TABLE = Method("table", _offers)
