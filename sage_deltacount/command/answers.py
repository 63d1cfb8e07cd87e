"""What the command says about one input, where that needs Sage."""

import argparse
from typing import Any

from ..counter import DeltaModularCounter
from ..counter.sets import IntegerSet
from ..formats.statements import Statement
from ..function import CountingFunction
from ..limits import check_memory
from ..running.runner import Runner
from ..system.description import Description
from .asking import OF_POINTS, OF_POLYHEDRA, Answer, is_asked


def _series_answer(series: Any, key: str) -> Answer:
    top, bottom = (f / series.denominator()[0] for f in (series.numerator(), series.denominator()))
    return f"({top})/({bottom})", {
        key: {"numerator": list(map(str, top)), "denominator": list(map(str, bottom))}
    }


def _about_function(function: CountingFunction, options: argparse.Namespace) -> Answer:
    if options.dilation > 1 or is_asked(options, "interior", *OF_POLYHEDRA, *OF_POINTS):
        raise ValueError("the file has parameters, so only its pieces, or a value with --at, can be given")
    function = function if options.sum is None else function.sum(options.sum)
    if options.at is not None:
        count = str(function(options.at, algorithm=options.algorithm, threads=options.threads))
        return count, {"count" if options.sum is None else "sum": count}
    if options.series:
        return _series_answer(function.series(threads=options.threads), "series")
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


def _points(counter: DeltaModularCounter | IntegerSet, options: argparse.Namespace) -> Answer:
    """The lines come as the points are found."""
    points = iter(counter) if options.list else counter.random_points(options.random, threads=options.threads)
    if not options.json:
        return (" ".join(map(str, point)) for point in points), {}
    check_memory("the points", 100 * (len(counter.variables()) + 2) * int(options.random or counter.count()))
    return "", {"variables": counter.variables(), "points": [list(map(str, point)) for point in points]}


def _distribution(counter: DeltaModularCounter | IntegerSet, options: argparse.Namespace) -> Answer:
    if options.marginals:
        found = counter.marginals(threads=options.threads)
        fields = {name: {str(v): str(n) for v, n in own.items()} for name, own in found.items()}
        return [f"{name} {v} {n}" for name, own in fields.items() for v, n in own.items()], {
            "marginals": fields
        }
    joint = counter.distribution(options.distribution, threads=options.threads)
    counts = {" ".join(map(str, values)): str(n) for values, n in joint.items()}
    return list(map(" ".join, counts.items())), {"distribution": counts}


def answer_by_sage(subject: Any, options: argparse.Namespace) -> Answer:
    if isinstance(subject, CountingFunction):
        return _about_function(subject, options)
    counter: Any = (
        IntegerSet._from_region(subject.region)
        if isinstance(subject, Statement)
        else DeltaModularCounter._from_description(subject)
    )
    counter._with_data(options.data)
    for name in ("at", "export", "series"):
        if is_asked(options, name):
            raise ValueError(f"--{name} needs a file with parameters, or --parameters")
    if options.sum is not None:
        total = str(counter.sum(options.sum, threads=options.threads))
        return total, {"sum": total}
    if options.distribution or options.marginals:
        return _distribution(counter, options)
    if options.list or options.random:
        return _points(counter, options)
    if options.maximize is not None or options.minimize is not None:
        return _optimum(counter, options)
    if not isinstance(subject, Description):
        count = str(counter.count(options.algorithm, threads=options.threads))
        return count, {"count": count}
    if options.generating_function:
        terms = list(counter.generating_function(threads=options.threads)._summands())
        return "\n + ".join(terms) or "0", {"generating_function": terms}
    method = {"algorithm": options.algorithm, "threads": options.threads}
    if options.integrate is not None:
        value = str(
            counter.integrate(options.integrate, options.measure or "ambient", threads=options.threads)
        )
        return value, {"integral": value}
    if options.volume:
        volume = str(counter.volume(options.measure or "ambient", threads=options.threads))
        return volume, {"volume": volume}
    if options.ehrhart_series:
        return _series_answer(counter.ehrhart_series(**method), "ehrhart_series")
    if options.estimate:
        estimate = counter.estimate()
        return repr(estimate), {"estimate": estimate._asdict()}
    if options.ehrhart_polynomial:
        return polynomial_answer(counter.ehrhart_polynomial(**method))
    count = str(counter.count(options.algorithm, cross_check=options.cross_check, threads=options.threads))
    return count, {"count": count}
