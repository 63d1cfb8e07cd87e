"""The front for counts with parameters. It checks arguments, hands them on, and returns Sage's objects."""

import numbers
from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import suppress
from itertools import islice
from typing import Any

from sage.geometry.polyhedron.constructor import Polyhedron
from sage.misc.latex import latex_variable_name
from sage.rings.infinity import Infinity
from sage.rings.integer import Integer
from sage.rings.rational_field import QQ
from sage.structure.sage_object import SageObject

from ._kernels.running import OutOfPatience, patience
from .counter.base import runner_for
from .formats.constraints import checked_names, describe_constraints
from .interrupts import guarded, guarded_class
from .limits import DIMENSION, LimitError
from .planning.planner import checked_algorithm, count_points
from .questions.parametric.pieces import ParametricSystem, Piece
from .questions.parametric.printing import LATEX, TEXT
from .storage import stored
from .system.given import describe_rows, describe_system
from .system.lattice import fix_leading_variables
from .system.rows import System, unit_row
from .system.validation import exact_integer, exact_matrix

_MOST_PIECES_SHOWN, _SECONDS_TO_SHOW = 8, 1.0


def _names(parameters: Any, letter: str = "p") -> list[str]:
    if not isinstance(parameters, numbers.Number):
        return checked_names(parameters, "parameters")
    number = exact_integer(parameters, "parameters")
    if number < 0:
        raise ValueError(f"parameters must be names, or their number, not {number}")
    DIMENSION.check("the number of parameters is", number)
    return ["n"] if number == 1 else [f"{letter}{j}" for j in range(number)]


