"""The command ``deltacount``."""

import argparse
import json
import os
import sys
import warnings
from collections.abc import Callable, Sequence
from time import perf_counter

from .answers import Answer, answer, read
from .options import new_parser, parse

Respond = Callable[[str | None, argparse.Namespace], Answer]


def _report(source: str | None, options: argparse.Namespace, respond: Respond) -> bool:
    """Print the answer or the error for one file, and return whether it was the answer."""
    start, path = perf_counter(), "-e" if source is None else source
    try:
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_, **__: print(
                f"deltacount: note: {message}", file=sys.stderr
            )
            text, fields = respond(source, options)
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


def run(parser: argparse.ArgumentParser, arguments: Sequence[str], respond: Respond) -> int:
    """Report on each input, and return the exit status."""
    if hasattr(sys, "set_int_max_str_digits"):
        sys.set_int_max_str_digits(0)
    options = parse(parser, arguments)
    try:
        answered = [_report(path, options, respond) for path in [None] * bool(options.texts) + options.files]
    except KeyboardInterrupt:
        print("deltacount: interrupted", file=sys.stderr)
        return 130
    except BrokenPipeError:
        # Python would complain once more when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    return 0 if all(answered) else 1


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command and return its exit status."""
    words = sys.argv[1:] if arguments is None else arguments
    return run(new_parser(), words, lambda path, options: answer(read(path, options), options))
