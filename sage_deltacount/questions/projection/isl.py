"""
Formulas to isl and back.

isl looks for no signal, and its limit on operations bounds no time, so it runs in a child.
"""

import atexit
import importlib.util
import json
import os
import re
import selectors
import signal
import subprocess
import sys
from collections.abc import Generator, Sequence
from contextlib import closing, suppress
from tempfile import TemporaryFile
from time import perf_counter
from typing import Any
from weakref import WeakSet

from ..._host import digits, integer_of
from ..._kernels.running import Clock
from ...limits import MEMORY, memory_allowed
from ...model.building import Builder, Expression, Relation
from ...model.nodes import Atom, Node, all_of, any_of, negation
from ...system.polynomials import add_to
from . import isl_call

_SECONDS_A_WAIT, _HEAD_START = 0.005, 0.01
# What isl, its integers and Python say when they get no memory.
_NO_MEMORY = re.compile("memory|alloc|NULL", re.IGNORECASE)


class _Child(subprocess.Popen[bytes]):
    """A process that answers questions for isl. It ends with ours, however that ends."""

    def __init__(self) -> None:
        theirs, ours = os.pipe()
        self.lifeline, self.messages = os.fdopen(ours, "wb"), TemporaryFile()  # noqa: SIM115
        _ALL.add(self)
        command, pipe = [sys.executable, isl_call.__file__, str(theirs)], subprocess.PIPE
        with os.fdopen(theirs, "rb"):
            # In a session of its own, Ctrl-C at the prompt does not reach it.
            super().__init__(
                command,
                stdin=pipe,
                stdout=pipe,
                stderr=self.messages,
                pass_fds=[theirs],
                start_new_session=True,
            )

    def end(self) -> None:
        self.kill()
        with suppress(OSError), self.lifeline, self.messages, self:
            pass

    def cause_of_death(self) -> Exception:
        status = self.wait()
        self.messages.seek(0)
        words = self.messages.read().decode(errors="replace").strip().rpartition("\n")[2]
        if _NO_MEMORY.search(words):
            return MEMORY.refusal("isl would need memory")
        how = (
            f"was ended by the signal {signal.Signals(-status).name}"
            if status < 0
            else f"exited with the status {status}"
        )
        return RuntimeError(f"the process that runs isl {how}" + f": {words}" * bool(words))


def _disown() -> None:
    """Let a fork neither use its parent's children nor keep them alive."""
    _IDLE.clear()
    for child in _ALL:
        child.lifeline.close()


# Children are kept, since starting one takes far longer than most questions.
_IDLE: list[_Child] = []
_ALL: WeakSet[_Child] = WeakSet()
os.register_at_fork(after_in_child=_disown)
atexit.register(lambda: list(map(_Child.end, _IDLE)))


def missing() -> ImportError | None:
    """Return the error to raise if islpy is needed and not installed."""
    if _IDLE or importlib.util.find_spec("islpy") is not None:
        return None
    return ImportError("this needs islpy, for projections and isl's files: pip install islpy")


def _formula(node: Node) -> str:
    if isinstance(node, Atom):
        if not node.is_inside:
            return f"not {_formula(negation(node))}"
        form = " + ".join([f"{digits(a)}*v{j}" for j, a in node.normal])
        low, high = ([] if end is None else [end] for end in node[1:3])
        return f"({' <= '.join([*map(digits, low), form, *map(digits, high)])})"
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


def _idle_child() -> _Child:
    with suppress(IndexError):
        while (child := _IDLE.pop()).poll() is not None:
            child.end()
        return child
    return _Child()


def answers(text: str) -> Generator[dict[str, Any] | None, None, None]:
    """
    Yield None while isl works, and then what ``explicit_sets`` gives.

    Closing the iterator ends the work.
    """
    path = [os.path.abspath(folder) for folder in sys.path]
    question = json.dumps({"text": text, "path": path, "memory": memory_allowed()})
    child, clock, line, start = _idle_child(), Clock(), b"", perf_counter()
    assert child.stdin and child.stdout
    try:
        with suppress(BrokenPipeError):
            child.stdin.write(f"{question}\n".encode())
            child.stdin.flush()
        with selectors.DefaultSelector() as selector:
            selector.register(child.stdout, selectors.EVENT_READ)
            while not selector.select(_SECONDS_A_WAIT):
                clock.report(1e9 * _SECONDS_A_WAIT)
                if perf_counter() > start + _HEAD_START:
                    yield None
        if not (line := child.stdout.readline()).endswith(b"\n"):
            raise child.cause_of_death()
    finally:
        _IDLE.append(child) if line.endswith(b"\n") else child.end()
    answer = json.loads(line, parse_int=integer_of)
    if "error" in answer:  # isl says where a syntax error is only on its standard error
        child.messages.seek(0)
        answer["said"] = child.messages.read().decode(errors="replace")
        child.messages.seek(0)
        child.messages.truncate()
    if "unloadable" in answer:
        raise ImportError(f"islpy is installed, but does not load: {answer['unloadable']}")
    if "memory" in answer.get("error", "") or "alloc" in answer.get("error", ""):
        MEMORY.refuse("isl would need memory")
    yield answer


def answer_to(text: str) -> dict[str, Any]:
    if error := missing():
        raise error
    with closing(answers(text)) as steps:
        return next(filter(None, steps))
