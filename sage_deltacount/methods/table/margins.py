"""
Plans for 0/1 matrices with given margins, which take alike columns at once (Miller and Harrison).

A state has the number of columns at each *level* of need, and the need of the line at hand. A variable says
how many columns of one level get a 1 in that line, and counts as often as they can be chosen.
"""

from itertools import accumulate
from math import comb

from ...system.box import Box, Sum
from .layers import HOPELESS, Layer, Proviso, Window
from .plan import Plan

# Each layer has its own triangle of binomial coefficients.
_MOST_COLUMNS = 500


def margins_of(box: Box) -> tuple[list[int], list[int]] | None:
    """Return the two margins if the sums are those of a 0/1 matrix, of which one may be left out."""
    lines: dict[int, list[int]] = {}
    for number, (terms, _, width, modulus) in enumerate(box.sums):
        if width != 0 or modulus or any(a != 1 or box.largest[j] != 1 for j, a in terms.items()):
            return None
        for j in terms:
            lines.setdefault(j, []).append(number)
    missing = len(box.sums)
    cells = {tuple(pair) if len(pair) > 1 else (pair[0], missing) for pair in lines.values()}
    across = {cell[1] for cell in cells if cell[0] == 0}
    along = {line for cell in cells for line in cell} - across
    is_grid = all(len(cell) == 2 and (cell[0] in across) != (cell[1] in across) for cell in cells)
    if not (is_grid and len(lines) == len(cells) == len(across) * len(along)):
        return None
    first, second = ([box.sums[line].high for line in side if line != missing] for side in (along, across))
    if missing in along:
        first.append(sum(second) - sum(first))
    elif missing in across:
        second.append(sum(first) - sum(second))
    is_possible = min(first + second) >= 0 and max(first) <= len(second) and max(second) <= len(first)
    return (first, second) if is_possible and sum(first) == sum(second) else None


def _needs_by_total(columns: list[int]) -> list[int]:
    """Return the number of sorted lists of needs that the columns can have, for each total."""
    bits = comb(len(columns) + columns[0], columns[0]).bit_length()
    # For each last need, a polynomial in the total, whose coefficients are the digits of one integer.
    ways = [0] * columns[0] + [1]
    for column in columns:
        at_least = list(accumulate(reversed(ways)))[::-1]
        ways = [at_least[need] << bits * need for need in range(column + 1)]
    digits = f"{sum(ways):0{bits * (sum(columns) + 1)}b}"
    return [int(digits[start : start + bits], 2) for start in range(0, len(digits), bits)][::-1]


def _plan(lines: list[int], columns: list[int]) -> Plan:
    """The margins are positive and descending. Row k is the level k, and the lines' rows follow."""
    top, left, needs = columns[0], sum(columns), _needs_by_total(columns)
    at_level = [columns.count(k) for k in range(top + 1)]
    sums = [Sum({}, high, 0) for high in at_level + lines]
    plan = Plan(Box([], sums), {}, [], [])
    for done, total in enumerate(lines):
        line, highest, left = top + 1 + done, min(top, len(lines) - done), left - total
        states = min(sum(needs[left : left + total + 1]), HOPELESS)
        windows = {k: Window(0, sum(at_level[k : k + done + 2])) for k in range(1, highest + 1)}
        windows[line] = Window(0, total)
        # The lowest level comes first, so that no column is chosen twice.
        levels = [k for k in range(1, highest + 1) if any(at_level[k : k + done + 1])]
        for k in levels:
            column = [(line, 1), (k, 1), *[(k - 1, -1)] * (k > 1)]
            allowed = {row: windows[row] for row, _ in column}
            if k == len(lines) - done:
                allowed[k] = Window(0, 0)
                del windows[k]
            if k == levels[-1]:
                del windows[line]
            higher = dict.fromkeys(range(k + 1, highest + 1), 1)
            enough_columns = Proviso({line: -1, **higher}, 0)
            gale_ryser = Proviso(
                {level: min(level, k) for level in range(1, highest + 1)}, sum(lines[done + 1 : done + 1 + k])
            )
            largest, variable = min(total, sum(at_level[k : k + done + 1])), len(plan.layers)
            plan.box.largest.append(largest)
            plan.columns[variable] = column
            plan.layers.append(
                Layer(
                    variable,
                    allowed,
                    dict(windows),
                    groups=[(row,) for row in windows],
                    classes=[],
                    largest_class=len(columns),
                    branches=largest + 1,
                    states=states,
                    clamped=[],
                    provisos=(enough_columns, gale_ryser),
                    chosen_from=k,
                )
            )
    return plan


def margin_plans(box: Box) -> list[Plan]:
    """Return a plan for each way to turn the matrix, the likelier first; none if the box is no matrix."""
    if not (margins := margins_of(box)):
        return []
    first, second = margins
    if 2 * sum(first) > len(first) * len(second):  # the zeros have fewer levels
        first, second = [len(second) - total for total in first], [len(first) - total for total in second]
    first, second = (sorted(filter(None, side), reverse=True) for side in (first, second))
    # With more levels than columns, single cells are the smaller steps.
    turns = [
        (lines, columns)
        for lines, columns in ((first, second), (second, first))[: 1 + (first != second)]
        if columns and columns[0] <= min(len(lines), len(columns)) and len(columns) <= _MOST_COLUMNS
    ]
    return sorted([_plan(*turn) for turn in turns], key=Plan.seconds)
