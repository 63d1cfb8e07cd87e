"""The command ``deltacount``."""

import argparse
import io
import json
import os
import signal
import sys
import warnings
from collections.abc import Callable, Sequence
from time import perf_counter
from typing import Any

from .asking import Answer
from .inputs import answer, read
from .options import new_parser, parse

Respond = Callable[[Any, str | None, argparse.Namespace], Answer]
_ERRORS = (OSError, ValueError, ArithmeticError, RuntimeError, MemoryError, ImportError)


def _complain(error: Exception, place: dict[str, Any], options: argparse.Namespace) -> None:
    path, cause = _label(place), getattr(error, "strerror", None) or str(error) or "out of memory"
    # An error in constraints has a line that points at its place.
    cause = cause if cause.endswith("^") else " ".join(cause.split())
    message = cause if cause.startswith((f"{path}, line", f"{path}: ")) else f"{path}: {cause}"
    print(f"deltacount: {message}", file=sys.stderr)
    if options.json:
        print(json.dumps({**place, "error": cause}), flush=True)


def _label(place: dict[str, Any]) -> str:
    return place["file"] + (f"[{place['index']}]" if "index" in place else "")


def _report(source: str | None, options: argparse.Namespace, respond: Respond) -> bool:
    """Print the answer or the error for each question of a file, and return whether all were answers."""
    start, place = perf_counter(), {"file": "-e" if source is None else source}
    try:
        subjects, is_answered = read(source, options), True
    except _ERRORS as error:
        _complain(error, place, options)
        return False
    for index, subject in enumerate(subjects):
        own: dict[str, Any] = {**place, "index": index} if len(subjects) > 1 else place
        try:
            text, fields = respond(subject, source, options)
            label = f"{_label(own)}: " * (len(options.files) + bool(options.texts) > 1 or len(subjects) > 1)
            if options.json:
                label, text = "", json.dumps({**own, **fields, "seconds": round(perf_counter() - start, 6)})
            for lines in [text] if isinstance(text, str) else text:
                print(label + (lines.replace("\n", f"\n{label}") if label and options.list else lines))
            sys.stdout.flush()
        except BrokenPipeError:
            raise
        except _ERRORS as error:
            _complain(error, own, options)
            is_answered = False
        start = perf_counter()
    return is_answered


def _in_time(source: str | None, options: argparse.Namespace, respond: Respond) -> bool:
    """The alarm interrupts as Ctrl-C does. Once Sage has started, it has a handler of its own for that."""
    if not options.timeout:
        return _report(source, options, respond)
    if "cysignals" not in sys.modules:
        signal.signal(signal.SIGALRM, signal.default_int_handler)
    left = 0.0
    try:
        try:
            signal.setitimer(signal.ITIMER_REAL, options.timeout)
            return _report(source, options, respond)
        finally:
            left, _ = signal.setitimer(signal.ITIMER_REAL, 0)
    except KeyboardInterrupt:
        if left:
            raise
    _complain(RuntimeError(f"no answer within {options.timeout:g} s"), {"file": source or "-e"}, options)
    return False


def run(parser: argparse.ArgumentParser, arguments: Sequence[str], respond: Respond) -> int:
    """Report on each input, and return the exit status."""
    if hasattr(sys, "set_int_max_str_digits"):
        sys.set_int_max_str_digits(0)
    sys.stderr = sys.stderr or io.StringIO()  # or else messages would go to standard output
    if sys.stdout is None:
        print("deltacount: standard output is closed", file=sys.stderr)
        return 1
    options = parse(parser, arguments)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("always", UserWarning)
            warnings.showwarning = lambda message, *_, **__: print(
                f"deltacount: note: {message}", file=sys.stderr
            )
            answered = [
                _in_time(path, options, respond) for path in [None] * bool(options.texts) + options.files
            ]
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
    return run(new_parser(), words, lambda subject, _, options: answer(subject, options))
