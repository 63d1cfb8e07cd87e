"""The command ``deltacount``, which can stand in for LattE's ``count``."""

import argparse
import json
import os
import sys
import warnings
from collections.abc import Sequence
from time import perf_counter
from typing import Any, NoReturn

from .. import __version__
from ..counter import DeltaModularCounter
from ..formats.constraints import describe_constraints
from ..formats.files import READERS, describe_file, read_file, read_stream
from ..measures.volume import MEASURES
from ..planning.planner import ALGORITHMS
from ..system.description import Description

# LattE's flags that choose how it counts, and not what.
_METHOD_FLAGS = (
    "--all-dual", "--all-primal", "--avoid-singularities", "--dual", "--exp", "--exponential", "--homog",
    "--homogenize", "--irr", "--irrational-all-primal", "--irrational-primal", "--no-decomposition",
    "--nonsimplicial-subdivision", "--polynomial",
)  # fmt: skip
_METHOD_OPTIONS = (
    "--compute-vertex-cones", "--dualization", "--maxdet", "--redundancy-check", "--smith-form",
    "--triangulation", "--triangulation-bias", "--triangulation-max-height",
)  # fmt: skip


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: {message} (see --help)\n")


def _positive(text: str) -> int:
    if not (text.isascii() and text.isdigit() and int(text) > 0):
        raise argparse.ArgumentTypeError(f"expected a positive integer, found {text!r}")
    return int(text)


def _parser() -> _Parser:
    parser = _Parser(
        prog="deltacount",
        description="Count the integer points of the polyhedron in each file, exactly.",
        epilog="LattE's flags that only choose a method, such as --maxdet=N, are accepted and ignored.",
        allow_abbrev=False,
    )
    add = parser.add_argument
    add("files", nargs="*", metavar="FILE", help="a file in one of the formats; - is standard input")
    add(
        "-e",
        dest="texts",
        action="append",
        default=[],
        metavar="TEXT",
        help='constraints, as in "0 <= x <= 9"',
    )
    add("--format", choices=list(READERS), help="the format (default: told from the content)")
    add("--vrep", action="store_true", help="the files are LattE's and list vertices")
    add("--cdd", action="store_true", help="the files are cdd's or lrs's")
    add("--dilation", type=_positive, default=1, metavar="N", help="dilate the polyhedron by N first")
    add("--interior", action="store_true", help="take the relative interior")
    add("--measure", choices=MEASURES, help="for --volume (default: ambient)")
    add("--algorithm", choices=ALGORITHMS, default="auto", help="how to count (default: auto)")
    add("--threads", type=_positive, metavar="N", help="how many threads to use (default: all cores)")
    add("--json", action="store_true", help="print a JSON object a file, one a line")
    add("--version", action="version", version=f"deltacount {__version__}")
    goal = parser.add_mutually_exclusive_group().add_argument
    goal("--ehrhart-polynomial", action="store_true", help="print the Ehrhart polynomial instead")
    goal("--ehrhart-series", action="store_true", help="print the Ehrhart series instead")
    goal("--volume", action="store_true", help="print the volume instead")
    goal("--estimate", action="store_true", help="print the method and its rough cost instead")
    goal("--cross-check", action="store_true", help="have LattE confirm the count")
    return parser


def _parse(arguments: Sequence[str]) -> argparse.Namespace:
    ignored = [
        word
        for word in arguments
        if word in _METHOD_FLAGS or ("=" in word and word.split("=")[0] in _METHOD_OPTIONS)
    ]
    parser, words = _parser(), [word for word in arguments if word not in ignored]
    # Constraints may begin with a minus, which must not pass for a flag.
    words = [f" {word}" if before == "-e" else word for before, word in zip(["", *words], words)]
    options = parser.parse_intermixed_args(words)
    if not (options.files or options.texts):
        parser.error("the following arguments are required: FILE, or -e")
    # As in LattE, --cdd outranks --vrep: such a file says itself whether it lists vertices.
    implied = "cdd" if options.cdd else "vrep" if options.vrep else None
    if implied and options.format not in (None, implied):
        parser.error(f"--{implied} contradicts --format={options.format}")
    options.format = options.format or implied
    if options.algorithm != "auto" and (options.estimate or options.volume):
        parser.error("--algorithm applies only to counts and Ehrhart functions")
    if options.measure and not options.volume:
        parser.error("--measure applies only to --volume")
    if ignored:
        print(f"deltacount: note: ignoring LattE's choice of method: {' '.join(ignored)}", file=sys.stderr)
    return options


def _read(path: str | None, options: argparse.Namespace) -> Description:
    """None stands for the constraints of all options -e together."""
    if path is None:
        return describe_constraints(options.texts, None)[0]
    if path == "-":
        return describe_file(read_stream(sys.stdin.buffer, "-", options.format))
    return describe_file(read_file(path, options.format))


def _answer(given: Description, options: argparse.Namespace) -> tuple[str, dict[str, Any]]:
    """Return the answer as text, and as fields for JSON, where numbers of any size are strings."""
    given = given.dilated(options.dilation) if options.dilation > 1 else given
    counter = DeltaModularCounter._from_description(given.interior() if options.interior else given)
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
        coefficients = [str(value) for value in counter.ehrhart_polynomial(**method).list()] or ["0"]
        terms = [f" + {value} * t^{k}".replace("+ -", "- ") for k, value in enumerate(coefficients)]
        return "".join(terms), {"ehrhart_polynomial": coefficients}
    count = str(counter.count(options.algorithm, cross_check=options.cross_check, threads=options.threads))
    return count, {"count": count}


def _report(source: str | None, options: argparse.Namespace) -> bool:
    """Print the answer or the error for one file, and return whether it was the answer."""
    start, path = perf_counter(), "-e" if source is None else source
    try:
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_, **__: print(
                f"deltacount: note: {message}", file=sys.stderr
            )
            text, fields = _answer(_read(source, options), options)
    except (OSError, ValueError, ArithmeticError, RuntimeError, MemoryError) as error:
        cause = getattr(error, "strerror", None) or str(error) or "out of memory"
        # An error in constraints has a line that points at its place.
        cause = cause if source is None else " ".join(cause.split())
        message = cause if cause.startswith((f"{path}, line", f"{path}: ")) else f"{path}: {cause}"
        print(f"deltacount: {message}", file=sys.stderr)
        if options.json:
            print(json.dumps({"file": path, "error": cause}), flush=True)
        return False
    if options.json:
        text = json.dumps({"file": path, **fields, "seconds": round(perf_counter() - start, 6)})
    elif len(options.files) + bool(options.texts) > 1:
        text = f"{path}: {text}"
    print(text, flush=True)
    return True


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command and return its exit status."""
    if hasattr(sys, "set_int_max_str_digits"):
        sys.set_int_max_str_digits(0)
    options = _parse(sys.argv[1:] if arguments is None else arguments)
    try:
        answered = [_report(path, options) for path in [None] * bool(options.texts) + options.files]
    except KeyboardInterrupt:
        print("deltacount: interrupted", file=sys.stderr)
        return 130
    except BrokenPipeError:
        # Python would complain once more when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    return 0 if all(answered) else 1
