"""
For one order of the variables: what the table must remember after each, and roughly what that costs.

The *residual* of a row is its bound minus its terms so far. A state has the residuals of the open rows. Rows
whose terms so far are the same up to sign share one field, and the fields of a class of
interchangeable rows are sorted.
"""

from collections import defaultdict
from math import comb, prod
from typing import Any, NamedTuple

from ...system.box import Box, Lookup, Sum, ends, reach
from .symmetry import Column

HOPELESS = 10**100
# A clamp rules out the sweep, which longer ranges need.
_LARGEST_CLAMPING = 3

# From profiles of tables of a million states: reading a state, and each of its fields; adding to a
# new state, and sorting each of its fields; a sweep's two passes; Python's part of a layer.
_NS_A_STATE, _NS_A_FIELD, _NS_A_STEP, _NS_TO_SORT, _NS_TO_SWEEP, _NS_A_LAYER = 25, 2, 15, 3, 50, 30_000
# Variables with this many values reach nearly all sums of a single row, so its bound is tight.
_LONG_RANGE = 1000


class Window(NamedTuple):
    low: int
    high: int

    @property
    def size(self) -> int:
        return max(self.high - self.low + 1, 0)


class Proviso(NamedTuple):
    """The residuals of these rows after a variable, with these factors, must add up to ``low`` or more."""

    factors: dict[int, int]
    low: int


class Layer(NamedTuple):
    """
    The state after one variable.

    ``groups`` has the open rows that share each field, the owner first. The fields of the rows in each of
    ``classes`` are sorted now. ``allowed`` has the residuals that the variable may leave to each of its rows.
    """

    variable: int
    allowed: dict[int, Window]
    windows: dict[int, Window]
    groups: list[tuple[int, ...]]
    classes: list[list[int]]
    largest_class: int
    branches: int
    states: int  # a bound, but for a guess at the inequalities among the variables to remember
    clamped: list[int]  # rows whose residual is cut down to the most that the variables to come can add
    provisos: tuple[Proviso, ...] = ()
    chosen_from: int | None = None  # a row: the value x counts binomial(its residual before, x) times
    can_sweep: bool = True

    def seconds(self, before: float, after: float) -> float:
        """Estimate the time, given the numbers of states."""
        steps = before * (self.branches if self.branches <= 2 else 1 + self.branches / 3)
        if sorted_fields := sum(map(len, self.classes)):
            moving = min(steps, 10 * after) * (_NS_A_STEP + _NS_TO_SORT * sorted_fields)
        elif not self.can_sweep:
            moving = (2 * steps + after) * _NS_A_STEP
        else:
            moving = min(steps * _NS_A_STEP, before * _NS_TO_SWEEP) + after * _NS_A_STEP
        return 1e-9 * (_NS_A_LAYER + before * (_NS_A_STATE + _NS_A_FIELD * len(self.groups)) + moving)


def _allowed(row: Sum, before: Window, term: tuple[int, int], to_come: list[int], is_open: bool) -> Window:
    """Return the residuals that a term can lead to, and that the terms to come can still meet."""
    if row.modulus:
        return Window(0, row.modulus - 1 if is_open else 0)
    low, high = max(before.low - term[1], to_come[0]), before.high - term[0]
    return Window(low, high if row.width is None else min(high, to_come[1] + row.width))


def sign_of(a: Any) -> int:
    return -1 if type(a) is not Lookup and a < 0 else 1


