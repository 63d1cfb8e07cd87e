"""What the topics of a counter share."""

from typing import Any

from sage.rings.rational_field import QQ

from ..running.runner import Runner
from ..system import description
from ..system.validation import Number, exact_integer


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


class Topic:
    """The base of the classes that hold the methods of a counter."""

    _description: description.Description
