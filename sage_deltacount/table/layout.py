"""For one order of the variables: which partial sums can occur, and how they are packed in keys."""

from math import prod
from typing import NamedTuple

from ..limits import LimitError
from .sums import Sum, reach

_KEY_BITS = 126
_LARGEST_SUM = 2**60


class Move(NamedTuple):
    """What a variable does to one sum, with the windows of partial sums that can be completed."""

    row: int
    coefficient: int
    before: tuple[int, int] | None  # None if the variable opens the row
    after: tuple[int, int]
    closes: bool


class Layer(NamedTuple):
    """One variable, with bounds on the states after it and on the words of their counts."""

    largest: int
    moves: list[Move]
    states: int
    words: int


class Step(NamedTuple):
    """A layer for the kernel: a key becomes ``(key & kept_bits) + shift + x * move``."""

    largest: int
    words: int
    conditions: list[tuple[int, int, int, int, int]]
    kept_bits: int
    shift: int
    move: int


def find_layers(sums: list[Sum], largest: list[int], order: list[int]) -> list[Layer]:
    rows_of: dict[int, list[int]] = {j: [] for j in order}
    for number, row in enumerate(sums):
        for j in row.terms:
            rows_of[j].append(number)
    to_come = [list(reach(row.terms, largest)) for row in sums]
    windows: dict[int, tuple[int, int]] = {}
    layers, states, assignments = [], 1, 1
    for j in order:
        moves, branches = [], largest[j] + 1
        for number in rows_of[j]:
            row, before = sums[number], windows.pop(number, None)
            extreme = row.terms[j] * largest[j]
            to_come[number][extreme > 0] -= extreme
            least, most = to_come[number]
            low, high = before or (0, 0)
            after = max(low + min(extreme, 0), row.low - most), min(high + max(extreme, 0), row.high - least)
            moves.append(Move(number, row.terms[j], before, after, closes=least == most))
            branches = min(branches, (after[1] - after[0]) // abs(row.terms[j]) + 1)
            if least < most:
                windows[number] = after
        states = min(states * branches, prod([high - low + 1 for low, high in windows.values()]))
        assignments *= branches
        layers.append(Layer(largest[j], moves, states, assignments.bit_length() // 64 + 1))
    return layers


def _refuse(reason: str) -> LimitError:
    return LimitError(f'{reason}, a limit of algorithm "table" that cannot be raised; use "characters"')


def pack(layers: list[Layer]) -> list[Step]:
    """Give each row a bit field for as long as it is open."""
    masks: dict[int, int] = {}
    for layer in layers:
        for move in layer.moves:
            if max(abs(move.coefficient) * layer.largest, *map(abs, move.after)) >= _LARGEST_SUM:
                raise _refuse("a partial sum reaches 2^60")
            width = 0 if move.closes else (move.after[1] - move.after[0]).bit_length()
            masks[move.row] = masks.get(move.row, 0) | (1 << width) - 1
    steps, used = [], 0
    positions: dict[int, int] = {}
    for layer in layers:
        used &= ~sum([masks[move.row] << positions.get(move.row, 0) for move in layer.moves if move.closes])
        kept, conditions, shift, stride = used, [], 0, 0
        for row, coefficient, before, after, closes in layer.moves:
            if before is None:
                free = (p for p in range(_KEY_BITS + 1) if not used & masks[row] << p)
                positions[row] = next(free, _KEY_BITS)
                used |= masks[row] << positions[row]
            if used >> _KEY_BITS:
                raise _refuse(f"the partial sums of the open rows take over {_KEY_BITS} bits")
            low, high = (end - (before[0] if before else 0) for end in after)
            conditions.append((positions[row], masks[row] if before else 0, coefficient, low, high))
            if not closes:
                shift -= low << positions[row]
                stride += coefficient << positions[row]
        steps.append(Step(layer.largest, layer.words, conditions, kept, shift, stride))
    return steps
