"""The options of the command."""

import argparse
import json
import re
import sys
from collections.abc import Callable, Sequence
from typing import Any, NoReturn

from .. import __version__
from ..formats.data import Data, checked_data
from ..formats.files import FORMATS
from ..formats.text import parse_number
from ..planning.planner import ALGORITHMS
from ..questions.measures.volume import MEASURES
from ..questions.parametric.printing import LANGUAGES
from ..system.validation import Number
from .asking import OF_POINTS, OF_POLYHEDRA, is_asked

# LattE's flags that choose how it counts, and not what.
METHOD_FLAGS = (
    "--all-dual", "--all-primal", "--avoid-singularities", "--dual", "--exp", "--exponential", "--homog",
    "--homogenize", "--irr", "--irrational-all-primal", "--irrational-primal", "--no-decomposition",
    "--nonsimplicial-subdivision", "--polynomial",
)  # fmt: skip
METHOD_OPTIONS = (
    "--compute-vertex-cones", "--dualization", "--maxdet", "--random-seed", "--redundancy-check",
    "--smith-form", "--triangulation", "--triangulation-bias", "--triangulation-max-height",
)  # fmt: skip
_SIGNED_OPTIONS = ("-e", "--at", "--maximize", "--minimize", "--sum", "--distribution", "--integrate")


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: {message} (see --help)\n")


def positive(text: str) -> int:
    if not (text.isascii() and text.isdigit() and int(text) > 0):
        raise argparse.ArgumentTypeError(f"expected a positive integer, found {text!r}")
    return int(text)


def _numbers(text: str) -> list[Number]:
    values = [parse_number(word) for word in text.replace(",", " ").split()]
    if None in values:
        raise argparse.ArgumentTypeError(f"expected numbers such as 3,-1/2, found {text.strip()!r}")
    return [value for value in values if value is not None]


def _objective(text: str) -> list[Number] | str:
    return text.strip() if re.search(r"(?<![\w.])[^\W\d]|[0-9][^\W\deE]", text) else _numbers(text)


def _seconds(text: str) -> float:
    if (value := parse_number(text)) is None or not 0 < value < 10**8:
        raise argparse.ArgumentTypeError(f"expected a positive number of seconds, found {text!r}")
    return max(float(value), 1e-6)


def _data(text: str) -> Data:
    try:
        return checked_data(json.loads(text, parse_float=parse_number))
    except (TypeError, ValueError) as error:
        raise argparse.ArgumentTypeError(str(error)) from None


def _add_goals(goal: Callable[..., Any]) -> None:
    goal("--volume", action="store_true", help="print the volume instead")
    goal("--integrate", metavar="F", help="print the integral of a polynomial instead")
    goal("--generating-function", action="store_true", help="print the short generating function instead")
    goal("--maximize", type=_objective, metavar="C", help="print the largest value of c.x, and a point")
    goal("--minimize", type=_objective, metavar="C", help="print the least value of c.x, and a point")
    goal(
        "--at", type=_numbers, metavar="P", help="for a file with parameters: print the value, not the pieces"
    )
    goal("--export", choices=LANGUAGES, help="with parameters: print the function in this language")
    goal("--series", action="store_true", help="with one parameter: print the generating series")
    goal("--random", type=positive, metavar="N", help="print N uniform points, one a line")
    goal("--list", action="store_true", help="print all points in order, one a line")
    goal(
        "--distribution",
        action="append",
        metavar="S",
        help="print each value of S with its count; if repeated, jointly",
    )
    goal("--marginals", action="store_true", help="print each variable's name, values and counts")
    goal("--estimate", action="store_true", help="print the method and its rough cost instead")
    goal("--cross-check", action="store_true", help="have LattE confirm the count")


def new_parser(
    name: str = "deltacount", add_goals: Callable[..., None] = _add_goals
) -> argparse.ArgumentParser:
    parser = _Parser(
        prog=name,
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
    add("--parameters", metavar="NAMES", help="these names of the constraints are parameters, as in m,n")
    add("--data", type=_data, metavar="JSON", help='what the constraints may name, as in {"w": [3, 5]}')
    add("--project", metavar="NAMES", help="take the values of these variables first, as in x,y")
    add("--timeout", type=_seconds, metavar="SECONDS", help="give up on a file after this long")
    add("--format", choices=FORMATS, help="the format (default: told from the content)")
    add("--vrep", action="store_true", help="the files are LattE's and list vertices")
    add("--cdd", action="store_true", help="the files are cdd's or lrs's")
    add("--dilation", type=positive, default=1, metavar="N", help="dilate the polyhedron by N first")
    add("--interior", action="store_true", help="take the relative interior")
    add("--measure", choices=MEASURES, help="for --volume and --integrate (default: ambient)")
    add("--algorithm", choices=ALGORITHMS, default="auto", help="how to count (default: auto)")
    add("--threads", type=positive, metavar="N", help="how many threads to use (default: all cores)")
    add("--json", action="store_true", help="print a JSON object a file, one a line")
    add("--version", action="version", version=f"deltacount {__version__}")
    goal = parser.add_mutually_exclusive_group().add_argument
    goal("--ehrhart-polynomial", action="store_true", help="print the Ehrhart polynomial instead")
    goal("--ehrhart-series", action="store_true", help="print the Ehrhart series instead")
    add_goals(goal)
    if add_goals is _add_goals:  # it goes with --at and --export
        add("--sum", metavar="F", help='print the sum of a polynomial such as "x^2 y + 1" instead')
    others = "sum random list generating_function distribution marginals volume integrate series estimate"
    parser.set_defaults(**dict.fromkeys(f"{others} cross_check maximize minimize at export".split()))
    return parser


def parse(parser: argparse.ArgumentParser, arguments: Sequence[str]) -> argparse.Namespace:
    end = list(arguments).index("--") if "--" in arguments else len(arguments)
    arguments, files = arguments[:end], arguments[end + 1 :]
    ignored = [
        word
        for word in arguments
        if word in METHOD_FLAGS or ("=" in word and word.split("=")[0] in METHOD_OPTIONS)
    ]
    words = [word for word in arguments if word not in ignored]
    # These values may begin with a minus, which must not pass for a flag.
    words = [f" {word}" if before in _SIGNED_OPTIONS else word for before, word in zip(["", *words], words)]
    options = parser.parse_intermixed_args(words)
    options.files += files
    if not (options.files or options.texts):
        parser.error("the following arguments are required: FILE, or -e")
    # As in LattE, --cdd outranks --vrep: such a file says itself whether it lists vertices.
    implied = "cdd" if options.cdd else "vrep" if options.vrep else None
    if implied and options.format not in (None, implied):
        parser.error(f"--{implied} contradicts --format={options.format}")
    options.format = options.format or implied
    if options.algorithm != "auto" and (
        options.estimate
        or options.volume
        or options.generating_function
        or is_asked(options, "sum", "integrate", "series", *OF_POINTS)
    ):
        parser.error("--algorithm applies only to counts and Ehrhart functions")
    if options.sum is not None and is_asked(options, *OF_POLYHEDRA, *OF_POINTS):
        parser.error("--sum goes with no other question but --at, --export and --series")
    if options.measure and not is_asked(options, "volume", "integrate"):
        parser.error("--measure applies only to --volume and --integrate")
    if ignored:
        print(f"{parser.prog}: note: ignoring LattE's choice of method: {' '.join(ignored)}", file=sys.stderr)
    return options
