"""What the command says about one input."""

import argparse
import sys
from typing import Any

from ..counter import DeltaModularCounter
from ..counter.sets import IntegerSet
from ..formats.constraints import describe_constraints
from ..formats.files import describe_all, read_file, read_stream
from ..formats.isl import is_isl
from ..formats.polylib import read_parametric
from ..formats.relations import NoPolyhedronError
from ..formats.statements import Statement, state_constraints, state_file
from ..function import CountingFunction
from ..questions.sets.source import ParametricSet
from ..running.runner import Runner

# The answer as text, and as fields for JSON, where numbers of any size are strings.
Answer = tuple[str, dict[str, Any]]

_OF_POLYHEDRA = (
    "interior",
    "ehrhart_polynomial",
    "ehrhart_series",
    "volume",
    "generating_function",
    "estimate",
    "cross_check",
)
_NOT_WITH_PARAMETERS = (*_OF_POLYHEDRA, "maximize", "minimize")

Subject = DeltaModularCounter | IntegerSet | CountingFunction


def _of_set(statement: Statement) -> Subject:
    if statement.context.dimension:
        return CountingFunction._from_source(ParametricSet(*statement))
    return IntegerSet._from_region(statement.region)


def read(path: str | None, options: argparse.Namespace) -> list[Subject]:
    """None stands for the constraints of all options -e together."""
    if path is None:
        texts = options.texts[0] if len(options.texts) == 1 else options.texts
        if options.parameters:
            return [CountingFunction.from_constraints(texts, options.parameters)]
        try:
            if is_isl(options.texts[0]):
                raise NoPolyhedronError
            found = [describe_constraints(texts, None)]
        except NoPolyhedronError:
            return [_of_set(state_constraints(texts))]
    else:
        file = (
            read_stream(sys.stdin.buffer, "-", options.format)
            if path == "-"
            else read_file(path, options.format)
        )
        if (options.parameters and file.format == "constraints") or (
            file.format == "polylib" and read_parametric(file.name, file.lines).context.dimension
        ):
            return [
                CountingFunction._from_opened(
                    file, options.parameters if file.format == "constraints" else ()
                )
            ]
        if options.parameters and not options.texts:
            raise ValueError("--parameters applies only to constraints")
        try:
            found = describe_all(file)
        except NoPolyhedronError:
            return [_of_set(state_file(file))]
    found = [given.dilated(options.dilation) if options.dilation > 1 else given for given in found]
    return [
        DeltaModularCounter._from_description(given.interior() if options.interior else given)
        for given in found
    ]


def _about_function(function: CountingFunction, options: argparse.Namespace) -> Answer:
    if options.dilation > 1 or any(getattr(options, name) for name in _NOT_WITH_PARAMETERS):
        raise ValueError("the file has parameters, so only its pieces, or a value with --at, can be given")
    if options.at is not None:
        count = str(function(options.at, algorithm=options.algorithm, threads=options.threads))
        return count, {"count": count}
    if options.export:
        text = function.export(options.export, threads=options.threads).rstrip("\n")
        return text, {"export": text}
    lines = function._source.cases(lambda: Runner(options.threads)).lines()
    fields = [{"domain": domain, "formula": formula} for domain, formula in lines]
    return "\n".join(map(": ".join, lines)) or "0", {"pieces": fields}


def _optimum(counter: DeltaModularCounter | IntegerSet, options: argparse.Namespace) -> Answer:
    find, c = (
        (counter.minimize, options.minimize)
        if options.maximize is None
        else (counter.maximize, options.maximize)
    )
    value, point = find(c, threads=options.threads)
    entries = None if point is None else list(map(str, point))
    place = "" if entries is None else f" at ({', '.join(entries)})"
    return f"{value}{place}", {"value": str(value), "point": entries}


def polynomial_answer(polynomial: Any) -> Answer:
    coefficients = [str(value) for value in polynomial.list()] or ["0"]
    terms = [f" + {value} * t^{k}".replace("+ -", "- ") for k, value in enumerate(coefficients)]
    return "".join(terms), {"ehrhart_polynomial": coefficients}


def answer(counter: Any, options: argparse.Namespace) -> Answer:
    if isinstance(counter, CountingFunction):
        return _about_function(counter, options)
    if options.at is not None or options.export:
        raise ValueError(
            f"--{'export' if options.export else 'at'} needs a file with parameters, or --parameters"
        )
    if isinstance(counter, IntegerSet) and (
        options.dilation > 1 or any(getattr(options, name) for name in _OF_POLYHEDRA)
    ):
        raise ValueError("this question is about a polyhedron, and the set is none")
    if options.maximize is not None or options.minimize is not None:
        return _optimum(counter, options)
    if not isinstance(counter, DeltaModularCounter):
        count = str(counter.count(options.algorithm, threads=options.threads))
        return count, {"count": count}
    if options.generating_function:
        terms = list(counter.generating_function(threads=options.threads)._summands("x[{}]"))
        return "\n + ".join(terms) or "0", {"generating_function": terms}
    method = {"algorithm": options.algorithm, "threads": options.threads}
    if options.volume:
        volume = str(counter.volume(options.measure or "ambient", threads=options.threads))
        return volume, {"volume": volume}
    if options.ehrhart_series:
        series = counter.ehrhart_series(**method)
        top, bottom = (series.denominator()[0] * f for f in (series.numerator(), series.denominator()))
        fields = {"numerator": list(map(str, top)), "denominator": list(map(str, bottom))}
        return f"({top})/({bottom})", {"ehrhart_series": fields}
    if options.estimate:
        estimate = counter.estimate()
        return repr(estimate), {"estimate": estimate._asdict()}
    if options.ehrhart_polynomial:
        return polynomial_answer(counter.ehrhart_polynomial(**method))
    count = str(counter.count(options.algorithm, cross_check=options.cross_check, threads=options.threads))
    return count, {"count": count}
