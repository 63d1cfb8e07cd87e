"""What the options ask for, and the form of an answer."""

import argparse
import signal
from importlib import import_module
from typing import Any

from .._host import start_sage

# The answer as text or as its lines, and as fields for JSON, where numbers of any size are strings.
Answer = tuple[Any, dict[str, Any]]

OF_POLYHEDRA = (
    "ehrhart_polynomial",
    "ehrhart_series",
    "volume",
    "integrate",
    "generating_function",
    "estimate",
    "cross_check",
)
OF_POINTS = ("maximize", "minimize", "random", "list", "distribution", "marginals")


def load_sage() -> None:
    """Start Sage while the timer of ``--timeout`` rests: an import that is cut short cannot be repeated."""
    left, _ = signal.setitimer(signal.ITIMER_REAL, 0)
    start_sage()
    import_module("..function", __package__)
    signal.setitimer(signal.ITIMER_REAL, left)


def is_asked(options: argparse.Namespace, *names: str) -> bool:
    return any(
        getattr(options, name, None) is not None and getattr(options, name) is not False for name in names
    )
