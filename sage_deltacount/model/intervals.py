"""The values of one variable that satisfy a formula, as sorted intervals."""

from collections.abc import Iterable, Mapping
from math import inf
from typing import Any

from .nodes import Atom, Node

# Sorted and apart. An end is an integer, or infinite.
Intervals = list[tuple[Any, Any]]
_ALL: Intervals = [(-inf, inf)]


def union(intervals: Iterable[tuple[Any, Any]]) -> Intervals:
    merged: Intervals = []
    for low, high in sorted(intervals):
        if merged and low - 1 <= merged[-1][1]:
            merged[-1] = merged[-1][0], max(merged[-1][1], high)
        else:
            merged.append((low, high))
    return merged


def complement(intervals: Intervals) -> Intervals:
    gaps = zip([-inf, *[high + 1 for _, high in intervals]], [*[low - 1 for low, _ in intervals], inf])
    return [(low, high) for low, high in gaps if low != inf and high != -inf]


def intervals_of(node: Node, known: Mapping[int, int]) -> Intervals:
    """Return the values of the one variable that is not ``known``. Without one, that is all or nothing."""
    if isinstance(node, Atom):
        a, rest = 0, 0
        for j, coefficient in node.normal:
            a, rest = (a, rest + coefficient * known[j]) if j in known else (coefficient, rest)
        low, high = (None if end is None else end - rest for end in node[1:3])
        if not a:
            return _ALL if ((low or 0) <= 0 <= (high or 0)) == node.is_inside else []
        low, high = (low, high) if a > 0 else (high, low)
        ends = -inf if low is None else -(-low // a), inf if high is None else high // a
        inside = [ends] * (ends[0] <= ends[1])
        return inside if node.is_inside else complement(inside)
    is_and, found = node.kind == "and", []
    for child in node.children:
        own = intervals_of(child, known)
        if own == ([] if is_and else _ALL):
            return own
        found += complement(own) if is_and else own
    return complement(union(found)) if is_and else union(found)
