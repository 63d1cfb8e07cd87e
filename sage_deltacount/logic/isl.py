"""Formulas to isl and back. isl looks for no signal, so all but brief work goes to a child."""

import importlib.util
import json
import subprocess
import sys
from collections.abc import Iterator, Sequence
from contextlib import closing, suppress
from typing import Any

from .._kernels.running import Clock
from ..limits import MEGABYTE, MEMORY, memory_allowed
from ..system.polynomials import add_to
from . import isl_call
from .building import Builder, Expression, Relation
from .nodes import Atom, Node, all_of, any_of, negation

# These take some 50 ms, if the text is short.
_BRIEF_OPERATIONS, _BRIEF_TEXT = 200_000, 5000
_MEMORY_OF_PYTHON = 200 * MEGABYTE
_SECONDS_A_WAIT = 0.005


def check_installed() -> None:
    if importlib.util.find_spec("islpy") is None:
        raise ImportError("this needs islpy, for projections and isl's files: pip install islpy")


def _formula(node: Node) -> str:
    if isinstance(node, Atom):
        if not node.is_inside:
            return f"not {_formula(negation(node))}"
        form = " + ".join([f"{a}*v{j}" for j, a in node.normal])
        return f"({' <= '.join([str(side) for side in (node.low, form, node.high) if side is not None])})"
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


def answers(text: str) -> Iterator[dict[str, Any] | None]:
    """
    Yield None while isl works, and then what ``explicit_sets`` gives.

    Closing the iterator ends the work.
    """
    if len(text) <= _BRIEF_TEXT and (answer := isl_call.explicit_sets(text, _BRIEF_OPERATIONS)) is not None:
        yield answer
        return
    question = json.dumps({"text": text, "path": sys.path, "bytes": memory_allowed() + _MEMORY_OF_PYTHON})
    pipes: Any = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen([sys.executable, "-P", isl_call.__file__], text=True, **pipes) as child:
        try:
            clock, output = Clock(), None
            assert child.stdin
            with child.stdin:
                child.stdin.write(question)
            child.stdin = None
            while output is None:
                clock.report(1e9 * _SECONDS_A_WAIT)
                yield None
                with suppress(subprocess.TimeoutExpired):
                    output = child.communicate(timeout=_SECONDS_A_WAIT)[0]
        finally:
            child.kill()
    answer = json.loads(output) if output.endswith("}") else {"error": "out of memory"}
    if "memory" in answer.get("error", "") or "alloc" in answer.get("error", ""):
        MEMORY.refuse("isl would need memory")
    yield answer


def answer_to(text: str) -> dict[str, Any]:
    check_installed()
    with closing(answers(text)) as steps:  # type: ignore[type-var]
        return next(filter(None, steps))
