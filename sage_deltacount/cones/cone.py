"""A simple cone and its group (the paper's Section 3.2)."""

import threading
from functools import cached_property
from typing import Any

from sage.groups.abelian_gps.abelian_group import AbelianGroup
from sage.matrix.constructor import matrix
from sage.misc.misc_c import prod
from sage.modules.free_module_element import vector
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from .._kernels.linear.lattice import echelon_form
from ..system.rows import Rows, negated


def _diagonal_form(B: Any) -> tuple[Any, Any, Any]:
    """Stand in for Sage's Smith form, which calls PARI and so crashes outside the main thread."""
    size = B.nrows()
    S, sides = B, [B.parent().one()] * 2
    while any(i != j for i, j in S.nonzero_positions()):
        for side in range(2):
            rows, _ = echelon_form([list(map(int, row)) for row in S.augment(sides[side])], size)
            reduced = matrix(ZZ, rows)
            S, sides[side] = reduced[:, :size].transpose(), reduced[:, size:]
    return S, sides[0], sides[1].transpose()


class SimpleCone:
    r"""
    The cone `Bx \le b` for an invertible integer matrix `B`.

    It has the attributes ``rows`` (the matrix `B`), ``rhs`` (the vector `b`), ``apex``, ``index``
    (which is `|\det B|`) and ``group``.

    EXAMPLES::

        sage: from sage_deltacount import DeltaModularCounter
        sage: C = DeltaModularCounter.from_inequalities([[-1, 0], [0, -1], [2, 3]], [0, 0, 7])
        sage: cone = max(C.cones(), key=lambda cone: cone.index); cone
        Simple cone of index 3 with apex (0, 7/3)
        sage: cone.rows * cone.apex == cone.rhs
        True
        sage: cone.group
        Multiplicative Abelian group isomorphic to C3
    """

    def __init__(self, rows: Rows, denominator: int = 1) -> None:
        self.rows = matrix(ZZ, len(rows), len(rows), [negated(row[1:]) for row in rows])
        self.rhs = vector(QQ, [QQ(row[0]) / denominator for row in rows])
        self.rows.set_immutable()
        self.rhs.set_immutable()

    def __repr__(self) -> str:
        return f"Simple cone of index {self.index} with apex {self.apex}"

    @cached_property
    def _smith_form(self) -> tuple[list[Any], Any, Any]:
        """Return the diagonal of `S`, and `P` and `Q`, for `PBQ = S`."""
        in_main_thread = threading.current_thread() is threading.main_thread()
        S, P, Q = self.rows.smith_form() if in_main_thread else _diagonal_form(self.rows)
        return S.diagonal(), P, Q

    @cached_property
    def _inverse(self) -> Any:
        diagonal, P, Q = self._smith_form
        return Q * matrix(QQ, P.nrows(), P.ncols(), [row / entry for row, entry in zip(P, diagonal)])

    @cached_property
    def apex(self) -> Any:
        """The vertex `B^{-1} b`."""
        apex = self._inverse * self.rhs
        apex.set_immutable()
        return apex

    @cached_property
    def index(self) -> Any:
        r"""The order `|\det B|` of the group."""
        return abs(prod(self._smith_form[0], ZZ.one()))

    @cached_property
    def group(self) -> Any:
        r"""The group `\ZZ^d / B \ZZ^d`, as an ``AbelianGroup``."""
        return AbelianGroup([abs(entry) for entry in self._smith_form[0] if abs(entry) > 1])

    def _class_of(self, slacks: Any) -> Any:
        r"""Return the element `Py \bmod S` of the group, for an integer vector `y`."""
        diagonal, P, _ = self._smith_form
        exponents = [value % abs(entry) for value, entry in zip(P * slacks, diagonal) if abs(entry) > 1]
        return self.group(exponents) if exponents else self.group.one()
