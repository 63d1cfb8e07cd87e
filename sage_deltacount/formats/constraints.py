"""Constraints with named variables, from text or from Sage's relations."""

import re
from collections.abc import Iterable, Iterator, Sequence, Set
from itertools import islice
from typing import Any

from .._host import is_a
from ..limits import DIMENSION, ROWS, check_memory, check_shape
from ..model.building import Builder, Expression, Relation
from ..model.nodes import conjuncts, is_row, variables_of
from ..model.presolve import State, is_bounded, is_implied
from ..model.regions import Region
from ..system.description import Description
from ..system.given import describe_rows
from ..system.validation import Number, RationalRow, as_sequence, exact_number
from .data import Data
from .doubts import UNUSED_INDEX, Doubts, ListedBounds, doubts_about_names, name_uses
from .relations import MOST_ROWS_OF_A_POLYHEDRON, Conjunction, NoPolyhedronError, Parser, as_node
from .sage_objects import sage_relations
from .text import warn
from .tokens import names_in, plain_name

_MEMORY_A_CHARACTER = 200
_MOST_WARNINGS, _MOST_LISTS_COMPARED = 5, 20


def checked_names(given: Any, argument: str) -> list[str]:
    """Return the names in ``"x, y"``, or in a list of strings or of Sage's variables."""
    if isinstance(given, str):
        words = re.findall(r"(?:\[[^\[\]]*\]|[^\s,])+", given)
    else:
        is_one = hasattr(given, "is_symbol") or hasattr(given, "is_gen")
        words = list(map(str, [given] if is_one else as_sequence(given, argument, DIMENSION.value())))
    names = list(map(plain_name, words))
    for name in names:
        if names_in(name) != [name]:
            raise ValueError(f"{name[:40]!r} in {argument} is no name")
    if len(set(names)) < len(names):
        raise ValueError(f"a name stands twice in {argument}")
    return names


def natural_order(name: str) -> tuple[list[Any], str]:
    """Put x2 before x10. Numbers stand at the odd places."""
    parts = re.split(r"(-?[0-9]{1,100})", name)
    return [int(part) if place % 2 else part for place, part in enumerate(parts)], name


