"""The front of the package. It checks arguments, hands them on, and returns Sage's objects."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from ..formats.constraints import Reading
from ..formats.data import checked_data
from ..formats.files import describe_file, read_file
from ..formats.isl import isl_text
from ..formats.relations import NoPolyhedronError
from ..formats.sage_objects import describe_object
from ..formats.smtlib import is_smtlib
from ..interrupts import guarded_class
from ..model.regions import Region, region_of
from ..running.runner import Runner
from ..storage import stored
from ..system import given
from ..system.description import Description
from ..system.part import Part
from ..system.rows import Row, System
from ..system.validation import exact_integer, exact_number
from .checks import CheckedCounts
from .dilations import Dilations
from .measures import Measures
from .paper import PaperObjects
from .sets import PointSet
from .showing import as_latex, as_text


@contextmanager
def _plain_refusals() -> Iterator[None]:
    """The user meets no private class."""
    try:
        yield
    except NoPolyhedronError as error:
        raise ValueError(*error.args) from None


@stored("counter")
@guarded_class
class DeltaModularCounter(CheckedCounts, PointSet, Dilations, Measures, PaperObjects):
    r"""
    The integer points of a rational polyhedron.

    INPUT:

    - ``polyhedron`` -- a ``Polyhedron`` over ``ZZ`` or ``QQ`` with any backend, one of its faces, a
      ``LatticePolytope``, a ``Cone``, or a ``MixedIntegerLinearProgram`` with integer variables

    Building a ``Polyhedron`` often takes longer than counting its points. The constructors
    ``from_*`` take the rows instead. Entries are integers or rationals, in lists, tuples, Sage
    matrices and vectors, or NumPy arrays. A float must be a whole number below `2^{53}`.

    EXAMPLES::

        sage: from sage_deltacount import DeltaModularCounter
        sage: C = DeltaModularCounter(polytopes.cross_polytope(4)); C
        Integer points (x0, x1, x2, x3) with ... (16 constraints)
        sage: C.count()
        9

    A counter behaves as the set of its points, and dilates as a polyhedron::

        sage: (0, 0, 1, 0) in C, len(list(C)), (5/2 * C).cardinality()
        (True, 9, 41)
    """

    def __init__(self, polyhedron: Any) -> None:
        self._description = describe_object(polyhedron)

    @classmethod
    def _from_description(cls, description: Description) -> "DeltaModularCounter":
        counter = cls.__new__(cls)
        counter._description = description
        return counter

    @classmethod
    def from_constraints(
        cls, constraints: Any, variables: Any = None, *, data: Any = None
    ) -> "DeltaModularCounter":
        r"""
        Return the counter for linear constraints as one writes them. No sign is implied.

        INPUT:

        - ``constraints`` -- a string, or a list of strings or of Sage's relations. In a string, they are
          parted by ``;``, ``,``, ``and`` or line breaks. It is parsed, never evaluated. It may have
          loops, ``floor``, ``%`` and convex uses of ``abs``; for ``or`` and ``!=``, see :class:`IntegerSet`.

        - ``variables`` -- (default: all, in natural order) the coordinates, as ``"x, y"`` or a list

        - ``data`` -- (optional) a dict from names to exact numbers, or to lists, arrays, matrices and dicts
          of them. Lists count from 0. Statistics, sums and objectives in text can use it too.

        EXAMPLES:

        The triangles with the perimeter 1000::

            sage: from sage_deltacount import DeltaModularCounter
            sage: DeltaModularCounter.from_constraints("a <= b <= c < a + b; a + b + c = 1000").count()
            20833
            sage: C = DeltaModularCounter.from_constraints(["0 <= 2x <= y <= 4.5", "y = 1 mod 3"], "y, x")
            sage: list(C)
            [(1, 0), (4, 0), (4, 1), (4, 2)]
            sage: DeltaModularCounter.from_constraints("0 <= x * y <= 9")
            Traceback (most recent call last):
            ...
            ValueError: a product of variables is not linear, at position 8 of the constraint
              0 <= x * y <= 9
                     ^

        With data::

            sage: text = "x[i] in 0..3 for i in range(len(w)); sum(w[i]*x[i] for i in range(len(w))) <= c"
            sage: DeltaModularCounter.from_constraints(text, data={"w": [3, 5, 7, 11, 2], "c": 30}).count()
            261

        Symbolic relations work too. Python drops half of a chain of them, so give each alone::

            sage: x, y = var("x, y")  # optional - sage.symbolic
            sage: relations = [0 <= x, x < y / 2, y <= 5]  # optional - sage.symbolic
            sage: DeltaModularCounter.from_constraints(relations).count()  # optional - sage.symbolic
            9
        """
        with _plain_refusals():
            if isl_text(constraints) or (isinstance(constraints, str) and is_smtlib(constraints)):
                raise ValueError(
                    "text of isl or SMT-LIB gives no polyhedron; use IntegerSet.from_constraints"
                )
            data = checked_data(data)
            return cls._from_description(Reading(constraints, variables, (), data).description())._with_data(
                data
            )

    @classmethod
    def from_inequalities(
        cls, A: Any, b: Any, *, lower: Any = None, upper: Any = None
    ) -> "DeltaModularCounter":
        r"""
        Return the counter for the paper's canonical form, `Ax \le b`.

        INPUT:

        - ``lower``, ``upper`` -- (default: none) bounds, as :meth:`from_equations` takes them

        EXAMPLES:

        A simplex with a rational right-hand side::

            sage: from sage_deltacount import DeltaModularCounter
            sage: A = [[-1, 0, 0], [0, -1, 0], [0, 0, -1], [2, 3, 5]]
            sage: DeltaModularCounter.from_inequalities(A, [0, 0, 0, 201/2]).count()
            6518
            sage: DeltaModularCounter.from_inequalities([[2, 3, 5]], [201/2], lower=0).count()
            6518
        """
        return cls._from_description(given.describe_inequalities(A, b, lower, upper))

    @classmethod
    def from_equations(cls, A: Any, b: Any, upper: Any = None, lower: Any = None) -> "DeltaModularCounter":
        r"""
        Return the counter for the paper's standard form, `Ax = b` with `x \ge 0`.

        INPUT:

        - ``upper``, ``lower`` -- (default: none above, and 0 below) one bound for all variables, or
          one for each, with ``None`` where it has none. They dilate with the polytope.

        EXAMPLES:

        The unbounded subset-sum problem, in one row and in two::

            sage: from sage_deltacount import DeltaModularCounter
            sage: coins = [1, 5, 10, 25, 50, 100]
            sage: DeltaModularCounter.from_equations([coins], [100]).count()
            293
            sage: DeltaModularCounter.from_equations([coins, [1] * 6], [100, 19]).count()
            9

        With at most ten coins of a kind::

            sage: DeltaModularCounter.from_equations([coins], [100], upper=10).count()
            85

        The throws of three dice that add up to 10::

            sage: DeltaModularCounter.from_equations([[1, 1, 1]], [10], lower=1, upper=6).count()
            27
        """
        return cls._from_description(given.describe_equations(A, b, upper, lower))

    @classmethod
    def from_system(
        cls, ieqs: Any = (), eqns: Any = (), strict: Any = (), congruences: Any = ()
    ) -> "DeltaModularCounter":
        r"""
        Return the counter for rows as ``Polyhedron`` takes them.

        The row ``[b, a1, ..., an]`` means `b + a \cdot x \ge 0` in ``ieqs``, `= 0` in ``eqns``, and
        `> 0` in ``strict``. A congruence ``(row, m)`` means `b + a \cdot x \equiv 0 \pmod m`. A dilation
        multiplies each `b`, and strict rows stay strict.

        EXAMPLES::

            sage: from sage_deltacount import DeltaModularCounter
            sage: DeltaModularCounter.from_system(ieqs=[[0, 1, 0], [0, 0, 1]], eqns=[[-12, 2, 3]]).count()
            3
            sage: list(DeltaModularCounter.from_system(strict=[[0, 1], [10, -1]], congruences=[([-1, 1], 3)]))
            [(1), (4), (7)]
        """
        return cls._from_description(given.describe_system(ieqs, eqns, strict, congruences))

    @classmethod
    def from_vertices(cls, vertices: Any, rays: Any = (), lines: Any = ()) -> "DeltaModularCounter":
        r"""
        Return the counter for the convex hull of any rational points, plus the rays and the lines.

        The facets are found only if a method needs them.

        EXAMPLES::

            sage: from sage_deltacount import DeltaModularCounter
            sage: C = DeltaModularCounter.from_vertices([(0, 0), (4, 0), (1, 1), (0, 9/2)]); C
            Integer points (x0, x1) of the hull of 4 generators
            sage: C.count()
            15
        """
        return cls._from_description(given.describe_vertices(vertices, rays, lines))

    @classmethod
    def from_file(cls, path: Any, format: str | None = None, index: Any = None) -> "DeltaModularCounter":
        r"""
        Return the counter for a file of LattE, cdd, lrs, Normaliz, PolyLib, PALP, 4ti2 or a solver.

        INPUT:

        - ``format`` -- ``"latte"``, ``"vrep"`` (LattE's vertices), ``"cdd"``, ``"normaliz"``,
          ``"polylib"``, ``"palp"``, ``"4ti2"``, ``"lp"``, ``"mps"``, ``"opb"`` or ``"constraints"``;
          by default it is told from the content and the ending

        - ``index`` -- which polytope of a list of PALP to take, counted from 0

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
            ValueError: ..., line 2: expected an integer, found 'x'; if the file is not LattE's, ...
        """
        index = None if index is None else exact_integer(index, "index")
        with _plain_refusals():
            return cls._from_description(describe_file(read_file(path, format), index))

    def _to_data(self) -> Any:
        added_by_user = {name: value for name, value in vars(self).items() if name != "_description"}
        return self._description.to_data(), added_by_user

    @classmethod
    def _from_data(cls, data: Any) -> "DeltaModularCounter":
        counter = cls._from_description(Description.from_data(data[0]))
        counter.__dict__.update(data[1])
        return counter

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Read format 1, which has our tuples as they were then."""
        self.__dict__.update(state)
        system, matrix, polyhedron = state["_description"][:3]
        self._description = Description(System(*system), System(*matrix), polyhedron)

    def _repr_(self) -> str:
        return as_text(self._description)

    def _latex_(self) -> str:
        return as_latex(self._description)

    def __mul__(self, factor: Any) -> "DeltaModularCounter":
        described, number = self._description.as_real_set(), exact_number(factor, "the factor of a dilation")
        if number:
            return self._from_description(described.dilated(number))
        origin = [] if described.is_open() or described.is_empty() else [(0,) * described.dimension]
        return self._from_description(
            given.describe_generators(described.dimension, origin)._replace(names=described.names)
        )

    __rmul__ = __mul__

    def variables(self) -> tuple[str, ...]:
        r"""
        Return the names of the coordinates: ``x0``, ``x1``, ... if none were given.

        EXAMPLES::

            sage: from sage_deltacount import DeltaModularCounter
            sage: C = DeltaModularCounter.from_constraints("0 <= b < a; a + b = 1 mod 3"); C
            Integer points (a, b) with a + b = 1 mod 3, b >= 0, a - b > 0
            sage: C.variables()
            ('a', 'b')
        """
        return self._description.variables()

    def _as_region(self) -> Region:
        return region_of(self._description)

    def _key(self) -> object:
        given = self._description
        shape = (given.generators.vectors, given.generators.is_open) if given.generators else given.rows
        return shape, given.hidden, given.excluded, given.floors, given.variables()

    def _part(self, runner: Runner, needs_rows: bool = True) -> Part:
        return self._description.part(needs_rows)

    def _best_point(self, objective: Row, runner: Runner) -> Any:
        generators = self._description.generators
        return (generators and generators.best_vertex(objective)) or super()._best_point(objective, runner)

    def _has(self, point: tuple[int, ...]) -> bool:
        return self._description.completed(point) is not None

    def _outline(self) -> System | None:
        return None if self._description.floors else self._description.without_congruences().system.closure()

    def __and__(self, other: Any) -> Any:
        if isinstance(other, DeltaModularCounter):
            return self._from_description(self._description.meet(other._description))
        return super().__and__(other)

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
