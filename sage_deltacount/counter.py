"""The front of the package. It checks arguments, hands them on, and returns Sage's objects."""

from collections.abc import Iterator
from concurrent.futures import Executor
from time import perf_counter
from typing import Any

from sage.modules.free_module_element import vector
from sage.rings.infinity import Infinity
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from .cones.cone import SimpleCone
from .cones.directions import generic_direction
from .cones.vertices import simple_cones
from .cross_check import CrossCheck, compare_with_latte
from .ehrhart import dilations
from .ehrhart.quasipolynomial import QuasiPolynomial
from .interrupts import guarded_class
from .laurent.job import LaurentJob
from .laurent.series import ExponentialSeries, exponential_series
from .planning.estimate import Estimate, estimate
from .planning.methods import ALGORITHMS
from .planning.planner import count_points, pieces_of
from .points import ranking
from .points.listing import runs_of_points
from .points.vectors import as_vector, points_of
from .running.runner import Runner
from .storage import stored
from .sums import polynomial_sum, polynomial_terms
from .system import description
from .system.minors import delta
from .system.rows import System
from .system.validation import exact_integer, exact_vector


def _runner(threads: Any = None, progress: Any = None, executor: Any = None) -> Runner:
    if threads is not None:
        threads = exact_integer(threads, "threads")
        if threads < 1:
            raise ValueError(f"threads must be at least 1, or None for all cores, not {threads}")
    if progress not in (None, True, False):
        raise TypeError(f"progress must be True, False or None, not {progress!r}")
    if executor is not None and (isinstance(executor, type) or not hasattr(executor, "submit")):
        raise TypeError(f"executor must be a concurrent.futures.Executor, not {type(executor).__name__}")
    return Runner(threads, None if progress is None else bool(progress), executor)


def _direction(c: Any, dimension: int) -> Any:
    entries = exact_vector(c, "c", dimension, f"the cones have dimension {dimension}")
    return vector(ZZ, [exact_integer(entry, f"entry {j} of c") for j, entry in enumerate(entries)])


