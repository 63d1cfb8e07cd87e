"""Many points at once, without Sage: as an array, or as lines of text."""

from collections.abc import Callable, Iterator
from typing import Any

from ..._host import digits
from ..._kernels.enumeration import as_lines, as_words
from ..._kernels.running import Clock
from ...limits import check_memory
from ...methods.enumeration.listing import Run, in_pieces, points_in

_BYTES_AN_OBJECT = 48


def as_array(count: int, dimension: int, find_runs: Callable[[], Iterator[list[Run]]]) -> Any:
    import numpy

    check_memory("the array of points", 8 * count * max(dimension, 1))
    array, filled, clock = numpy.empty((count, dimension), numpy.int64), 0, Clock()
    for runs in find_runs() if count and dimension else ():
        for piece in in_pieces(runs):
            try:
                rows = numpy.frombuffer(as_words(piece, dimension), numpy.int64).reshape(-1, dimension)
            except OverflowError:
                rows = numpy.array([point[:dimension] for point in points_in(piece)], object)
                size = _BYTES_AN_OBJECT + int(abs(rows).max()).bit_length() // 7
                check_memory("the array of points", size * count * dimension)
                array = array.astype(object, copy=False)
            array[filled : filled + len(rows)] = rows
            filled += len(rows)
            clock.report(1e6)
        if filled == count:  # the search may still have far to go
            break
    return array


def as_text(batches: Iterator[list[Run]], dimension: int) -> Iterator[str]:
    """Yield the points, some thousands of lines at a time."""
    for piece in (piece for runs in batches for piece in in_pieces(runs) if piece):
        try:
            yield as_lines(as_words(piece, dimension), dimension) or "\n"
        except OverflowError:
            yield "".join([" ".join(map(digits, point[:dimension])) + "\n" for point in points_in(piece)])
