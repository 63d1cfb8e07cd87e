"""A simple cone and its group (the paper's Section 3.2)."""

from functools import cached_property
from itertools import combinations
from operator import add
from typing import Any

from sage.groups.abelian_gps.abelian_group import AbelianGroup
from sage.matrix.constructor import matrix
from sage.misc.misc_c import prod
from sage.modules.free_module_element import vector
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from .._kernels.linear import echelon_form
from ..interrupts import guarded_class
from ..storage import stored
from ..system.rows import Rows, negated, unit_row


def _smith_form(B: Rows) -> tuple[list[int], Rows, Rows]:
    """
    Return the diagonal of `S`, and `P` and `Q`, for `PBQ = S`.

    Sage's own calls PARI, which crashes in all threads but the one that loaded it, also after a fork.
    """
    size = len(B)
    S = [list(row) for row in B]
    sides = [[unit_row(size, i)[1:] for i in range(size)]] * 2
    while True:
        for side in range(2):
            rows, _ = echelon_form([(*row, *moves) for row, moves in zip(S, sides[side])], size)
            S = [list(column) for column in zip(*[row[:size] for row in rows])]
            sides[side] = [row[size:] for row in rows]
        if any(any(row[:i]) for i, row in enumerate(S)):
            continue
        pair = next(((i, j) for i, j in combinations(range(size), 2) if S[j][j] % S[i][i]), None)
        if pair is None:
            return [S[i][i] for i in range(size)], tuple(sides[0]), tuple(zip(*sides[1]))
        # Adding column j to column i makes the next round find their gcd.
        i, j = pair
        S[j][i] = S[j][j]
        sides[1][i] = tuple(map(add, sides[1][i], sides[1][j]))


@stored("cone")
@guarded_class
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

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, SimpleCone):
            return NotImplemented
        return self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())

    def _key(self) -> tuple[Any, ...]:
        return (*self.rows.list(), *self.rhs)

    def _to_data(self) -> Any:
        denominator = int(self.rhs.denominator())
        return [
            (int(b * denominator), *negated(map(int, a))) for b, a in zip(self.rhs, self.rows)
        ], denominator

    @classmethod
    def _from_data(cls, data: Any) -> "SimpleCone":
        return cls(*data)

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Read format 1, but not what it had cached: its group depended on the thread."""
        self.rows, self.rhs = state["rows"], state["rhs"]

    @cached_property
    def _smith_form(self) -> tuple[list[Any], Any, Any]:
        diagonal, P, Q = _smith_form(tuple([tuple(map(int, row)) for row in self.rows]))
        return list(map(ZZ, diagonal)), matrix(ZZ, len(P), len(P), P), matrix(ZZ, len(P), len(P), Q)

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
        return prod(self._smith_form[0], ZZ.one())

    @cached_property
    def group(self) -> Any:
        r"""The group `\ZZ^d / B \ZZ^d`, as an ``AbelianGroup``."""
        return AbelianGroup([entry for entry in self._smith_form[0] if entry > 1])

    def _class_of(self, slacks: Any) -> Any:
        r"""Return the element `Py \bmod S` of the group, for an integer vector `y`."""
        diagonal, P, _ = self._smith_form
        exponents = [value % entry for value, entry in zip(P * slacks, diagonal) if entry > 1]
        return self.group(exponents) if exponents else self.group.one()
