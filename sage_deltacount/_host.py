"""Starting the Sage that is there: the passagemath wheels, or a monolithic SageMath."""

import importlib
import importlib.util
import sys
import threading
from decimal import Decimal
from typing import Any

_ENTRY_POINTS = ("sage.all__sagemath_polyhedra", "sage.all")

_NO_SAGE = (
    "sage_deltacount needs SageMath. If you have Sage, install the package there, from the source folder: "
    "`pip install .` in the environment of a Sage from conda-forge or PyPI, `sage -pip install .` for "
    'one built from source. If not, `pip install ".[passagemath]"` there brings Sage from PyPI.'
)


def can_start_sage() -> bool:
    """Return whether Sage runs already, or may start here: it only does in the main thread."""
    return threading.current_thread() is threading.main_thread() or any(
        name in sys.modules for name in _ENTRY_POINTS
    )


def is_worker_without_sage() -> bool:
    """Return whether this is a spawned process that cannot have Sage. It can still do an executor's tasks."""
    spawner = sys.modules.get("multiprocessing")
    return bool(spawner and spawner.current_process().name != "MainProcess" and not _entry_point())


def _entry_point() -> str | None:
    if importlib.util.find_spec("sage") is None:
        return None
    return next((name for name in _ENTRY_POINTS if importlib.util.find_spec(name) is not None), None)


def start_sage() -> None:
    """Import Sage's top level, before which its modules cannot be imported one by one."""
    if any(name in sys.modules for name in _ENTRY_POINTS):
        return
    if not can_start_sage():
        raise ImportError("Sage only starts in the main thread: import sage_deltacount there first")
    if (name := _entry_point()) is None:
        raise ImportError(_NO_SAGE)
    importlib.import_module(name)


def is_a(thing: object, module: str, name: str) -> bool:
    """Whoever has such an object of Sage has imported its module, so we need not."""
    return isinstance(thing, getattr(sys.modules.get(f"sage.{module}"), name, ()))


def long_integer() -> Any:
    """Return Sage's integers, which are faster on long numbers, or Python's if Sage has not started."""
    return getattr(sys.modules.get("sage.rings.integer"), "Integer", int)


def digits(n: int) -> str:
    """Return an integer in decimals. Python's ``str`` refuses more than 4,300."""
    return str(n) if n.bit_length() < 2000 else str(Decimal(n))


def integer_of(text: str) -> int:
    """Return the integer with these decimal digits, of any number."""
    if len(text) < 600:
        return int(text)
    return int(Decimal(text) if long_integer() is int else long_integer()(text.removeprefix("+"), 10))
