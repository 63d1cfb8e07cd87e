"""The front of the package. It checks arguments, hands them on, and returns Sage's objects."""

from typing import Any

from ..formats.sage_objects import describe_polyhedron
from ..interrupts import guarded_class
from ..storage import stored
from ..system import given
from ..system.description import Description
from ..system.rows import System
from .counts import Counts
from .dilations import Dilations
from .measures import Measures
from .paper import PaperObjects
from .points import Points


@stored("counter")
@guarded_class
class DeltaModularCounter(Counts, Dilations, Measures, Points, PaperObjects):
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
        self._description = describe_polyhedron(polyhedron)

    @classmethod
    def _from_description(cls, description: Description) -> "DeltaModularCounter":
        counter = cls.__new__(cls)
        counter._description = description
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
        return cls._from_description(given.describe_inequalities(A, b))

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
        return cls._from_description(given.describe_equations(A, b, upper))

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
        return cls._from_description(given.describe_system(ieqs, eqns))

    @classmethod
    def from_vertices(cls, vertices: Any, rays: Any = (), lines: Any = ()) -> "DeltaModularCounter":
        r"""
        Return the counter for the convex hull of any rational points, plus the rays and the lines.

        The facets are found only if a method needs them.

        EXAMPLES::

            sage: from sage_deltacount import DeltaModularCounter
            sage: C = DeltaModularCounter.from_vertices([(0, 0), (4, 0), (1, 1), (0, 9/2)]); C
            Integer points of the hull of 4 generators in dimension 2
            sage: C.count()
            15
        """
        return cls._from_description(given.describe_vertices(vertices, rays, lines))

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
        from ..formats.files import read_file  # Up front, the readers would slow every import.

        return cls._from_description(read_file(path, format))

    def _to_data(self) -> Any:
        added_by_user = {name: value for name, value in vars(self).items() if name != "_description"}
        return self._description.to_data(), added_by_user

    @classmethod
    def _from_data(cls, data: Any) -> "DeltaModularCounter":
        counter = cls._from_description(Description.from_data(data[0]))
        vars(counter).update(data[1])
        return counter

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Read format 1, which has our tuples as they were then."""
        vars(self).update(state)
        system, matrix, polyhedron = state["_description"][:3]
        self._description = Description(System(*system), System(*matrix), polyhedron)

    def __repr__(self) -> str:
        if generators := self._description.generators:
            kind = f"the {'open ' * generators.is_open}hull of {len(generators.vectors)} generators"
        else:
            kind = f"a {self._description.system.size()}-row system"
        return f"Integer points of {kind} in dimension {self._description.dimension}"

    def interior(self) -> "DeltaModularCounter":
        r"""
        Return the counter of the relative interior. Its dilations are open too.

        EXAMPLES::

            sage: from sage_deltacount import DeltaModularCounter
            sage: C = DeltaModularCounter.from_equations([[1, 1, 1]], [5]).interior()
            sage: C.count(), C.ehrhart_polynomial()
            (6, 25/2*t^2 - 15/2*t + 1)
        """
        return self._from_description(self._description.interior())
