"""A counter's sums and measures."""

from concurrent.futures import Executor
from typing import Any

from sage.rings.rational_field import QQ

from ..interrupts import guarded_class
from ..measures.sums import polynomial_sum, polynomial_terms
from .base import Topic, runner_for


@guarded_class
class Measures(Topic):
    def sum(
        self,
        f: Any,
        *,
        threads: int | None = None,
        progress: bool | None = None,
        executor: Executor | None = None,
    ) -> Any:
        r"""
        Return the sum of ``f`` over the integer points, as a ``Rational``.

        INPUT:

        - ``f`` -- a polynomial over ``ZZ`` or ``QQ`` with a variable for each coordinate, or a constant

        The options are those of :meth:`count`.

        EXAMPLES::

            sage: from sage_deltacount import DeltaModularCounter
            sage: R.<x, y> = QQ[]
            sage: C = DeltaModularCounter.from_equations([[1, 1]], [10^6])
            sage: C.sum(x * y) == binomial(10^6 + 1, 3)
            True
            sage: C.sum(1/2)
            1000001/2
        """
        system = self._description.system
        terms = polynomial_terms(f, system.dimension)
        with runner_for(threads, progress, executor) as runner:
            total = polynomial_sum(system, terms, runner)
        return QQ((total.numerator, total.denominator))
