"""What the topics of a counter or a set share."""

from collections.abc import Sequence
from random import Random
from typing import Any

from sage.misc.randstate import current_randstate
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ
from sage.structure.sage_object import SageObject

from ..formats.data import Data
from ..formats.weights import read_polynomial
from ..interrupts import guarded_class
from ..limits import check_memory
from ..running.runner import Runner
from ..system import description
from ..system.part import Part
from ..system.validation import Number, RationalRow, as_sequence, exact_integer, exact_vector


def rational(value: Number) -> Any:
    return QQ((value.numerator, value.denominator))


def runner_for(threads: Any = None, progress: Any = None, executor: Any = None) -> Runner:
    if threads is not None:
        threads = exact_integer(threads, "threads")
        if threads < 1:
            raise ValueError(f"threads must be at least 1, or None for all cores, not {threads}")
    if progress not in (None, True, False):
        raise TypeError(f"progress must be True, False or None, not {progress!r}")
    if executor is not None and (isinstance(executor, type) or not hasattr(executor, "submit")):
        raise TypeError(f"executor must be a concurrent.futures.Executor, not {type(executor).__name__}")
    return Runner(threads, None if progress is None else bool(progress), executor)


def integer_point(point: Any, dimension: int) -> tuple[int, ...] | None:
    try:
        entries = as_sequence(point, "point", dimension)
        # A float or a symbolic constant may well equal an integer.
        integers = tuple([int(ZZ(entry)) for entry in entries if entry in ZZ])
    except (TypeError, ValueError, OverflowError):
        return None
    return integers if len(integers) == len(entries) == dimension else None


def objective_of(c: Any, names: Sequence[str], data: Data) -> tuple[Number, RationalRow]:
    """Return the constant and the coefficients of a vector, or of a linear function."""
    if not (isinstance(c, str) or hasattr(c, "variables")):
        return 0, exact_vector(c, "c", len(names), f"the dimension is {len(names)}")
    terms = read_polynomial(c, names, data=data)
    if any(len(monomial) > 1 for monomial in terms):
        raise ValueError(f"the objective {str(c)[:40]!r} is not linear")
    return terms.get((), 0), tuple([terms.get((j + 1,), 0) for j in range(len(names))])


def checked_number(n: Any, dimension: int) -> int:
    """Return how many points are to be drawn."""
    if (number := exact_integer(n, "n")) < 0:
        raise ValueError(f"n must be at least 0, not {number}")
    check_memory("the points", 100 * number * (dimension + 2))
    return number


def sage_random() -> Random:
    """Return the generator that ``set_random_seed`` seeds."""
    return current_randstate().python_random()


class WithData(SageObject):
    """An object whose statistics, sums and objectives may name the data of its constraints."""

    _named_data: Data = {}  # noqa: RUF012  (it is never changed)

    def _with_data(self, data: Data) -> Any:
        if data:
            self._named_data = data
        return self


@guarded_class
class Topic(WithData):
    """The base of the classes that hold the methods of counters and sets."""

    def variables(self) -> tuple[str, ...]:
        raise NotImplementedError

    def _part(self, runner: Runner, needs_rows: bool = True) -> Part:
        """Return the points for the planner. Hidden variables come last, and the others determine them."""
        raise NotImplementedError

    def _lifted_part(self, runner: Runner, needs_rows: bool = True) -> Part:
        """Return the same, where it does not matter how often a point is there."""
        return self._part(runner, needs_rows)


class PolyhedronTopic(Topic):
    """The same for the methods of counters alone."""

    _description: description.Description
