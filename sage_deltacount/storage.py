"""
How our objects are stored by ``pickle`` and Sage's ``save``: as a kind, a format number and plain data.

Stored objects name :func:`restore` by its path, so it must never move. Objects of format 1 name
their classes instead; ``tests/test_release.py`` lists the paths that must therefore stay.
"""

from collections.abc import Callable
from typing import Any, TypeVar

from .interrupts import guarded

FORMAT = 4

Class = TypeVar("Class", bound=type)
_KINDS: dict[str, Any] = {}


def stored(kind: str) -> Callable[[Class], Class]:
    """Store a class's objects through its methods ``_to_data`` and ``_from_data``."""

    def register(cls: Any) -> Any:
        def reduce(self: Any) -> Any:
            subclass = () if type(self) is cls else (type(self),)
            return restore, (kind, FORMAT, self._to_data(), *subclass)

        _KINDS[kind], cls.__reduce__ = cls, guarded(reduce)
        return cls

    return register


@guarded
def restore(kind: str, format: int, data: Any, subclass: Any = None) -> Any:
    import sage_deltacount

    sage_deltacount._load()
    if format > FORMAT or kind not in _KINDS:
        raise ValueError(
            f"this {kind} was stored by a later version of sage_deltacount, in format {format}; version "
            f"{sage_deltacount.__version__} reads formats up to {FORMAT}, so upgrade the package"
        )
    return (subclass or _KINDS[kind])._from_data(data)
