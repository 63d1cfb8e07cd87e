"""The term of one unimodular cone. Workers load this, so it needs no Sage."""

from operator import mul
from typing import Any

from ...cones.bases import Leaf
from ...system.rows import Row, Rows

# A sign, an apex and the edges.
ShortTerm = tuple[int, Row, Rows]


def term_of(leaf: Leaf, clock: Any) -> tuple[ShortTerm, int]:
    """The forms are the linear parts of the user's coordinates."""
    if leaf.det > 1:
        raise ArithmeticError("a cone was not split to the end; please report this system")
    floors = [constant // leaf.denominator for constant in leaf.constants[0]]
    apex = tuple([-sum(map(mul, form, floors)) for form in leaf.forms])
    return (leaf.sign, apex, tuple(zip(*leaf.forms))), 300 + len(floors) * (60 + 30 * len(apex))
