"""A counter's sums and measures."""

from concurrent.futures import Executor
from typing import Any

from sage.rings.infinity import Infinity

from ..formats.weights import read_polynomial
from ..interrupts import guarded_class
from ..questions.measures.integrals import integral
from ..questions.measures.sums import by_exponents, polynomial_sum, polynomial_terms
from ..questions.measures.volume import volume
from .base import Topic, rational, runner_for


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

        - ``f`` -- text in the names of :meth:`variables`, a polynomial over ``ZZ`` or ``QQ`` with a variable
          for each coordinate in their order, or a constant

        The options are those of :meth:`count`.

        EXAMPLES::

            sage: from sage_deltacount import DeltaModularCounter
            sage: R.<x, y> = QQ[]
            sage: C = DeltaModularCounter.from_equations([[1, 1]], [10^6])
            sage: C.sum(x * y) == binomial(10^6 + 1, 3)
            True
            sage: C.sum(1/2), C.sum("x0 - x1 + 1/2")
            (1000001/2, 1000001/2)
        """
        terms = self._terms(f)
        with runner_for(threads, progress, executor) as runner:
            return rational(polynomial_sum(self._description, terms, runner))

    def volume(
        self,
        measure: str = "ambient",
        *,
        threads: int | None = None,
        progress: bool | None = None,
        executor: Executor | None = None,
    ) -> Any:
        r"""
        Return the volume, as a ``Rational`` or ``Infinity``.

        INPUT:

        - ``measure`` -- one of the following, as for a ``Polyhedron``:

          - ``"ambient"`` (default) -- Lebesgue's, which is 0 below full dimension
          - ``"induced_rational"`` -- within the affine hull, where a cell of the lattice has the volume 1
          - ``"induced_lattice"`` -- the same, but a unimodular simplex has the volume 1

        The options are those of :meth:`count`.

        EXAMPLES::

            sage: from sage_deltacount import DeltaModularCounter
            sage: DeltaModularCounter(polytopes.octahedron()).volume()
            4/3
            sage: C = DeltaModularCounter.from_equations([[1, 1, 1]], [3])
            sage: [C.volume(measure) for measure in ("ambient", "induced_rational", "induced_lattice")]
            [0, 9/2, 9]
        """
        with runner_for(threads, progress, executor) as runner:
            size = volume(self._description, measure, runner)
        return Infinity if size is None else rational(size)

    def integrate(
        self,
        f: Any,
        measure: str = "ambient",
        *,
        threads: int | None = None,
        progress: bool | None = None,
        executor: Executor | None = None,
    ) -> Any:
        r"""
        Return the integral of ``f`` over the polytope, as a ``Rational``.

        ``f`` is as for :meth:`sum`, the measure as for :meth:`volume`, and the options as for :meth:`count`.

        EXAMPLES::

            sage: from sage_deltacount import DeltaModularCounter
            sage: R.<x, y> = QQ[]
            sage: DeltaModularCounter.from_constraints("0 <= x <= y <= 1").integrate(x * y)
            1/8
            sage: segment = DeltaModularCounter.from_equations([[1, 1]], [1])
            sage: segment.integrate(x * y), segment.integrate(x * y, "induced_rational")
            (0, 1/6)
        """
        terms = self._terms(f)
        with runner_for(threads, progress, executor) as runner:
            return rational(integral(self._description, terms, measure, runner))

    def _terms(self, f: Any) -> Any:
        given = self._description
        if isinstance(f, str) or hasattr(f, "is_relational"):
            return by_exponents(read_polynomial(f, given.variables()), given.dimension)
        return polynomial_terms(f, given.dimension)
