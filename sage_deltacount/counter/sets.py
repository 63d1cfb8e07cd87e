"""
The front for sets that are no polyhedra.

It checks arguments, hands them on, and returns Sage's objects.
"""

from collections.abc import Iterator
from concurrent.futures import Executor
from operator import mul
from typing import Any

from sage.rings.infinity import Infinity
from sage.structure.sage_object import SageObject

from ..formats.constraints import checked_names
from ..formats.files import read_file
from ..formats.statements import Statement, state_constraints, state_file
from ..formats.weights import read_polynomial
from ..interrupts import guarded_class
from ..model.regions import Region, region_of
from ..planning.planner import checked_algorithm
from ..questions.parametric.pieces import sage_value
from ..questions.points.vectors import as_vector, points_of
from ..questions.projection.quantifiers import shallow, without_quantifiers
from ..questions.sets import measures, points
from ..running.runner import Runner
from ..storage import stored
from .base import (
    Topic,
    checked_number,
    integer_point,
    objective_of,
    rational,
    runner_for,
    sage_random,
)
from .showing import set_as_latex, set_as_text


def _region(given: Any) -> Region | None:
    if isinstance(given, Topic):
        return region_of(given._description)
    return given._region if isinstance(given, IntegerSet) else None


def combined(first: Any, operator: str, second: Any) -> Any:
    left, right = _region(first), _region(second)
    if left is None or right is None:
        return NotImplemented
    with runner_for() as runner:
        return IntegerSet._from_region(shallow(left, runner).combined(operator, shallow(right, runner)))


