"""The table as the planner sees it: on the rows as they are, and on restructured ones."""

from collections.abc import Iterator
from itertools import islice
from typing import Any

from ...model.boxes import LONGEST_TABLE, function_of, named_variables
from ...model.lookups import LONGEST_LOOKUP
from ...running.job import Job, Steps
from ...running.method import Method, Offer, Unsuited
from ...running.questions import Count, Draw, Ehrhart, Moments, Optimum, Question
from ...system.bounds import bounds_by_propagation
from ...system.box import Box, boxed
from ...system.part import Part, Replacement
from ...system.rows import System
from .answers import samplers, table_job
from .ideals import IdealsJob, order_of

# Fitted to the corpus. A box takes some time for each entry of the system. A plan takes some to set up,
# for each variable, and for each pair of rows that are no bounds.
_SECONDS_AN_ENTRY, _SECONDS_TO_SET_UP, _SECONDS_A_VARIABLE, _SECONDS_A_PAIR = 1e-7, 3e-4, 5e-5, 1e-6
# The same for each term of dense rows.
_SECONDS_A_TERM = 5e-6
# An order has no more steps than variables, so past this many rows for each the time is linear in them.
_ROWS_A_VARIABLE = 10


# A set's atom takes this long to read, and to tabulate for each value of a variable.
_SECONDS_AN_ATOM, _SECONDS_A_LOOKUP = 1e-4, 2e-6


def _box(part: Part, question: Question, is_restructured: bool = False) -> Box | None:
    if not is_restructured:
        if part.bounds is None:
            raise Unsuited("the rows show no bounds")
        return part.box_for(named_variables(question), with_lookups=True)
    if (system := part.restructured) is part.system or (bounds := bounds_by_propagation(system)) is None:
        raise Unsuited("the rows have their structure already")
    return boxed(system, bounds, named_variables(question))


def _on_box(box: Box | None, question: Question, **kinds: bool) -> Job | Offer:
    """Monomials and objectives are listed for each value before a table is planned, which has its price."""
    if box is None or not isinstance(question, (Moments, Optimum)):
        return table_job(box, question, **kinds)
    rows = question.monomials if isinstance(question, Moments) else [question.objective]
    lengths = [box.largest[function_of(box, j)[0]] for row in rows for j, a in enumerate(row) if a]
    price = _SECONDS_A_LOOKUP * sum([min(length, LONGEST_TABLE) for length in lengths])
    return Offer(lambda: table_job(box, question, **kinds), lambda: price)


def _has_one_sum(system: System) -> bool:
    """Return whether all rows but two, which may be opposite, have at most one variable."""
    linking = (row for row in system.inequalities if row.count(0) - (not row[0]) < system.dimension - 1)
    return 2 * len(system.equations) + len(list(islice(linking, 3))) <= 2


def _seconds_for_box(part: Part) -> float:
    rows, dimension = part.shape()
    if part.has_choices:
        return _SECONDS_AN_ATOM * rows
    return _SECONDS_AN_ENTRY * rows * dimension if part.has_rows else 2 * part.seconds_to_reduce()


def _seconds(part: Part) -> float:
    """Estimate the box and the first plan."""
    rows, dimension = part.shape()
    linking = max(rows - 2 * dimension, 0) if part.has_rows else 0
    pairs = linking * min(linking, _ROWS_A_VARIABLE * dimension)
    return (
        _seconds_for_box(part)
        + _SECONDS_TO_SET_UP
        + _SECONDS_A_VARIABLE * dimension
        + _SECONDS_A_PAIR * pairs
    )


def _seconds_more(part: Part) -> float:
    """Estimate what a second look adds: a set's lookups, or a linear program for each bound."""
    rows, dimension = part.shape()
    if part.has_choices:
        longest = max([high - low for low, high in part.evident_bounds or [(0, 0)]])
        if longest >= LONGEST_LOOKUP:  # each atom gets a variable, and its rows stay open for long
            return _SECONDS_A_LOOKUP * rows * (LONGEST_LOOKUP + 10 * rows)
        return _SECONDS_A_LOOKUP * rows * max(longest, 0)
    if part.evident_bounds:
        return 0.0
    # Such rows are often dense, and the plan's trial takes as long again.
    terms = sum([len(row) - row.count(0) for row in part.system.inequalities])
    price = 2 * (_seconds(part) + _SECONDS_A_TERM * terms) + part.seconds_to_reduce() * (1 + dimension / 4)
    return price + _SECONDS_AN_ENTRY * rows * dimension**2


def _seconds_restructured(part: Part) -> float:
    return 2 * (_seconds(part) + 2 * part.seconds_to_restructure())


def _may_restructure(part: Part) -> bool:
    return part.has_rows and not part.has_choices and len(part.system.equations) > 1


def _offers(part: Part, question: Question) -> Iterator[Offer]:
    def start(**kinds: bool) -> Any:
        is_reduced = isinstance(question, Count) and not (part.has_choices or part.evident_bounds)
        return (is_reduced and part.reduce()) or _on_box(_box(part, question), question, **kinds)

    def look(**kinds: bool) -> Job | Replacement | Offer:
        if not part.has_rows and (outcome := part.find_rows()):
            return outcome
        return (
            Offer(lambda: start(**kinds), lambda: price) if (price := _seconds_more(part)) else start(**kinds)
        )

    is_volume = isinstance(question, Moments) and question.continuous and list(question.monomials) == [()]
    is_plain = part.has_rows and not part.has_choices
    if is_plain and not part.system.equations and (is_volume or isinstance(question, (Count, Ehrhart))):
        yield Offer(
            lambda: IdealsJob(order_of(part.system), question),
            lambda: _SECONDS_TO_SET_UP + _seconds_for_box(part),
        )
    if not (isinstance(question, Count) or (part.has_rows and not part.keeps_shape)):
        return
    # An array is far cheaper to plan, so it comes first where the rows show that it will do.
    if has_one_sum := is_plain and isinstance(question, (Count, Moments)) and _has_one_sum(part.system):
        yield Offer(lambda: look(with_keys=False), lambda: _seconds_for_box(part))
    yield Offer(lambda: look(as_array=not has_one_sum), lambda: _seconds(part))
    if _may_restructure(part):
        yield Offer(
            lambda: _on_box(_box(part, question, True), question), lambda: _seconds_restructured(part)
        )


def _samplers(part: Part, question: Draw) -> Iterator[Steps]:
    def steps(is_restructured: bool) -> Steps:
        yield _seconds_restructured(part) if is_restructured else _seconds(part)
        yield 0 if is_restructured else _seconds_more(part)
        box = _box(part, question, is_restructured)
        assert box
        return list(samplers(box, question))

    return map(steps, (False, True)[: 1 + _may_restructure(part)])


TABLE = Method("table", _offers, _samplers)
