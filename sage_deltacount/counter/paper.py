"""The objects of the paper."""

from typing import Any

from sage.modules.free_module_element import vector
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ

from ..cones.cone import SimpleCone
from ..cones.directions import generic_direction
from ..cones.vertices import simple_cones
from ..interrupts import guarded_class
from ..methods.laurent.series import ExponentialSeries, exponential_series
from ..system.minors import delta
from ..system.validation import exact_integer, exact_vector
from .base import PolyhedronTopic


def _direction(c: Any, dimension: int) -> Any:
    entries = exact_vector(c, "c", dimension, f"the cones have dimension {dimension}")
    return vector(ZZ, [exact_integer(entry, f"entry {j} of c") for j, entry in enumerate(entries)])


@guarded_class
class PaperObjects(PolyhedronTopic):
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
        return Integer(delta(self._description.delta_matrix()))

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
