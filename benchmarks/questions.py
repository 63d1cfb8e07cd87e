"""The price of a sum, of samples, of an optimum and of marginals, in counts of the same points."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from sage_deltacount import IntegerSet

from . import sets, sparse
from .instances import Instance
from .isolation import measure
from .tools import counter

HEADER = ("Instance", "Count", "Sum", "1000 samples", "Optimum", "Marginals")
_LONGEST_COUNT = 1.0
# Each question, with what it is meant to stay below: so many counts, plus so many seconds.
_QUESTIONS: list[tuple[Callable[[Any], Any], int, float]] = [
    (lambda x: x.sum(x.variables()[len(x.variables()) // 3], threads=1), 5, 0.05),
    (lambda x: x.random_points(1000, threads=1), 10, 0.5),
    (lambda x: x.maximize([j * j % 7 + 1 for j in range(len(x.variables()))], threads=1), 10, 0.5),
    (lambda x: x.marginals(threads=1), 5, 0.05),
]


def _ask(make: Callable[[], Any], question: Callable[[Any], Any]) -> None:
    question(make())


def lines(cases: list[Instance], limit: float) -> Iterator[list[str]]:
    """A star marks a miss."""
    chosen = [case for case in cases if case.kind in ("table", "symmetric") and case.question == "count"]
    makers: dict[str, Callable[[], Any]] = {
        case.name: partial(counter, case) for case in (*chosen, *sparse.instances())
    }
    makers |= {name: partial(IntegerSet.from_constraints, text) for name, text in sets.texts()}
    for name, make in makers.items():
        count = measure(partial(_ask, make, lambda x: x.count(threads=1)), limit)
        if count.status != "ok" or count.seconds > _LONGEST_COUNT:
            continue
        line = [name, f"{1000 * count.seconds:.3g} ms"]
        for question, counts, more in _QUESTIONS:
            run = measure(partial(_ask, make, question), limit)
            ratio, is_late = run.seconds / count.seconds, run.seconds > counts * count.seconds + more
            text = ">" * (run.status == "timeout") + (f"{ratio:.1f}" if ratio < 10 else f"{ratio:.0f}")
            line.append(text + " (*)" * is_late if run.status in ("ok", "timeout") else "refused")
        yield line
