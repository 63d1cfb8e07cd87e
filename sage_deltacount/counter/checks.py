"""A counter's count by the paper's own route, and with LattE's confirmation."""

from concurrent.futures import Executor
from time import perf_counter
from typing import Any

from ..cones.vertices import simple_cones
from ..cross_check import CrossCheck, compare_with_latte
from ..interrupts import guarded_class
from ..methods.laurent.job import LaurentJob
from ..planning.planner import count_points
from ..running.runner import Runner
from .base import PolyhedronTopic
from .counts import Counts


@guarded_class
class CheckedCounts(Counts, PolyhedronTopic):
    def count(
        self,
        algorithm: str = "auto",
        *,
        cross_check: bool = False,
        weights: Any = None,
        threads: int | None = None,
        progress: bool | None = None,
        executor: Executor | None = None,
    ) -> Any:
        if cross_check and weights is not None:
            raise ValueError("LattE cannot confirm a count with weights")
        start = perf_counter()
        count = super().count(
            algorithm, weights=weights, threads=threads, progress=progress, executor=executor
        )
        if cross_check:
            compare_with_latte(self._description, count, perf_counter() - start)
        return count

    count.__doc__ = f"""{Counts.count.__doc__}
        With ``cross_check=True``, LattE must confirm a counter's count; see :meth:`cross_check`.
        """

    def _count(self, algorithm: str, runner: Runner) -> int | None:
        if algorithm != "laurent":
            return super()._count(algorithm, runner)
        polyhedron = self._description.polyhedron
        if polyhedron is None or not polyhedron.is_compact():
            return count_points(self._description.system, "laurent", runner)
        cones = simple_cones(self._description)
        return runner.finish(LaurentJob(cones)) if cones else 0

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
