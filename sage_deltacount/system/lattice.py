"""
Unimodular changes of variables: to solve equations, to divide out lines, to order points.

Strict rows are not carried along.
"""

from collections.abc import Sequence
from fractions import Fraction
from math import gcd, lcm
from operator import mul

from .._kernels.linear import LinearProgram, echelon_form
from .rows import Row, Rows, System, unit_row


def dual_basis(basis: Sequence[Row]) -> tuple[int, list[Row]]:
    """Return the index of a basis, and for each vector a form: the index there, and 0 on the others."""
    program = LinearProgram([(0, *vector) for vector in basis], len(basis))
    index, _, coordinates = program.dictionary()
    return index, [form for _, form in sorted(zip(program.tight, list(zip(*coordinates))[1:]))]


def _triangularise(system: System, leading: Rows) -> tuple[System, Rows, list[int]]:
    """
    Change the variables so that each leading row brings in at most one new one, the next.

    Return the system without its equations, the leading rows, and those that bring one in.
    """
    rows = leading + system.inequalities + system.coordinates
    constants, *columns = zip(*rows) if rows else [()] * (system.dimension + 1)
    columns, pivots = echelon_form(columns, len(leading))
    rows = tuple(zip(constants, *columns))
    end = len(leading) + len(system.inequalities)
    return System(system.dimension, rows[len(leading) : end], (), rows[end:]), rows[: len(leading)], pivots


def fix_leading_variables(system: System, values: list[int]) -> System:
    """Substitute these values for the first variables."""
    rest = len(values) + 1
    groups = (
        tuple([(row[0] + sum(map(mul, row[1:rest], values)), *row[rest:]) for row in rows])
        for rows in system[1:]
    )
    return System(system.dimension - len(values), *groups)


def solve_equations(system: System) -> tuple[int, System] | None:
    """
    Return the least ``t`` for which the equations of ``t P`` have an integer solution, and ``t P``
    in coordinates of the lattice of those solutions. Return None if they have no real solution.
    """
    if not system.equations:
        return 1, system
    rest, equations, pivots = _triangularise(system, system.equations)
    values: list[Fraction | int] = []
    for number, row in enumerate(equations):
        known = row[0] + sum(map(mul, row[1:], values))
        if number in pivots:
            quotient = Fraction(-known, row[len(values) + 1])
            values.append(quotient if quotient.denominator > 1 else quotient.numerator)
        elif known:
            return None
    stride = lcm(*[value.denominator for value in values])
    return stride, fix_leading_variables(rest.dilated(stride), [int(stride * value) for value in values])


def divide_out_lines(system: System) -> System:
    """Project the inequalities along the polyhedron's lines. Coordinates keep their entries for these."""
    rest, rows, pivots = _triangularise(
        System(system.dimension, (), (), system.coordinates), system.inequalities
    )
    return System(len(pivots), tuple([row[: len(pivots) + 1] for row in rows]), (), rest.coordinates)


def lattice_constraints(offset: Row, generators: Rows) -> tuple[list[Row], list[tuple[Row, int]]]:
    """Return the equations and the congruences of the offset plus the lattice of the generators."""
    size, count = len(offset), len(generators)
    columns = [(*[vector[j] for vector in generators], *unit_row(size, j)[1:]) for j in range(size)]
    rows, pivots = echelon_form(columns, count)
    rank, forms = len(pivots), [(-sum(map(mul, row[count:], offset)), *row[count:]) for row in rows]
    if not rank:
        return forms, []
    # The first forms are coordinates of the span, and the others vanish on it.
    basis = echelon_form(list(zip(*[row[:count] for row in rows[:rank]])), rank)[0][:rank]
    index, duals = dual_basis(basis)
    congruences = []
    for dual in duals:
        row = [sum(map(mul, dual, column)) for column in zip(*forms[:rank])]
        if (divisor := gcd(index, *row)) < index:
            congruences.append((tuple([entry // divisor for entry in row]), index // divisor))
    return forms[rank:], congruences


def in_lexicographic_variables(system: System, leading: int | None = None) -> System:
    """Change the variables so that they order the points as the user's leading coordinates do."""
    return _triangularise(system, system.coordinates[:leading])[0]


def in_lattice(rhs: Row, basis: Rows, pivots: list[int]) -> Row | None:
    """Return the coordinates in a basis in echelon form, if they are integers."""
    coordinates = []
    for vector, pivot in zip(basis, pivots):
        coordinates.append(rhs[pivot] // vector[pivot])
        rhs = tuple([entry - coordinates[-1] * a for entry, a in zip(rhs, vector)])
    return None if any(rhs) else tuple(coordinates)
