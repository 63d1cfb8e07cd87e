"""Integer bounds for each variable, which the table needs before it starts."""

from typing import Any

from .._kernels.linear import LinearProgram, propagate
from .rows import System, negated, unit_row

# The least and the largest value of each variable. A range may be empty.
Bounds = list[tuple[int, int]]

# Bounds can creep for as long as the numbers are large, so tightening stops early.
_EXTRA_PASSES = 2


def bounds_by_propagation(system: System) -> Bounds | None:
    """Return the bounds that the rows give one at a time, or None if some variable gets none."""
    lows: list[Any] = [None] * system.dimension
    highs = lows.copy()
    propagate(system.inequalities, system.equations, lows, highs, _EXTRA_PASSES)
    return None if None in lows or None in highs else list(zip(lows, highs))


def bounds_by_programming(system: System) -> Bounds:
    """Return the best bounds for a polytope that is not empty."""
    rows = (*system.inequalities, *system.equations, *map(negated, system.equations))
    program = LinearProgram(rows, system.dimension)
    return [program.range_of(unit_row(system.dimension, j)) for j in range(system.dimension)]
