"""From a point to its place in lexicographic order and back, by counting."""

from collections.abc import Sequence

from ...running.job import Steps
from ...running.method import Ask
from ...running.questions import UNBOUNDED, Count, Optimum
from ...system.part import Part
from ...system.rows import Row, negated, unit_row, value_at


def range_of(ask: Ask, part: Part, form: Row) -> Steps:
    """Return a range that holds the values of a linear form. An end is None if there is none."""
    if part.bounds is not None:
        return [
            sum([a * ends[(a > 0) == top] for a, ends in zip(form, part.bounds)]) for top in (False, True)
        ]
    return (yield exact_range(ask, part, form))


def exact_range(ask: Ask, part: Part, form: Row) -> Steps:
    ends = []
    for objective in (negated(form), form):
        if (point := (yield ask(part, Optimum(objective)))) is None:
            return 0, -1
        ends.append(None if point == UNBOUNDED else value_at((0, *form), point))
    return ends


def axis(part: Part, j: int) -> Row:
    """Return the form that is one variable."""
    return unit_row(part.dimension, j)[1:]


def _count_below(ask: Ask, part: Part, total: int, value: int) -> Steps:
    """Count the points whose first coordinate is below the value."""
    # Raising a lower bound keeps a knapsack a simplex, where an upper bound would double its cones.
    return total - (yield ask(part.with_rows(unit_row(part.dimension, 0, constant=-value)), Count()))


def _locate(ask: Ask, part: Part, index: int, total: int) -> Steps:
    """
    Return the first coordinate of the point with this index, and the numbers of points below and up to it.

    Counts are costly and nearly smooth, so secants are tried before bisection.
    """
    low, high = yield range_of(ask, part, axis(part, 0))
    bracket = [(low, 0), (high + 1, total)]
    recent = bracket.copy()
    secants_left = (high - low).bit_length()
    while (width := bracket[1][0] - bracket[0][0]) > 1:
        (x0, y0), (x1, y1) = recent
        value = bracket[0][0] + width // 2
        if secants_left and y0 != y1:
            secants_left -= 1
            guess = x1 + (2 * (index - y1) + 1) * (x1 - x0) // (2 * (y1 - y0))
            if bracket[0][0] <= guess <= bracket[1][0]:
                value = min(max(guess, bracket[0][0] + 1), bracket[1][0] - 1)
        recent = [recent[1], (value, (yield _count_below(ask, part, total, value)))]
        bracket[recent[1][1] > index] = recent[1]
    return bracket[0][0], bracket[0][1], bracket[1][1]


def unrank(ask: Ask, part: Part, index: int, total: int, length: int) -> Steps:
    """Return so many coordinates of the point with this index, which is below the total number."""
    point = []
    for _ in range(length):
        value, before, through = yield _locate(ask, part, index, total)
        index, total, part = index - before, through - before, part.fixed(0, value)
        point.append(value)
    return point


def rank(ask: Ask, part: Part, point: Sequence[int], total: int) -> Steps:
    """Return the index of the point with these first coordinates, among so many."""
    index = 0
    for value in point:
        index += yield _count_below(ask, part, total, value)
        total = yield ask(part := part.fixed(0, value), Count())
    return index
