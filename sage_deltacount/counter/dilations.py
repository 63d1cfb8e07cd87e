"""A counter's Ehrhart functions."""

from concurrent.futures import Executor
from typing import Any

from ..ehrhart import dilations
from ..ehrhart.quasipolynomial import QuasiPolynomial
from ..interrupts import guarded_class
from .base import Topic, runner_for


@guarded_class
class Dilations(Topic):
    def ehrhart_quasipolynomial(
        self, *, threads: int | None = None, progress: bool | None = None, executor: Executor | None = None
    ) -> QuasiPolynomial:
        r"""
        Return the function `q` with `q(t) = |tP \cap \ZZ^n|` for all integers `t \ge 0`.

        The polyhedron must be bounded. The options are those of :meth:`count`.

        EXAMPLES:

        Sylvester's denumerant, the number of ways to pay `t` with these coins::

            sage: from sage_deltacount import DeltaModularCounter
            sage: q = DeltaModularCounter.from_equations([[1, 5, 10, 25]], [1]).ehrhart_quasipolynomial(); q
            Quasi-polynomial of degree 3 and period 50, a sum of waves with the periods 1, 2, 5, 10, 25
            sage: q(100), q(10^10)
            (242, 133333334233333335100000001)
        """
        with runner_for(threads, progress, executor) as runner:
            return dilations.ehrhart_quasipolynomial(self._description.system, "auto", runner)

    def ehrhart_polynomial(
        self, *, threads: int | None = None, progress: bool | None = None, executor: Executor | None = None
    ) -> Any:
        r"""
        Return the Ehrhart function as an element of ``QQ['t']``, if it is a polynomial.

        It is for lattice polytopes, and for a few others. The options are those of :meth:`count`.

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
        with runner_for(threads, progress, executor) as runner:
            return dilations.ehrhart_polynomial(self._description.system, "auto", runner)
