"""
A proof, from the matrix alone, that the vertices have the denominator 1 or 2 for any integer right-hand side.

Bounds on single variables do not matter for it. The manual has the theorems.
"""

from collections import defaultdict
from collections.abc import Iterable

from ...system.box import Terms
from ...system.rows import System, support


def _transposed(lines: Iterable[Terms]) -> list[Terms]:
    crossing: dict[int, Terms] = defaultdict(dict)
    for number, line in enumerate(lines):
        for j, a in line.items():
            crossing[j][number] = a
    return list(crossing.values())


def _is_balanced(edges: list[Terms]) -> bool:
    """Return whether some nodes can change their signs so that each edge has one 1 and one -1."""
    links: dict[int, list[tuple[int, int]]] = defaultdict(list)
    for edge in edges:
        if len(edge) == 2:
            (i, a), (j, b) = edge.items()
            links[i].append((j, -a * b))
            links[j].append((i, -a * b))
    signs: dict[int, int] = {}
    for start in links:
        stack = [] if start in signs else [(start, 1)]
        while stack:
            node, sign = stack.pop()
            if node not in signs:
                signs[node] = sign
                stack += [(other, sign * relation) for other, relation in links[node]]
            elif signs[node] != sign:
                return False
    return True


def _with_interval(parts: list[int], new: int) -> list[int] | None:
    """Refine an ordered partition so that a set which overlaps an earlier one is an interval too."""
    outside = new & ~sum(parts)
    for line in (parts, parts[::-1]):
        met = [place for place, part in enumerate(line) if part & new]
        first, last = met[0], met[-1]
        refined = [*line[:first], line[first] & ~new, line[first] & new, *line[first + 1 : last]]
        if last > first:
            refined += [line[last] & new, line[last] & ~new]
        refined = [part for part in (*refined, *line[last + 1 :], outside) if part]
        inside = [place for place, part in enumerate(refined) if part & new]
        if inside[-1] - inside[0] < len(inside) and not any(refined[place] & ~new for place in inside):
            return refined
    return None


def _are_intervals(lines: list[Terms]) -> bool:
    """Return whether they are, in some order: each family linked by overlaps must be (Fulkerson, Gross)."""
    left = {sum([1 << j for j in line]) for line in lines}
    while left:
        family = [left.pop()]
        parts: list[int] | None = family.copy()
        for known in family:
            for other in [other for other in left if other & known not in (0, other, known)]:
                left.remove(other)
                family.append(other)
                if (parts := _with_interval(parts or [], other)) is None:
                    return False
    return True


def proved_denominator(system: System) -> tuple[int, str] | None:
    """Return a multiple of the vertices' denominators, and the reason."""
    distinct = set()
    for row in (*system.inequalities, *system.equations, *system.strict):
        variables = support(row)
        if any(abs(row[j + 1]) != 1 for j in variables):
            return None
        if len(variables) > 1:  # a row and its negative are never in one basis
            distinct.add(tuple([(j, row[j + 1] * row[variables[0] + 1]) for j in variables]))
    rows = list(map(dict, distinct))
    columns = _transposed(rows)
    graphs = [edges for edges in (rows, columns) if max(map(len, edges), default=0) <= 2]
    if any(map(_is_balanced, graphs)):
        return 1, "the matrix is that of a network"
    if all(min(row.values()) > 0 for row in rows) and (_are_intervals(rows) or _are_intervals(columns)):
        return 1, "the matrix has consecutive ones"
    return (2, "the matrix is that of a signed graph") if graphs else None
