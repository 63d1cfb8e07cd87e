"""
Our one call of isl: from a set in its syntax to disjoint conjunctions with floors, as plain lists.

It imports nothing of ours, so that it starts quickly as a child, which Ctrl-C can end where isl would not.
"""

import ctypes
import fcntl
import json
import os
import re
import resource
import select
import signal
import sys
from contextlib import suppress
from functools import cache
from importlib import import_module
from typing import Any

_USUAL_ADDRESS_SPACE = 200 * 2**20


def _integers(term: Any, kinds: list[tuple[Any, int]], scale: int = 1) -> list[int]:
    values = [
        term.get_constant_val(),
        *[term.get_coefficient_val(kind, j) for kind, size in kinds for j in range(size)],
    ]
    return [
        0 if value.is_zero() else int(str(value if scale == 1 else value * term.get_denominator_val()))
        for value in values
    ]


def _conjunction(isl: Any, basic: Any) -> dict[str, Any]:
    """The columns are the constant, the parameters, the variables and the floors."""
    kinds = [(kind, basic.dim(kind)) for kind in (isl.dim_type.param, isl.dim_type.set, isl.dim_type.div)]
    of_terms = [kinds[0], (isl.dim_type.in_, kinds[1][1]), kinds[2]]
    quotients = [basic.get_div(j) for j in range(kinds[2][1])]
    divisors = [int(str(quotient.get_denominator_val())) for quotient in quotients]
    floors = [
        (_integers(quotient, of_terms, divisor), divisor) for quotient, divisor in zip(quotients, divisors)
    ]
    return {
        "floors": floors,
        "rows": [(_integers(row, kinds), row.is_equality()) for row in basic.get_constraints()],
    }


def _names(isl: Any, owner: Any, kind: Any) -> list[str | None]:
    return [owner.get_dim_name(kind, j) for j in range(owner.dim(kind))]


def _read(isl: Any, text: str) -> tuple[Any, list[tuple[str, Any]], dict[str, list[str | None]]]:
    """Return the union, its sets with their spaces, and the names of each space of inputs, if it is a map."""
    (context := isl.Context()).set_on_error(isl.on_error.WARN)
    outside = re.sub(r"#.*", "", text).partition("{")[2]
    while (shorter := re.sub(r"\[[^\[\]]*\]", "", outside)) != outside:
        outside = shorter
    if "->" not in outside:
        union = isl.UnionSet.read_from_str(context, text)
        sets = [union.get_set_list().get_at(k) for k in range(union.n_set())]
        return union, [(str(one.get_space()).partition("{")[2], one.flatten()) for one in sets], {}
    union, spaces, inputs = isl.UnionMap.read_from_str(context, text), [], dict[str, Any]()
    for one in [union.get_map_list().get_at(k) for k in range(union.n_map())]:
        label = re.sub(r"\w+'*(?=[],])", "", str(one.get_space().domain()).partition("{")[2])
        inputs.setdefault(label, _names(isl, one, isl.dim_type.in_))
        spaces.append((str(one.get_space().range()).partition("{")[2], one.wrap().flatten()))
    return union, spaces, inputs


def explicit_sets(text: str) -> dict[str, Any]:
    """An error is returned under that key."""
    import islpy as isl

    try:
        (union, spaces, inputs), sets = _read(isl, text), []
        if len(inputs) > 1:
            return {"error": "", "cause": "the inputs of the map are tuples of several kinds"}
        given = next(iter(inputs.values()), [])
        for label, one in sorted(spaces, key=lambda space: space[0]):
            parts = (
                one.compute_divs().coalesce().compute_divs().make_disjoint().compute_divs().get_basic_sets()
            )
            sets.append(
                {
                    "label": label,
                    "names": _names(isl, one, isl.dim_type.set)[len(given) :],
                    "cases": [_conjunction(isl, part) for part in parts],
                }
            )
        return {
            "parameters": _names(isl, union.get_space(), isl.dim_type.param),
            "inputs": given,
            "sets": sets,
        }
    except (isl.Error, MemoryError) as error:
        return {"error": str(error) or "out of memory"}


@cache
def _address_space_at_start() -> int:
    """It is mostly reserved and not used, and a preloaded allocator can make it huge."""
    with suppress(OSError), open("/proc/self/statm") as sizes:
        return int(sizes.read().split()[0]) * resource.getpagesize()
    return _USUAL_ADDRESS_SPACE


def _peak_bytes() -> int:
    """Return the most address space that we have had, where the system tells and caps it."""
    with suppress(OSError), open("/proc/self/status") as status:
        return next(int(line.split()[1]) * 1024 for line in status if line.startswith("VmPeak"))
    return 0


def _answer(text: str, path: list[str], memory: int) -> dict[str, Any]:
    sys.path[:] = path
    try:
        import_module("islpy")
    except ImportError as error:
        return {"unloadable": str(error)}
    if sys.platform == "linux":
        size, ceiling = _address_space_at_start() + memory, resource.getrlimit(resource.RLIMIT_AS)[1]
        resource.setrlimit(resource.RLIMIT_AS, (size if ceiling < 0 else min(size, ceiling), ceiling))
    before, answer = _peak_bytes(), explicit_sets(text)
    # isl tells only its last error, which may follow from a lack of memory.
    return {"error": "out of memory"} if "error" in answer and _peak_bytes() > before + memory / 2 else answer


def _end_with_parent(lifeline: int) -> None:
    """
    Let the system end us when the other end of this pipe is closed.

    isl lets no Python run while it works, so the handler of the signal is a function of C.
    """
    libc = ctypes.CDLL(None)
    libc.signal(signal.SIGIO, libc._exit)
    fcntl.fcntl(lifeline, fcntl.F_SETOWN, os.getpid())
    fcntl.fcntl(lifeline, fcntl.F_SETFL, os.O_ASYNC)
    if select.select([lifeline], [], [], 0)[0]:
        sys.exit()


def _serve() -> None:
    getattr(sys, "set_int_max_str_digits", int)(0)
    _end_with_parent(int(sys.argv[1]))
    for line in sys.stdin:
        print(json.dumps(_answer(**json.loads(line))), flush=True)


if __name__ == "__main__":
    _serve()
