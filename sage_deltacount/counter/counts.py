"""The counts of a counter or a set."""

from concurrent.futures import Executor
from typing import Any

from sage.rings.infinity import Infinity
from sage.rings.integer import Integer

from ..interrupts import guarded_class
from ..planning.estimate import Estimate, estimate
from ..planning.planner import ask, checked_algorithm
from ..running.questions import Count
from ..running.runner import Runner
from .base import runner_for
from .sums import Summing


@guarded_class
class Counts(Summing):
    def count(
        self,
        algorithm: str = "auto",
        *,
        weights: Any = None,
        threads: int | None = None,
        progress: bool | None = None,
        executor: Executor | None = None,
    ) -> Any:
        r"""
        Return the number of integer points, as an ``Integer`` or ``Infinity``.

        INPUT:

        - ``algorithm`` -- one of the following, which all give the same number:

          - ``"auto"`` (default) -- the cheapest of all but the last; see :meth:`estimate`
          - ``"characters"`` -- the paper's algorithm in its compiled form
          - ``"table"`` -- a table of partial sums, for small right-hand sides
          - ``"enumerate"`` -- a search, for thin polytopes with few points
          - ``"triangulation"`` -- half-open simplices, for few vertices on many facets
          - ``"interpolation"`` -- a large dilation from small ones, if the denominator can be proved
          - ``"laurent"`` -- the paper's algorithm (Theorem 1) on Sage's objects, as a reference

          A set is split into polyhedra for it, unless the table or the search takes it whole.

        - ``weights`` -- (optional) count each point with the product of its variables' weights, which
          gives a ``Rational``. This is a function of a Python ``int`` for all variables; or a dict from
          names to such functions, or to dicts from values to weights. A variable that is not named
          weighs 1, and a value that is not listed 0. Weights are exact and not negative.

        - ``threads`` -- how many to use (default: the cores that this process may use)

        - ``progress`` -- whether to show a bar (default: after two seconds, if interactive)

        - ``executor`` -- (optional) a ``concurrent.futures.Executor`` that runs the tasks

        EXAMPLES::

            sage: from sage_deltacount import DeltaModularCounter
            sage: C = DeltaModularCounter.from_equations([[6, 10, 15]], [1001])
            sage: [C.count(name) for name in ("laurent", "characters", "table", "enumerate")]
            [561, 561, 561, 561]

        An unbounded polyhedron has no integer points or infinitely many::

            sage: strip = [[3, -3], [-3, 3]]
            sage: DeltaModularCounter.from_inequalities(strip, [2, -1]).count()
            0
            sage: DeltaModularCounter.from_inequalities(strip, [3, -1]).count()
            +Infinity

        A set::

            sage: from sage_deltacount import IntegerSet
            sage: IntegerSet.from_constraints("1 <= x, y, z <= 10^9; distinct(x, y, z)").count()
            999999997000000002000000000

        The words of ten letters in which ``a`` is more frequent than ``b``, and ``b`` than ``c``::

            sage: C = DeltaModularCounter.from_constraints("a > b > c >= 0; a + b + c = 10")
            sage: factorial(10) * C.count(weights=lambda k: 1 / factorial(k))
            5365
        """
        with runner_for(threads, progress, executor) as runner:
            if weights is not None:
                return self._sum({(): 1}, weights, runner, checked_algorithm(algorithm))
            points = self._count(checked_algorithm(algorithm), runner)
        return Infinity if points is None else Integer(points)

    def _count(self, algorithm: str, runner: Runner) -> int | None:
        return runner.finish(ask(self._part(runner, needs_rows=False), Count(), algorithm))

    def cardinality(self) -> Any:
        r"""
        Return the number of integer points: Sage's name for :meth:`count`.

        EXAMPLES::

            sage: from sage_deltacount import DeltaModularCounter
            sage: DeltaModularCounter(polytopes.cube()).cardinality()
            27
        """
        return self.count()

    def has_integral_point(
        self, *, threads: int | None = None, progress: bool | None = None, executor: Executor | None = None
    ) -> bool:
        r"""
        Return whether there is an integer point. A search stops at the first that it finds.

        The options are those of :meth:`count`.

        EXAMPLES:

        The largest number that 6, 10 and 15 cannot make is 29::

            sage: from sage_deltacount import DeltaModularCounter
            sage: counters = [DeltaModularCounter.from_equations([[6, 10, 15]], [b]) for b in (29, 30, 31)]
            sage: [C.has_integral_point() for C in counters]
            [False, True, True]
        """
        with runner_for(threads, progress, executor) as runner:
            return (
                runner.finish(ask(self._lifted_part(runner, needs_rows=False), Count(one_is_enough=True)))
                != 0
            )

    def estimate(self) -> Estimate:
        r"""
        Return what ``count()`` would do, with the attributes ``algorithm``, ``reason`` and ``seconds``.

        The count is tried for 0.4 s, and the rest is estimated from samples, all within
        a second. The time is for one thread. Where only a lower bound is known, ``reason`` says so.

        EXAMPLES::

            sage: from sage_deltacount import DeltaModularCounter
            sage: DeltaModularCounter.from_equations([range(1, 101)], [2000], upper=[1] * 100).estimate()
            algorithm "table", about ... ms: a table of ... 2e+03 partial sums
            sage: DeltaModularCounter.from_equations([range(1, 21)], [10^20]).estimate().algorithm
            'characters'
        """
        return estimate(lambda: self._part(Runner(1, False), needs_rows=False).factors())
