"""Integer bounds for each variable, which the table needs before it starts."""

from collections.abc import Sequence
from typing import Any

from .._kernels.linear import LinearProgram
from .rows import System, negated, support, unit_row

# The least and the largest value of each variable. A range may be empty.
Bounds = list[tuple[int, int]]

# Bounds can creep for as long as the numbers are large, so tightening stops early.
_EXTRA_PASSES = 2


def tighten_by_row(constant: int, terms: Sequence[tuple[int, int]], lows: Any, highs: Any) -> bool:
    """Bound each variable by what the others can add at most; return whether anything changed."""
    helpful = [highs[j] if a > 0 else lows[j] for j, a in terms]
    unknown = helpful.count(None)
    if unknown > 1:
        return False
    most = constant + sum([a * bound for (_, a), bound in zip(terms, helpful) if bound is not None])
    changed = False
    for (j, a), bound in zip(terms, helpful):
        if unknown and bound is not None:
            continue
        others = most - a * (bound or 0)
        if a > 0 and (lows[j] is None or a * lows[j] + others < 0):
            lows[j], changed = -(others // a), True
        elif a < 0 and (highs[j] is None or a * highs[j] + others < 0):
            highs[j], changed = others // -a, True
    return changed


def bounds_by_propagation(system: System) -> Bounds | None:
    """Return the bounds that the rows give one at a time, or None if some variable gets none."""
    lows: list[Any] = [None] * system.dimension
    highs = lows.copy()
    linking = []
    for row in (*system.inequalities, *system.equations, *map(negated, system.equations)):
        terms = [(j, row[j + 1]) for j in support(row)]
        if len(terms) == 1:
            tighten_by_row(row[0], terms, lows, highs)
        else:
            linking.append((row[0], terms))
    passes_left = _EXTRA_PASSES
    while passes_left:
        unknown = lows.count(None) + highs.count(None)
        if not sum([tighten_by_row(constant, terms, lows, highs) for constant, terms in linking]):
            break
        passes_left -= unknown == lows.count(None) + highs.count(None)
    return None if None in lows or None in highs else list(zip(lows, highs))


def bounds_by_programming(system: System) -> Bounds:
    """Return the best bounds for a polytope that is not empty."""
    rows = (*system.inequalities, *system.equations, *map(negated, system.equations))
    program = LinearProgram(rows, system.dimension)
    return [program.range_of(unit_row(system.dimension, j)) for j in range(system.dimension)]
