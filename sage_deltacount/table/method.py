"""The table as the planner sees it: on the rows as they are, and on tidied ones."""

from collections.abc import Iterator
from math import inf, prod

from ..limits import LimitError
from ..running.job import Job, KnownResult
from ..running.method import Count, Method, Offer, Question, Unsuited
from ..system.bounds import bounds_by_propagation
from ..system.box import Box, boxed
from ..system.piece import Piece
from .array import ArrayJob
from .job import TableJob
from .steps import fits_words

# Fitted to plans for the corpus: for each entry of the system, and each pair of its rows that is no bound.
_SECONDS_AN_ENTRY, _SECONDS_A_PAIR = 1e-7, 1e-6
# No table with keys is filled faster than this, for each variable.
_LEAST_SECONDS_A_LAYER = 5e-5


def _job(box: Box | None) -> Job:
    linked = {j for row in box.sums for j in row.terms} if box else set()
    factor = prod([largest + 1 for j, largest in enumerate(box.largest) if j not in linked]) if box else 0
    if box is None or not linked:
        return KnownResult("table", "the bounds on the variables give the count", factor)
    array = ArrayJob(box, factor) if len(box.sums) == 1 and not box.sums[0].modulus else None
    array_seconds = array.seconds if array and array.fits() else inf
    if array and array_seconds < 10 * _LEAST_SECONDS_A_LAYER * len(linked):
        return array
    table = TableJob(box, factor, array_seconds) if fits_words(box) else None
    if table and table.seconds < array_seconds:
        return table
    if array and array_seconds < inf:
        return array
    raise LimitError(
        'a partial sum reaches 2^60, a limit of algorithm "table" that cannot be raised; use "characters"'
    )


def _on_tidied_rows(piece: Piece) -> Job:
    system = piece.tidied
    if system is piece.system or (bounds := bounds_by_propagation(system)) is None:
        raise Unsuited("the rows are tidy already")
    return _job(boxed(system, bounds))


def _offers(piece: Piece, question: Question) -> Iterator[Offer]:
    def seconds() -> float:
        rows, dimension = piece.shape()
        if not piece.has_rows:
            return 2 * piece.seconds_to_reduce()
        return _SECONDS_AN_ENTRY * rows * dimension + _SECONDS_A_PAIR * max(rows - 2 * dimension, 0) ** 2

    if isinstance(question, Count):
        yield Offer(lambda: _job(piece.box), seconds, lambda: piece.evident_bounds is not None)
        if piece.has_rows and len(piece.system.equations) > 1:
            yield Offer(lambda: _on_tidied_rows(piece), lambda: seconds() + piece.seconds_to_tidy())


TABLE = Method("table", _offers)
