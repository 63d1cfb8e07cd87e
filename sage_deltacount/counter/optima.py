"""A counter's best points."""

from concurrent.futures import Executor
from operator import mul
from typing import Any

from sage.rings.infinity import Infinity

from ..interrupts import guarded_class
from ..questions.points.optimum import best_point
from ..questions.points.vectors import as_vector
from ..running.runner import Runner
from .base import Topic, objective_of, rational, runner_for


@guarded_class
class Optima(Topic):
    def maximize(
        self,
        c: Any,
        *,
        threads: int | None = None,
        progress: bool | None = None,
        executor: Executor | None = None,
    ) -> tuple[Any, Any]:
        r"""
        Return the largest value of `c \cdot x` on the integer points, and one point that has it.

        ``c`` is a vector, or text such as ``"3x - y"``.
        If the values have no bound, that is ``(Infinity, None)``. Without a point, it is a ``ValueError``.
        The options are those of :meth:`count`.

        EXAMPLES::

            sage: from sage_deltacount import DeltaModularCounter
            sage: C = DeltaModularCounter.from_equations([[6, 10, 15]], [1001])
            sage: C.maximize([1, 1, 1])
            (164, (161, 2, 1))
        """
        return self._optimum(c, 1, runner_for(threads, progress, executor))

    def minimize(
        self,
        c: Any,
        *,
        threads: int | None = None,
        progress: bool | None = None,
        executor: Executor | None = None,
    ) -> tuple[Any, Any]:
        r"""
        Return the least value of `c \cdot x` and a point, as :meth:`maximize` does for the largest.

        EXAMPLES::

            sage: from sage_deltacount import DeltaModularCounter
            sage: C = DeltaModularCounter.from_constraints("2x > 7")
            sage: C.minimize([1/2]), C.minimize([-1])
            ((2, (4)), (-Infinity, None))
        """
        return self._optimum(c, -1, runner_for(threads, progress, executor))

    def _optimum(self, c: Any, sign: int, runner: Runner) -> tuple[Any, Any]:
        dimension = self._description.dimension
        constant, objective = objective_of(c, self._description.variables())
        with runner:
            point = best_point(self._description, tuple([sign * entry for entry in objective]), runner)
        if point is None:
            return sign * Infinity, None
        return rational(constant + sum(map(mul, objective, point))), as_vector(point[:dimension])
