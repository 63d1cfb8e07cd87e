"""A set as it was stated: named variables, hidden ones that these determine, and a formula."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from ..system.description import Description
from .nodes import (
    FALSE,
    TRUE,
    Atom,
    Gate,
    Node,
    all_of,
    any_of,
    atoms_of,
    exists,
    mapped,
    negation,
    of_system,
    renumbered,
    substitution,
    variables_of,
    within,
)


class Region(NamedTuple):
    """
    The named variables have the numbers from 1 on.

    The ``definitions`` give each hidden variable exactly one value, everywhere. So they stand outside any
    negation.
    """

    names: tuple[str, ...]
    definitions: Node
    formula: Node

    def whole(self) -> Node:
        return all_of([self.definitions, self.formula])

    def variables(self) -> list[int]:
        """Return the named ones, and then the hidden ones."""
        return sorted(variables_of(self.whole()).union(range(1, len(self.names) + 1)))

    def last_number(self) -> int:
        atoms = (*atoms_of(self.definitions), *atoms_of(self.formula))
        return max([len(self.names), *[atom.normal[-1][0] for atom in atoms]])

    def among(self, names: Sequence[str], first_hidden: int) -> "Region":
        """Return the same with these names, which include its own."""
        own = [names.index(name) + 1 for name in self.names]
        numbers = dict(
            enumerate([*own, *range(first_hidden, first_hidden + self.last_number() - len(own))], 1)
        )
        return Region(tuple(names), renumbered(self.definitions, numbers), renumbered(self.formula, numbers))

    def combined(self, operator: str, other: "Region") -> "Region":
        """A variable that one set lacks is free in it."""
        names = [*self.names, *[name for name in other.names if name not in self.names]]
        first = self.among(names, len(names) + 1)
        second = other.among(names, max(first.last_number(), len(names)) + 1)
        formulas = first.formula, negation(second.formula) if operator == "-" else second.formula
        formula = any_of(formulas) if operator == "|" else all_of(formulas)
        return Region(tuple(names), all_of([first.definitions, second.definitions]), formula)

    def projected(self, kept: Sequence[str]) -> "Region":
        if unknown := [name for name in kept if name not in self.names]:
            raise ValueError(f"{unknown[0]!r} is not among the variables ({', '.join(self.names)})")
        moved = self.among([*kept, *[name for name in self.names if name not in kept]], len(self.names) + 1)
        return Region(tuple(kept), TRUE, exists(moved.variables()[len(kept) :], moved.whole()))

    def at(self, values: Sequence[int]) -> "Region":
        """Return the set with its first variables fixed at these values. They stay, as 0."""
        change = substitution({j: {0: value} for j, value in enumerate(values, 1)})
        zeros = [within({j: 1}, 0, 0) for j in range(1, len(values) + 1)]
        return Region(
            self.names, mapped(self.definitions, change), all_of([mapped(self.formula, change), *zeros])
        )

    def with_values(self, values: Mapping[str, int]) -> "Region":
        """Return the set of the other variables."""
        kept = [name for name in self.names if name not in values]
        moved = self.among([*kept, *values], len(self.names) + 1)
        change = substitution({j: {0: value} for j, value in enumerate(values.values(), len(kept) + 1)})
        return Region(tuple(kept), mapped(moved.definitions, change), mapped(moved.formula, change))

    def to_data(self) -> Any:
        return self.names, _plain(self.definitions), _plain(self.formula)

    @classmethod
    def from_data(cls, data: Any) -> "Region":
        return cls(data[0], _restored(data[1]), _restored(data[2]))


def region_of(given: Description) -> Region:
    """The hidden variables of congruences have a value only on the set, so they are existential."""
    congruences = range(given.dimension + len(given.floors) + 1, given.system.dimension + 1)
    return Region(
        given.variables(), of_system(given.floor_rows()), exists(congruences, of_system(given.system))
    )


def _plain(node: Node) -> Any:
    return (
        tuple(node)
        if isinstance(node, Atom)
        else (node.kind, tuple(map(_plain, node.children)), node.size, node.bound)
    )


def _restored(data: Any) -> Node:
    if not isinstance(data[0], str):
        return Atom(*data)
    if not data[1]:
        return TRUE if data[0] == "and" else FALSE
    children = tuple(map(_restored, data[1]))
    return Gate(data[0], children, data[2], data[3], 1 + max([child.depth for child in children]))
