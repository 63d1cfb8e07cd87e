"""The sums over a counter or a set."""

from concurrent.futures import Executor
from typing import Any

from ..formats.weights import read_polynomial
from ..interrupts import guarded_class
from ..questions.distributions.weights import weighted
from ..questions.measures.sums import polynomial_sum
from ..running.runner import Runner
from ..system.polynomials import Polynomial
from .base import PolyhedronTopic, Topic, rational, runner_for


@guarded_class
class Summing(Topic):
    def sum(
        self,
        f: Any,
        *,
        weights: Any = None,
        threads: int | None = None,
        progress: bool | None = None,
        executor: Executor | None = None,
    ) -> Any:
        r"""
        Return the sum of ``f`` over the integer points, as a ``Rational``.

        INPUT:

        - ``f`` -- text in the names of :meth:`variables`, a constant, or a polynomial over ``ZZ`` or ``QQ``.
          For a counter, that has a variable for each coordinate in their order; a set goes by their names.

        The options are those of :meth:`count`.

        EXAMPLES::

            sage: from sage_deltacount import DeltaModularCounter
            sage: R.<x, y> = QQ[]
            sage: C = DeltaModularCounter.from_equations([[1, 1]], [10^6])
            sage: C.sum(x * y) == binomial(10^6 + 1, 3)
            True
            sage: C.sum(1/2), C.sum("x0 - x1 + 1/2")
            (1000001/2, 1000001/2)
            sage: from sage_deltacount import IntegerSet
            sage: IntegerSet.from_constraints("0 < x < 1000; x % 3 = 0 or x % 5 = 0").sum("x")
            233168
        """
        terms = read_polynomial(
            f, self.variables(), by_order=isinstance(self, PolyhedronTopic), data=self._named_data
        )
        with runner_for(threads, progress, executor) as runner:
            return self._sum(terms, weights, runner)

    def _sum(self, terms: Polynomial, weights: Any, runner: Runner, algorithm: str = "auto") -> Any:
        part = self._part(runner, needs_rows=weights is not None)
        if weights is None:
            return rational(polynomial_sum(part, terms, runner, algorithm))
        part, tables, scale = weighted(part, weights, self.variables(), runner, "their weights have no sum")
        return rational(scale * polynomial_sum(part, terms, runner, algorithm, tables))
