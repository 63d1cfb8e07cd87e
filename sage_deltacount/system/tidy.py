"""
Undoing a rewriting of the rows, such as Sage's, which hides their structure.

Every step adds a multiple of an equation to another row, so the polyhedron stays the same.
"""

from collections import Counter
from math import gcd

from .lattice import solve_equations
from .rows import Row, System, primitive, support, unit_row

# A row without its zeros. The constant has the key -1.
Sparse = dict[int, int]


def _with_plain_bounds(system: System) -> System:
    """Write each inequality that the equations make a bound on one variable as that bound."""
    solved = solve_equations(system.with_coordinates())
    if solved is None or solved[0] > 1:
        return system
    variable_of: dict[Row, list[tuple[int, int]]] = {}
    for j, row in enumerate(solved[1].coordinates):
        for sign in (1, -1) if any(row[1:]) else ():
            variable_of.setdefault(primitive(tuple([sign * a for a in row[1:]])), []).append((j, sign))
    rows = []
    for given, row in zip(system.inequalities, solved[1].inequalities):
        bounds = []
        for j, sign in variable_of.get(primitive(row[1:]), ()) if any(row[1:]) else ():
            coordinate = solved[1].coordinates[j]
            top, bottom = gcd(*row[1:]), gcd(*coordinate[1:])
            constant = bottom * row[0] - sign * top * coordinate[0]
            bounds.append(primitive(unit_row(system.dimension, j, sign * top, constant)))
        rows += bounds or [given]
    return system._replace(inequalities=tuple(dict.fromkeys(rows)))


def _size(row: Sparse) -> tuple[int, int]:
    return len(row) - (-1 in row), sum([abs(a) for j, a in row.items() if j >= 0])


def _combined(row: Sparse, factor: int, other: Sparse, other_factor: int) -> Sparse:
    total = {j: factor * row.get(j, 0) + other_factor * other.get(j, 0) for j in row.keys() | other.keys()}
    divisor = gcd(*total.values())
    return {j: a // divisor for j, a in total.items() if a}


def _shorten(rows: list[Sparse]) -> list[Sparse]:
    """Add multiples of rows to each other for as long as that makes one shorter."""
    changed = True
    while changed:
        changed = False
        for number in range(len(rows)):
            for other in rows:
                row = rows[number]
                shared = (row.keys() & other.keys()) - {-1}
                if other is row or 2 * len(shared) < len(other) - 1 or not shared:
                    continue
                ratios = Counter(
                    [primitive((abs(other[j]), -row[j] if other[j] > 0 else row[j])) for j in shared]
                )
                factor, other_factor = ratios.most_common(1)[0][0]
                if _size(shorter := _combined(row, factor, other, other_factor)) < _size(row):
                    rows[number], changed = shorter, True
    return [row for row in rows if row]


def _missing_node(rows: list[Sparse]) -> Sparse:
    """Add the rows with the signs that cancel most. All nodes of a network but one give the last."""
    total, left = dict(rows[0]), rows[1:]
    while left:
        overlaps = [
            sum([1 if a * total[j] > 0 else -1 for j, a in row.items() if j >= 0 and j in total])
            for row in left
        ]
        best = max(range(len(left)), key=lambda i: abs(overlaps[i]))
        total = _combined(total, 1, left.pop(best), -1 if overlaps[best] > 0 else 1)
    return total


def with_short_equations(system: System) -> System:
    """Return the system with bounds as bounds, and with short equations."""
    if not system.equations:
        return system
    rows = _shorten([{j: row[j + 1] for j in [-1] * bool(row[0]) + support(row)} for row in system.equations])
    for _ in range(2 if len(rows) > 1 else 0):
        if node := _missing_node(rows):
            completed = _shorten([*rows, node])
            if (
                len(completed) == len(rows)
                or max(Counter([j for row in completed for j in row if j >= 0]).values()) <= 2
            ):
                rows = completed
    equations = [tuple([row.get(j, 0) for j in range(-1, system.dimension)]) for row in rows]
    return _with_plain_bounds(system._replace(equations=tuple(equations)))
