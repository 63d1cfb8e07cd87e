"""Constraints with named variables, from text or from Sage's relations."""

import re
from collections.abc import Iterable, Sequence, Set
from typing import Any, NamedTuple

from .._host import is_a
from ..limits import DIMENSION, ROWS, check_memory, check_shape
from ..logic.building import Builder, Expression, Relation
from ..logic.regions import Region
from ..system.description import Description
from ..system.given import describe_rows
from ..system.lattice import fix_leading_variables
from ..system.polytope import reduce_to_polytope
from ..system.validation import Number, RationalRow, as_sequence, exact_number
from .relations import Conjunction, NoPolyhedronError, Parser, as_node
from .sage_objects import sage_relations
from .text import warn
from .tokens import names_in, plain_name

_MOST_ROWS_OF_MAXIMA = 4096
_MEMORY_A_CHARACTER = 200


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


def _natural_order(name: str) -> tuple[list[Any], str]:
    """Put x2 before x10. Numbers stand at the odd places."""
    parts = re.split(r"(-?[0-9]{1,100})", name)
    return [int(part) if place % 2 else part for place, part in enumerate(parts)], name


class Reading(NamedTuple):
    """``doubt`` is a place that may have been meant as a list of names."""

    builder: Builder
    parts: Conjunction
    names: list[str]
    doubt: re.Match[str] | None

    def region(self) -> Region:
        return self.builder.region(as_node(self.builder, self.parts), self.names)

    def warn_of_doubt(self) -> None:
        assert self.doubt
        low, x, y, high = self.doubt.groups()
        warn(
            f"{self.doubt[0]!r} is the two constraints '{low}{x}; {y}{high}', and the set is unbounded; "
            f"to bound both, write '{low}{x}{high}; {low}{y}{high}'"
        )


def read_constraints(
    constraints: Any, variables: Any, parameters: Sequence[str] = (), for_rows: bool = False
) -> Reading:
    """The parameters come first among the names."""
    names = [*parameters, *([] if variables is None else checked_names(variables, "variables"))]
    if len(set(names)) < len(names):
        raise ValueError("a name stands both in parameters and in variables")
    if isinstance(constraints, Set):
        constraints = list(constraints)
    is_one = isinstance(constraints, (str, bool)) or hasattr(constraints, "is_relational")
    is_one = is_one or is_a(constraints, "numerical.linear_functions", "LinearConstraint")
    items = [constraints] if is_one else as_sequence(constraints, "constraints", ROWS.value())
    ROWS.check("the number of constraints is", len(items))
    texts, complete = [item for item in items if isinstance(item, str)], variables is not None
    check_memory("the constraints", _MEMORY_A_CHARACTER * sum(map(len, texts)))
    known = {*names, *[name for text in texts if not complete for name in names_in(text)]}
    builder, parts, doubt = Builder(_MOST_ROWS_OF_MAXIMA) if for_rows else Builder(), Conjunction(), None
    for number, item in enumerate(items):
        if isinstance(item, str):
            parser = Parser(item, known, complete, builder, for_rows)
            parts += parser.constraints()
            doubt = doubt or parser.doubt
            continue
        relations = sage_relations(item, f"constraint {number}", builder.named)
        if for_rows and relations and relations[0].kind == "!=":
            raise NoPolyhedronError(
                f"constraint {number}, {item}, gives no polyhedron; for !=, use IntegerSet"
            )
        if complete and (unknown := builder.numbers.keys() - known):
            raise ValueError(f"{min(unknown)} in constraint {number} is not among the variables")
        parts += relations
    names += sorted(builder.numbers.keys() - names, key=_natural_order)
    DIMENSION.check("the dimension is", len(names))
    return Reading(builder, parts, names, doubt)


def _rows(forms: Iterable[Expression], places: dict[int, int]) -> list[RationalRow]:
    rows = []
    for form in forms:
        row: list[Number] = [0] * len(places)
        for j, value in form.items():
            row[places[j]] = value if type(value) is int else exact_number(value, "a coefficient")
        rows.append(tuple(row))
    return rows


def _is_unbounded(described: Description, parameters: int) -> bool:
    directions = fix_leading_variables(described.system.closure().dilated(0), [0] * parameters)
    return bool((cone := reduce_to_polytope(directions, prune=False)) and cone.unbounded)


def describe_constraints(constraints: Any, variables: Any, parameters: Sequence[str] = ()) -> Description:
    """Raise ``NoPolyhedronError`` if they are no conjunction of rows."""
    reading = read_constraints(constraints, variables, parameters, for_rows=True)
    builder, relations = reading.builder, [part for part in reading.parts if isinstance(part, Relation)]
    places = {j: place for place, j in enumerate([0, *map(builder.named, reading.names), *builder.floors])}
    check_shape(len(relations), len(places) - 1)
    floors = tuple(
        [(tuple([form.get(j, 0) for j in places]), divisor) for form, divisor in builder.floors.values()]
    )
    groups = [
        _rows([r.form for r in relations if r.kind == kind and not r.modulus], places)
        for kind in (">=", "=", ">")
    ]
    described = describe_rows(len(places) - 1, *groups).with_floors(floors)
    if reading.doubt and _is_unbounded(described, len(parameters)):
        reading.warn_of_doubt()
    congruences = [(*_rows([r.form], places), r.modulus) for r in relations if r.modulus]
    return described.with_congruences(congruences)._replace(names=tuple(reading.names))  # type: ignore[arg-type]
