"""
Formulas to isl and back.

isl looks for no signal, and its limit on operations bounds no time, so it runs in a child.
"""

import atexit
import importlib.util
import json
import os
import selectors
import subprocess
import sys
from collections.abc import Iterator, Sequence
from contextlib import closing, suppress
from threading import current_thread, main_thread
from time import perf_counter
from typing import Any

from .._host import long_integer
from .._kernels.running import Clock
from ..limits import MEMORY, memory_allowed
from ..system.polynomials import add_to
from . import isl_call
from .building import Builder, Expression, Relation
from .nodes import Atom, Node, all_of, any_of, negation

_SECONDS_A_WAIT, _HEAD_START = 0.005, 0.01
# Children are kept, since starting one takes far longer than most questions. They end with their input.
_IDLE: list["subprocess.Popen[bytes]"] = []
os.register_at_fork(after_in_child=_IDLE.clear)
atexit.register(lambda: list(map(_end, _IDLE)))


def check_installed() -> None:
    if not _IDLE and importlib.util.find_spec("islpy") is None:
        raise ImportError("this needs islpy, for projections and isl's files: pip install islpy")


def _formula(node: Node) -> str:
    if isinstance(node, Atom):
        if not node.is_inside:
            return f"not {_formula(negation(node))}"
        form = " + ".join([f"{a}*v{j}" for j, a in node.normal])
        return f"({' <= '.join([str(side) for side in (node.low, form, node.high) if side is not None])})"
    if not node.children:
        return "(0 = 0)" if node.kind == "and" else "(0 = 1)"
    if node.bound:
        names = ", ".join([f"v{j}" for j in node.bound])
        return f"{'not ' * (node.kind == 'lacks')}(exists {names}: {_formula(*node.children)})"
    return f"({(' and ' if node.kind == 'and' else ' or ').join(map(_formula, node.children))})"


def as_text(node: Node, variables: Sequence[int]) -> str:
    return f"{{ [{', '.join([f'v{j}' for j in variables])}] : {_formula(node)} }}"


def from_cases(builder: Builder, cases: list[Any], variables: Sequence[int]) -> Node:
    def conjunction(floors: list[Any], rows: list[Any]) -> Node:
        columns: list[Expression] = [{j: 1} for j in (0, *variables)]

        def form(row: list[int]) -> Expression:
            assert not any(row[len(columns) :])
            total: Expression = {}
            for column, a in zip(columns, row):
                add_to(total, column if a else {}, a)
            return total

        for row, divisor in floors:
            columns.append(builder.quotient(form(row), divisor))
        return all_of(
            [builder.node(Relation(form(row), "=" if is_equation else ">=")) for row, is_equation in rows]
        )

    return any_of([conjunction(**case) for case in cases], "split")


def _idle_child() -> "subprocess.Popen[bytes]":
    with suppress(IndexError):
        while (child := _IDLE.pop()).poll() is not None:
            _end(child)
        return child
    # In a session of its own, Ctrl-C at the prompt does not reach it.
    command, pipe = [sys.executable, isl_call.__file__], subprocess.PIPE
    command += ["bound"] * (
        current_thread() is main_thread()
    )  # a child of another thread would die with that
    return subprocess.Popen(
        command, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL, start_new_session=True
    )


def _end(child: "subprocess.Popen[bytes]") -> None:
    child.kill()
    with suppress(OSError), child:
        pass


def answers(text: str) -> Iterator[dict[str, Any] | None]:
    """
    Yield None while isl works, and then what ``explicit_sets`` gives.

    Closing the iterator ends the work.
    """
    path = [os.path.abspath(folder) for folder in sys.path]
    question = json.dumps({"text": text, "path": path, "memory": memory_allowed()})
    child, clock, line, start = _idle_child(), Clock(), b"", perf_counter()
    assert child.stdin and child.stdout
    try:
        child.stdin.write(f"{question}\n".encode())
        child.stdin.flush()
        with selectors.DefaultSelector() as selector:
            selector.register(child.stdout, selectors.EVENT_READ)
            while not selector.select(_SECONDS_A_WAIT):
                clock.report(1e9 * _SECONDS_A_WAIT)
                if perf_counter() > start + _HEAD_START:
                    yield None
        line = child.stdout.readline()
    finally:
        _IDLE.append(child) if line.endswith(b"\n") else _end(child)
    answer = (
        json.loads(line, parse_int=lambda digits: int(long_integer()(digits)))
        if line.endswith(b"\n")
        else {"error": "out of memory"}
    )
    if "unloadable" in answer:
        raise ImportError(f"islpy is installed, but does not load: {answer['unloadable']}")
    if "memory" in answer.get("error", "") or "alloc" in answer.get("error", ""):
        MEMORY.refuse("isl would need memory")
    yield answer


def answer_to(text: str) -> dict[str, Any]:
    check_installed()
    with closing(answers(text)) as steps:  # type: ignore[type-var]
        return next(filter(None, steps))
