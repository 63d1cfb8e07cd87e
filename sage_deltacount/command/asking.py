"""What the options ask for, and the form of an answer."""

import argparse
from typing import Any

# The answer as text or as its lines, and as fields for JSON, where numbers of any size are strings.
Answer = tuple[Any, dict[str, Any]]

OF_POLYHEDRA = (
    "ehrhart_polynomial",
    "ehrhart_series",
    "volume",
    "generating_function",
    "estimate",
    "cross_check",
)
OF_POINTS = ("maximize", "minimize", "random", "list", "distribution", "marginals")


def is_asked(options: argparse.Namespace, *names: str) -> bool:
    return any(
        getattr(options, name, None) is not None and getattr(options, name) is not False for name in names
    )
