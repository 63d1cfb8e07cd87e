"""The best point of a box that one row cuts, by branch and bound. There the linear bound is a greedy sum."""

from bisect import bisect_right
from fractions import Fraction
from itertools import accumulate
from math import gcd

from ...running.job import Steps
from ...running.method import Unsuited
from ...system.part import Part
from ...system.rows import Row, System, support, value_at

# From the profile of random knapsacks.
_NODES_A_STEP, _SECONDS_A_STEP = 200, 2e-4


def only_row(system: System) -> tuple[Row, int | None] | None:
    """Return the row that has several variables, and its largest value if that is bounded."""
    rows = [row for row in system.inequalities if len(support(row)) != 1]
    rows += [row for equation in system.equations for row in (equation, tuple([-a for a in equation]))]
    if len(rows) == 2 and all(a == -b for a, b in zip(rows[0][1:], rows[1][1:])):
        return rows[0], rows[0][0] + rows[1][0]
    return (rows[0], None) if len(rows) == 1 else None


def best_of_knapsack(part: Part, row: Row, widest: int | None, objective: Row) -> Steps:
    """Answer an ``Optimum``. Items of positive weight fill a capacity exactly; the slack is one of them."""
    if (bounds := part.evident_bounds) is None:
        raise Unsuited("the rows show no bounds")
    # Each variable starts at the end where the row is slackest, or else where it is worth most.
    signs = [-1 if (a or c) > 0 else 1 for a, c in zip(row[1:], objective)]
    start = [ends[sign < 0] for sign, ends in zip(signs, bounds)]
    capacity = value_at(row, start)
    items = [
        (abs(a), sign * c, high - low, j)
        for j, (a, c, sign, (low, high)) in enumerate(zip(row[1:], objective, signs, bounds))
        if a
    ]
    items.append((1, 0, capacity if widest is None else widest, -1))
    if any(low > high for low, high in bounds) or min(capacity, items[-1][2]) < 0:
        return None
    items = sorted([item for item in items if item[2]], key=lambda item: Fraction(-item[1], item[0]))
    weights = [0, *accumulate([weight * most for weight, _, most, _ in items])]
    values = [0, *accumulate([value * most for _, value, most, _ in items])]
    divisors = [*accumulate([item[0] for item in reversed(items)], gcd)][::-1]
    best, record, nodes, taken = None, None, 0, list[int]()
    left, worth = capacity, 0
    while True:
        if (nodes := nodes + 1) % _NODES_A_STEP == 0:
            yield _SECONDS_A_STEP
        k, reach = len(taken), left + weights[len(taken)]
        is_open = reach <= weights[-1]
        if is_open and record is not None:
            last = bisect_right(weights, reach) - 1
            share = (reach - weights[last]) * items[last][1] // items[last][0] if last < len(items) else 0
            is_open = worth + values[last] - values[k] + share > record
        if is_open and not left:
            record, best = worth, start.copy()
            for amount, (_, _, _, j) in zip(taken, items):
                if j >= 0:
                    best[j] += signs[j] * amount
        elif is_open and not left % divisors[k]:
            taken.append(amount := min(items[k][2], left // items[k][0]))
            left, worth = left - amount * items[k][0], worth + amount * items[k][1]
            continue
        # Where the bound fails, it fails for less of the last item too.
        while taken and not (is_open and taken[-1]):
            amount, is_open = taken.pop(), True
            left, worth = left + amount * items[len(taken)][0], worth - amount * items[len(taken)][1]
        if not taken:
            return best
        taken[-1] -= 1
        left, worth = left + items[len(taken) - 1][0], worth - items[len(taken) - 1][1]
