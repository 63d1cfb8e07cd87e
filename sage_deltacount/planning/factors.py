"""A polytope as a product of pieces, with nothing rounded, so that it can be dilated and measured."""

from typing import NamedTuple

from ..system.blocks import split_blocks
from ..system.piece import Piece
from ..system.polytope import reduce_to_polytope
from ..system.rows import System


class Factors(NamedTuple):
    """The pieces of the dilation by ``stride``. Other dilations than its multiples have no integer point."""

    stride: int
    dimension: int
    pieces: list[Piece]


def similar_factors(system: System, if_unbounded: str) -> Factors | None:
    """Return None for an empty polyhedron. An unbounded one raises a ``ValueError`` with this text."""
    whole = reduce_to_polytope(system, keep_shape=True)
    if whole is None:
        return None
    if whole.unbounded:
        raise ValueError(if_unbounded)
    blocks = [block for _, block in split_blocks(whole.facets()) if block.dimension]
    pieces = [Piece(system.dilated(whole.stride), whole)]
    if len(blocks) != 1:
        shrunk = [block.shrunk(whole.denominator) for block in blocks]
        pieces = [Piece(block, reduce_to_polytope(block, keep_shape=True)) for block in shrunk]
    return Factors(whole.stride, whole.system.dimension, pieces)
