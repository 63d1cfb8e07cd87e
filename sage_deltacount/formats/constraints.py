"""Constraints with named variables, from text or from Sage's relations."""

import re
from collections.abc import Iterable, Iterator, Sequence, Set
from typing import Any

from ..limits import DIMENSION, ROWS, check_memory, check_shape
from ..system.description import Description
from ..system.given import describe_rows
from ..system.lattice import fix_leading_variables
from ..system.polytope import reduce_to_polytope
from ..system.validation import Number, RationalRow, as_sequence, exact_number
from .relations import Parser, Relation, names_in, plain_name
from .sage_objects import is_a, sage_relations
from .text import warn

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


def _relations(constraints: Any, names: list[str], complete: bool, doubts: list[Any]) -> Iterator[Relation]:
    if isinstance(constraints, Set):
        constraints = list(constraints)
    is_one = isinstance(constraints, (str, bool)) or hasattr(constraints, "is_relational")
    is_one = is_one or is_a(constraints, "numerical.linear_functions", "LinearConstraint")
    items = [constraints] if is_one else as_sequence(constraints, "constraints", ROWS.value())
    ROWS.check("the number of constraints is", len(items))
    texts = [item for item in items if isinstance(item, str)]
    check_memory("the constraints", _MEMORY_A_CHARACTER * sum(map(len, texts)))
    known = {*names, *[name for text in texts if not complete for name in names_in(text)]}
    for number, item in enumerate(items):
        if isinstance(item, str):
            parser = Parser(item, known, complete)
            yield from parser.relations()
            doubts += filter(None, [parser.doubt])
            continue
        for relation in sage_relations(item, f"constraint {number}"):
            if complete and (unknown := set(relation.form) - known - {""}):
                raise ValueError(f"{min(unknown)} in constraint {number} is not among the variables")
            yield relation


def _rows(relations: Iterable[Relation], names: Sequence[str]) -> list[RationalRow]:
    places, rows = {name: place for place, name in enumerate(["", *names])}, []
    for relation in relations:
        row: list[Number] = [0] * len(places)
        for name, value in relation.form.items():
            row[places[name]] = exact_number(value, name)
        rows.append(tuple(row))
    return rows


def _is_unbounded(described: Description, parameters: int) -> bool:
    directions = fix_leading_variables(described.system.closure().dilated(0), [0] * parameters)
    return bool((cone := reduce_to_polytope(directions, prune=False)) and cone.unbounded)


def describe_constraints(
    constraints: Any, variables: Any, parameters: Sequence[str] = ()
) -> tuple[Description, list[str]]:
    """Return the description, and the names of its coordinates. The parameters come first."""
    names = [*parameters, *([] if variables is None else checked_names(variables, "variables"))]
    if len(set(names)) < len(names):
        raise ValueError("a name stands both in parameters and in variables")
    relations, found, doubts = [], {"", *names}, list[Any]()
    for relation in _relations(constraints, names, variables is not None, doubts):
        relations.append(relation)
        found.update(relation.form)
        if len(relations) % 1024 == 0:
            check_shape(len(relations), len(found) - 1)
    names += sorted(found - {"", *names}, key=_natural_order)
    check_shape(len(relations), len(names))
    groups = [[r for r in relations if r.kind == kind and not r.modulus] for kind in (">=", "=", ">")]
    congruences = [relation for relation in relations if relation.modulus]
    described = describe_rows(len(names), *[_rows(group, names) for group in groups])
    if doubts and _is_unbounded(described, len(parameters)):
        low, x, y, high = doubts[0].groups()
        warn(
            f"{doubts[0][0]!r} is the two constraints '{low}{x}; {y}{high}', and the set is unbounded; "
            f"to bound both, write '{low}{x}{high}; {low}{y}{high}'"
        )
    moduli = [relation.modulus for relation in congruences]
    return described.with_congruences(list(zip(_rows(congruences, names), moduli))), names
