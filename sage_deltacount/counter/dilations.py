"""A counter's Ehrhart functions."""

from concurrent.futures import Executor
from typing import Any

from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ

from ..interrupts import guarded_class
from ..planning.planner import checked_algorithm
from ..questions.ehrhart import dilations
from ..questions.ehrhart.quasipolynomial import QuasiPolynomial
from .base import PolyhedronTopic, runner_for


def _checked_variable(variable: Any) -> str:
    if not (isinstance(variable, str) and variable.isidentifier() and variable[0] != "_"):
        raise ValueError(f"variable must be a name such as 't', not {variable!r}")
    return variable


@guarded_class
class Dilations(PolyhedronTopic):
    def ehrhart_quasipolynomial(
        self,
        variable: str = "t",
        *,
        algorithm: str = "auto",
        threads: int | None = None,
        progress: bool | None = None,
        executor: Executor | None = None,
    ) -> QuasiPolynomial:
        r"""
        Return the function `q` with `q(t) = |tP \cap \ZZ^n|` for all integers `t \ge 0`.

        The polyhedron must be bounded. If it has strict rows, this holds for `t \ge 1`.

        INPUT:

        - ``variable`` -- the name of `t` in the constituents

        - ``algorithm`` -- ``"auto"`` (default), ``"characters"``, ``"triangulation"`` or ``"interpolation"``

        The other options are those of :meth:`count`.

        EXAMPLES:

        Sylvester's denumerant, the number of ways to pay `t` with these coins::

            sage: from sage_deltacount import DeltaModularCounter
            sage: q = DeltaModularCounter.from_equations([[1, 5, 10, 25]], [1]).ehrhart_quasipolynomial(); q
            Quasi-polynomial of degree 3 and period 50:
              1/7500*t^3 + 41/5000*t^2 + 1073/7500*t + 1271/2000 + 1/80*(-1)^t + ...
            sage: q(100), q(10^10)
            (242, 133333334233333335100000001)
        """
        variable = _checked_variable(variable)
        with runner_for(threads, progress, executor) as runner:
            function = dilations.ehrhart_quasipolynomial(
                self._description.without_excluded_faces(), checked_algorithm(algorithm), runner
            )
        return function._in_variable(variable)

    def ehrhart_polynomial(
        self,
        variable: str = "t",
        *,
        algorithm: str = "auto",
        threads: int | None = None,
        progress: bool | None = None,
        executor: Executor | None = None,
    ) -> Any:
        r"""
        Return the Ehrhart function as an element of ``QQ['t']``, if it is a polynomial.

        It is for lattice polytopes, and for a few others. The options are those of
        :meth:`ehrhart_quasipolynomial`.

        EXAMPLES::

            sage: from sage_deltacount import DeltaModularCounter
            sage: DeltaModularCounter(polytopes.octahedron()).ehrhart_polynomial()
            4/3*t^3 + 2*t^2 + 8/3*t + 1
            sage: DeltaModularCounter(polytopes.octahedron() / 2).ehrhart_polynomial()
            Traceback (most recent call last):
            ...
            ValueError: the Ehrhart function of this polytope is not a polynomial;
            use ehrhart_quasipolynomial()
        """
        ring = PolynomialRing(QQ, _checked_variable(variable))
        with runner_for(threads, progress, executor) as runner:
            return ring(
                dilations.ehrhart_polynomial(
                    self._description.without_excluded_faces(), checked_algorithm(algorithm), runner
                ).list()
            )

    def ehrhart_series(
        self,
        variable: str = "t",
        *,
        factored: bool = False,
        algorithm: str = "auto",
        threads: int | None = None,
        progress: bool | None = None,
        executor: Executor | None = None,
    ) -> Any:
        r"""
        Return `\sum_{k \ge 0} |kP \cap \ZZ^n| \, t^k`, in the fraction field of ``ZZ['t']``.

        If ``factored``, it is a ``Factorization``: the numerator, and then negative powers of `1 - t^k`.
        The options are those of :meth:`ehrhart_quasipolynomial`.

        EXAMPLES::

            sage: from sage_deltacount import DeltaModularCounter
            sage: series = DeltaModularCounter.from_equations([[1, 2]], [1]).ehrhart_series()
            sage: t = series.parent().gen()
            sage: series == 1 / ((1 - t) * (1 - t^2))
            True
            sage: DeltaModularCounter(polytopes.cube()).ehrhart_series(factored=True)
            (t^3 + 23*t^2 + 23*t + 1) * (-t + 1)^-4
        """
        function = self.ehrhart_quasipolynomial(
            variable, algorithm=algorithm, threads=threads, progress=progress, executor=executor
        )
        series = function._series(self._count_at_zero(function))
        return series.factored(variable) if factored else series.fraction(variable)

    def h_star_vector(
        self,
        *,
        algorithm: str = "auto",
        threads: int | None = None,
        progress: bool | None = None,
        executor: Executor | None = None,
    ) -> list[Any]:
        r"""
        Return the coefficients of `(1 - t)^{d + 1}` times the Ehrhart series of a lattice polytope.

        Zeros at the end are left out. The options are those of :meth:`ehrhart_quasipolynomial`.

        EXAMPLES::

            sage: from sage_deltacount import DeltaModularCounter
            sage: DeltaModularCounter(polytopes.cube()).h_star_vector()
            [1, 23, 23, 1]
            sage: reeve = DeltaModularCounter.from_vertices([(0, 0, 0), (1, 0, 0), (0, 1, 0), (1, 1, 7)])
            sage: reeve.h_star_vector()
            [1, 0, 6]
        """
        with runner_for(threads, progress, executor) as runner:
            function = dilations.lattice_polytope_function(
                self._description.without_excluded_faces(), checked_algorithm(algorithm), runner
            )
        return function._series(self._count_at_zero(function)).coefficients()[0]

    def _count_at_zero(self, function: QuasiPolynomial) -> int:
        return int(function.degree() >= 0 and not self._description.without_excluded_faces().is_open())
