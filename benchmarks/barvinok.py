"""The peer barvinok. It is the module ``islpy`` too, so only the process that measures it may load it."""

import sys
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any


@cache
def islpy() -> Any:
    sys.path.insert(0, str(Path(sys.prefix, "barvinok")))
    module = import_module("islpy")
    if not hasattr(module.Set, "card"):
        raise ImportError("barvinok is missing; `make bench` installs it")
    return module
