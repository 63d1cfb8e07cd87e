"""Orders in which to add the variables, so that few sums are open at a time. Sets are integers' bits."""

from collections.abc import Iterator
from itertools import product
from math import log

from ..._kernels.running import Clock
from ..._kernels.tables import Ordering
from ...system.box import Box
from .symmetry import Column

_MOST_STARTS = 6
# Up to this mean length, rows are taken to be the edges of a graph on the variables.
_SHORT_ROW = 3
# Up to this one, and a third of the variables, annealing finds better orders. Its figures are the best on
# grids and on cubic graphs.
_SPARSE_ROW, _FIRST_PASSES, _MOST_TRIES, _HEAT = 8, 50, 12, 4.0


def _row_by_row(box: Box, columns: dict[int, Column], first: int, direction: int) -> list[int]:
    """Finish next the row that opens the fewest others. Of those, prefer one whose terms have one sign."""
    sums = box.sums
    rows_of = {j: sum([1 << row for row, _ in column]) for j, column in columns.items()}
    neighbours, positive, negative = [0] * len(sums), [0] * len(sums), [0] * len(sums)
    for j, column in columns.items():
        for row, a in column:
            neighbours[row] |= rows_of[j]
            (positive if a > 0 else negative)[row] |= 1 << j
    order: list[int] = []
    unopened, to_come, left = -1, -1, set(range(len(sums)))

    def cost(row: int) -> tuple[int, ...]:
        signs = (positive[row] & to_come).bit_count(), (negative[row] & to_come).bit_count()
        return (
            (neighbours[row] & unopened).bit_count(),
            min(signs),
            -(unopened >> row & 1),
            direction * sums[row].high,
        )

    def place(j: int) -> tuple[int, int]:
        return sum([abs(a) for _, a in columns[j]]), rows_of[j]

    while left:
        row = min(left, key=cost) if order else first
        order += sorted([j for j in sums[row].terms if to_come >> j & 1], key=place)
        unopened &= ~neighbours[row]
        to_come &= ~(positive[row] | negative[row])
        left = {other for other in left if (positive[other] | negative[other]) & to_come}
    return order


def _by_frontier(box: Box, neighbours: dict[int, set[int]], first: int) -> list[int]:
    """Add next the variable that leaves the fewest values to remember."""
    weights = {j: log(box.largest[j] + 1) for j in neighbours}
    waiting = {j: len(others) for j, others in neighbours.items()}
    order: dict[int, None] = {}
    candidates = {first: None}

    def cost(j: int) -> tuple[float, int]:
        freed = sum([weights[i] for i in neighbours[j] if i in order and waiting[i] == 1])
        return weights[j] * (waiting[j] > 0) - freed, waiting[j] - len(neighbours[j])

    while len(order) < len(neighbours):
        j = min(candidates or [j for j in neighbours if j not in order], key=cost)
        order[j] = candidates.pop(j, None)
        for i in neighbours[j]:
            waiting[i] -= 1
            if i not in order:
                candidates[i] = None
    return list(order)


def _by_depth(box: Box, columns: dict[int, Column], sign: int) -> Iterator[list[int]]:
    """Follow the rows ``x <= y + c`` as far as they lead. The variables to remember then form chains."""
    later: dict[int, list[int]] = {j: [] for j in columns}
    waiting = dict.fromkeys(columns, 0)
    for terms, _, width, _ in box.sums:
        if len(terms) == 2 and width is None and sum(terms.values()) == 0:
            low, high = sorted(terms, key=lambda j: sign * terms[j])
            later[low].append(high)
            waiting[high] += 1
    order, ready = [], [j for j in columns if not waiting[j]]
    if len(ready) < len(columns):
        while ready:
            order.append(ready.pop())
            for j in later[order[-1]][::sign]:
                waiting[j] -= 1
                ready += [j] * (not waiting[j])
    if len(order) == len(columns):
        yield order


def _by_rows(box: Box, columns: dict[int, Column]) -> Iterator[list[int]]:
    def kind(row: int) -> tuple[int, int]:
        terms = box.sums[row].terms
        positive = sum(a > 0 for a in terms.values())
        return min(positive, len(terms) - positive), len(terms)

    kinds = [kind(row) for row in range(len(box.sums))]
    for direction, wanted in product((-1, 1), sorted(set(kinds))[:2]):
        rows = [row for row, found in enumerate(kinds) if found == wanted]
        # A few weighted variables break the symmetry only until they have been added.
        rows = [
            row for row in rows if len(box.weights) <= 2 and box.weights.keys() & box.sums[row].terms
        ] or rows
        yield _row_by_row(box, columns, min(rows, key=lambda row: direction * box.sums[row].high), direction)


def _by_variables(box: Box, columns: dict[int, Column]) -> Iterator[list[int]]:
    neighbours = {
        j: {i for row, _ in column for i in box.sums[row].terms} - {j} for j, column in columns.items()
    }
    for first in sorted(columns, key=lambda j: (len(neighbours[j]), box.largest[j]))[:_MOST_STARTS]:
        yield _by_frontier(box, neighbours, first)


def greedy_orders(box: Box, columns: dict[int, Column]) -> Iterator[list[int]]:
    """Yield orders worth trying, the likeliest first."""
    if len(box.sums) == 1:
        yield sorted(columns, key=lambda j: abs(columns[j][0][1]))
        return
    if sum(map(len, columns.values())) <= _SHORT_ROW * len(box.sums):
        yield from _by_depth(box, columns, 1)
        yield from _by_variables(box, columns)
        yield from _by_depth(box, columns, -1)
    yield from _by_rows(box, columns)
    yield sorted(columns)


def annealed_orders(box: Box, columns: dict[int, Column], first: list[int]) -> Iterator[list[int]]:
    """Each try takes longer than the last, and starts from the best order so far."""
    longest = min(_SPARSE_ROW, len(columns) / 3)
    if len(box.sums) <= 2 or sum(map(len, columns.values())) > longest * len(box.sums):
        return
    starts = [Ordering(box.sums, box.largest, order) for order in (first, sorted(columns))]
    ordering = min(starts, key=lambda start: start.cost())
    for number in range(_MOST_TRIES):
        yield ordering.anneal(int(_FIRST_PASSES * 1.5**number), _HEAT, Clock())
