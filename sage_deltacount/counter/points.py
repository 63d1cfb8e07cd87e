"""A counter's points."""

from collections.abc import Iterator
from concurrent.futures import Executor
from typing import Any

from sage.modules.free_module import FreeModule
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ

from ..interrupts import guarded_class
from ..questions.generating.cones import pointed_rows, short_factors
from ..questions.generating.short_form import GeneratingFunction
from ..questions.points import ranking, samples
from ..questions.points.listing import runs_of_points
from ..questions.points.vectors import as_vector, points_of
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
        system, index = self._description.system.without_strict_rows(), exact_integer(k, "k")
        with runner_for() as runner:
            total = ranking.finite_count(system, runner)
            if not 0 <= index < total:
                raise IndexError(f"there is no point with index {Integer(index)}: there are {Integer(total)}")
            return self._as_vector(ranking.unrank(system, index, total, runner))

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
            ValueError: the point is not an integer point of the polyhedron
        """
        system, dimension = self._description.system.without_strict_rows(), self._description.dimension
        given = exact_vector(point, "point", dimension, f"the dimension is {dimension}")
        if (entries := self._description.completed(given)) is None:
            raise ValueError("the point is not an integer point of the polyhedron")
        with runner_for() as runner:
            return Integer(ranking.rank(system, entries, runner))

    def random_point(self) -> Any:
        r"""
        Return an integer point, each with the same probability. It follows ``set_random_seed``.

        EXAMPLES::

            sage: from sage_deltacount import DeltaModularCounter
            sage: C = DeltaModularCounter.from_equations([[3, 5, 7]], [10^12])
            sage: C.random_point() * vector([3, 5, 7])
            1000000000000
        """
        system = self._description.system.without_strict_rows()
        with runner_for() as runner:
            total = ranking.finite_count(system, runner)
            if total == 0:
                raise ValueError("the polyhedron has no integer point to choose")
            index = int(ZZ.random_element(0, Integer(total)))
            return self._as_vector(ranking.unrank(system, index, total, runner))

    def random_points(
        self,
        n: Any,
        *,
        threads: int | None = None,
        progress: bool | None = None,
        executor: Executor | None = None,
    ) -> list[Any]:
        r"""
        Return a list of ``n`` independent points, each exactly uniform. It follows ``set_random_seed``.

        The options are those of :meth:`count`.

        EXAMPLES::

            sage: from sage_deltacount import DeltaModularCounter
            sage: C = DeltaModularCounter.from_equations([[3, 5, 7]], [10^12])
            sage: {point * vector([3, 5, 7]) for point in C.random_points(1000)}
            {1000000000000}
        """
        system, dimension = self._description.system.without_strict_rows(), self._description.dimension
        number, lattice = checked_number(n, dimension), FreeModule(ZZ, dimension)
        with runner_for(threads, progress, executor) as runner:
            return [
                as_vector(point[:dimension], lattice)
                for point in samples.random_points(system, number, sage_random(), runner)
            ]

    def plot(self, **options: Any) -> Any:
        r"""
        Plot the points, in dimension up to 3, with the polyhedron behind them. The options are those of
        Sage's ``point``.

        EXAMPLES::

            sage: from sage_deltacount import DeltaModularCounter
            sage: DeltaModularCounter.from_constraints("p, q >= 0; 3p + 7q <= 50").plot()
            Graphics object consisting of ... graphics primitives
        """
        from ..questions.plots import check_size, plot_points

        given = self._description
        check_size(given.dimension, self.count)  # type: ignore[attr-defined]
        rows = None if given.floors else given.without_congruences().system.closure()
        return plot_points(list(self), given.variables(), rows, options)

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
        system = self._description.system.without_strict_rows()
        return points_of(runs_of_points(system), self._description.dimension)

    def generating_function(
        self,
        *,
        threads: int | None = None,
        progress: bool | None = None,
        executor: Executor | None = None,
    ) -> GeneratingFunction:
        r"""
        Return the sum of `x^a` over the integer points `a`, as a short sum of rational functions.

        The polyhedron must contain no line. The options are those of :meth:`count`.

        EXAMPLES::

            sage: from sage_deltacount import DeltaModularCounter
            sage: g = DeltaModularCounter.from_equations([[2, 3]], [12]).generating_function()
            sage: g(2, 5) == 5^4 + 2^3 * 5^2 + 2^6
            True
        """
        with runner_for(threads, progress, executor) as runner:
            rows = pointed_rows(self._description, runner)
            factors = short_factors(rows, runner) if rows else [[]]
        return GeneratingFunction(self._description.variables(), rows, *factors)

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
        integers = integer_point(point, self._description.dimension)
        return integers is not None and self._description.completed(integers) is not None

    def _as_vector(self, entries: list[int]) -> Any:
        return as_vector(entries[: self._description.dimension])
