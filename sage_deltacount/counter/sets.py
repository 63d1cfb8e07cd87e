"""The front that counters and sets share, and the sets that its operators give."""

from collections.abc import Iterator
from typing import Any

from ..formats.constraints import checked_names
from ..formats.data import checked_data
from ..formats.files import read_file
from ..formats.statements import Statement, state_constraints, state_file
from ..interrupts import guarded_class
from ..methods.enumeration.listing import Run
from ..model.regions import Region
from ..planning.planner import ask
from ..questions.projection.quantifiers import (
    explicit_part,
    lifted_part,
    runs_of_set,
    shallow,
    without_quantifiers,
)
from ..running.questions import Count
from ..running.runner import Runner
from ..storage import stored
from ..system.part import Part
from .base import runner_for
from .counts import Counts
from .distributions import Distributions
from .optima import Optima
from .points import Points
from .showing import set_as_latex, set_as_text


@guarded_class
class PointSet(Counts, Distributions, Optima, Points):
    """The base of counters and sets. Two are equal if they are of one kind, and stated alike."""

    def _as_region(self) -> Region:
        raise NotImplementedError

    def _key(self) -> object:
        return self._as_region()

    def __eq__(self, other: object) -> bool:
        return self._key() == other._key() if isinstance(other, PointSet) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._key())

    def project(self, variables: Any) -> "IntegerSet":
        r"""
        Return the :class:`IntegerSet` of the values that these variables take, in this order.

        Counting it may need the package ``islpy``. The operators ``|``, ``&`` and ``-`` give such sets too,
        except that two counters meet in a counter.

        EXAMPLES::

            sage: from sage_deltacount import DeltaModularCounter
            sage: C = DeltaModularCounter.from_constraints("0 <= i < 10; 0 <= j < 10; k = 6i + 9j")
            sage: C.count(), C.project("k").count()
            (100, 44)
        """
        return IntegerSet._from_region(self._as_region().projected(checked_names(variables, "variables")))

    def _combined(self, operator: str, other: Any) -> Any:
        if not isinstance(other, PointSet):
            return NotImplemented
        with runner_for() as runner:
            left, right = (shallow(points._as_region(), runner) for points in (self, other))
        return IntegerSet._from_region(left.combined(operator, right))

    def __or__(self, other: Any) -> Any:
        return self._combined("|", other)

    def __and__(self, other: Any) -> Any:
        return self._combined("&", other)

    def __sub__(self, other: Any) -> Any:
        return self._combined("-", other)


@stored("integer set")
@guarded_class
class IntegerSet(PointSet):
    r"""
    A set of integer points that linear conditions describe, with any of "and", "or", "not" and "exists".

    It is made by the constructors ``from_*``, by :meth:`project`, and by ``|``, ``&`` and ``-`` of sets or
    counters. These match the variables by name; one that a set lacks is free in it.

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
    def from_constraints(cls, constraints: Any, variables: Any = None, *, data: Any = None) -> "IntegerSet":
        r"""
        Return the set for constraints, as :meth:`DeltaModularCounter.from_constraints` takes them, but
        with all connectives. Text of isl or SMT-LIB is read too, and so is a set of islpy.

        EXAMPLES:

        Eight queens::

            sage: from sage_deltacount import IntegerSet
            sage: IntegerSet.from_constraints('''
            ....:     1 <= q[i] <= 8 for i in 1..8
            ....:     distinct(q[i] + d*i for i in 1..8) for d in -1..1''').count()
            92

        Forty dice with exactly one six::

            sage: dice = "x[i] in 1..6 for i in 1..40; sum(x[i] = 6 for i in 1..40) = 1"
            sage: IntegerSet.from_constraints(dice).count() == 40 * 5^39
            True
        """
        data = checked_data(data)
        return cls._from_statement(
            state_constraints(constraints, variables, (), data), "the text"
        )._with_data(data)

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

    def _as_region(self) -> Region:
        return self._region

    def _part(self, runner: Runner, needs_rows: bool = True) -> Part:
        self._explicit = self._explicit or without_quantifiers(self._region, runner)
        return explicit_part(self._explicit, runner)

    def _lifted_part(self, runner: Runner, needs_rows: bool = True) -> Part:
        return lifted_part(self._region, runner)

    def _runs(self, runner: Runner) -> Iterator[list[Run]]:
        return runs_of_set(self._explicit or self._region, runner)

    def _has(self, point: tuple[int, ...]) -> bool:
        with runner_for(1, False) as runner:
            part = lifted_part((self._explicit or self._region).at(point), runner)
            return runner.finish(ask(part, Count(one_is_enough=True))) != 0

    def _repr_(self) -> str:
        return set_as_text(self._region)

    def _latex_(self) -> str:
        return set_as_latex(self._region)

    def _to_data(self) -> Any:
        return *self._region.to_data(), self._named_data

    @classmethod
    def _from_data(cls, data: Any) -> "IntegerSet":
        return cls._from_region(Region.from_data(data))._with_data(dict(*data[3:]))
