"""Multiplying the terms of a formula out, into polynomials in the parameters and in floors."""

from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction
from itertools import zip_longest
from math import comb, factorial, gcd, prod
from operator import mul
from typing import NamedTuple

from ...limits import check_memory
from ...running.method import Exponents
from ...system.rows import Row
from .family import Lattice
from .terms import Floor, Term

Polynomial = dict[Exponents, Fraction]


class _Power(NamedTuple):
    """The sum of ``coefficients[j] * (form / divisor)^j``, over the denominator."""

    coefficients: list[int]
    denominator: int
    form: Row
    divisor: int


def size_of_expansion(variables: int, degree: int) -> int:
    return comb(variables + degree, degree)


def _expanded(powers: Sequence[_Power]) -> Polynomial:
    size, degree = len(powers[0].form) - 1, max(len(power.coefficients) for power in powers) - 1
    used = [j for j in range(size) if any(power.form[j + 1] for power in powers)]
    check_memory("the polynomial", 1000 * size_of_expansion(len(used), degree))
    # Each monomial is an earlier one times a variable.
    levels: list[list[tuple[int, ...]]] = [[()]]
    steps: list[list[tuple[int, int]]] = []
    for _ in range(degree):
        steps.append(
            [(i, j) for i, lower in enumerate(levels[-1]) for j in used if not lower or j >= lower[-1]]
        )
        levels.append([(*levels[-1][i], j) for i, j in steps[-1]])

    def vector_of(power: _Power) -> tuple[list[int], int]:
        top, (constant, *form) = len(power.coefficients) - 1, power.form
        shifted = [value * power.divisor ** (top - j) for j, value in enumerate(power.coefficients)]
        for first in range(top if constant else 0):
            for j in reversed(range(first, top)):
                shifted[j] += constant * shifted[j + 1]
        values, vector = [1], shifted[:1]
        for coefficient, step in zip(shifted[1:], steps):
            values = [values[i] * form[j] for i, j in step]
            vector += [coefficient * value for value in values]
        return vector, power.denominator * power.divisor**top

    def total(part: Sequence[_Power]) -> tuple[list[int], int]:
        """Add by halves, so that few numbers get the whole common denominator."""
        if len(part) == 1:
            return vector_of(part[0])
        (left, a), (right, b) = total(part[: len(part) // 2]), total(part[len(part) // 2 :])
        a_only, b_only = a // (common := gcd(a, b)), b // common
        return [x * b_only + y * a_only for x, y in zip_longest(left, right, fillvalue=0)], a_only * b

    vector, denominator = total(sorted(powers, key=lambda power: len(power.coefficients)))
    polynomial = {}
    for factors, value in zip([factors for level in levels for factors in level], vector):
        if value:
            exponents = tuple([factors.count(j) for j in range(size)])
            orders = factorial(len(factors)) // prod(map(factorial, exponents))
            polynomial[exponents] = Fraction(value * orders, denominator)
    return polynomial


def constituent(terms: Sequence[Term], lattice: Lattice, point: Row) -> Polynomial:
    """Return the polynomial in ``p`` for the residue class of the point ``(1, *q)``."""
    powers = []
    for term in terms:
        extended, divisor = term.extended(point), prod([divisor for _, divisor in term.floors])
        argument = [divisor * entry for entry in term.argument[: len(point)]]
        for factor, (form, own) in zip(term.argument[len(point) :], term.floors):
            exact = (form[0] - sum(map(mul, form, point)) % own, *form[1:])
            argument = [a + factor * (divisor // own) * b for a, b in zip(argument, exact)]
        for form, (table, denominator) in term.waves:
            residue = sum(map(mul, form, extended)) % len(table[0])
            column = [row[residue] for row in table]
            powers.append(
                _Power(column, denominator, lattice.in_parameters(argument), divisor * lattice.scale)
            )
    return _expanded(powers)


class Merged(NamedTuple):
    """
    A formula as a sum of waves that do not cancel. Polynomials are in ``(*p, *floors)``.

    A wave has a form in ``(1, *q, *floors)``, and a polynomial for each of its residues.
    """

    floors: list[Floor]
    waves: list[tuple[Row, list[Polynomial]]]


def floors_of(terms: Sequence[Term]) -> list[Floor]:
    return sorted({floor for term in terms for floor in term.floors})


def _normal_residue(form: Row, order: int) -> tuple[Row, int, int]:
    """Return a form and its period, and the factor that makes it the given one, less the constant."""
    common = gcd(order, *form[1:])
    period = order // common
    units = [k for k in range(1, period + 1) if gcd(k, period) == 1]
    normal, unit = min(([k * (entry // common) % period for entry in form[1:]], k) for k in units)
    return (0, *normal), period, common * pow(unit, -1, period)


def merged(terms: Sequence[Term], lattice: Lattice) -> Merged:
    floors, width = floors_of(terms), len(lattice.coordinates)
    groups: dict[tuple[int, Row], list[list[_Power]]] = defaultdict(list)
    for term in terms:

        def in_all_floors(form: Row, term: Term = term) -> Row:
            own = dict(zip(term.floors, form[width:]))
            return (*form[:width], *[own.get(floor, 0) for floor in floors])

        argument = in_all_floors(term.argument)
        argument = lattice.in_parameters(argument[:width]) + tuple(
            [lattice.scale * a for a in argument[width:]]
        )
        for form, (table, denominator) in term.waves:
            normal, period, factor = _normal_residue(in_all_floors(form), order := len(table[0]))
            columns = [[row[(form[0] + factor * n) % order] for row in table] for n in range(period)]
            groups[period, normal].append([_Power(c, denominator, argument, lattice.scale) for c in columns])
    waves = [(form, list(map(_expanded, zip(*group)))) for (_, form), group in sorted(groups.items())]
    return Merged(floors, [(form, polynomials) for form, polynomials in waves if any(polynomials)])
