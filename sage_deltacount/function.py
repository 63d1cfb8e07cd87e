"""The front for counts with parameters. It checks arguments, hands them on, and returns Sage's objects."""

import numbers
from collections.abc import Iterator, Mapping
from concurrent.futures import Executor
from contextlib import suppress
from typing import Any

from sage.geometry.polyhedron.constructor import Polyhedron
from sage.rings.infinity import Infinity
from sage.rings.integer import Integer
from sage.rings.rational_field import QQ

from ._kernels.running import OutOfPatience, patience
from .counter.base import WithData, runner_for
from .formats.constraints import checked_names
from .formats.data import Data, checked_data
from .formats.files import File, read_file
from .formats.polylib import read_parametric
from .formats.statements import Statement, parameter_names, read_text, state_file
from .formats.weights import read_polynomial
from .interrupts import guarded, guarded_class
from .limits import DIMENSION, LimitError
from .planning.planner import checked_algorithm
from .questions.parametric.export import Cases, checked_language
from .questions.parametric.pieces import Formula, Piece, sage_value
from .questions.parametric.printing import axis_labels, cut_short
from .questions.parametric.series import series_of
from .questions.parametric.sets import ParametricSet
from .questions.parametric.sources import ParametricSystem, Source, source_from_data
from .running.runner import Runner
from .storage import stored
from .system.given import describe_rows, describe_system
from .system.rows import System, unit_row
from .system.validation import exact_integer, exact_matrix

_SECONDS_TO_SHOW, _LONGEST_TYPESET = 2.0, 10_000


def _names(parameters: Any, letter: str = "p") -> list[str]:
    if not isinstance(parameters, numbers.Number):
        return checked_names(parameters, "parameters")
    number = exact_integer(parameters, "parameters")
    if number < 0:
        raise ValueError(f"parameters must be names, or their number, not {number}")
    DIMENSION.check("the number of parameters is", number)
    return parameter_names(number, letter)