class _Frontier:
    """The open rows, as the variables are added."""

    def __init__(self, box: Box, order: list[int], columns: dict[int, Column]) -> None:
        self._box, self._columns = box, columns
        self._to_come = [list(reach(row.terms, box.largest)) for row in box.sums]
        self._uses: list[list[int]] = [[] for _ in box.sums]  # the places of each row's terms, the next last
        if box.has_statistic:  # which never closes
            self._uses[-1].append(len(order))
        for place in reversed(range(len(order))):
            for row, _ in columns[order[place]]:
                self._uses[row].append(place)
        self._signs: dict[int, int] = {}
        self._history: dict[int, int] = {}  # a number for a row's terms so far, up to sign
        self._histories: dict[tuple[int, ...], int] = {}
        self._windows: dict[int, Window] = {}
        self._class_of: dict[int, int] = {}
        self._open_rows_of: dict[int, int] = {}
        self._cuts: list[set[int]] = []  # the closed inequalities on such variables that cut off about half
        self._assignments = self._states = 1  # of the variables that open rows have; of the table

    def _move(self, j: int, number: int, a: Any) -> Window:
        """Pass a row's term, and return the residuals that it may leave."""
        row, extremes, to_come = self._box.sums[number], ends(a, self._box.largest[j]), self._to_come[number]
        to_come[:] = to_come[0] - extremes[0], to_come[1] - extremes[1]
        self._uses[number].pop()
        window = _allowed(
            row,
            self._windows.pop(number, Window(row.high, row.high)),
            extremes,
            to_come,
            bool(self._uses[number]),
        )
        earlier = self._history.pop(number, -1 - number if row.modulus else -1 - len(self._uses))
        if self._uses[number]:
            term = (earlier, j, a if self._signs.setdefault(number, sign_of(a)) > 0 else -a)
            self._windows[number], self._history[number] = (
                window,
                self._histories.setdefault(term, len(self._histories)),
            )
            return window
        for i in row.terms:
            self._open_rows_of[i] -= 1
            if not self._open_rows_of[i]:
                self._assignments //= self._box.largest[i] + 1
                self._cuts = [cut for cut in self._cuts if i not in cut]
        if row.width is None and all(
            self._open_rows_of[i] and type(a) is not Lookup for i, a in row.terms.items()
        ):
            least, most = reach(row.terms, self._box.largest)
            if 3 * (row.high - least) <= 2 * (most - least):
                self._cuts.append(set(row.terms))
        return window

    def add(self, j: int, new_classes: dict[int, int]) -> Layer:
        column, windows = self._columns[j], self._windows
        self._open_rows_of[j] = len(column)
        self._assignments *= self._box.largest[j] + 1
        allowed = {row: self._move(j, row, a) for row, a in column}
        self._class_of |= new_classes
        sharing, alike = defaultdict(list), defaultdict(list)
        for row, history in self._history.items():
            sharing[history].append(row)
        groups, states, clamped = [], 1, []
        plain = [(row, a) for row, a in column if type(a) is not Lookup]
        can_sweep = len(plain) == len(column) and j not in self._box.weights and not self._box.maximises
        for row in allowed if self._box.largest[j] <= _LARGEST_CLAMPING or not can_sweep else ():
            is_alone = row in windows and len(sharing[self._history[row]]) == 1 and row not in self._class_of
            if is_alone and self._box.sums[row].width is None and windows[row].high > self._to_come[row][1]:
                windows[row] = Window(min(windows[row].low, self._to_come[row][1]), self._to_come[row][1])
                clamped.append(row)
        for rows in sharing.values():
            if len(rows) > 1:
                rows.sort(key=lambda row: windows[row].size)
            if len(rows) == 1 and rows[0] in self._class_of:
                alike[self._class_of[rows[0]]].append(rows[0])
            else:
                states *= windows[rows[0]].size
            groups.append(tuple(rows))
        classes = []
        for number, rows in alike.items():
            lows, highs = zip(*[windows[row] for row in rows])
            hull = Window(min(lows), max(highs))
            states *= min(
                comb(hull.size + len(rows) - 1, len(rows)), prod([windows[row].size for row in rows])
            )
            if len(rows) > 1 and number in new_classes.values():
                # The least residual comes first, and only gets smaller: so the whole state stays sorted.
                classes.append(sorted(rows, key=lambda row: self._uses[row][-1]))
                windows |= dict.fromkeys(rows, hull)
        plain = [(row, a) for row, a in plain if not self._box.sums[row].modulus]
        branches = min([self._box.largest[j] + 1, *[-(-allowed[row].size // abs(a)) for row, a in plain]])
        self._states = min(
            states, self._states * branches, -(-self._assignments >> len(self._cuts)), HOPELESS
        )
        largest_class = max(map(len, alike.values()), default=1)
        return Layer(
            j,
            allowed,
            dict(windows),
            groups,
            classes,
            largest_class,
            min(branches, HOPELESS),
            self._states,
            clamped,
            can_sweep=can_sweep,
        )


def find_layers(
    box: Box, columns: dict[int, Column], order: list[int], classes: list[dict[int, int]] | None = None
) -> list[Layer]:
    frontier = _Frontier(box, order, columns)
    return [frontier.add(j, classes[place] if classes else {}) for place, j in enumerate(order)]


def layer_seconds(layers: list[Layer], before: float = 1, exponent: float = 1) -> list[float]:
    """Estimate each layer, if the numbers of states are this power of their bounds."""
    seconds = []
    for layer in layers:
        fills_its_row = layer.branches > _LONG_RANGE and len(layer.groups) == 1
        after = min(layer.states ** (1 if fills_its_row else exponent), before * layer.branches)
        seconds.append(layer.seconds(before, after))
        before = after
    return seconds
