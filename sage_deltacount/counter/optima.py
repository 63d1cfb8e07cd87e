"""The best points of a counter or a set."""

from concurrent.futures import Executor
from operator import mul
from typing import Any

from sage.rings.infinity import Infinity

from ..interrupts import guarded_class
from ..planning.planner import ask
from ..questions.points.vectors import as_vector
from ..running.questions import UNBOUNDED, Optimum
from ..running.runner import Runner
from ..system.rows import Row, primitive
from ..system.validation import integer_rows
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

        The largest amount that coins of 6, 9 and 20 cannot pay::

            sage: from sage_deltacount import IntegerSet
            sage: S = IntegerSet.from_constraints("not exists a, b, c: a, b, c >= 0 and n = 6a + 9b + 20c")
            sage: S.maximize("n")
            (43, (43))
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
        constant, objective = objective_of(c, self.variables(), self._named_data)
        (scaled,) = integer_rows([tuple([sign * entry for entry in objective])])
        with runner:
            point = self._best_point(primitive(scaled) if any(scaled) else scaled, runner)
        if point is None:
            raise ValueError("there is no integer point, so there is no optimum")
        if point == UNBOUNDED:
            return sign * Infinity, None
        return rational(constant + sum(map(mul, objective, point))), as_vector(point[: len(objective)])

    def _best_point(self, objective: Row, runner: Runner) -> Any:
        part = self._lifted_part(runner)
        return runner.finish(ask(part, Optimum(objective + (0,) * (part.dimension - len(objective)))))
