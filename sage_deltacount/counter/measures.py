"""A counter's volume, integrals and generating function."""

from concurrent.futures import Executor
from typing import Any

from sage.rings.infinity import Infinity

from ..formats.weights import read_polynomial
from ..interrupts import guarded_class
from ..questions.generating.cones import pointed_rows, short_factors
from ..questions.generating.short_form import GeneratingFunction
from ..questions.measures.integrals import integral
from ..questions.measures.volume import volume
from .base import PolyhedronTopic, rational, runner_for


@guarded_class
class Measures(PolyhedronTopic):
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
        terms = read_polynomial(f, self.variables(), by_order=True, data=self._named_data)
        with runner_for(threads, progress, executor) as runner:
            return rational(integral(self._description, terms, measure, runner))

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