@stored("counting function")
@guarded_class
class CountingFunction(WithData):
    r"""
    The number of integer points of a polyhedron, as a function of integer parameters.

    It is made by the constructors ``from_*``. Call it for a value, an ``Integer`` or ``Infinity``, with the
    options of :meth:`DeltaModularCounter.count`. That is a plain count, and needs no formula.

    EXAMPLES::

        sage: from sage_deltacount import CountingFunction
        sage: f = CountingFunction.from_constraints("1 <= j <= i <= n; j <= m", parameters="m, n"); f
        Counting function of (m, n), with 2 pieces:
          1 <= m <= n: -1/2*m^2 + m*n + 1/2*m
          1 <= n < m: 1/2*n^2 + 1/2*n
        sage: f(3, 10), f(m=-1, n=10)
        (27, 0)
    """

    _source: Source

    def __init__(self, *_: Any) -> None:
        raise TypeError(
            "make a CountingFunction by from_constraints, from_system, from_equations or from_file"
        )

    @classmethod
    def _from_source(cls, source: Source) -> "CountingFunction":
        function = cls.__new__(cls)
        function._source = source
        return function

    @classmethod
    def _from_statement(cls, statement: Statement) -> "CountingFunction":
        return cls._from_source(ParametricSet(*statement))

    @classmethod
    def _from_rows(
        cls, system: System, context: System | None, names: list[str], variables: list[str] | None = None
    ) -> "CountingFunction":
        context = context or System(len(names), ())
        names, zeros = names or _names(context.dimension), (0,) * (system.dimension - context.dimension)
        ieqs, eqns = (
            own + tuple([row + zeros for row in more]) for own, more in zip(system[1:3], context[1:3])
        )
        return cls._from_source(
            ParametricSystem(system._replace(inequalities=ieqs, equations=eqns), context, names, variables)
        )

    @classmethod
    def from_constraints(
        cls, constraints: Any, parameters: Any = (), variables: Any = None, *, data: Any = None
    ) -> "CountingFunction":
        r"""
        Return the function for constraints as :meth:`IntegerSet.from_constraints` takes them.

        INPUT:

        - ``parameters`` -- their names, as ``"m, n"`` or a list. Text of isl names its own; a map has the
          coordinates of its input as further parameters, and counts their images.

        EXAMPLES:

        The triangles with the perimeter `n`::

            sage: from sage_deltacount import CountingFunction
            sage: f = CountingFunction.from_constraints("a <= b <= c < a + b; a + b + c = n", "n")
            sage: f.piece_at(1000).formula.constituent(0)
            1/48*n^2
        """
        return cls._from_text(
            constraints, checked_names(parameters, "parameters"), variables, checked_data(data)
        )

    @classmethod
    def _from_text(cls, constraints: Any, names: list[str], variables: Any, data: Data) -> "CountingFunction":
        if isinstance(found := read_text(constraints, variables, names, data), Statement):
            return cls._from_statement(found)._with_data(data)
        return cls._from_rows(found.system, None, names, list(found.names[len(names) :]))._with_data(data)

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
              n >= 0: floor(n/2) + 1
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
              0 <= b0 <= b1: b0 + 1
              0 <= b1 < b0: b1 + 1
        """
        matrix, width = exact_matrix(A, "A")
        height, dimension = len(matrix), len(matrix) + (width or 0)
        signs = [unit_row(dimension, j) for j in range(height, dimension)]
        equations = [(*unit_row(height, i, -1), *row) for i, row in enumerate(matrix)]
        return cls._from_rows(describe_rows(dimension, signs, equations).system, None, _names(height, "b"))

    @classmethod
    def from_file(cls, path: Any, parameters: Any = ()) -> "CountingFunction":
        r"""
        Return the function for a file of isl, of PolyLib as barvinok reads it, or of constraints with these
        ``parameters``. Outside the context of PolyLib's file, it raises a ``ValueError``.

        EXAMPLES::

            sage: from pathlib import Path
            sage: from sage_deltacount import CountingFunction
            sage: path = Path(tmp_filename())
            sage: _ = path.write_text("2 4\n1 1 0 0\n1 -1 1 0\n1 3\n1 1 -5\nN")
            sage: CountingFunction.from_file(path)
            Counting function of (N), with 1 piece:
              N >= 5: N + 1
        """
        return cls._from_opened(read_file(path), parameters)

    @classmethod
    def _from_opened(cls, file: File, parameters: Any = ()) -> "CountingFunction":
        if file.format == "constraints":
            with file.named_errors():
                return cls.from_constraints("\n".join(file.lines), parameters)
        if checked_names(parameters, "parameters"):
            raise ValueError(f"{file.name}: parameters can be named only for a file of constraints")
        if file.format not in ("isl", "smtlib", "lp", "mps", "opb"):
            file = file._replace(format="polylib")
            if (found := read_parametric(file.name, file.lines)).is_polyhedron():
                return cls._from_rows(found.union[0], found.context, found.names)
        return cls._from_statement(state_file(file))

    def _in_context(self, arguments: Any, named: dict[str, Any]) -> list[int]:
        values = self._source.checked(arguments, named)
        if not self._source.context.contains(values):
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
        **named: Any,
    ) -> Any:
        point, source = self._in_context(p, named), self._source
        with runner_for(threads, progress, executor) as runner:
            return sage_value(
                source.value(point, checked_algorithm(algorithm), runner), source.weight is not None
            )

    def subs(self, values: Any = None, /, **named: Any) -> "CountingFunction":
        r"""
        Return the function of the parameters that are left when these are fixed, by name or by a dictionary.

        EXAMPLES::

            sage: from sage_deltacount import CountingFunction
            sage: CountingFunction.from_constraints("1 <= j <= i <= n; j <= m", "m, n").subs(m=3)
            Counting function of (n), with 2 pieces:
              n = 1: 1
              n >= 2: 3*n - 3
        """
        if not (values is None or isinstance(values, Mapping)):
            raise TypeError(f"subs takes names or a dictionary, such as m=3, not {type(values).__name__}")
        pairs = [(str(name), value) for name, value in (*(values or {}).items(), *named.items())]
        if len(set(places := self._source.places([name for name, _ in pairs]))) < len(pairs):
            raise TypeError("a parameter is given twice")
        fixed = {j: exact_integer(value, name) for j, (name, value) in zip(places, pairs)}
        return self._from_source(self._source.at(fixed))._with_data(self._named_data)

    def series(
        self,
        factored: bool = False,
        *,
        threads: int | None = None,
        progress: bool | None = None,
        executor: Executor | None = None,
    ) -> Any:
        r"""
        Return the generating series `\sum_{n \ge 0} f(n) \, t^n` of a function of one parameter.

        It has the form of :meth:`DeltaModularCounter.ehrhart_series`, and the options of ``count``. The
        terms outside a file's context are 0. An infinite term raises a ``ValueError``.

        EXAMPLES::

            sage: from sage_deltacount import CountingFunction
            sage: f = CountingFunction.from_constraints("1 <= a < b; a + b = n; a != 2", "n")
            sage: f.series(factored=True)
            (t^7 - t^5 + t^3) * (-t + 1)^-1 * (-t^2 + 1)^-1
        """
        if isinstance(factored, str):
            raise TypeError("factored must be True or False; the series' variable is always t")
        if len(names := self._source.names) != 1:
            raise ValueError(
                f"a series needs one parameter, not {len(names)}" + "; subs fixes the others" * bool(names)
            )
        runner_for(threads, progress, executor)
        series = series_of(self._source.cases(lambda: runner_for(threads, progress, executor)))
        return series.factored("t") if factored else series.fraction("t")

    def sum(self, weight: Any) -> "CountingFunction":
        r"""
        Return the sum of a polynomial over the points, as a function of the parameters.

        INPUT:

        - ``weight`` -- text or a Sage polynomial, in the names of the variables and the parameters.
          Variables without names are ``x0``, ``x1``, ... The sum of a sum has the product of the weights.

        EXAMPLES::

            sage: from sage_deltacount import CountingFunction
            sage: g = CountingFunction.from_constraints("1 <= i <= n", "n").sum("i*(n - i)"); g
            Counting function of (n), with 1 piece:
              n >= 2: 1/6*n^3 - 1/6*n
            sage: g(10)
            165
        """
        source = self._source
        polynomial = read_polynomial(
            weight, [*source.names, *source.variables], len(source.names), data=self._named_data
        )
        return self._from_source(source.weighted(polynomial))._with_data(self._named_data)

    def export(
        self,
        language: str,
        *,
        threads: int | None = None,
        progress: bool | None = None,
        executor: Executor | None = None,
    ) -> str:
        r"""
        Return the whole function as a text that is complete by itself. It is 0 outside a file's context.

        INPUT:

        - ``language`` -- one of the following:

          - ``"python"`` -- a module that defines ``count`` of the parameters. That gives an ``int``, a
            ``Fraction`` if the weight has fractions, or ``math.inf``.
          - ``"isl"`` -- a piecewise quasi-polynomial with disjoint pieces
          - ``"latex"`` -- a ``cases`` environment

        A name that the language does not allow is changed: ``lambda_``, ``x_1``. The options are those of
        :meth:`DeltaModularCounter.count`.

        EXAMPLES::

            sage: from sage_deltacount import CountingFunction
            sage: f = CountingFunction.from_constraints("0 <= i < n; 0 <= 800j <= i", "n")
            sage: print(f.export("python"))
            def count(n):
                if n >= 1:
                    return ...
                return 0
            sage: CountingFunction.from_constraints("1 <= 16i <= n <= 400", "n").export("isl")
            '[n] -> {floor(n/16) : 16<=n<=400}'
        """
        checked_language(language)
        runner_for(threads, progress, executor)  # bad options are refused, even if no cone is made
        return self._source.cases(lambda: runner_for(threads, progress, executor)).export(language)

    def piece_at(
        self,
        *p: Any,
        threads: int | None = None,
        progress: bool | None = None,
        executor: Executor | None = None,
        **named: Any,
    ) -> Piece | None:
        r"""
        Return a piece whose domain holds the point, or ``None`` if the polyhedron is empty there.

        For a polyhedron, no other piece is computed. The options are those of
        :meth:`DeltaModularCounter.count`.

        EXAMPLES::

            sage: from sage_deltacount import CountingFunction
            sage: f = CountingFunction.from_equations([[2, 0, 2], [0, 1, 1]])
            sage: f.piece_at((4, 9)), f.piece_at((-4, 9))
            (0 <= b0 <= 2*b1: 1/2*b0 + 1 if b0 mod 2 = 0, else 0, None)
        """
        point = (1, *self._in_context(p, named))
        with runner_for(threads, progress, executor) as runner:
            cell = self._source.cell_at(point, runner)
        return None if cell is None else Piece(Formula(self._source, cell))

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
        cells = self._source.cells(lambda: runner_for(threads, progress, executor))
        pieces = (Piece(Formula(self._source, cell)) for cell in cells)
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

        names, context = self._source.names, self._source.context
        start, stop = exact_integer(start, "start"), exact_integer(stop, "stop")
        labels = axis_labels(names)
        if len(names) == 1:
            values = [(n, self(n)) for n in range(start, stop + 1) if context.contains([n])]
            return plot_values([pair for pair in values if pair[1] is not Infinity], labels[0], options)
        if len(names) != 2:
            raise ValueError(f"only one or two parameters can be plotted, not {len(names)}")
        box = Polyhedron([(a, b) for a in (start, stop) for b in (start, stop)], base_ring=QQ)
        return plot_chambers([piece.domain & box for piece in self.pieces()], labels, options)

    def _quick_cases(self) -> Cases | None:
        with suppress(OutOfPatience, LimitError), patience(_SECONDS_TO_SHOW):
            return self._source.cases(lambda: Runner(threads=1, progress=False))
        return None

    def __eq__(self, other: object) -> bool:
        return (
            self._source.key() == other._source.key()
            if isinstance(other, CountingFunction)
            else NotImplemented
        )

    def __hash__(self) -> int:
        return hash(self._source.key())

    def _repr_(self) -> str:
        title = f"Counting function of ({', '.join(self._source.names)})"
        try:
            cases = self._quick_cases()
        except ValueError as error:
            return f"{title}, which has values but no formula: {error}"
        if cases is None:
            return f"{title}, whose formula is not at hand; export() gives it all, and piece_at() one piece"
        if not (lines := cases.lines()):
            return f"{title}, which is 0"
        text = "".join([f"\n  {condition}: {value}" for condition, value in lines])
        return cut_short(f"{title}, with {len(lines)} piece{'s' * (len(lines) > 1)}:{text}", "export()")

    def _latex_(self) -> str:
        return self.export("latex")

    def _repr_latex_(self) -> str | None:
        text = None
        with suppress(ValueError):
            text = (cases := self._quick_cases()) and cases.export("latex")
        return f"$\\displaystyle {text}$" if text and len(text) < _LONGEST_TYPESET else None

    def _to_data(self) -> Any:
        return {"source": self._source.to_data(), "data": self._named_data}

    @classmethod
    def _from_data(cls, data: Any) -> "CountingFunction":
        if not isinstance(data, dict):  # before format 4
            return cls._from_source(source_from_data(data))
        return cls._from_source(source_from_data(data["source"]))._with_data(data["data"])
