"""What the command is asked about, and its plain count. Neither needs Sage, which is slow to start."""

import argparse
import sys
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import product
from typing import Any

from .._kernels.running import OutOfPatience, patience
from ..formats.constraints import checked_names
from ..formats.files import describe_all, read_file, read_stream
from ..formats.polylib import read_parametric
from ..formats.relations import NoPolyhedronError
from ..formats.statements import Statement, read_text, state_file
from ..formats.text import warn
from ..interrupts import guarded
from ..limits import LimitError
from ..model.regions import region_of
from ..planning.planner import ask
from ..questions.points.listing import runs_in_order
from ..questions.points.rows import as_text
from ..questions.projection.quantifiers import explicit_part, runs_of_set
from ..running.questions import UNBOUNDED, Count, Optimum
from ..running.runner import Runner
from ..system.description import Description
from ..system.part import Part
from ..system.rows import System, unit_row
from .asking import OF_POINTS, OF_POLYHEDRA, Answer, is_asked, load_sage

_NO_POLYHEDRON = "this question is about a polyhedron, and the set is none"
_SECONDS_TO_EXPLAIN = 2.0


def _functions() -> Any:
    load_sage()
    from ..function import CountingFunction

    return CountingFunction


def _read(path: str | None, options: argparse.Namespace) -> list[Any]:
    parameters = checked_names(options.parameters or (), "--parameters")
    if path is None:
        texts = options.texts[0] if len(options.texts) == 1 else options.texts
        if parameters:
            return [_functions()._from_text(texts, parameters, None, options.data or {})]
        return [read_text(texts, data=options.data)]
    if path == "-" and sys.stdin is None:
        raise ValueError("standard input is closed")
    file = (
        read_stream(sys.stdin.buffer, "-", options.format) if path == "-" else read_file(path, options.format)
    )
    if file.format == "constraints":
        with file.named_errors():
            return _read(None, argparse.Namespace(**vars(options) | {"texts": ["\n".join(file.lines)]}))
    if (parameters or options.data) and not options.texts:
        raise ValueError(f"--{'parameters' if parameters else 'data'} applies only to constraints")
    if file.format == "polylib" and read_parametric(file.name, file.lines).context.dimension:
        return [_functions()._from_opened(file)]
    try:
        return describe_all(file)
    except NoPolyhedronError:
        return [state_file(file)]


def _prepared(subject: Any, options: argparse.Namespace) -> Any:
    if isinstance(subject, Description):
        subject = subject.dilated(options.dilation) if options.dilation > 1 else subject
        subject = subject.interior() if options.interior else subject
        if options.project is None:
            return subject
        subject = Statement(region_of(subject), System(0, ()))
    elif not isinstance(subject, Statement) or subject.context.dimension:
        if options.project is not None:
            raise ValueError("--project does not go with parameters; write exists in the constraints")
        return _functions()._from_statement(subject) if isinstance(subject, Statement) else subject
    elif options.dilation > 1 or options.interior:
        raise ValueError(_NO_POLYHEDRON)
    if is_asked(options, *OF_POLYHEDRA):
        raise ValueError(_NO_POLYHEDRON)
    if options.project is None:
        return subject
    return subject._replace(region=subject.region.projected(checked_names(options.project, "--project")))


def read(path: str | None, options: argparse.Namespace) -> list[Any]:
    """Return descriptions, a statement or a counting function. None stands for all options -e together."""
    return [_prepared(subject, options) for subject in _read(path, options)]


def _name_an_unbounded_variable(part: Part, names: Sequence[str], runner: Runner) -> None:
    with suppress(OutOfPatience, LimitError), patience(_SECONDS_TO_EXPLAIN):
        for (j, name), sign in product(enumerate(names), (1, -1)):
            if runner.finish(ask(part, Optimum(unit_row(part.dimension, j, sign)[1:]))) == UNBOUNDED:
                return warn(f"the count is infinite: {name} has no {'upper' if sign > 0 else 'lower'} bound")


@guarded
def _plain_count(subject: Description | Statement, options: argparse.Namespace) -> int | None:
    with Runner(options.threads) as runner:
        part = explicit_part(subject.region, runner) if isinstance(subject, Statement) else subject.part()
        if (count := runner.finish(ask(part, Count(), options.algorithm))) is None:
            if isinstance(subject, Statement):
                _name_an_unbounded_variable(part, subject.region.names, runner)
            else:
                _name_an_unbounded_variable(subject.part(needs_rows=True), subject.variables(), runner)
        return count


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
        options, "at", "export", "series", "sum", *OF_POLYHEDRA, *OF_POINTS
    )
    if isinstance(subject, (Description, Statement)) and not needs_sage:
        text = "+Infinity" if (count := _plain_count(subject, options)) is None else str(count)
        return text, {"count": text}
    load_sage()
    from .answers import answer_by_sage

    return answer_by_sage(subject, options)