@stored("counter")
@guarded_class
class DeltaModularCounter:
    r"""
    The integer points of a rational polyhedron.

    INPUT:

    - ``polyhedron`` -- a ``Polyhedron`` over ``ZZ`` or ``QQ`` with any backend, or a
      ``LatticePolytope``

    Building a ``Polyhedron`` often takes longer than counting its points. The constructors
    ``from_*`` take the rows instead. Entries are integers or rationals, in lists, tuples, Sage
    matrices and vectors, or NumPy integer arrays; floats are refused.

    EXAMPLES::

        sage: from sage_deltacount import DeltaModularCounter
        sage: C = DeltaModularCounter(polytopes.cross_polytope(4)); C
        Integer points of a 16-row system in dimension 4
        sage: C.count()
        9
    """

    def __init__(self, polyhedron: Any) -> None:
        self._description = description.describe_polyhedron(polyhedron)

    @classmethod
    def _from_description(cls, given: description.Description) -> "DeltaModularCounter":
        counter = cls.__new__(cls)
        counter._description = given
        return counter

    @classmethod
    def from_inequalities(cls, A: Any, b: Any) -> "DeltaModularCounter":
        r"""
        Return the counter for the paper's canonical form, `Ax \le b`.

        EXAMPLES:

        A simplex with a rational right-hand side::

            sage: from sage_deltacount import DeltaModularCounter
            sage: A = [[-1, 0, 0], [0, -1, 0], [0, 0, -1], [2, 3, 5]]
            sage: DeltaModularCounter.from_inequalities(A, [0, 0, 0, 201/2]).count()
            6518
        """
        return cls._from_description(description.describe_inequalities(A, b))

    @classmethod
    def from_equations(cls, A: Any, b: Any, upper: Any = None) -> "DeltaModularCounter":
        r"""
        Return the counter for the paper's standard form, `Ax = b` with `x \ge 0`.

        INPUT:

        - ``upper`` -- (optional) an upper bound for each variable, or ``None`` where it has none.
          The bounds are part of the polytope, so they dilate with it.

        EXAMPLES:

        The unbounded subset-sum problem, in one row and in two::

            sage: from sage_deltacount import DeltaModularCounter
            sage: coins = [1, 5, 10, 25, 50, 100]
            sage: DeltaModularCounter.from_equations([coins], [100]).count()
            293
            sage: DeltaModularCounter.from_equations([coins, [1] * 6], [100, 19]).count()
            9

        With at most ten coins of a kind::

            sage: DeltaModularCounter.from_equations([coins], [100], upper=[10] * 6).count()
            85
        """
        return cls._from_description(description.describe_equations(A, b, upper))

    @classmethod
    def from_system(cls, ieqs: Any = (), eqns: Any = ()) -> "DeltaModularCounter":
        r"""
        Return the counter for rows as ``Polyhedron`` takes them.

        The row ``[b, a1, ..., an]`` means `b + a \cdot x \ge 0` in ``ieqs``, and `= 0` in ``eqns``.

        EXAMPLES::

            sage: from sage_deltacount import DeltaModularCounter
            sage: DeltaModularCounter.from_system(ieqs=[[0, 1, 0], [0, 0, 1]], eqns=[[-12, 2, 3]]).count()
            3
        """
        return cls._from_description(description.describe_system(ieqs, eqns))

    @classmethod
    def from_file(cls, path: Any, format: str | None = None) -> "DeltaModularCounter":
        r"""
        Return the counter for a file of LattE, cdd, lrs or Normaliz.

        INPUT:

        - ``format`` -- ``"latte"``, ``"vrep"`` (LattE's vertices), ``"cdd"`` or ``"normaliz"``;
          by default it is told from the content, and ``"vrep"`` from the ending ``.vrep``

        EXAMPLES::

            sage: from pathlib import Path
            sage: from sage_deltacount import DeltaModularCounter
            sage: path = Path(tmp_filename())
            sage: _ = path.write_text("1 3\n12 -2 -3\nlinearity 1 1\nnonnegative 2 1 2")
            sage: DeltaModularCounter.from_file(path).count()
            3
            sage: _ = path.write_text("1 3\n12 -2 x")
            sage: DeltaModularCounter.from_file(path)
            Traceback (most recent call last):
            ...
            ValueError: ..., line 2: expected an integer, found 'x'
        """
        from .formats.files import read_file  # Up front, the readers would slow every import.

        return cls._from_description(read_file(path, format))

    def _to_data(self) -> Any:
        added_by_user = {name: value for name, value in vars(self).items() if name != "_description"}
        return self._description.to_data(), added_by_user

    @classmethod
    def _from_data(cls, data: Any) -> "DeltaModularCounter":
        counter = cls._from_description(description.Description.from_data(data[0]))
        vars(counter).update(data[1])
        return counter

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Read format 1, which has our tuples as they were then."""
        vars(self).update(state)
        system, matrix, polyhedron = state["_description"][:3]
        self._description = description.Description(System(*system), System(*matrix), polyhedron)

    def __repr__(self) -> str:
        system = self._description.system
        rows = len(system.inequalities) + len(system.equations)
        return f"Integer points of a {rows}-row system in dimension {system.dimension}"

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

          - ``"auto"`` (default) -- the cheapest of the next three; see :meth:`estimate`
          - ``"characters"`` -- the paper's algorithm in its compiled form
          - ``"table"`` -- a table of partial sums, for small right-hand sides
          - ``"enumerate"`` -- a search, for thin polytopes with few points
          - ``"laurent"`` -- the paper's algorithm (Theorem 1) on Sage's objects, as a reference

        - ``cross_check`` -- whether LattE must confirm the count; see :meth:`cross_check`

        - ``threads`` -- how many to use (default: the cores that this process may use)

        - ``progress`` -- whether to show a bar (default: after two seconds, if interactive)

        - ``executor`` -- (optional) a ``concurrent.futures.Executor`` that runs the tasks of
          ``"characters"`` and ``"enumerate"``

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
        if not isinstance(algorithm, str) or algorithm not in ALGORITHMS:
            raise ValueError(f"unknown algorithm {algorithm!r}; choose from {', '.join(ALGORITHMS)}")
        start = perf_counter()
        with _runner(threads, progress, executor) as runner:
            if algorithm == "laurent":
                points = self._count_by_laurent(runner)
            else:
                points = count_points(self._description.system, algorithm, runner)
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

    def has_integral_point(self) -> bool:
        r"""
        Return whether there is an integer point. A search stops at the first that it finds.

        EXAMPLES:

        The largest number that 6, 10 and 15 cannot make is 29::

            sage: from sage_deltacount import DeltaModularCounter
            sage: counters = [DeltaModularCounter.from_equations([[6, 10, 15]], [b]) for b in (29, 30, 31)]
            sage: [C.has_integral_point() for C in counters]
            [False, True, True]
        """
        with _runner() as runner:
            return count_points(self._description.system, "auto", runner, one_is_enough=True) != 0

    def estimate(self) -> Estimate:
        r"""
        Return what ``count()`` would do, with the attributes ``algorithm``, ``reason`` and ``seconds``.

        The time is for one thread. It rests on samples, and can be off by a factor of ten or more.

        EXAMPLES::

            sage: from sage_deltacount import DeltaModularCounter
            sage: DeltaModularCounter.from_equations([range(1, 101)], [2000], upper=[1] * 100).estimate()
            algorithm "table", about ... ms: a table of at most 2e+03 partial sums
            sage: DeltaModularCounter.from_equations([range(1, 21)], [10^20]).estimate().algorithm
            'characters'
        """
        return estimate(pieces_of(self._description.system))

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

    def delta(self) -> Any:
        r"""
        Return `\Delta(A)`, the largest absolute value of a minor of order `\mathrm{rank}(A)` (Definition 1).

        `A` is the matrix given to :meth:`from_inequalities` or :meth:`from_equations`. Otherwise it
        has the normals of the inequalities, primitive ones for a ``Polyhedron``, in coordinates of
        the lattice that the equations leave. Fractions are cleared row by row. If there are too
        many minors to compare, a :class:`LimitError` says so at once.

        EXAMPLES::

            sage: from sage_deltacount import DeltaModularCounter
            sage: DeltaModularCounter.from_equations([[1, 2, 3], [4, 0, -1]], [5, 5]).delta()
            13
            sage: DeltaModularCounter(polytopes.cross_polytope(3)).delta()
            4
        """
        return Integer(delta(self._description.matrix))

    def cones(self) -> list[SimpleCone]:
        r"""
        Return the simple vertex cones, each with ``rows``, ``rhs``, ``apex``, ``index`` and ``group``.

        A vertex that is not simple gets several, by the perturbation of the paper's Theorem 4.
        If there are equations, the cones are in coordinates of the lattice of their integer
        solutions, and there is no cone if there is no such solution.

        EXAMPLES::

            sage: from sage_deltacount import DeltaModularCounter
            sage: cones = DeltaModularCounter(Polyhedron([(0, 0), (3, 0), (0, 2)])).cones()
            sage: sorted((cone.index, cone.apex) for cone in cones)
            [(1, (0, 0)), (2, (3, 0)), (3, (0, 2))]
            sage: len(DeltaModularCounter(polytopes.octahedron()).cones())
            12
        """
        return simple_cones(self._description)

    def exponential_series(self, c: Any = None) -> list[ExponentialSeries]:
        r"""
        Return the series of the paper's Theorem 5 for each of the :meth:`cones`.

        Each has a Laurent polynomial ``numerator``, ``betas`` and a ``shift``. With `z = e^\tau`,
        the sum of `z^{\langle c, x \rangle}` over the cone's integer points is
        `z^{shift} \cdot numerator / \prod_i (1 - z^{-\beta_i})`.

        INPUT:

        - ``c`` -- (default: a short one) an integer vector, in the coordinates of the cones, that
          is orthogonal to none of their edges

        EXAMPLES:

        The series of a triangle add up to a polynomial, with a term for each of its points::

            sage: from sage_deltacount import DeltaModularCounter
            sage: C = DeltaModularCounter(Polyhedron([(0, 0), (3, 0), (0, 2)]))
            sage: z = QQ["z"].fraction_field().gen()
            sage: sum(z^s.shift * s.numerator(z) / prod(1 - z^-beta for beta in s.betas)
            ....:     for s in C.exponential_series([1, 4]))
            z^8 + z^5 + z^4 + z^3 + z^2 + z + 1
        """
        cones = simple_cones(self._description)
        if not cones:
            return []
        direction = generic_direction(cones) if c is None else _direction(c, cones[0].rows.ncols())
        return [exponential_series(cone, direction) for cone in cones]

    def ehrhart_quasipolynomial(
        self, *, threads: int | None = None, progress: bool | None = None, executor: Executor | None = None
    ) -> QuasiPolynomial:
        r"""
        Return the function `q` with `q(t) = |tP \cap \ZZ^n|` for all integers `t \ge 0`.

        The polyhedron must be bounded. The options are those of :meth:`count`.

        EXAMPLES:

        Sylvester's denumerant, the number of ways to pay `t` with these coins::

            sage: from sage_deltacount import DeltaModularCounter
            sage: q = DeltaModularCounter.from_equations([[1, 5, 10, 25]], [1]).ehrhart_quasipolynomial(); q
            Quasi-polynomial of degree 3 and period 50, a sum of waves with the periods 1, 2, 5, 10, 25
            sage: q(100), q(10^10)
            (242, 133333334233333335100000001)
        """
        with _runner(threads, progress, executor) as runner:
            return dilations.ehrhart_quasipolynomial(self._description.system, "auto", runner)

    def ehrhart_polynomial(
        self, *, threads: int | None = None, progress: bool | None = None, executor: Executor | None = None
    ) -> Any:
        r"""
        Return the Ehrhart function as an element of ``QQ['t']``, if it is a polynomial.

        It is for lattice polytopes, and for a few others. The options are those of :meth:`count`.

        EXAMPLES::

            sage: from sage_deltacount import DeltaModularCounter
            sage: DeltaModularCounter(polytopes.octahedron()).ehrhart_polynomial()
            4/3*t^3 + 2*t^2 + 8/3*t + 1
            sage: DeltaModularCounter(polytopes.octahedron() / 2).ehrhart_polynomial()
            Traceback (most recent call last):
            ...
            ValueError: the Ehrhart function of this polytope is not a polynomial;
            use ehrhart_quasipolynomial()
        """
        with _runner(threads, progress, executor) as runner:
            return dilations.ehrhart_polynomial(self._description.system, "auto", runner)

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
        with _runner(threads, progress, executor) as runner:
            total = polynomial_sum(system, terms, runner)
        return QQ((total.numerator, total.denominator))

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
        system, index = self._description.system, exact_integer(k, "k")
        with _runner() as runner:
            total = ranking.finite_count(system, runner)
            if not 0 <= index < total:
                raise IndexError(f"there is no point with index {Integer(index)}: there are {Integer(total)}")
            return as_vector(ranking.unrank(system, index, total, runner))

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
        system = self._description.system
        given = exact_vector(point, "point", system.dimension, f"the dimension is {system.dimension}")
        entries = [entry for entry in given if isinstance(entry, int)]
        if len(entries) < len(given) or not system.contains(entries):
            raise ValueError("the point is not an integer point of the polyhedron")
        with _runner() as runner:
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
        system = self._description.system
        with _runner() as runner:
            total = ranking.finite_count(system, runner)
            if total == 0:
                raise ValueError("the polyhedron has no integer point to choose")
            return as_vector(ranking.unrank(system, int(ZZ.random_element(0, Integer(total))), total, runner))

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
        system = self._description.system
        return points_of(runs_of_points(system), system.dimension)
