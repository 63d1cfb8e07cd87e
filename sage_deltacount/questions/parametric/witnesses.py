"""Whether a domain of parameters has an integer point. Most have one where a short search looks first."""

from operator import mul

from ..._kernels.linear import LinearProgram
from ...planning.planner import ask
from ...running.questions import Optimum
from ...running.runner import Runner
from ...system.part import Part
from ...system.rows import Row, Rows, System
from .domains import Domain, Relaxation, is_evidently_simple
from .symbols import Symbols

_MOST_STEPS, _VALUES_TRIED = 200, 12


class _Search:
    """Fixes the variable with the shortest range first. It is exhaustive unless it says otherwise."""

    def __init__(self) -> None:
        self._steps, self.is_exhaustive = 0, True

    def point(self, rows: Rows, program: LinearProgram, size: int) -> Row | None:
        det, _, coordinates = program.dictionary()
        rounded = (1, *[(2 * row[0] + det) // (2 * det) for row in coordinates])
        if all(sum(map(mul, row, rounded)) >= 0 for row in rows):
            return rounded
        ranges = [program.range_of([int(i == j) for i in range(size + 1)]) for j in range(1, size + 1)]
        widths = [_VALUES_TRIED if low is None or high is None else high - low for low, high in ranges]
        j = min(range(size), key=widths.__getitem__) + 1
        (low, high), centre = ranges[j - 1], rounded[j]
        if widths[j - 1] >= _VALUES_TRIED:
            self.is_exhaustive = False
            low = centre - _VALUES_TRIED if low is None else max(low, centre - _VALUES_TRIED)
            high = centre + _VALUES_TRIED if high is None else min(high, centre + _VALUES_TRIED)
        for value in range(low, high + 1):
            self._steps += 1
            if self._steps > _MOST_STEPS:
                self.is_exhaustive = False
                return None
            fixed = tuple([(row[0] + value * row[j], *row[1:j], *row[j + 1 :]) for row in rows])
            rest = LinearProgram(fixed, size - 1)
            if rest.feasible and (point := self.point(fixed, rest, size - 1)):
                return (*point[:j], value, *point[j:])
        return None


def point_of(relaxation: Relaxation) -> list[int] | None:
    """Return the values of the forms that were asked for, at an integer point."""
    if relaxation.is_empty:
        return None
    (size, rows, *_), search = relaxation.system, _Search()
    point = search.point(rows, relaxation.program, size)
    if point is None and not search.is_exhaustive:
        with Runner(threads=1, progress=False) as runner:
            found = runner.finish(ask(Part(System(size, rows)), Optimum((0,) * size)))
        point = None if found is None else (1, *found)
    return None if point is None else [sum(map(mul, form, point)) for form in relaxation.system.coordinates]


def integer_point(symbols: Symbols, domain: Domain | None) -> list[int] | None:
    if domain is None:
        return None
    return point_of(Relaxation(symbols, domain, [((j, 1),) for j in range(1, symbols.parameters + 1)]))


def has_point(symbols: Symbols, domain: Domain) -> bool:
    return is_evidently_simple(symbols, domain) or point_of(Relaxation(symbols, domain)) is not None


def has_integer_vertices(symbols: Symbols, domain: Domain) -> bool:
    """Bounds on parameters and their differences are totally unimodular, so a real point suffices."""
    return all(
        normal[-1][0] <= symbols.parameters and [a for _, a in normal] in ([1], [-1, 1]) for normal in domain
    )
