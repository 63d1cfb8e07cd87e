"""The command ``deltacount-latte``: our answers, where the callers of LattE's ``count`` look."""

import argparse
import sys
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from time import perf_counter
from typing import Any

from .. import __version__
from ..running.runner import Runner
from ..system.description import Description
from . import run
from .asking import Answer, load_sage
from .inputs import answer
from .options import METHOD_FLAGS, METHOD_OPTIONS, new_parser, positive

# LattE knows these by their beginnings. Those that only choose a method stand for one such flag.
_BARE_WORDS = {
    **{"vre": "--vrep", "cdd": "--cdd", "dil": "--dilation", "int": "--interior"},
    **dict.fromkeys(("hom", "equ", "mem", "lrs", "nod"), "--homog"),
}
# LattE's lines, for scripts that read them. Our work has none of its phases, so it all stands under one.
_STATISTICS = """\
Time for reading and preprocessing: 0 sec
Time for computing vertices and supporting cones: 0 sec
Time for irrationalizing general cones: 0 sec
Time for dualizing general cones: 0 sec
Time for triangulating cones into simplicial cones: 0 sec
Time for Barvinok decomposition and residue calculation: {0:.2f} sec
Total time: {0:.2f} sec
"""


def _count(given: Description, options: argparse.Namespace) -> Answer:
    count = answer(given, argparse.Namespace(**vars(options) | {"ehrhart_series": False}))[0]
    if not count.isdigit():
        raise ValueError("The polyhedron is unbounded.")
    Path("numOfLatticePoints").write_text(f"{count}\n")
    print(f"****  The number of lattice points is: {count}  ****", file=sys.stderr, flush=True)
    return count, {"count": count}


def _counter(given: Description) -> Any:
    load_sage()
    from ..counter import DeltaModularCounter

    return DeltaModularCounter._from_description(given)


def _polynomial(counter: Any, options: argparse.Namespace) -> Answer:
    from ..questions.ehrhart.dilations import NoLatticePolytope, lattice_polytope_function
    from .answers import polynomial_answer

    method = {"algorithm": options.algorithm, "threads": options.threads}
    try:
        with Runner(options.threads) as runner:
            given = counter._description.without_excluded_faces()
            polynomial = lattice_polytope_function(given, options.algorithm, runner).constituent(0)
    except NoLatticePolytope:
        # polymake learns from these words that a vertex is not integral, whatever follows.
        print("LattE's Ehrhart polynomial is only implemented for integral polytopes.", file=sys.stderr)
        polynomial = counter.ehrhart_polynomial(**method)
    text, fields = polynomial_answer(polynomial)
    print("Ehrhart polynomial: ", end="", file=sys.stderr, flush=True)
    return f"{text}\n", fields


def _write_function(path: str | None, text: str) -> None:
    Path(f"{path}.rat").write_text(f"{text}\n")
    print(f"Rational function written to `{path}.rat'", file=sys.stderr)


def _respond(given: Any, path: str | None, options: argparse.Namespace) -> Answer:
    if (options.generating_function or options.ehrhart_series) and path in (None, "-", "/dev/stdin"):
        raise ValueError("the function is written to FILE.rat, so the input must be a file")
    if not isinstance(given, Description):
        raise ValueError(
            "the file has parameters or is no polyhedron, which LattE does not take; use deltacount"
        )
    if options.ehrhart_taylor is not None and options.ehrhart_taylor > 1:
        counter = _counter(given)
        function = counter.ehrhart_quasipolynomial(algorithm=options.algorithm, threads=options.threads)
        values = [str(function(t)) for t in range(1, options.ehrhart_taylor + 1)]
        values.insert(0, str(counter._count_at_zero(function)))
        return "\n".join([value + f"t^{t}" * (t > 0) for t, value in enumerate(values)]), {"counts": values}
    if not (options.generating_function or options.ehrhart_series or options.ehrhart_polynomial):
        return _count(given, options)
    if options.ehrhart_polynomial:
        return _polynomial(_counter(given), options)
    text, fields = answer(given, options)
    _write_function(path, f"x := {text}:" if options.ehrhart_series else text)
    return _count(given, options) if options.ehrhart_series else ("", fields)


def _add_goals(goal: Callable[..., Any]) -> None:
    goal("--count-lattice-points", action="store_true", help="the default")
    goal(
        "--multivariate-generating-function",
        dest="generating_function",
        action="store_true",
        help="to FILE.rat",
    )
    goal("--simplified-ehrhart-series", dest="ehrhart_series", action="store_true", help="to FILE.rat")
    goal("--ehrhart-taylor", type=positive, metavar="N", help="print the counts of the dilations up to N")


def _without_bare_words(words: list[str]) -> list[str]:
    if "+" in words:
        sys.exit(
            "deltacount-latte: LattE's option + is not supported; list the variables after 'nonnegative'"
        )
    is_bare = [word[:3] in _BARE_WORDS and word.isalpha() for word in words]
    return [_BARE_WORDS[word[:3]] if bare else word for word, bare in zip(words, is_bare)]


def _written_out(word: str, parser: argparse.ArgumentParser) -> str:
    """Return the option that a word abbreviates. Those that only choose a method are all alike."""
    name, equals, value = word.partition("=")
    ignored = METHOD_OPTIONS if equals else METHOD_FLAGS
    found = [full for full in (*parser._option_string_actions, *ignored) if full.startswith(name)]
    is_clear = len(name) > 2 and name not in found and (len(found) == 1 or set(found) <= set(ignored))
    return found[0] + equals + value if found and is_clear and name.startswith("--") else word


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command and return its exit status."""
    parser = new_parser("deltacount-latte", _add_goals)
    words = list(sys.argv[1:] if arguments is None else arguments)
    if not words:  # polymake looks for the name
        print(f"This is deltacount {__version__}, in the place of LattE's count.", file=sys.stderr)
    start, words = perf_counter(), [_written_out(word, parser) for word in words]
    status = run(parser, [*_without_bare_words(words[:-1]), *words[-1:]], _respond)  # the last is the file
    if status == 0:
        with suppress(OSError):  # the answer stands without it
            Path("latte_stats").write_text(_STATISTICS.format(perf_counter() - start))
    return status
