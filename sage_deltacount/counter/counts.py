"""A counter's counts."""

from concurrent.futures import Executor
from time import perf_counter
from typing import Any

from sage.rings.infinity import Infinity
from sage.rings.integer import Integer

from ..cones.vertices import simple_cones
from ..cross_check import CrossCheck, compare_with_latte
from ..interrupts import guarded_class
from ..methods.laurent.job import LaurentJob
from ..planning.estimate import Estimate, estimate
from ..planning.planner import checked_algorithm, count_points, counting
from ..running.runner import Runner
from .base import Topic, runner_for


@guarded_class
class Counts(Topic):
    def count(
        self,
        algorithm: str = "auto",
        *,
        cross_check: bool = False,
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

        - ``cross_check`` -- whether LattE must confirm the count; see :meth:`cross_check`

        - ``threads`` -- how many to use (default: the cores that this process may use)

        - ``progress`` -- whether to show a bar (default: after two seconds, if interactive)

        - ``executor`` -- (optional) a ``concurrent.futures.Executor`` that runs the tasks

        EXAMPLES::

            sage: from sage_deltacount import DeltaModularCounter
            sage: C = DeltaModularCounter.from_equations([[6, 10, 15]], [1001])
            sage: [C.count(name) for name in ("laurent", "characters", "table", "enumerate")]
            [561, 561, 561, 561]
            sage: C.count(cross_check=True)  # optional - latte_int
            561

        An unbounded polyhedron has no integer points or infinitely many::

            sage: strip = [[3, -3], [-3, 3]]
            sage: DeltaModularCounter.from_inequalities(strip, [2, -1]).count()
            0
            sage: DeltaModularCounter.from_inequalities(strip, [3, -1]).count()
            +Infinity
        """
        checked_algorithm(algorithm)
        start = perf_counter()
        with runner_for(threads, progress, executor) as runner:
            if algorithm == "laurent":
                points = self._count_by_laurent(runner)
            else:
                points = runner.finish(counting(self._description.parts(), algorithm))
        count = Infinity if points is None else Integer(points)
        if cross_check:
            compare_with_latte(self._description, count, perf_counter() - start)
        return count

    def _count_by_laurent(self, runner: Runner) -> int | None:
        polyhedron = self._description.polyhedron
        if polyhedron is None or not polyhedron.is_compact():
            return count_points(self._description.system, "laurent", runner)
        cones = simple_cones(self._description)
        return runner.finish(LaurentJob(cones)) if cones else 0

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
            return runner.finish(counting(self._description.parts(), one_is_enough=True)) != 0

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
        return estimate(self._description.parts)

    def cross_check(self) -> CrossCheck:
        r"""
        Count here and with LattE, and return ``count``, ``latte_count``, ``seconds`` and ``latte_seconds``.

        Different counts raise a :class:`CrossCheckError`. If LattE is missing or fails, a
        ``RuntimeError`` says what to install or what it said.

        EXAMPLES::

            sage: from sage_deltacount import DeltaModularCounter
            sage: DeltaModularCounter(polytopes.cube()).cross_check()  # optional - latte_int
                             count    seconds
            sage_deltacount     27     ...
            LattE               27     ...
        """
        start = perf_counter()
        count = self.count()
        return compare_with_latte(self._description, count, perf_counter() - start)