@stored("integer set")
@guarded_class
class IntegerSet(SageObject):
    r"""
    A set of integer points that linear conditions describe, with any of "and", "or", "not" and "exists".

    It is made by the constructors ``from_*``, by :meth:`project`, and by ``|``, ``&`` and ``-`` of sets or
    counters. These match the variables by name; one that a set lacks is free in it. The options
    ``threads``, ``progress`` and ``executor`` are those of :meth:`DeltaModularCounter.count`.

    EXAMPLES::

        sage: from sage_deltacount import IntegerSet
        sage: S = IntegerSet.from_constraints("1 <= x <= 4; 1 <= y <= 4; abs(x - y) >= 2"); S
        Set of integer points (x, y) with 1 <= x <= 4 and 1 <= y <= 4 and not (-1 <= x - y <= 1)
        sage: list(S), (1, 2) in S
        ([(1, 3), (1, 4), (2, 4), (3, 1), (4, 1), (4, 2)], False)
        sage: (S - IntegerSet.from_constraints("x % 2 = 0")).count()
        3
    """

    _region: Region
    _explicit: Region | None = None

    def __init__(self, *_: Any) -> None:
        raise TypeError("make an IntegerSet by from_constraints or from_file")

    @classmethod
    def _from_region(cls, region: Region) -> "IntegerSet":
        made = cls.__new__(cls)
        made._region = region
        return made

    @classmethod
    def _from_statement(cls, statement: Statement, name: str) -> "IntegerSet":
        if statement.context.dimension:
            raise ValueError(f"{name} has parameters; read it with CountingFunction")
        return cls._from_region(statement.region)

    @classmethod
    def from_constraints(cls, constraints: Any, variables: Any = None) -> "IntegerSet":
        r"""
        Return the set for constraints, as :meth:`DeltaModularCounter.from_constraints` takes them, but
        with all connectives. A set in isl's syntax is read too.

        EXAMPLES:

        Eight queens::

            sage: from sage_deltacount import IntegerSet
            sage: IntegerSet.from_constraints('''
            ....:     1 <= q[i] <= 8 for i in 1..8
            ....:     distinct(q[i] + d*i for i in 1..8) for d in -1..1''').count()
            92
        """
        return cls._from_statement(state_constraints(constraints, variables), "the text")

    @classmethod
    def from_file(cls, path: Any, format: str | None = None) -> "IntegerSet":
        r"""
        Return the set for a file.

        INPUT:

        - ``format`` -- ``"constraints"``, ``"isl"``, ``"smtlib"``, or one of a counter's; by default it
          is told from the content and the ending

        EXAMPLES::

            sage: from pathlib import Path
            sage: from sage_deltacount import IntegerSet
            sage: path = Path(tmp_filename())
            sage: _ = path.write_text("(declare-const x Int) (assert (< (abs x) 9)) (assert (distinct x 3))")
            sage: IntegerSet.from_file(path).count()
            16
        """
        file = read_file(path, format)
        return cls._from_statement(state_file(file), f"{file.name}: the file")

    def variables(self) -> tuple[str, ...]:
        r"""
        Return the names of the coordinates.

        EXAMPLES::

            sage: from sage_deltacount import IntegerSet
            sage: IntegerSet.from_constraints("exists k: y + x = 2k").variables()
            ('x', 'y')
        """
        return self._region.names

    def project(self, variables: Any) -> "IntegerSet":
        r"""
        Return the set of the values that these variables take, in this order.

        Counting it may need the package ``islpy``.

        EXAMPLES::

            sage: from sage_deltacount import IntegerSet
            sage: S = IntegerSet.from_constraints("a, b >= 0; n = 6a + 9b <= 20")
            sage: list(S.project("n"))
            [(0), (6), (9), (12), (15), (18)]
        """
        return self._from_region(self._region.projected(checked_names(variables, "variables")))

    def _without_quantifiers(self, runner: Runner) -> Region:
        self._explicit = self._explicit or without_quantifiers(self._region, runner)
        return self._explicit

    def count(
        self,
        algorithm: str = "auto",
        *,
        threads: int | None = None,
        progress: bool | None = None,
        executor: Executor | None = None,
    ) -> Any:
        r"""
        Return the number of points, an ``Integer`` or ``Infinity``.

        If an ``algorithm`` is named, the set is split into polyhedra, and it counts each.

        EXAMPLES::

            sage: from sage_deltacount import IntegerSet
            sage: IntegerSet.from_constraints("1 <= x, y, z <= 10^9; distinct(x, y, z)").count()
            999999997000000002000000000
            sage: IntegerSet.from_constraints("x < 0 or x > 5").count()
            +Infinity
        """
        with runner_for(threads, progress, executor) as runner:
            return sage_value(
                points.count_of(self._without_quantifiers(runner), runner, checked_algorithm(algorithm))
            )

    def has_integral_point(
        self, *, threads: int | None = None, progress: bool | None = None, executor: Executor | None = None
    ) -> bool:
        r"""
        Return whether there is a point.

        EXAMPLES::

            sage: from sage_deltacount import IntegerSet
            sage: IntegerSet.from_constraints("0 <= x, y, z <= 1; distinct(x, y, z)").has_integral_point()
            False
        """
        with runner_for(threads, progress, executor) as runner:
            return points.has_point(self._region, runner)

    def sum(
        self,
        f: Any,
        *,
        threads: int | None = None,
        progress: bool | None = None,
        executor: Executor | None = None,
    ) -> Any:
        r"""
        Return the sum of a polynomial over the points. It is text, or a Sage polynomial in their names.

        EXAMPLES::

            sage: from sage_deltacount import IntegerSet
            sage: IntegerSet.from_constraints("0 < x < 1000; x % 3 = 0 or x % 5 = 0").sum("x")
            233168
        """
        weight = read_polynomial(f, self.variables())
        with runner_for(threads, progress, executor) as runner:
            return rational(measures.sum_over(self._without_quantifiers(runner), weight, runner))

    def maximize(
        self,
        c: Any,
        *,
        threads: int | None = None,
        progress: bool | None = None,
        executor: Executor | None = None,
    ) -> tuple[Any, Any]:
        r"""
        Return the largest value and a point, as :meth:`DeltaModularCounter.maximize` does.

        EXAMPLES:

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
        Return the least value and a point, as :meth:`maximize` does for the largest.

        EXAMPLES::

            sage: from sage_deltacount import IntegerSet
            sage: IntegerSet.from_constraints("x >= 0; x != 0; x % 4 != 1").minimize([3])
            (6, (2))
        """
        return self._optimum(c, -1, runner_for(threads, progress, executor))

    def _optimum(self, c: Any, sign: int, runner: Runner) -> tuple[Any, Any]:
        constant, objective = objective_of(c, self.variables())
        with runner:
            point = measures.best_point_of(self._region, tuple([sign * a for a in objective]), runner)
        if point is None:
            return sign * Infinity, None
        return rational(constant + sum(map(mul, objective, point))), as_vector(list(point[: len(objective)]))

    def random_points(
        self,
        n: Any,
        *,
        threads: int | None = None,
        progress: bool | None = None,
        executor: Executor | None = None,
    ) -> list[Any]:
        r"""
        Return a list of ``n`` independent uniform points. It follows ``set_random_seed``.

        EXAMPLES::

            sage: from sage_deltacount import IntegerSet
            sage: S = IntegerSet.from_constraints("abs(x) + abs(y) = 10^9")
            sage: [point.norm(1) for point in S.random_points(2)]
            [1000000000, 1000000000]
        """
        number = checked_number(n, len(self.variables()))
        with runner_for(threads, progress, executor) as runner:
            drawn = points.drawn_points(
                self._without_quantifiers(runner), number, sage_random().randrange, runner
            )
        return [as_vector(point[: len(self.variables())]) for point in drawn]

    def random_point(self) -> Any:
        r"""
        Return a point, each with the same probability.

        EXAMPLES::

            sage: from sage_deltacount import IntegerSet
            sage: S = IntegerSet.from_constraints("x = 3 or x = 10^9")
            sage: S.random_point() in S
            True
        """
        return self.random_points(1)[0]

    def plot(self, **options: Any) -> Any:
        r"""
        Plot the points, in dimension up to 3. The options are those of Sage's ``point``.

        EXAMPLES::

            sage: from sage_deltacount import IntegerSet
            sage: IntegerSet.from_constraints("2 <= abs(x) + abs(y) <= 5").plot()
            Graphics object consisting of 1 graphics primitive
        """
        from ..questions.plots import check_size, plot_points

        check_size(len(self.variables()), self.count)
        return plot_points(list(self), self.variables(), None, options)

    def __iter__(self) -> Iterator[Any]:
        with runner_for() as runner:
            found = points.points_in_order(self._region, runner)
        # A pause is a run without points.
        runs: Iterator[Any] = (([], [], 0) if point is None else (list(point), [], 1) for point in found)
        return points_of(runs, len(self.variables()))

    def __contains__(self, point: Any) -> bool:
        if (entries := integer_point(point, len(self.variables()))) is None:
            return False
        with runner_for(1, False) as runner:
            return points.has_point(points.at(self._explicit or self._region, entries), runner)

    def __or__(self, other: Any) -> Any:
        return combined(self, "|", other)

    def __and__(self, other: Any) -> Any:
        return combined(self, "&", other)

    def __sub__(self, other: Any) -> Any:
        return combined(self, "-", other)

    def _repr_(self) -> str:
        return set_as_text(self._region)

    def _latex_(self) -> str:
        return set_as_latex(self._region)

    def _to_data(self) -> Any:
        return self._region.to_data()

    @classmethod
    def _from_data(cls, data: Any) -> "IntegerSet":
        return cls._from_region(Region.from_data(data))
