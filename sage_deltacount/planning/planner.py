"""From a system to its count: independent pieces, the jobs that could count each, and the product."""

from math import prod
from typing import NamedTuple

from ..characters.job import CountJob
from ..enumeration.job import SearchJob
from ..laurent.job import LaurentJob
from ..running.job import Job
from ..running.runner import Runner
from ..system.blocks import split_blocks
from ..system.bounds import bounds_by_programming, bounds_by_propagation
from ..system.polytope import Polytope, reduce_to_polytope
from ..system.rows import System, tighten
from ..table.job import TableJob
from .race import UNEXAMINED_HANDICAP, race

ALGORITHMS = ("auto", "laurent", "characters", "table", "enumerate")

# An estimate may take this share of the time that the best method so far would need.
_SHARE_FOR_ESTIMATES = 0.02
_FIRST_SAMPLE_SECONDS = 0.0005


class Piece(NamedTuple):
    """An independent factor of a polyhedron: its reduction, its table, or both."""

    polytope: Polytope | None
    table: TableJob | None = None

    @property
    def unbounded(self) -> bool:
        return self.polytope is not None and self.polytope.unbounded


def reduction_seconds(system: System) -> float:
    """Estimate what the other methods spend before they count their first point."""
    return 3e-4 + 2e-9 * (len(system.inequalities) + len(system.equations)) * system.dimension**2


def _block_pieces(system: System, algorithm: str) -> list[Piece] | None:
    table = None
    if algorithm in ("auto", "table") and (bounds := bounds_by_propagation(system)) is not None:
        table = TableJob(system, bounds)
        if algorithm == "auto" and not table.can_run():
            table = None
        elif algorithm == "table" or table.seconds <= 2 * reduction_seconds(system):
            return [Piece(None, table)]
    polytope = reduce_to_polytope(system)
    if polytope is None:
        return None
    facets = polytope.facets()
    if algorithm == "table" and facets.dimension:
        # The user's variables are likelier to give sparse rows than those of the reduction.
        bounded = facets if polytope.unbounded else system
        return [Piece(polytope, TableJob(bounded, bounds_by_programming(bounded)))]
    if not polytope.unbounded and len(split_blocks(facets)) > 1:
        return find_pieces(facets, algorithm)
    return [Piece(polytope, table)]


def find_pieces(system: System, algorithm: str) -> list[Piece] | None:
    """Return the factors of the polyhedron, or None if it evidently has no integer point."""
    tightened = tighten(system)
    if tightened is None:
        return None
    pieces = []
    for _, block in split_blocks(tightened):
        found = _block_pieces(block, algorithm)
        if found is None:
            return None
        pieces += found
    return pieces


def candidates(piece: Piece, algorithm: str, one_is_enough: bool = False) -> list[Job]:
    """Return the jobs that compete to count the piece: none if it is a single point."""
    polytope, table = piece
    if polytope is not None and polytope.system.dimension == 0:
        return []
    if polytope is None or algorithm == "table":
        assert table is not None
        return [table]
    if algorithm == "laurent":
        return [LaurentJob.for_polytope(polytope)]
    if algorithm == "characters":
        return [CountJob(polytope)]
    search = SearchJob(polytope, one_is_enough)
    if algorithm == "enumerate":
        return [search]
    cones = CountJob(polytope)
    jobs: list[Job] = [cones] if table is None else [cones, table]
    cones.estimate(
        min(_FIRST_SAMPLE_SECONDS, _SHARE_FOR_ESTIMATES * table.seconds) if table else _FIRST_SAMPLE_SECONDS
    )
    best = min(job.seconds for job in jobs)
    if best > UNEXAMINED_HANDICAP * search.least_seconds():
        search.estimate(min(_FIRST_SAMPLE_SECONDS, _SHARE_FOR_ESTIMATES * best))
    return [*jobs, search]


def count_points(system: System, algorithm: str, runner: Runner, one_is_enough: bool = False) -> int | None:
    """
    Return the number of integer points, or None for infinitely many.

    If ``one_is_enough``, any positive number may be returned when there are some.
    """
    pieces = find_pieces(system, algorithm)
    if pieces is None:
        return 0
    unbounded = any(piece.unbounded for piece in pieces)
    counts = []
    # Small pieces come first: one without points saves counting the others.
    for piece in sorted(pieces, key=lambda piece: piece.polytope.system.dimension if piece.polytope else 0):
        if jobs := candidates(piece, algorithm, one_is_enough or unbounded):
            counts.append(race(jobs, runner).count())
            if counts[-1] == 0:
                return 0
    return None if unbounded else prod(counts)
