"""The points of a counter or a set."""

from collections.abc import Iterator
from concurrent.futures import Executor
from functools import partial
from typing import Any

from sage.modules.free_module import FreeModule
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ

from ..interrupts import guarded_class
from ..methods.counts.ranking import rank, unrank
from ..methods.enumeration.listing import Run
from ..planning.planner import ask
from ..questions.distributions.weights import weighted
from ..questions.points.listing import finite_count, runs_in_order
from ..questions.points.rows import as_array
from ..questions.points.vectors import as_vector, vectors_of
from ..running.job import Routine
from ..running.questions import Draw
from ..running.runner import Runner
from ..system.rows import System
from ..system.validation import exact_integer, exact_vector
from .base import Topic, checked_number, integer_point, runner_for, sage_random


@guarded_class
class Points(Topic):
    def unrank(self, k: Any) -> Any:
        r"""
        Return the integer point with index ``k`` in lexicographic order, counted from 0.

        EXAMPLES::

            sage: from sage_deltacount import DeltaModularCounter
            sage: C = DeltaModularCounter.from_equations([[1, 1, 1]], [10^20])
            sage: C.unrank(10^20 + 5)
            (1, 4, 99999999999999999995)
            sage: C.unrank(-1)
            Traceback (most recent call last):
            ...
            IndexError: there is no point with index -1: there are 5000000000000000000150000000000000000001
        """
        index, dimension = exact_integer(k, "k"), len(self.variables())
        with runner_for() as runner:
            total = finite_count(part := self._part(runner), runner)
            if not 0 <= index < total:
                raise IndexError(f"there is no point with index {Integer(index)}: there are {Integer(total)}")
            return as_vector(runner.finish(Routine(unrank(ask, part, index, total, dimension))))

    def rank(self, point: Any) -> Any:
        r"""
        Return the index of an integer point in lexicographic order: the inverse of :meth:`unrank`.

        EXAMPLES::

            sage: from sage_deltacount import DeltaModularCounter
            sage: C = DeltaModularCounter(polytopes.cube())
            sage: C.rank((0, 0, 0))
            13
            sage: C.rank((2, 0, 0))
            Traceback (most recent call last):
            ...
            ValueError: the point is not one of the integer points
        """
        dimension = len(self.variables())
        given = integer_point(
            exact_vector(point, "point", dimension, f"the dimension is {dimension}"), dimension
        )
        if given is None or not self._has(given):
            raise ValueError("the point is not one of the integer points")
        with runner_for() as runner:
            total = finite_count(part := self._part(runner), runner)
            return Integer(runner.finish(Routine(rank(ask, part, given, total))))

    def random_point(self) -> Any:
        r"""
        Return an integer point, each with the same probability. It follows ``set_random_seed``.

        EXAMPLES::

            sage: from sage_deltacount import DeltaModularCounter
            sage: C = DeltaModularCounter.from_equations([[3, 5, 7]], [10^12])
            sage: C.random_point() * vector([3, 5, 7])
            1000000000000
        """
        return self.random_points(1)[0]

    def random_points(
        self,
        n: Any,
        *,
        weights: Any = None,
        threads: int | None = None,
        progress: bool | None = None,
        executor: Executor | None = None,
    ) -> list[Any]:
        r"""
        Return a list of ``n`` independent points, each exactly uniform. It follows ``set_random_seed``.

        The options are those of :meth:`count`. With ``weights``, a point is exactly as likely as its weight.

        EXAMPLES::

            sage: from sage_deltacount import DeltaModularCounter
            sage: C = DeltaModularCounter.from_equations([[3, 5, 7]], [10^12])
            sage: {point * vector([3, 5, 7]) for point in C.random_points(1000)}
            {1000000000000}
        """
        dimension = len(self.variables())
        number, lattice = checked_number(n, dimension), FreeModule(ZZ, dimension)
        with runner_for(threads, progress, executor) as runner:
            part, tables, _ = weighted(
                self._part(runner), weights, self.variables(), runner, "none is uniform"
            )
            points = runner.finish(ask(part, Draw(number, sage_random().getrandbits(256), tables)))
        return [as_vector(point[:dimension], lattice) for point in points]

    def plot(self, **options: Any) -> Any:
        r"""
        Plot the points, in dimension up to 3, with a counter's polyhedron behind them.

        The options are those of Sage's ``point``.

        EXAMPLES::

            sage: from sage_deltacount import DeltaModularCounter
            sage: DeltaModularCounter.from_constraints("p, q >= 0; 3p + 7q <= 50").plot()
            Graphics object consisting of ... graphics primitives
        """
        from ..questions.plots import check_size, plot_points

        check_size(len(self.variables()), self.count)
        return plot_points(list(self), self.variables(), self._outline(), options)

    def _outline(self) -> System | None:
        """Return the polyhedron to draw behind the points."""
        return None

    def points(self) -> Iterator[Any]:
        r"""
        Return an iterator over the integer points in lexicographic order. It keeps none of them.

        EXAMPLES::

            sage: from sage_deltacount import DeltaModularCounter
            sage: list(DeltaModularCounter.from_equations([[2, 3]], [12]).points())
            [(0, 4), (3, 2), (6, 0)]
            sage: next(DeltaModularCounter(10^50 * polytopes.simplex(2)).points()).support()
            [2]
        """
        with runner_for() as runner:
            return vectors_of(self._runs(runner), len(self.variables()))

    def numpy(self) -> Any:
        r"""
        Return all points in lexicographic order, as the rows of a NumPy array.

        Its type is ``int64``, or ``object`` if a coordinate does not fit that.

        EXAMPLES::

            sage: from sage_deltacount import DeltaModularCounter
            sage: DeltaModularCounter.from_equations([[2, 3]], [12]).numpy()  # optional - numpy
            array([[0, 4],
                   [3, 2],
                   [6, 0]])
        """
        with runner_for() as runner:
            return as_array(
                finite_count(self._part(runner, needs_rows=False), runner),
                len(self.variables()),
                partial(self._runs, runner),
            )

    def _runs(self, runner: Runner) -> Iterator[list[Run]]:
        return runs_in_order(self._part(runner))

    def __iter__(self) -> Iterator[Any]:
        return self.points()

    def __contains__(self, point: Any) -> bool:
        r"""
        Return whether this is one of the integer points.

        EXAMPLES::

            sage: from sage_deltacount import DeltaModularCounter
            sage: C = DeltaModularCounter.from_constraints("0 <= x < y <= 9; x + y = 0 mod 3")
            sage: (1, 2) in C, (3, 3) in C, (1/2, 5/2) in C, "no point" in C
            (True, False, False, False)
        """
        integers = integer_point(point, len(self.variables()))
        return integers is not None and self._has(integers)

    def _has(self, point: tuple[int, ...]) -> bool:
        raise NotImplementedError
