"""The Ehrhart quasi-polynomial as the user gets it."""

from fractions import Fraction
from functools import cached_property
from math import lcm
from typing import Any

from sage.misc.latex import latex
from sage.rings.integer import Integer
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ
from sage.structure.sage_object import SageObject

from ...interrupts import guarded_class
from ...limits import check_memory
from ...running.runner import Runner
from ...storage import stored
from ...system.polynomials import add_to
from ...system.rows import System
from ...system.validation import exact_integer
from ..parametric.cases import Case
from ..parametric.domains import restricted
from ..parametric.export import Cases
from ..parametric.printing import LATEX, TEXT, cut_short
from ..parametric.series import Series
from ..parametric.sources import ChamberCell, ParametricSystem
from ..parametric.symbols import Symbols
from ..parametric.waves import CYCLIC, Waves, as_polynomial, values_of

_LONGEST_PERIOD_SHOWN = 12
# Floors are tried in place of waves with more entries than this power of the degree.
_BASE_OF_FLOORS = 6


def cell_of_dilations(system: System, runner: Runner) -> ChamberCell:
    """Return the formula for all large dilations, which is the quasi-polynomial."""
    groups = [tuple([(0, *row) for row in rows]) for rows in system[1:]]
    chambers = ParametricSystem(System(system.dimension + 1, *groups), System(1, ()), "t").chambers
    chamber = chambers and chambers.last(runner)
    assert chambers and chamber
    return ChamberCell(chambers, chamber)


def prefers_floors(waves: Waves) -> bool:
    return sum(waves) > max(_BASE_OF_FLOORS ** (len(waves.get(1, ())) - 1), 2 * _LONGEST_PERIOD_SHOWN)


