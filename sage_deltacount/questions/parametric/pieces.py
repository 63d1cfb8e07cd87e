"""A counting function's pieces and their formulas, as the user gets them."""

import re
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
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
from ...system.lattice import solve_equations
from ...system.rows import Row, System, primitive
from ...system.validation import exact_integer, exact_vector
from .chambers import Chamber, Chambers
from .expansion import constituent
from .family import reduce_to_family
from .printing import LATEX, TEXT, Printer, Style
from .terms import value_of


class ParametricSystem:
    """A ``system`` whose first variables are the parameters. It includes the ``context``, on these alone."""

    def __init__(self, system: System, context: System, names: Sequence[str]) -> None:
        self.system, self.context, self.names = system, context, tuple(names)

    def to_data(self) -> Any:
        return self.system._asdict(), self.context._asdict(), self.names

    @classmethod
    def from_data(cls, data: Any) -> "ParametricSystem":
        return cls(System(**data[0]), System(**data[1]), data[2])

    @cached_property
    def chambers(self) -> Chambers | None:
        family = reduce_to_family(self.system, len(self.names))
        return Chambers(family) if family else None

    def checked(self, arguments: Sequence[Any]) -> list[int]:
        """Return the values of the parameters, which come one by one or as one sequence."""
        if len(arguments) == 1 and hasattr(arguments[0], "__len__") and not isinstance(arguments[0], str):
            arguments = arguments[0]
        names = self.names
        values = exact_vector(arguments, "the point", len(names), f"the parameters are ({', '.join(names)})")
        return [exact_integer(value, name) for value, name in zip(values, names)]

    def piece_at(self, point: Row, runner: Runner) -> "Piece | None":
        """The point is a multiple of ``(1, *p)``."""
        scaled = self.chambers and self.chambers.family.lattice.scaled(point)
        chamber = self.chambers.containing(scaled, runner) if self.chambers and scaled else None
        return Piece(Formula(self, chamber)) if chamber else None

    def pieces(self, new_runner: Callable[[], Runner]) -> Iterator["Piece"]:
        for chamber in self.chambers.all(new_runner) if self.chambers else ():
            yield Piece(Formula(self, chamber))


@stored("formula")
@guarded_class
class Formula(SageObject):
    r"""
    The count on the domain of a :class:`Piece`, boundary included. Call it for a value.

    It prints as a sum of waves: ``[a, b, c][n mod 3]`` is the entry that the residue picks, counted from 0,
    and ``W_25(n)`` stands for a wave of the period 25. A formula too long to read is only described.

    EXAMPLES::

        sage: from sage_deltacount import CountingFunction
        sage: formula = CountingFunction.from_equations([[1, 2, 3]]).piece_at(5).formula; formula
        1/12*n^2 + 1/2*n + 47/72 + 1/8*(-1)^n + [2/9, -1/9, -1/9][n mod 3]
        sage: formula(10^6)
        83333833334
    """

    def __init__(self, problem: ParametricSystem, chamber: Chamber) -> None:
        assert problem.chambers is not None
        self._problem, self._chamber, self._family = problem, chamber, problem.chambers.family

    def __call__(self, *p: Any) -> Any:
        point = self._family.lattice.locate(self._problem.checked(p))
        value = value_of(self._chamber.terms, point) if point else 0
        return Infinity if value and self._family.unbounded else Integer(value)

    def constituent(self, *p: Any) -> Any:
        r"""
        Return the polynomial that gives the values on the residue class of the point, or ``Infinity``.

        EXAMPLES::

            sage: from sage_deltacount import CountingFunction
            sage: CountingFunction.from_equations([[1, 2, 3]]).piece_at(5).formula.constituent(6)
            1/12*n^2 + 1/2*n + 1
        """
        lattice, names = self._family.lattice, self._problem.names
        plain = [re.sub(r"\W+", "_", name).strip("_") for name in names]
        is_valid = len(set(plain)) == len(plain) and all(name[:1].isalpha() for name in plain)
        ring = PolynomialRing(QQ, plain) if names and is_valid else PolynomialRing(QQ, len(names), "p")
        point = lattice.locate(self._problem.checked(p))
        if point is None or self._family.unbounded:
            return Infinity if self(*p) else ring.zero()
        polynomial = constituent(self._chamber.terms, lattice, point)
        values = {m: QQ((value.numerator, value.denominator)) for m, value in polynomial.items()}
        return ring({m[0]: value for m, value in values.items()} if len(names) == 1 and is_valid else values)

    def _show(self, style: Style) -> str:
        return Printer(style, self._problem.names).formula(self._chamber.terms, self._family)

    def _repr_(self) -> str:
        return self._show(TEXT)

    def _latex_(self) -> str:
        return self._show(LATEX)

    def _repr_latex_(self) -> str:
        return f"$\\displaystyle {self._latex_()}$"

    def _domain_rows(self) -> tuple[list[Row], list[Row]]:
        lattice = self._family.lattice
        facets = [primitive(lattice.in_parameters(wall)) for wall in self._chamber.facets]
        return sorted(facets, key=lambda row: (-row[1:].count(0), [-abs(a) for a in row[1:]], row)), list(
            lattice.equations
        )

    def _to_data(self) -> Any:
        """A point in the user's parameters names the chamber, whatever a later reduction looks like."""
        lattice, (multiple, *q) = self._family.lattice, self._chamber.inner_point
        rows = [
            (multiple * row[0] - lattice.scale * value, *[multiple * a for a in row[1:]])
            for row, value in zip(lattice.coordinates[1:], q)
        ]
        solved = solve_equations(
            System(len(self._problem.names), (), (*rows, *lattice.equations)).with_coordinates()
        )
        assert solved is not None
        return self._problem.to_data(), (solved[0], *[row[0] for row in solved[1].coordinates])

    @classmethod
    def _from_data(cls, data: Any) -> "Formula":
        with Runner(progress=False) as runner:
            piece = ParametricSystem.from_data(data[0]).piece_at(data[1], runner)
        assert piece is not None
        return piece.formula


@stored("piece")
@guarded_class
class Piece(SageObject):
    r"""
    A closed ``domain`` of parameters, and the ``formula`` that counts on it.

    EXAMPLES::

        sage: from sage_deltacount import CountingFunction
        sage: f = CountingFunction.from_constraints("1 <= j <= i <= n; j <= m", parameters="m, n")
        sage: piece = f.piece_at((3, 10)); piece
        m >= 1, n >= m: -1/2*m^2 + m*n + 1/2*m
        sage: (3, 10) in piece.domain, piece.formula(3, 10)
        (True, 27)
    """

    def __init__(self, formula: Formula) -> None:
        self.formula = formula

    @cached_property
    def domain(self) -> Any:
        """The ``Polyhedron`` of the parameters."""
        ieqs, eqns = self.formula._domain_rows()
        always = [1] + [0] * len(self.formula._problem.names)
        with immediate_interrupts():
            return Polyhedron(ieqs=[*ieqs, always], eqns=eqns, base_ring=QQ)

    def _key(self) -> Any:
        problem = self.formula._problem
        return problem.system, problem.names, tuple(self.formula._chamber.facets)

    def __eq__(self, other: object) -> bool:
        return self._key() == other._key() if isinstance(other, Piece) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._key())

    def _show_domain(self, style: Style) -> str:
        return Printer(style, self.formula._problem.names).domain(*self.formula._domain_rows())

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
