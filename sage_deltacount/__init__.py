r"""
Count the integer points of a rational polyhedron, exactly.

Importing the package gives every Sage polyhedron the method ``delta_count``. The names in
``__all__`` are public; the modules are not.

EXAMPLES::

    sage: import sage_deltacount
    sage: (10^6 * polytopes.cube()).delta_count()
    8000012000006000001
"""

import importlib
import sys
from typing import TYPE_CHECKING, Any

from . import _host

if TYPE_CHECKING:
    from .cones.directions import avoiding_vector
    from .counter import DeltaModularCounter
    from .counter.sets import IntegerSet
    from .cross_check import CrossCheckError
    from .function import CountingFunction
    from .limits import LimitError

__version__ = "1.3.0"
__all__ = [
    "CountingFunction",
    "CrossCheckError",
    "DeltaModularCounter",
    "IntegerSet",
    "LimitError",
    "avoiding_vector",
]

_HOMES = {
    "CountingFunction": ".function",
    "CrossCheckError": ".cross_check",
    "DeltaModularCounter": ".counter",
    "IntegerSet": ".counter.sets",
    "LimitError": ".limits",
    "avoiding_vector": ".cones.directions",
}


# Objects of the stored format 1 name their classes by these paths.
_FORMER_PATHS = {
    "ehrhart": "questions.ehrhart",
    "ehrhart.quasipolynomial": "questions.ehrhart.quasipolynomial",
    "laurent": "methods.laurent",
    "laurent.series": "methods.laurent.series",
}


def _load() -> None:
    _host.start_sage()
    importlib.import_module(".plugin", __name__)
    for name, home in _HOMES.items():
        globals()[name] = getattr(importlib.import_module(home, __name__), name)
    for former, path in _FORMER_PATHS.items():
        sys.modules[f"{__name__}.{former}"] = importlib.import_module(f".{path}", __name__)


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    _load()
    return globals()[name]


# An executor's worker may import the package in a side thread. Its tasks need no Sage,
# and nor does a plain count by the command.
if (
    _host.can_start_sage()
    and "_deltacount_launcher" not in sys.modules
    and not _host.is_worker_without_sage()
):
    _load()
