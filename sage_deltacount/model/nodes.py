"""
Formulas without negations above the atoms.

Variables are numbered from 1, and the constructors simplify.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping
from operator import is_
from typing import NamedTuple

from ..limits import ROWS
from ..system.polynomials import Affine, Normal, add_to, normal_range
from ..system.rows import Row, System


class Atom(NamedTuple):
    """
    The sum lies in the range, or else outside it. None is no bound, and only an inside has that.

    The normal is primitive and sorted, and its last coefficient is positive.
    """

    normal: Normal
    low: int | None
    high: int | None
    is_inside: bool = True

    @property
    def size(self) -> int:
        return 1

    @property
    def depth(self) -> int:
        return 0


class Gate(NamedTuple):
    """
    An "and", an "or", or a "split", which is an "or" whose children are disjoint.

    "exists" and "lacks" have one child, and say whether some values of the ``bound`` variables satisfy it.
    """

    kind: str
    children: tuple["Node", ...]
    size: int = 0
    bound: tuple[int, ...] = ()
    depth: int = 0


Node = Atom | Gate
TRUE, FALSE = Gate("and", ()), Gate("or", ())


def within(form: Affine, low: int | None = 0, high: int | None = None, is_inside: bool = True) -> Node:
    normal, low, high = normal_range(form, low, high)
    if not normal:
        return TRUE if ((low or 0) <= 0 <= (high or 0)) == is_inside else FALSE
    return ranged(normal, low, high, is_inside)


def ranged(normal: Normal, low: int | None, high: int | None, is_inside: bool = True) -> Node:
    if low is not None and high is not None:
        return Atom(normal, low, high, is_inside) if low <= high else FALSE if is_inside else TRUE
    if low is None and high is None:
        return TRUE if is_inside else FALSE
    if is_inside:
        return Atom(normal, low, high)
    return Atom(normal, None if high is None else high + 1, None if low is None else low - 1)


def _gate(kind: str, children: list[Node]) -> Node:
    if len(children) == 1:
        return children[0]
    if (size := sum([child.size for child in children])) > 1000:
        ROWS.check("the number of atoms in the formula is", size)
    return Gate(kind, tuple(children), size, (), 1 + max([child.depth for child in children]))


def all_of(nodes: Iterable[Node]) -> Node:
    """Ranges of one sum are intersected."""
    children: dict[object, Node] = {}
    for node in nodes:
        if node is FALSE:
            return FALSE
        for child in node.children if type(node) is Gate and node.kind == "and" else (node,):
            if type(child) is not Atom or not child.is_inside:
                children[child] = child
            elif type(known := children.setdefault(child.normal, child)) is Atom and known is not child:
                children[child.normal] = both = ranged(child.normal, *intersection(known[1:3], child[1:3]))
                if both is FALSE:
                    return FALSE
    return _gate("and", list(children.values())) if children else TRUE


def intersection(
    first: tuple[int | None, ...], second: tuple[int | None, ...]
) -> tuple[int | None, int | None]:
    (a, b), (c, d) = first, second
    return c if a is None else a if c is None else max(a, c), d if b is None else b if d is None else min(
        b, d
    )


def any_of(nodes: Iterable[Node], kind: str = "or") -> Node:
    """Two rays of one sum become its outside."""
    children: dict[Node, None] = {}
    for node in nodes:
        if node is TRUE:
            return TRUE
        children.update(
            dict.fromkeys(
                node.children if type(node) is Gate and (node.kind == kind or node is FALSE) else (node,)
            )
        )
    if len(children) == 2:
        first, second = children
        if (
            type(first) is Atom
            and type(second) is Atom
            and first.normal == second.normal
            and None in first
            and None in second
        ):
            return negation(all_of([negation(first), negation(second)]))
    return _gate(kind, list(children)) if children else FALSE


def exists(bound: Iterable[int], child: Node, kind: str = "exists") -> Node:
    used = tuple(sorted(variables_of(child).intersection(bound)))
    if not used:
        return child if kind == "exists" else negation(child)
    return Gate(kind, (child,), child.size, used, child.depth + 1)


def negation(node: Node) -> Node:
    if isinstance(node, Atom):
        return ranged(node.normal, node.low, node.high, not node.is_inside)
    if node.bound:
        return node._replace(kind="lacks" if node.kind == "exists" else "exists")
    return (any_of if node.kind == "and" else all_of)(map(negation, node.children))


def equivalence(first: Node, second: Node) -> Node:
    return any_of([all_of([first, second]), all_of([negation(first), negation(second)])], "split")


def rebuilt(gate: Gate, children: Iterable[Node]) -> Node:
    if gate.bound:
        return exists(gate.bound, all_of(children), gate.kind)
    return all_of(children) if gate.kind == "and" else any_of(children, gate.kind)


def mapped(node: Node, change: Callable[[Atom], Node]) -> Node:
    if isinstance(node, Atom):
        return change(node)
    children = [change(child) if type(child) is Atom else mapped(child, change) for child in node.children]
    return node if all(map(is_, children, node.children)) else rebuilt(node, children)


def substitution(values: Mapping[int, Affine]) -> Callable[[Atom], Node]:
    """Return what replaces these variables, all at once."""

    def change(atom: Atom) -> Node:
        for j, _ in atom.normal:
            if j in values:
                form = {i: a for i, a in atom.normal if i not in values}
                for i, a in atom.normal:
                    if i in values:
                        add_to(form, values[i], a)
                return within(form, atom.low, atom.high, atom.is_inside)
        return atom

    return change


def renumbered(node: Node, numbers: Mapping[int, int]) -> Node:
    """Bound variables get new numbers too."""
    if isinstance(node, Atom):
        return within({numbers[j]: a for j, a in node.normal}, node.low, node.high, node.is_inside)
    children = tuple([renumbered(child, numbers) for child in node.children])
    return (
        node._replace(children=children, bound=tuple([numbers[j] for j in node.bound])) if children else node
    )


def atoms_of(node: Node) -> Iterator[Atom]:
    stack = [node]
    while stack:
        if isinstance(top := stack.pop(), Atom):
            yield top
        else:
            stack += top.children


def variables_of(node: Node) -> set[int]:
    """Return the free ones."""
    if isinstance(node, Atom):
        return {j for j, _ in node.normal}
    return set[int]().union(*map(variables_of, node.children)).difference(node.bound)


def holds_at(node: Node, values: Mapping[int, int]) -> bool:
    """The formula has no quantifier."""
    if isinstance(node, Gate):
        return (all if node.kind == "and" else any)(holds_at(child, values) for child in node.children)
    value = sum([a * values[j] for j, a in node.normal])
    return (
        (node.low is None or node.low <= value) and (node.high is None or value <= node.high)
    ) == node.is_inside


def conjuncts(node: Node) -> tuple[Node, ...]:
    return node.children if type(node) is Gate and node.kind == "and" else (node,)


def is_row(node: Node) -> bool:
    return type(node) is Atom and node.is_inside


def of_system(system: System) -> Node:
    groups = ((system.inequalities, 0, None), (system.equations, 0, 0), (system.strict, 1, None))
    return all_of([within(dict(enumerate(row)), low, high) for rows, low, high in groups for row in rows])


def as_system(rows: Iterable[Node], variables: Iterable[int]) -> System:
    """Return the system of the nodes that are rows, with the variables in this order."""
    places = {j: place for place, j in enumerate(variables)}
    inequalities, equations = list[Row](), list[Row]()
    for row in rows:
        if type(row) is Atom and row.is_inside:
            normal = [0] * len(places)
            for j, a in row.normal:
                normal[places[j]] = a
            if row.low is not None:
                (equations if row.low == row.high else inequalities).append((-row.low, *normal))
            if row.high is not None and row.low != row.high:
                inequalities.append((row.high, *[-a for a in normal]))
    return System(len(places), tuple(inequalities), tuple(equations))
