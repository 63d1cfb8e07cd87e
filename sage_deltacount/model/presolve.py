"""The presolve of a conjunction: its equations are solved, and its rows decide what they can of the rest."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from typing import NamedTuple

from .._kernels.linear import LinearProgram
from ..system.lattice import divide_out_lines, solve_equations
from ..system.polynomials import Affine, Normal, add_to
from ..system.polytope import implicit_equations
from .intervals import complement, union
from .nodes import (
    FALSE,
    TRUE,
    Atom,
    Node,
    all_of,
    any_of,
    as_system,
    conjuncts,
    intersection,
    is_row,
    mapped,
    ranged,
    substitution,
    variables_of,
)

Ranges = dict[Normal, tuple[int | None, int | None]]
# Up to this many holes in one sum are taken away one by one, which costs their square.
_MOST_HOLES = 16


class State(NamedTuple):
    """
    The points in these variables that satisfy the rows and the rest.

    ``steps`` are the substitutions so far.
    """

    variables: frozenset[int]
    rows: tuple[Atom, ...]
    rest: tuple[Node, ...]
    steps: tuple[tuple[int, Affine], ...] = ()

    def forms(self, variables: Iterable[int]) -> list[Affine]:
        """Return what the variables from before the steps are in those of now."""
        forms = [{j: 1} for j in variables]
        for j, value in self.steps:
            for form in forms:
                if j in form:
                    add_to(form, value, form.pop(j))
        return forms


def state_of(variables: frozenset[int], node: Node) -> State:
    """Return the state of a formula as it is."""
    parts = conjuncts(node)
    rows = tuple([part for part in parts if type(part) is Atom and part.is_inside])
    return State(variables, rows, tuple([part for part in parts if not is_row(part)]))


def in_order(state: State, starts: Mapping[int, int] | None = None) -> State:
    """Number the variables from 1 in their order, and let each count from its start, if it has one."""
    if not starts and max(state.variables, default=0) == len(state.variables):
        return state._replace(steps=())
    numbers = {j: place for place, j in enumerate(sorted(state.variables), 1)}

    def moved(atom: Atom) -> Atom:
        normal, low, high, is_inside = atom
        if starts and (shift := sum([a * starts.get(j, 0) for j, a in normal])):
            low, high = None if low is None else low - shift, None if high is None else high - shift
        return Atom(tuple([(numbers[j], a) for j, a in normal]), low, high, is_inside)

    rest = [moved(node) if type(node) is Atom else mapped(node, moved) for node in state.rest]
    return State(frozenset(numbers.values()), tuple(map(moved, state.rows)), tuple(rest))


def _with_holes_joined(node: Node) -> Node:
    """Turn many excluded ranges of one sum into one choice, among the ranges between them."""
    if type(node) is Atom or len(node.children) <= _MOST_HOLES or node.kind != "and":  # type: ignore[union-attr]
        return node
    holes: dict[Normal, list[Atom]] = {}
    for child in conjuncts(node):
        if type(child) is Atom and not child.is_inside:
            holes.setdefault(child.normal, []).append(child)
    joined = {normal: own for normal, own in holes.items() if len(own) > _MOST_HOLES}
    parts = [c for c in conjuncts(node) if type(c) is not Atom or c.is_inside or c.normal not in joined]
    for normal, own in joined.items():
        gaps = [
            [end if type(end) is int else None for end in gap]
            for gap in complement(union([hole[1:3] for hole in own]))
        ]
        parts.append(any_of([ranged(normal, low, high) for low, high in gaps], "split"))
    return all_of(parts) if joined else node


def _decided(atom: Atom, ranges: Ranges) -> Node:
    """Return what is left of the atom, where sums and variables keep to their ranges."""
    normal, low, high, is_inside = atom
    least, most = ranges.get(normal, (None, None))
    if len(normal) > 1:
        first = last = 0
        for j, a in normal:
            start, end = ranges.get(((j, 1),), (None, None))
            if start is None or end is None:
                break
            first, last = (
                (first + a * start, last + a * end) if a > 0 else (first + a * end, last + a * start)
            )
        else:
            least, most = intersection((least, most), (first, last))
    if (low is not None and most is not None and most < low) or (
        high is not None and least is not None and high < least
    ):
        return FALSE if is_inside else TRUE
    start = None if low is None or (least is not None and low <= least) else low
    end = None if high is None or (most is not None and most <= high) else high
    # An equation stays one, since it removes a variable.
    if (start, end) == (low, high) or (low == high and least != most):
        return atom
    return ranged(normal, start, end, is_inside)


def _step(equation: Atom, parameters: int, uses: Counter[int] | None) -> tuple[int, Affine, bool] | None:
    """Return a substitution towards solving the equation, and whether it removes the variable."""
    terms = [(abs(a), uses[j] if uses else 0, -j, a) for j, a in equation.normal if j > parameters]
    if not terms:
        return None
    size, _, j, a = min(terms)
    if size == 1:
        return -j, add_to({}, {0: equation.low, **{i: -b for i, b in equation.normal if i != -j}}, a), True
    quotients = {i: (2 * b + a) // (2 * a) for i, b in equation.normal if i != -j and i > parameters}
    return (-j, add_to({-j: 1}, quotients, -1), False) if any(quotients.values()) else None


def presolved(
    variables: frozenset[int],
    nodes: Iterable[Node],
    steps: tuple[tuple[int, Affine], ...] = (),
    parameters: int = 0,
) -> State | None:
    """
    Solve the equations, and drop what the rows decide. Return None if there is evidently no point.

    The first variables may be parameters, which stay.
    """
    node = _with_holes_joined(all_of(nodes))
    while node is not FALSE:
        rows, rest = list[Atom](), list[Node]()
        for child in conjuncts(node):
            if type(child) is Atom and child.is_inside:
                rows.append(child)
            else:
                rest.append(child)
        equations = [row for row in rows if row.low == row.high]
        # Of two variables, the one that fewer rows have goes.
        uses = (
            Counter([j for row in rows for j, _ in row.normal])
            if equations and any(type(n) is not Atom for n in rest)
            else None
        )
        if step := next(filter(None, (_step(row, parameters, uses) for row in equations)), None):
            j, value, removes = step
            node, steps = mapped(node, substitution({j: value})), (*steps, (j, value))
            variables = variables - {j} if removes else variables
            continue
        ranges: Ranges = {row.normal: row[1:3] for row in rows}
        box: Ranges = {normal: ends for normal, ends in ranges.items() if len(normal) == 1}
        tightened = [row if len(row.normal) == 1 else _decided(row, box) for row in rows]
        changed = [mapped(child, lambda atom: _decided(atom, ranges)) for child in rest]  # noqa: B023
        if tightened == rows and changed == rest:
            return State(variables, tuple(rows), tuple(rest), steps)
        node = all_of(tightened + changed)
    return None


def blocks_of(state: State) -> list[State]:
    """Return the independent parts. A variable that nothing constrains is one too."""
    block_of = {j: [j] for j in state.variables}
    firsts = []
    for node in (*state.rows, *state.rest):
        first, *others = [j for j, _ in node.normal] if type(node) is Atom else variables_of(node)
        firsts.append(first)
        block = block_of[first]
        for j in others:
            if block_of[j] is not block:
                block += block_of[j]
                block_of.update(dict.fromkeys(block_of[j], block))
        if len(block) == len(block_of):
            return [state]
    parts: dict[int, tuple[list[Atom], list[Node]]] = {
        j: ([], []) for j, block in block_of.items() if block[0] == j
    }
    for place, (first, node) in enumerate(zip(firsts, (*state.rows, *state.rest))):
        parts[block_of[first][0]][place >= len(state.rows)].append(node)  # type: ignore[arg-type]
    return [State(frozenset(block_of[j]), tuple(rows), tuple(rest)) for j, (rows, rest) in parts.items()]


def judge_of(state: State) -> Callable[[Atom], Node] | None:
    """Return None if the rows have no real point, and else a map to what they leave open of an atom."""
    linking = [row for row in state.rows if len(row.normal) > 1]
    if len(linking) <= 1:  # its range has been held against the box
        return lambda atom: atom
    variables = list(state.variables)
    solved = solve_equations(system := as_system(state.rows, variables))
    if solved is None or solved[0] > 1:
        return None
    program = LinearProgram(solved[1].inequalities, solved[1].dimension)
    keeps_variables = program.pointed and not system.equations
    if not program.pointed:
        system = divide_out_lines(solved[1])
        program = LinearProgram(system.inequalities, system.dimension)
    if not program.feasible:
        return None

    def judge(atom: Atom) -> Node:
        form = dict.fromkeys(variables, 0) | dict(atom.normal)
        return _decided(atom, {atom.normal: program.range_of((0, *form.values()))})

    return judge if keeps_variables else lambda atom: atom


def is_implied(node: Node, state: State) -> bool:
    """Return whether linear programming shows that the state's rows imply the node."""
    if not is_row(node):
        return False
    assert isinstance(node, Atom)
    sides = [ranged(node.normal, node.low, None, False), ranged(node.normal, None, node.high, False)]
    broken = (as_system([*state.rows, side], state.variables) for side in sides if side is not FALSE)
    return all(implicit_equations(system) is None for system in broken)


def is_bounded(state: State, parameters: int = 0) -> bool:
    """Return whether the rows bound the variables, at any values of the parameters."""
    variables = [j for j in state.variables if j > parameters]
    boxed = {row.normal[0][0] for row in state.rows if len(row.normal) == 1 and None not in row}
    if boxed.issuperset(variables):
        return True
    system = as_system(state.rows, [*variables, *range(1, parameters + 1)])
    rows = [(0, *row[1 : len(variables) + 1]) for row in system.inequalities]
    rows += [
        (0, *[sign * a for a in row[1 : len(variables) + 1]]) for row in system.equations for sign in (1, -1)
    ]
    program = LinearProgram(rows, len(variables))
    return program.pointed and not program.growing_rows()