class Reading:
    """Constraints that are parsed once, and then give a set or a polyhedron. The parameters come first."""

    def __init__(
        self,
        constraints: Any,
        variables: Any = None,
        parameters: Sequence[str] = (),
        data: Data | None = None,
    ) -> None:
        names = [*parameters, *([] if variables is None else checked_names(variables, "variables"))]
        if len(set(names)) < len(names):
            raise ValueError("a name stands both in parameters and in variables")
        self._data = data or {}
        if both := self._data.keys() & names:
            raise ValueError(f"{min(both)} stands both in data and among the parameters or variables")
        self._items, self._parameters = _items_of(constraints), parameters
        texts = [item for item in self._items if isinstance(item, str)]
        check_memory("the constraints", _MEMORY_A_CHARACTER * sum(map(len, texts)))
        self._known = {*names, *self._data, *[name for text in texts for name in names_in(text)]}
        self._listed = None if variables is None else set(names)
        self.builder, self._parts, self._parsers = Builder(), Conjunction(), list[Parser]()
        for name in parameters:
            self.builder.named(name)
        self._obstacle: str | None = None
        for number, item in enumerate(self._items):
            self._parts += self._of_text(item) if isinstance(item, str) else self._of_sage(item, number)
        unlisted = sorted(self.builder.numbers.keys() - names, key=natural_order)
        self.names = names + unlisted
        DIMENSION.check("the dimension is", len(self.names))
        for doubt in islice(dict.fromkeys(self._doubts(unlisted)), _MOST_WARNINGS):
            warn(doubt)

    def _of_text(self, text: str) -> Conjunction:
        self._parsers.append(Parser(text, self._known, self._listed, self.builder, self._data))
        return self._parsers[-1].constraints()

    def _of_sage(self, item: Any, number: int) -> list[Relation]:
        relations = sage_relations(item, f"constraint {number}", self.builder.named)
        if relations and relations[0].kind == "!=":
            self._obstacle = self._obstacle or f"constraint {number}, {item}, with !=,"
        if both := self._data.keys() & self.builder.numbers:
            raise ValueError(f"{min(both)} in constraint {number} is a variable; data serves only text")
        if self._listed is not None and (unknown := self.builder.numbers.keys() - self._listed):
            raise ValueError(f"{min(unknown)} in constraint {number} is not among the variables")
        return relations

    def _doubts(self, unlisted: list[str]) -> Iterator[str]:
        uses = name_uses([token for parser in self._parsers for token in parser.tokens])
        uses.update([*(self._listed or self._parameters), *self._data])
        indices = {index for parser in self._parsers for index in parser.indices}
        yield from doubts_about_names(dict.fromkeys(unlisted), indices, self._parameters, uses)
        for parser in self._parsers:
            for index in filter(parser.indices.get, parser.indices):
                yield UNUSED_INDEX.format(index)
            doubts = Doubts(parser.text, parser.tokens, {*self._parameters, *indices, *self._data})
            yield from doubts.messages(uses)
            for place in islice(doubts.listed_bounds(), _MOST_LISTS_COMPARED):
                if self._differs_from(place):
                    yield place.message

    def _differs_from(self, place: ListedBounds) -> bool:
        """Return whether the other reading may have fewer points. If unlikely, ours must be unbounded."""
        ours = as_node(self.builder, self._parts)
        other = as_node(
            self.builder, Parser(place.other_text, self._known, None, self.builder, self._data).constraints()
        )
        variables = frozenset(variables_of(ours) | variables_of(other))
        rows = State(variables, tuple([part for part in conjuncts(ours) if is_row(part)]), ())  # type: ignore[misc]
        if not place.is_likely:
            return not is_bounded(rows, len(self._parameters))
        return not all(is_implied(part, rows) for part in set(conjuncts(other)).difference(conjuncts(ours)))

    def region(self) -> Region:
        return self.builder.region(as_node(self.builder, self._parts), self.names)

    def description(self) -> Description:
        """Raise ``NoPolyhedronError`` if the constraints are no conjunction of rows."""
        if self._obstacle:
            raise NoPolyhedronError(f"{self._obstacle} gives no polyhedron; use IntegerSet")
        for parser in self._parsers:
            parser.require_rows()
        builder = self.builder
        stated = [part for part in self._parts if isinstance(part, Relation)]
        relations = [row for part in stated for row in builder.as_rows(part, MOST_ROWS_OF_A_POLYHEDRON) or ()]
        places = {j: place for place, j in enumerate([0, *map(builder.named, self.names), *builder.floors])}
        check_shape(len(relations), len(places) - 1)
        floors = tuple(
            [(tuple([form.get(j, 0) for j in places]), divisor) for form, divisor in builder.floors.values()]
        )
        groups = [
            _rows([r.form for r in relations if r.kind == kind and not r.modulus], places)
            for kind in (">=", "=", ">")
        ]
        described = describe_rows(len(places) - 1, *groups).with_floors(floors)
        congruences = [(_rows([r.form], places)[0], r.modulus) for r in relations if r.modulus]
        return described.with_congruences(congruences)._replace(names=tuple(self.names))


def _items_of(constraints: Any) -> Sequence[Any]:
    if isinstance(constraints, Set):
        constraints = list(constraints)
    is_one = isinstance(constraints, (str, bool)) or hasattr(constraints, "is_relational")
    is_one = is_one or is_a(constraints, "numerical.linear_functions", "LinearConstraint")
    items = [constraints] if is_one else as_sequence(constraints, "constraints", ROWS.value())
    ROWS.check("the number of constraints is", len(items))
    return items


def _rows(forms: Iterable[Expression], places: dict[int, int]) -> list[RationalRow]:
    rows = []
    for form in forms:
        row: list[Number] = [0] * len(places)
        for j, value in form.items():
            row[places[j]] = value if type(value) is int else exact_number(value, "a coefficient")
        rows.append(tuple(row))
    return rows
