"""
Plans for 0/1 matrices with given margins, which take alike columns at once (Miller and Harrison).

A state has the number of columns at each *level* of residual, and the residual of the line at hand. A
variable says how many columns of one level get a 1 in that line, and counts as often as they can be chosen.
"""

from collections.abc import Collection, Mapping
from itertools import accumulate
from math import comb
from random import Random
from typing import NamedTuple

from ..._kernels.running import Clock
from ...system.box import Box, Sum
from .layers import HOPELESS, Layer, Proviso, Window
from .plan import Plan

# Each layer has its own triangle of binomial coefficients.
_MOST_COLUMNS = 500


class Grid(NamedTuple):
    """The margins of a matrix, and the variable of each cell. If ``is_flipped``, they count the zeros."""

    lines: list[int]
    columns: list[int]
    cells: list[list[int]]
    is_flipped: bool = False

    def sorted(self, first: Collection[int]) -> "Grid":
        """Return it with positive margins that descend, but for a line with one of these variables first."""
        lines, columns = (
            sorted([k for k, total in enumerate(side) if total], key=lambda k: -side[k]) for side in self[:2]
        )
        lines.sort(key=lambda i: not any(j in first for j in self.cells[i]))
        cells = [[self.cells[i][k] for k in columns] for i in lines]
        return Grid(
            [self.lines[i] for i in lines], [self.columns[k] for k in columns], cells, self.is_flipped
        )


def grid_of(box: Box) -> Grid | None:
    """Return the matrix if the sums are those of a 0/1 matrix, of which one may be left out."""
    lines: dict[int, list[int]] = {}
    for number, (terms, _, width, modulus) in enumerate(box.sums):
        if width != 0 or modulus or any(a != 1 or box.largest[j] != 1 for j, a in terms.items()):
            return None
        for j in terms:
            lines.setdefault(j, []).append(number)
    missing = len(box.sums)
    cells = {tuple(pair) if len(pair) > 1 else (pair[0], missing): j for j, pair in lines.items()}
    across = {cell[1] for cell in cells if cell[0] == 0}
    along = {line for cell in cells for line in cell} - across
    is_grid = all(len(cell) == 2 and (cell[0] in across) != (cell[1] in across) for cell in cells)
    if not (is_grid and len(lines) == len(cells) == len(across) * len(along)):
        return None
    sides = sorted(along), sorted(across)
    first, second = ([box.sums[line].high for line in side if line != missing] for side in sides)
    if missing in along:
        first.append(sum(second) - sum(first))
    elif missing in across:
        second.append(sum(first) - sum(second))
    is_possible = min(first + second) >= 0 and max(first) <= len(second) and max(second) <= len(first)
    variables = [[cells[min(i, k), max(i, k)] for k in sides[1]] for i in sides[0]]
    return Grid(first, second, variables) if is_possible and sum(first) == sum(second) else None


def _residuals_by_total(columns: list[int]) -> list[int]:
    """Return the number of sorted lists of residuals that the columns can have, for each total."""
    bits = comb(len(columns) + columns[0], columns[0]).bit_length()
    # For each last residual, a polynomial in the total, whose coefficients are the digits of one integer.
    ways = [0] * columns[0] + [1]
    for column in columns:
        at_least = list(accumulate(reversed(ways)))[::-1]
        ways = [at_least[residual] << bits * residual for residual in range(column + 1)]
    digits = f"{sum(ways):0{bits * (sum(columns) + 1)}b}"
    return [int(digits[start : start + bits], 2) for start in range(0, len(digits), bits)][::-1]


def _plan(grid: Grid, weights: Mapping[int, tuple[int, ...]]) -> Plan:
    """
    Return the plan for a sorted grid. Row k is the level k, and the lines' rows follow.

    One cell of the first line may have weights.
    """
    lines, columns, *_ = grid
    weighted = {
        level: weights[j][:: -1 if grid.is_flipped else 1]
        for j, level in zip(grid.cells[0], columns)
        if j in weights
    }
    own: dict[int, tuple[int, ...]] = {}
    top, left, residuals = columns[0], sum(columns), _residuals_by_total(columns)
    at_level = [columns.count(k) for k in range(top + 1)]
    sums = [Sum({}, high, 0) for high in at_level + lines]
    plan = Plan(Box([], sums, weights=own), {}, [], [], grid)
    for done, total in enumerate(lines):
        line, highest, left = top + 1 + done, min(top, len(lines) - done), left - total
        states = min(sum(residuals[left : left + total + 1]), HOPELESS)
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
            if not done and k in weighted:
                (without, within), others = weighted[k], at_level[k] - 1
                own[variable] = tuple(
                    [
                        without * comb(others, x) + within * (x and comb(others, x - 1))
                        for x in range(largest + 1)
                    ]
                )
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
    if len(box.weights) > 1 or not (grid := grid_of(box)):
        return []
    first, second, cells, _ = grid
    if is_flipped := 2 * sum(first) > len(first) * len(second):  # the zeros have fewer levels
        first, second = [len(second) - total for total in first], [len(first) - total for total in second]
    turns = (
        Grid(first, second, cells, is_flipped),
        Grid(second, first, list(map(list, zip(*cells))), is_flipped),
    )
    plans = []
    for turn in [turn.sorted(box.weights) for turn in turns[: 1 + (sorted(first) != sorted(second))]]:
        lines, columns = turn[:2]
        # With more levels than columns, single cells are the smaller steps.
        is_worth_it = (
            columns and columns[0] <= min(len(lines), len(columns)) and len(columns) <= _MOST_COLUMNS
        )
        if is_worth_it and all(j in turn.cells[0] for j in box.weights):
            plans.append(_plan(turn, box.weights))
    return sorted(plans, key=Plan.seconds)


def matrices(plan: Plan, box: Box, choices: list[list[int]], random: Random) -> list[list[int]]:
    """Return a uniform matrix for each point of the plan's box, which says how many columns to take."""
    grid, points, clock = plan.grid, [], Clock()
    steps = [
        (grid.cells[plan.columns[layer.variable][0][0] - grid.columns[0] - 1], layer.chosen_from or 0)
        for layer in plan.layers
    ]
    start = [
        [k for k, total in enumerate(grid.columns) if total == level] for level in range(grid.columns[0] + 1)
    ]
    for numbers in choices:
        point, levels = [largest * grid.is_flipped for largest in box.largest], list(map(list, start))
        for (cells, level), number in zip(steps, numbers):
            columns = levels[level]
            for left in range(number, 0, -1):
                column = columns.pop(random.randrange(len(columns)) if left < len(columns) else -1)
                point[cells[column]] ^= 1
                levels[level - 1].append(column)
        points.append(point)
        clock.report(500 * len(point))
    return points