@stored("counting function")
@guarded_class
class CountingFunction(SageObject):
    r"""
    The number of integer points of a polyhedron, as a function of integer parameters.

    It is made by the constructors ``from_*``. Call it for a value, an ``Integer`` or ``Infinity``, with the
    options of :meth:`DeltaModularCounter.count`. That is a plain count, and needs no formula.

    EXAMPLES::

        sage: from sage_deltacount import CountingFunction
        sage: f = CountingFunction.from_constraints("1 <= j <= i <= n; j <= m", parameters="m, n"); f
        Counting function of (m, n), with 2 pieces:
          m >= 1, n >= m: -1/2*m^2 + m*n + 1/2*m
          n >= 1, m >= n: 1/2*n^2 + 1/2*n
        sage: f(3, 10), f(-1, 10)
        (27, 0)
    """

    _problem: ParametricSystem

    def __init__(self, *_: Any) -> None:
        raise TypeError(
            "make a CountingFunction by from_constraints, from_system, from_equations or from_file"
        )

    @classmethod
    def _from_problem(cls, problem: ParametricSystem) -> "CountingFunction":
        function = cls.__new__(cls)
        function._problem = problem
        return function

    @classmethod
    def _from_rows(cls, system: System, context: System | None, names: list[str]) -> "CountingFunction":
        context = context or System(len(names), ())
        names, zeros = names or _names(context.dimension), (0,) * (system.dimension - context.dimension)
        ieqs, eqns = (
            own + tuple([row + zeros for row in more]) for own, more in zip(system[1:3], context[1:3])
        )
        return cls._from_problem(
            ParametricSystem(system._replace(inequalities=ieqs, equations=eqns), context, names)
        )

    @classmethod
    def from_constraints(cls, constraints: Any, parameters: Any, variables: Any = None) -> "CountingFunction":
        r"""
        Return the function for constraints as :meth:`DeltaModularCounter.from_constraints` takes them.

        INPUT:

        - ``parameters`` -- their names, as ``"m, n"`` or a list

        EXAMPLES:

        The triangles with the perimeter `n`::

            sage: from sage_deltacount import CountingFunction
            sage: f = CountingFunction.from_constraints("a <= b <= c < a + b; a + b + c = n", "n")
            sage: f.piece_at(1000).formula.constituent(0)
            1/48*n^2
        """
        names = checked_names(parameters, "parameters")
        return cls._from_rows(describe_constraints(constraints, variables, names)[0].system, None, names)

    @classmethod
    def from_system(cls, ieqs: Any = (), eqns: Any = (), parameters: Any = 1) -> "CountingFunction":
        r"""
        Return the function for rows ``[b, *p, *a]``: the constant, the parameters, the variables.

        INPUT:

        - ``parameters`` -- (default: 1) their number, or their names

        EXAMPLES::

            sage: from sage_deltacount import CountingFunction
            sage: CountingFunction.from_system([[0, 0, 1], [0, 1, -2]])
            Counting function of (n), with 1 piece:
              n >= 0: 1/2*n + 3/4 + 1/4*(-1)^n
        """
        names, system = _names(parameters), describe_system(ieqs, eqns).system
        if system.dimension < len(names) and system.size():
            raise ValueError(
                f"the rows have length {system.dimension + 1}, too short for {len(names)} parameters"
            )
        return cls._from_rows(system._replace(dimension=max(system.dimension, len(names))), None, names)

    @classmethod
    def from_equations(cls, A: Any) -> "CountingFunction":
        r"""
        Return the vector partition function, `b \mapsto |\{x \in \ZZ_{\ge 0}^n : Ax = b\}|`.

        EXAMPLES:

        Kostant's partition function for `A_2`::

            sage: from sage_deltacount import CountingFunction
            sage: CountingFunction.from_equations([[1, 0, 1], [0, 1, 1]])
            Counting function of (b0, b1), with 2 pieces:
              b0 >= 0, b1 >= b0: b0 + 1
              b1 >= 0, b0 >= b1: b1 + 1
        """
        matrix, width = exact_matrix(A, "A")
        height, dimension = len(matrix), len(matrix) + (width or 0)
        signs = [unit_row(dimension, j) for j in range(height, dimension)]
        equations = [(*unit_row(height, i, -1), *row) for i, row in enumerate(matrix)]
        return cls._from_rows(describe_rows(dimension, signs, equations).system, None, _names(height, "b"))

    @classmethod
    def from_file(cls, path: Any) -> "CountingFunction":
        r"""
        Return the function for a file of PolyLib, as barvinok reads it. Outside the file's context, it
        raises a ``ValueError``.

        EXAMPLES::

            sage: from pathlib import Path
            sage: from sage_deltacount import CountingFunction
            sage: path = Path(tmp_filename())
            sage: _ = path.write_text("2 4\n1 1 0 0\n1 -1 1 0\n1 3\n1 1 -5\nN")
            sage: CountingFunction.from_file(path)
            Counting function of (N), with 1 piece:
              N >= 5: N + 1
        """
        from .formats.files import read_file  # Up front, the readers would slow every import.
        from .formats.polylib import read_parametric

        file = read_file(path, "polylib")
        return cls._from_rows(*read_parametric(file.name, file.lines))

    def _in_context(self, arguments: Any) -> list[int]:
        values = self._problem.checked(arguments)
        if not self._problem.context.contains(values):
            raise ValueError(
                f"the point ({', '.join([str(Integer(v)) for v in values])}) is outside the context"
            )
        return values

    def __call__(
        self,
        *p: Any,
        algorithm: str = "auto",
        threads: int | None = None,
        progress: bool | None = None,
        executor: Executor | None = None,
    ) -> Any:
        system = fix_leading_variables(self._problem.system, self._in_context(p))
        with runner_for(threads, progress, executor) as runner:
            count = count_points(system, checked_algorithm(algorithm), runner)
        return Infinity if count is None else Integer(count)

    def piece_at(
        self,
        *p: Any,
        threads: int | None = None,
        progress: bool | None = None,
        executor: Executor | None = None,
    ) -> Piece | None:
        r"""
        Return a piece whose domain holds the point, or ``None`` if the polyhedron is empty there.

        No other piece is computed. The options are those of :meth:`DeltaModularCounter.count`.

        EXAMPLES::

            sage: from sage_deltacount import CountingFunction
            sage: f = CountingFunction.from_equations([[2, 0, 2], [0, 1, 1]])
            sage: f.piece_at((4, 9)), f.piece_at((-4, 9))
            (b0 >= 0, 2*b1 >= b0: 1/2*b0 + 1 if b0 = 0 mod 2, else 0, None)
        """
        point = (1, *self._in_context(p))
        with runner_for(threads, progress, executor) as runner:
            return self._problem.piece_at(point, runner)

    def pieces(
        self, *, threads: int | None = None, progress: bool | None = None, executor: Executor | None = None
    ) -> Iterator[Piece]:
        r"""
        Return an iterator over the pieces, each found when it is asked for.

        They cover the parameters at which the polyhedron is not empty, and overlap only in their boundaries.

        EXAMPLES::

            sage: from sage_deltacount import CountingFunction
            sage: A3 = [[1, 0, 0, 1, 0, 1], [0, 1, 0, 1, 1, 1], [0, 0, 1, 0, 1, 1]]
            sage: len(list(CountingFunction.from_equations(A3).pieces()))
            7
        """
        runner_for(threads, progress, executor)  # bad options are refused now
        pieces = self._problem.pieces(lambda: runner_for(threads, progress, executor))
        return iter(guarded(lambda: next(pieces, None)), None)

    def plot(self, start: Any = 0, stop: Any = 30, **options: Any) -> Any:
        r"""
        Plot the values for one parameter, or the chambers for two, from ``start`` to ``stop``.

        The options are those of Sage's ``point`` or ``polygon``.

        EXAMPLES::

            sage: from sage_deltacount import CountingFunction
            sage: CountingFunction.from_equations([[1, 0, 1], [0, 1, 1]]).plot()
            Graphics object consisting of 2 graphics primitives
        """
        from .questions.parametric.plots import plot_chambers, plot_values

        names, context = self._problem.names, self._problem.context
        start, stop = exact_integer(start, "start"), exact_integer(stop, "stop")
        labels = [f"${latex_variable_name(name)}$" for name in names]
        if len(names) == 1:
            values = [(n, self(n)) for n in range(start, stop + 1) if context.contains([n])]
            return plot_values([pair for pair in values if pair[1] is not Infinity], labels[0], options)
        if len(names) != 2:
            raise ValueError(f"only one or two parameters can be plotted, not {len(names)}")
        box = Polyhedron([(a, b) for a in (start, stop) for b in (start, stop)], base_ring=QQ)
        return plot_chambers([piece.domain & box for piece in self.pieces()], labels, options)

    def _few_pieces(self) -> list[Piece] | None:
        with suppress(OutOfPatience, LimitError), patience(_SECONDS_TO_SHOW):
            pieces = list(islice(self.pieces(threads=1, progress=False), _MOST_PIECES_SHOWN + 1))
            if len(pieces) <= _MOST_PIECES_SHOWN:
                return sorted(pieces, key=lambda piece: piece._show_domain(TEXT))
        return None

    def _title(self) -> str:
        return f"Counting function of ({', '.join(self._problem.names)})"

    def _repr_(self) -> str:
        if (pieces := self._few_pieces()) is None:
            return f"{self._title()}, with pieces too many or too large to show; see piece_at() and pieces()"
        if not pieces:
            return f"{self._title()}, which is 0"
        title = f"{self._title()}, with {len(pieces)} piece{'s' * (len(pieces) > 1)}:"
        return "\n  ".join([title, *map(repr, pieces)])

    def _latex_(self) -> str:
        if (pieces := self._few_pieces()) is None:
            return rf"f({', '.join(map(latex_variable_name, self._problem.names))})"
        cases = [f"{piece.formula._latex_()} & {piece._show_domain(LATEX)}" for piece in pieces]
        return r"\begin{cases} " + " \\\\\n".join([*cases, r"0 & \text{otherwise}"]) + r" \end{cases}"

    def _repr_latex_(self) -> str | None:
        return None if self._few_pieces() is None else f"$\\displaystyle {self._latex_()}$"

    def _to_data(self) -> Any:
        return self._problem.to_data()

    @classmethod
    def _from_data(cls, data: Any) -> "CountingFunction":
        return cls._from_problem(ParametricSystem.from_data(data))