@stored("quasi-polynomial")
@guarded_class
class QuasiPolynomial(SageObject):
    r"""
    The function `t \mapsto |tP \cap \ZZ^n|`, from :meth:`DeltaModularCounter.ehrhart_quasipolynomial`.

    Two functions are equal exactly when they agree everywhere. A long period prints with floors and tables,
    as a formula with parameters does. At negative `t` it obeys Ehrhart-Macdonald reciprocity.

    EXAMPLES::

        sage: from sage_deltacount import DeltaModularCounter
        sage: q = DeltaModularCounter(Polyhedron([(0, 0), (1, 0), (0, 1/2)])).ehrhart_quasipolynomial(); q
        Quasi-polynomial of degree 2 and period 2:
          t = 0 mod 2: 1/4*t^2 + t + 1
          t = 1 mod 2: 1/4*t^2 + t + 3/4
        sage: q(5), q(-5)
        (12, 2)
        sage: q == DeltaModularCounter.from_equations([[1, 1, 2]], [1]).ehrhart_quasipolynomial()
        True
        sage: print(latex(q))
        \begin{cases} \frac{1}{4} t^{2} + t + 1 & t \equiv 0 \pmod{2} \\
        \frac{1}{4} t^{2} + t + \frac{3}{4} & t \equiv 1 \pmod{2} \end{cases}
    """

    _system: System | None = None

    def __init__(
        self, waves: Waves, stride: int = 1, variable: str = "t", system: System | None = None
    ) -> None:
        # The value is 0 unless the stride divides t, and then the sum of the waves at t / stride.
        self._waves, self._stride, self._ring = waves, stride, PolynomialRing(QQ, variable)
        self._system = system  # where its floors may be shorter

    def _in_variable(self, variable: str) -> "QuasiPolynomial":
        return QuasiPolynomial(self._waves, self._stride, variable, self._system)

    def __call__(self, t: Any) -> Any:
        steps, rest = divmod(Integer(exact_integer(t, "t")), self._stride)
        return Integer(0 if rest else self._sum_of_waves(steps)(steps))

    def __eq__(self, other: object) -> bool:
        if type(other) is not QuasiPolynomial:
            return NotImplemented
        return (self._stride, self._waves) == (other._stride, other._waves)

    def __hash__(self) -> int:
        return hash((self(0), self(1), self(720720)))

    def _sum_of_waves(self, steps: int) -> Any:
        constituents = [
            self._ring([term[steps % order] for term in wave]) for order, wave in self._waves.items()
        ]
        return sum(constituents, self._ring.zero())

    def _to_data(self) -> Any:
        waves = {
            order: [(list(map(int, term.numerator())), int(term.denominator())) for term in wave]
            for order, wave in self._waves.items()
        }
        return waves, self._stride, self._ring.variable_name(), self._system and self._system._asdict()

    @classmethod
    def _from_data(cls, data: Any) -> "QuasiPolynomial":
        waves = {
            order: tuple([CYCLIC(list(map(Integer, top))) / bottom for top, bottom in wave])
            for order, wave in data[0].items()
        }
        return cls(waves, *data[1:3], *[System(**rows) for rows in data[3:] if rows])

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Read format 1, in which a wave is the list of its constituents."""
        self._stride, self._waves = state["_stride"], {}
        self._ring = PolynomialRing(QQ, "t")
        for order, wave in state["_waves"].items():
            powers = range(max(constituent.degree() for constituent in wave) + 1)
            self._waves[order] = tuple([CYCLIC([constituent[k] for constituent in wave]) for k in powers])

    def degree(self) -> Any:
        r"""
        Return the degree, which is the dimension of the polytope: `-1` for the empty one.

        EXAMPLES::

            sage: from sage_deltacount import DeltaModularCounter
            sage: DeltaModularCounter.from_equations([[2, 3, 5]], [1]).ehrhart_quasipolynomial().degree()
            2
        """
        return Integer(len(self._waves.get(1, ())) - 1)

    def period(self) -> Any:
        r"""
        Return the least period.

        EXAMPLES:

        It can be smaller than the denominator of the vertices::

            sage: from sage_deltacount import DeltaModularCounter
            sage: DeltaModularCounter.from_equations([[2, 3, 5]], [1]).ehrhart_quasipolynomial().period()
            30
            sage: P = Polyhedron([(0, 0), (3, 0), (1, 2/3)])
            sage: DeltaModularCounter(P).ehrhart_quasipolynomial().period()
            1
        """
        return Integer(self._stride * lcm(*self._waves))

    def constituent(self, r: Any) -> Any:
        r"""
        Return the polynomial in ``QQ['t']`` that gives the values at `t \equiv r` modulo the period.

        EXAMPLES::

            sage: from sage_deltacount import DeltaModularCounter
            sage: DeltaModularCounter.from_equations([[2, 3]], [1]).ehrhart_quasipolynomial().constituent(1)
            1/6*t - 1/6
        """
        steps, rest = divmod(exact_integer(r, "r"), self._stride)
        return self._ring.zero() if rest else self._sum_of_waves(steps)(self._ring.gen() / self._stride)

    def constituents(self) -> tuple[Any, ...]:
        r"""
        Return the constituents for `r = 0, 1, \ldots` below the period, as a tuple.

        A period too long for that raises a :class:`LimitError`.

        EXAMPLES::

            sage: from sage_deltacount import DeltaModularCounter
            sage: DeltaModularCounter.from_equations([[2, 2]], [1]).ehrhart_quasipolynomial().constituents()
            (1/2*t + 1, 0)
        """
        check_memory("the list of all constituents", int(self.period() * (300 + 50 * self.degree())))
        return tuple([self.constituent(r) for r in range(self.period())])

    def plot(self, start: Any = 0, stop: Any = 30, **options: Any) -> Any:
        r"""
        Plot the values from ``start`` to ``stop``. The options are those of Sage's ``point``.

        EXAMPLES::

            sage: from sage_deltacount import DeltaModularCounter
            sage: DeltaModularCounter.from_equations([[2, 3, 5]], [1]).ehrhart_quasipolynomial().plot()
            Graphics object consisting of 1 graphics primitive
        """
        from ..parametric.plots import plot_values

        dilations = range(exact_integer(start, "start"), exact_integer(stop, "stop") + 1)
        return plot_values([(t, self(t)) for t in dilations], f"${latex(self._ring.gen())}$", options)

    def export(self, language: str) -> str:
        r"""
        Return the function as :meth:`CountingFunction.export` does.

        EXAMPLES::

            sage: from sage_deltacount import DeltaModularCounter
            sage: C = DeltaModularCounter.from_constraints("0 <= 100x <= 1")
            sage: C.ehrhart_quasipolynomial().export("isl")
            '[t] -> {floor(t/100) + 1}'
        """
        return self._cases.export(language)

    def _series(self, at_zero: int) -> Series:
        """``at_zero`` counts the points of the dilation by 0, which an open polytope's function lacks."""
        waves = self._waves
        return Series(waves, 1, lambda length: [at_zero, *values_of(waves, 1, length - 1)], self._stride)

    def _by_waves(self) -> Cases:
        symbols = Symbols(1)
        steps = symbols.floor({1: 1}, self._stride)
        total = as_polynomial(symbols, self._waves, steps, {(1,): Fraction(1, self._stride)})
        domain = restricted(symbols, {}, [add_to({1: -1}, steps, self._stride)])
        return Cases(symbols, self._ring.variable_names(), [Case(domain or {}, total)] * bool(total))

    @cached_property
    def _cases(self) -> Cases:
        found = [self._by_waves()]
        if self._system is not None:
            symbols, cases = cell_of_dilations(self._system, Runner(threads=1, progress=False)).cases()
            found.append(Cases(symbols, found[0].names, cases))
        return min(found, key=lambda cases: len(cases.formula(TEXT)))

    def _is_short(self) -> bool:
        return self.period() <= _LONGEST_PERIOD_SHOWN

    def _title(self) -> str:
        return f"Quasi-polynomial of degree {self.degree()} and period {self.period()}"

    def _repr_(self) -> str:
        if not self._is_short():
            return f"{self._title()}:\n  {cut_short(self._cases.formula(TEXT), 'export()')}"
        if (period := self.period()) == 1:
            return f"{self._title()}: {self.constituent(0)}"
        lines = [f"  {self._ring.gen()} = {r} mod {period}: {f}" for r, f in enumerate(self.constituents())]
        return "\n".join([f"{self._title()}:", *lines])

    def _symbolic_(self, ring: Any) -> Any:
        return self._cases.symbolic(ring)

    def _repr_latex_(self) -> str:
        return f"$\\displaystyle {self._latex_()}$"

    def _latex_(self) -> str:
        if not self._is_short():
            return self._cases.formula(LATEX)
        period, t = self.period(), latex(self._ring.gen())
        if period == 1:
            return str(latex(self.constituent(0)))
        cases = [rf"{latex(f)} & {t} \equiv {r} \pmod{{{period}}}" for r, f in enumerate(self.constituents())]
        return r"\begin{cases} " + " \\\\\n".join(cases) + r" \end{cases}"
