"""What the command is asked about, and its plain count. Neither needs Sage, which is slow to start."""

import argparse
import sys
from collections.abc import Iterator
from typing import Any

from .._host import start_sage
from ..formats.files import describe_all, read_file, read_stream
from ..formats.polylib import read_parametric
from ..formats.relations import NoPolyhedronError
from ..formats.statements import Statement, read_text, state_file
from ..interrupts import guarded
from ..planning.planner import ask
from ..questions.points.listing import runs_in_order
from ..questions.points.rows import as_text
from ..questions.projection.quantifiers import explicit_part, runs_of_set
from ..running.questions import Count
from ..running.runner import Runner
from ..system.description import Description
from .asking import OF_POINTS, OF_POLYHEDRA, Answer, is_asked


def _functions() -> Any:
    start_sage()
    from ..function import CountingFunction

    return CountingFunction


def _of_set(statement: Statement, options: argparse.Namespace) -> Any:
    if statement.context.dimension:
        return _functions()._from_statement(statement)
    if options.dilation > 1 or is_asked(options, "interior", *OF_POLYHEDRA):
        raise ValueError("this question is about a polyhedron, and the set is none")
    return statement


def read(path: str | None, options: argparse.Namespace) -> list[Any]:
    """Return descriptions, a statement or a counting function. None stands for all options -e together."""
    if path is None:
        texts = options.texts[0] if len(options.texts) == 1 else options.texts
        if options.parameters:
            return [_functions().from_constraints(texts, options.parameters)]
        if isinstance(stated := read_text(texts), Statement):
            return [_of_set(stated, options)]
        found = [stated]
    else:
        if path == "-" and sys.stdin is None:
            raise ValueError("standard input is closed")
        file = (
            read_stream(sys.stdin.buffer, "-", options.format)
            if path == "-"
            else read_file(path, options.format)
        )
        if options.parameters and file.format == "constraints":
            return [_functions()._from_opened(file, options.parameters)]
        if options.parameters and not options.texts:
            raise ValueError("--parameters applies only to constraints")
        if file.format == "polylib" and read_parametric(file.name, file.lines).context.dimension:
            return [_functions()._from_opened(file)]
        try:
            found = describe_all(file)
        except NoPolyhedronError:
            return [_of_set(state_file(file), options)]
    found = [given.dilated(options.dilation) if options.dilation > 1 else given for given in found]
    return [given.interior() if options.interior else given for given in found]


@guarded
def _plain_count(subject: Description | Statement, options: argparse.Namespace) -> int | None:
    with Runner(options.threads) as runner:
        part = explicit_part(subject.region, runner) if isinstance(subject, Statement) else subject.part()
        return runner.finish(ask(part, Count(), options.algorithm))


def _listed(subject: Description | Statement, options: argparse.Namespace) -> Iterator[str]:
    with Runner(options.threads) as runner:
        if isinstance(subject, Statement):
            text = as_text(runs_of_set(subject.region, runner), len(subject.region.names))
        else:
            text = as_text(runs_in_order(subject.part(needs_rows=True)), subject.dimension)
    while lines := guarded(next)(text, ""):
        yield lines[:-1]


def answer(subject: Any, options: argparse.Namespace) -> Answer:
    if isinstance(subject, (Description, Statement)) and options.list and not options.json:
        return _listed(subject, options), {}
    needs_sage = options.algorithm == "laurent" or is_asked(
        options, "at", "export", "sum", *OF_POLYHEDRA, *OF_POINTS
    )
    if isinstance(subject, (Description, Statement)) and not needs_sage:
        text = "+Infinity" if (count := _plain_count(subject, options)) is None else str(count)
        return text, {"count": text}
    start_sage()
    from .answers import answer_by_sage

    return answer_by_sage(subject, options)
