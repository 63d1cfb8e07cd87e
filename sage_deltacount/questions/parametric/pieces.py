"""A counting function's pieces and their formulas, as the user gets them."""

from fractions import Fraction
from functools import cached_property
from math import lcm
from typing import Any

from sage.geometry.polyhedron.constructor import Polyhedron
from sage.rings.infinity import Infinity
from sage.rings.integer import Integer
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ
from sage.structure.sage_object import SageObject

from ...interrupts import guarded_class, immediate_interrupts
from ...running.runner import Runner
from ...storage import stored
from ...system.polynomials import Polynomial
from .domains import bounds, walls_around
from .export import Cases
from .periods import keys_in, least_period, period_of_zone, periods_of
from .printing import LATEX, TEXT, Style, cut_short, domain_text, ring_names
from .sets import CasesCell
from .sources import Cell, Source, source_from_data


def sage_value(value: int | Fraction | None, is_weighted: bool = False) -> Any:
    """A count is an ``Integer`` or ``Infinity``, and a sum a ``Rational``."""
    if value is None:
        return Infinity
    return QQ((value.numerator, value.denominator)) if is_weighted else Integer(int(value))


def in_ring(polynomial: Polynomial, ring: Any) -> Any:
    size, is_univariate = ring.ngens(), not hasattr(ring, "term_order")
    return ring(
        {
            len(m) if is_univariate else tuple([m.count(j + 1) for j in range(size)]): sage_value(value, True)
            for m, value in polynomial.items()
        }
    )


@stored("formula")
@guarded_class
class Formula(SageObject):
    r"""
    The count on the domain of a :class:`Piece`, boundary included. Call it for a value.

    It prints with floors and tables: ``[a, b, c][n mod 3]`` is the entry that the residue picks, counted
    from 0. ``latex`` takes it, and so does ``SR`` where Sage has that.

    EXAMPLES::

        sage: from sage_deltacount import CountingFunction
        sage: formula = CountingFunction.from_equations([[1, 2, 3]]).piece_at(5).formula; formula
        1/12*n^2 + 1/2*n + 1/12*[12, 5, 8, 9, 8, 5][n mod 6]
        sage: formula(10^6)
        83333833334
    """

    def __init__(self, source: Source, cell: Cell) -> None:
        self._source, self._cell = source, cell

    def __call__(self, *p: Any, **named: Any) -> Any:
        return sage_value(self._cell.value(self._source.checked(p, named)), self._source.weight is not None)

    def constituent(self, *p: Any, **named: Any) -> Any:
        r"""
        Return the polynomial that gives the values on the residue class of the point, or ``Infinity``.

        EXAMPLES::

            sage: from sage_deltacount import CountingFunction
            sage: CountingFunction.from_equations([[1, 2, 3]]).piece_at(5).formula.constituent(6)
            1/12*n^2 + 1/2*n + 1
        """
        names = self._source.names
        ring = PolynomialRing(QQ, ring_names(names, "p")) if names else PolynomialRing(QQ, 0, "p")
        polynomial = self._cell.constituent(self._source.checked(p, named))
        return Infinity if polynomial is None else in_ring(polynomial, ring)

    def period(self) -> Any:
        r"""
        Return the least period, or for several parameters a tuple with the least one of each.

        Points of the domain that are congruent modulo it have the same :meth:`constituent`, unless that is
        infinite. A piece that is too thin to have all residue classes gives one of its periods.

        EXAMPLES::

            sage: from sage_deltacount import CountingFunction
            sage: CountingFunction.from_equations([[1, 2, 3]]).piece_at(5).formula.period()
            6
            sage: CountingFunction.from_equations([[2, 0, 2], [0, 1, 1]]).piece_at(4, 9).formula.period()
            (2, 1)
        """
        periods = tuple(map(Integer, self._period()))
        return periods[0] if len(periods) == 1 else periods

    def _period(self) -> list[int]:
        symbols, cases = self._cases.symbols, self._cases.cases
        periods = [periods_of(symbols, keys_in(cases), j + 1) for j in range(symbols.parameters)]
        if thin := [b for case in cases for b in bounds(case.domain) if walls_around(symbols, b)]:
            common = lcm(*[period for own in periods for period in own])
            return [lcm(*[period_of_zone(symbols, bound, common) for bound in thin])] * len(periods)
        if (stretches := self._cases.stretches) is not None:
            return [lcm(*[stretch.period for stretch in stretches])]
        return least_period(periods, CasesCell(symbols, {}, cases, True).constituent)

    def export(self, language: str) -> str:
        r"""
        Return the formula as :meth:`CountingFunction.export` does, without the piece's domain.

        EXAMPLES::

            sage: from sage_deltacount import CountingFunction
            sage: CountingFunction.from_constraints("0 <= 100x <= n", "n").piece_at(5).formula.export("isl")
            '[n] -> {floor(n/100) + 1}'
        """
        return self._cases.export(language)

    @cached_property
    def _cases(self) -> Cases:
        return self._source.as_cases(*self._cell.cases())

    def _repr_(self) -> str:
        return cut_short(self._cases.formula(TEXT), "export()")

    def _latex_(self) -> str:
        return self._cases.formula(LATEX)

    def _repr_latex_(self) -> str:
        return f"$\\displaystyle {self._latex_()}$"

    def _symbolic_(self, ring: Any) -> Any:
        return self._cases.symbolic(ring)

    def _to_data(self) -> Any:
        return self._source.to_data(), self._cell.to_data()

    @classmethod
    def _from_data(cls, data: Any) -> "Formula":
        with Runner(progress=False) as runner:
            cell = (source := source_from_data(data[0])).stored_cell(data[1], runner)
        assert cell is not None
        return cls(source, cell)


@stored("piece")
@guarded_class
class Piece(SageObject):
    r"""
    A closed ``domain`` of parameters, and the ``formula`` that counts on it.

    EXAMPLES::

        sage: from sage_deltacount import CountingFunction
        sage: f = CountingFunction.from_constraints("1 <= j <= i <= n; j <= m", parameters="m, n")
        sage: piece = f.piece_at((3, 10)); piece
        1 <= m <= n: -1/2*m^2 + m*n + 1/2*m
        sage: (3, 10) in piece.domain, piece.formula(3, 10)
        (True, 27)
    """

    def __init__(self, formula: Formula) -> None:
        self.formula = formula

    @cached_property
    def domain(self) -> Any:
        """The ``Polyhedron`` of the parameters."""
        ieqs, eqns = self.formula._cell.rows()
        always = [1] + [0] * len(self.formula._source.names)
        with immediate_interrupts():
            return Polyhedron(ieqs=[*ieqs, always], eqns=eqns, base_ring=QQ)

    def _key(self) -> Any:
        return self.formula._source.key(), *map(tuple, self.formula._cell.rows())

    def __eq__(self, other: object) -> bool:
        return self._key() == other._key() if isinstance(other, Piece) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._key())

    def _show_domain(self, style: Style) -> str:
        return domain_text(style, self.formula._source.names, *self.formula._cell.rows())

    def _repr_(self) -> str:
        return f"{self._show_domain(TEXT)}: {self.formula}"

    def _latex_(self) -> str:
        return rf"{self.formula._latex_()} \quad \text{{for }} {self._show_domain(LATEX)}"

    def _repr_latex_(self) -> str:
        return f"$\\displaystyle {self._latex_()}$"

    def _to_data(self) -> Any:
        return self.formula._to_data()

    @classmethod
    def _from_data(cls, data: Any) -> "Piece":
        return cls(Formula._from_data(data))
