"""A formula without quantifiers as a part, so that the planner takes sets as it takes polyhedra."""

from collections.abc import Collection, Sequence
from functools import cached_property

from ..system.bounds import Bounds
from ..system.box import Box
from ..system.part import Part
from ..system.rows import Row, System
from .boxing import Boxing, bounds_of
from .intervals import intervals_of
from .lookups import LookupBoxing
from .nodes import FALSE, Node, all_of, as_system, mapped, substitution, within
from .presolve import State, blocks_of, in_order, state_of


class Choices(Part):
    """The points of a formula in the variables 1, 2, ... Its ``system`` has the rows alone."""

    has_choices = True
    has_rows = True

    def __init__(self, state: State) -> None:
        super().__init__(None)
        self.state = state

    @classmethod
    def of(cls, node: Node, variables: Sequence[int]) -> "Choices":
        """The variables ascend."""
        return cls(in_order(state_of(frozenset(variables), node)))

    @cached_property
    def node(self) -> Node:
        return all_of([*self.state.rows, *self.state.rest])

    @cached_property
    def system(self) -> System:
        return as_system(self.state.rows, range(1, self.dimension + 1))

    @property
    def dimension(self) -> int:
        return len(self.state.variables)

    def shape(self) -> tuple[float, int]:
        return sum([node.size for node in (*self.state.rows, *self.state.rest)]), self.dimension

    def blocks(self) -> list[tuple[list[int], Part]] | None:
        if FALSE in self.state.rest:
            return None
        blocks = []
        for block in sorted(blocks_of(self.state), key=lambda block: len(block.rest)):
            places = sorted(block.variables)
            part = Choices(in_order(block)) if block.rest else Part(as_system(block.rows, places))
            blocks.append(([j - 1 for j in places], part))
        return blocks

    def factors(self) -> list[Part] | None:
        return None if (blocks := self.blocks()) is None else [part for _, part in blocks]

    def with_rows(self, *rows: Row) -> "Choices":
        size = max([self.dimension + 1, *map(len, rows)])
        return Choices.of(
            all_of([self.node, *[within(dict(enumerate(row))) for row in rows]]), range(1, size)
        )

    def fixed(self, j: int, value: int) -> "Choices":
        return Choices.of(
            mapped(self.node, substitution({j + 1: {0: value}})), sorted(self.state.variables - {j + 1})
        )

    def intervals(self) -> list[tuple[int, int]] | None:
        if self.dimension != 1:
            return None
        found = intervals_of(self.node, {})
        return found if not found or type(found[0][0]) is int is type(found[-1][1]) else None

    @cached_property
    def evident_bounds(self) -> Bounds | None:
        return bounds_of(self.node, range(1, self.dimension + 1))

    @cached_property
    def box(self) -> Box | None:
        """The rows for the search."""
        assert self.bounds is not None
        return Boxing(self.node, self.bounds).box()

    def box_for(self, kept: Collection[int], with_lookups: bool = False) -> Box | None:
        return LookupBoxing(self.node, self.bounds or []).box() if with_lookups else self.box
