"""
Which rows are interchangeable, given the variables that are still to come.

Two rows are if swapping them only permutes the columns of those variables, bounds and weights included.
Then their residuals can be swapped too. The test is exact: a hash only proposes the pairs.
"""

from collections import Counter, defaultdict
from itertools import count
from typing import Any

from ...model.boxes import LONGEST_TABLE
from ...system.box import Box

# A variable as one of its rows sees it: the coefficient, its kind, and the other rows with theirs.
Entry = tuple[int, int, frozenset[tuple[int, int]]]
Column = list[tuple[int, Any]]


def kinds_of(box: Box) -> list[int]:
    """Return a number for each variable, which those with the same bound and weights share."""
    numbers: dict[object, int] = {}
    return [
        numbers.setdefault((bound, box.weights.get(j)), len(numbers)) for j, bound in enumerate(box.largest)
    ]


def with_alike_bounds(box: Box) -> Box:
    """Raise the bounds that a row implies to one value: they would tell alike variables apart."""
    implied = {
        j
        for terms, high, _, modulus in box.sums
        if not modulus and min(terms.values()) > 0
        for j, a in terms.items()
        if high // a <= box.largest[j]
    }
    top = max([box.largest[j] for j in implied], default=0)
    # A row that implies the commonest other bound does not make its variables different.
    stated = Counter([bound for j, bound in enumerate(box.largest) if bound and j not in implied])
    if stated and (commonest := stated.most_common(1)[0][0]) >= top:
        top = commonest
    # The new values do not occur, so their weights may be those that make the variables alike.
    tables = sorted({box.weights[j] for j in implied if j in box.weights}, key=len, reverse=True)
    if (tables or box.maximises) and top > LONGEST_TABLE:
        return box
    longest = {own: next(other for other in tables if other[: len(own)] == own) for own in tables}
    weights = {
        j: (longest[own] + (0,) * top)[: top + 1] if j in implied else own for j, own in box.weights.items()
    }
    largest = [top if j in implied else bound for j, bound in enumerate(box.largest)]
    return box._replace(largest=largest, weights=weights)


def _swap_permutes(row: int, entries: dict[Entry, int], other: int, others: dict[Entry, int]) -> bool:
    """Return whether the swap turns the first row's columns into the second's, of which there are as many."""
    for (a, bound, rest), times in entries.items() - others.items():
        if others.get((a, bound, frozenset([(row if r == other else r, b) for r, b in rest]))) != times:
            return False
    return True


def classes_by_step(box: Box, columns: dict[int, Column], order: list[int]) -> list[dict[int, int]]:
    """For each variable in the order, return the classes that its rows belong to after it, by number."""
    entries: dict[int, dict[Entry, int]] = defaultdict(dict)
    colours = {number: (row.width, row.modulus, 0, 0) for number, row in enumerate(box.sums)}
    if box.has_statistic:
        colours[len(box.sums) - 1] = (None, -1, 0, 0)
    members: dict[object, dict[int, set[int]]] = defaultdict(dict)  # by colour and class
    class_of: dict[int, int] = {}
    numbers, steps, kinds = count(), [], kinds_of(box)
    for j in reversed(order):
        column, bound = columns[j], kinds[j]
        steps.append({row: class_of[row] for row, _ in column if row in class_of})
        whole = frozenset(column)
        for row, a in column:
            if row in class_of:
                classes = members[colours[row]]
                classes[class_of[row]].remove(row)
                if not classes[class_of[row]]:
                    del classes[class_of[row]]
            entry = (a, bound, whole - {(row, a)})
            entries[row][entry] = entries[row].get(entry, 0) + 1
            width, modulus, size, mixture = colours[row]
            colours[row] = (width, modulus, size + 1, mixture + hash((a, bound, len(column))))
        for row, _ in column:
            classes = members[colours[row]]
            for number, rows in classes.items():
                other = next(iter(rows))
                if _swap_permutes(row, entries[row], other, entries[other]):
                    class_of[row] = number
                    break
            else:
                class_of[row] = next(numbers)
            classes.setdefault(class_of[row], set()).add(row)
    return steps[::-1]
