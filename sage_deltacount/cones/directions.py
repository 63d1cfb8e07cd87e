"""Short integer vectors that are orthogonal to none of some given ones."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import count
from operator import mul
from typing import Any

from sage.modules.free_module_element import vector
from sage.rings.integer_ring import ZZ

from ..interrupts import guarded
from ..system.validation import exact_matrix
from .cone import SimpleCone


def _avoid(vectors: Sequence[Sequence[Any]], length: int) -> list[int]:
    ending_at: list[list[Sequence[Any]]] = [[] for _ in range(length)]
    for number, entries in enumerate(vectors):
        if not any(entries):
            raise ValueError(f"row {number} of vectors is zero, and so is its product with every vector")
        ending_at[max(j for j, entry in enumerate(entries) if entry)].append(entries)
    chosen: list[int] = []
    for j, group in enumerate(ending_at):
        forbidden = {Fraction(-sum(map(mul, entries, chosen)), entries[j]) for entries in group}
        chosen.append(next(value for size in count() for value in (size, -size) if value not in forbidden))
    return chosen


@guarded
def avoiding_vector(vectors: Any) -> Any:
    r"""
    Return a short integer vector `z` with `\langle a, z \rangle \ne 0` for each given `a`.

    For `m` vectors, `\|z\|_\infty \le \lceil m/2 \rceil`. The paper's Theorem 2 has the bound `m`.

    INPUT:

    - ``vectors`` -- non-zero rational vectors of one length, or a matrix with them as its rows

    EXAMPLES::

        sage: from sage_deltacount import avoiding_vector
        sage: avoiding_vector([(1, 0), (0, 1), (1, -1), (1, 1)])
        (1, 2)
        sage: avoiding_vector([(1, 0), (0, 0)])
        Traceback (most recent call last):
        ...
        ValueError: row 1 of vectors is zero, and so is its product with every vector

    ALGORITHM:

    The paper samples `z` from a cube. Here the coordinates are fixed in turn, each to the smallest
    value that will do: a vector rules out one value of the last coordinate in which it is not zero.
    """
    rows, length = exact_matrix(vectors, "vectors")
    return vector(ZZ, _avoid(rows, length or 0))


def generic_direction(cones: Sequence[SimpleCone]) -> Any:
    r"""
    Return a direction `c` that is orthogonal to no edge of the cones (the paper's Section 3.4).

    It is `B^T z` for one basis `B` and a short `z`. Then `\langle c, h \rangle` is small for each
    edge `h`, however skewed the coordinates are, since the entries of `Bh` are minors.
    """
    basis = min(cones, key=lambda cone: cone.index).rows
    edges = {
        tuple(map(int, edge)) for cone in cones for edge in (basis * cone._inverse * cone.index).columns()
    }
    return vector(ZZ, _avoid(list(edges), basis.ncols())) * basis
