"""
Which rows are interchangeable, given the variables that are still to come.

Two rows are if swapping them only permutes the columns of those variables, bounds included. Then what
the two still need can be swapped too. The test is exact: a hash only proposes the pairs.
"""

from collections import Counter, defaultdict
from itertools import count

from ...system.box import Box

# A variable as one of its rows sees it: the coefficient, the bound, and the other rows with theirs.
Entry = tuple[int, int, frozenset[tuple[int, int]]]
Column = list[tuple[int, int]]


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
    return box._replace(largest=[top if j in implied else bound for j, bound in enumerate(box.largest)])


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
    members: dict[object, dict[int, set[int]]] = defaultdict(dict)  # by colour and class
    class_of: dict[int, int] = {}
    numbers, steps = count(), []
    for j in reversed(order):
        column, bound = columns[j], box.largest[j]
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
