"""Multiplying the terms of a chamber out, into polynomials in the parameters and in symbols."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import zip_longest
from math import comb, factorial, gcd, prod
from operator import mul
from typing import Any, NamedTuple

from ..._kernels.running import Clock
from ...limits import check_memory
from ...system.polynomials import Affine, Polynomial, add_to, composed, horner, of_affine, product_of, times
from ...system.rows import Row
from .chambers import Chamber
from .domains import dense
from .family import Family, Lattice
from .symbols import Symbols
from .terms import Term

# Past this many monomials, the powers of a term's argument are not multiplied out.
_MOST_MONOMIALS = 100_000


class _Power(NamedTuple):
    """The sum of ``coefficients[j] * (form / divisor)^j``, over the denominator."""

    coefficients: list[int]
    denominator: int
    form: Row
    divisor: int


def size_of_expansion(variables: int, degree: int) -> int:
    return comb(variables + degree, degree)


def _expanded(powers: Sequence[_Power], keys: Sequence[int]) -> Polynomial:
    """The keys ascend, and are those of the forms' variables."""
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
    polynomial: Polynomial = {}
    for factors, value in zip([factors for level in levels for factors in level], vector):
        if value:
            orders = factorial(len(factors)) // prod([factorial(factors.count(j)) for j in set(factors)])
            polynomial[tuple([keys[j] for j in factors])] = Fraction(value * orders, denominator)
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
    return _expanded(powers, range(1, len(lattice.coordinates[0])))


def _normal_residue(form: Row, order: int) -> tuple[Row, int, int]:
    """Return a form and its period, and the factor that makes it the given one, less the constant."""
    common = gcd(order, *form[1:])
    period = order // common
    units = [k for k in range(1, period + 1) if gcd(k, period) == 1]
    normal, unit = min(([k * (entry // common) % period for entry in form[1:]], k) for k in units)
    return (0, *normal), period, common * pow(unit, -1, period)


class Expander:
    """Writes a family's sums in symbols, of which those with these keys are its parameters."""

    def __init__(self, symbols: Symbols, family: Family, keys: Sequence[int]) -> None:
        self._symbols, self._family = symbols, family
        lattice = family.lattice
        scaled, zeros = (
            [{key: a for key, a in zip((0, *keys), row) if a} for row in rows] for rows in lattice[:2]
        )
        self._coordinates = [symbols.floor(form, lattice.scale) for form in scaled]
        self._scaled, self._scale = scaled, lattice.scale
        zeros += [add_to(dict(form), q, -lattice.scale) for form, q in zip(scaled, self._coordinates)]
        # These are at least 0 exactly on the lattice.
        self.on_lattice = [add_to({}, form, sign) for form in zeros if form for sign in (1, -1)]

    def form(self, row: Sequence[int], floors: Sequence[Affine] = (), is_scaled: bool = False) -> Affine:
        """Return a form in ``(1, *q, *floors)``. Times the scale, it needs no floors for ``q``."""
        if is_scaled:
            forms = (*self._scaled, *[add_to({}, floor, self._scale) for floor in floors])
        total: Affine = {}
        for a, form in zip(row, forms if is_scaled else (*self._coordinates, *floors)):
            if a:
                add_to(total, form, a)
        return total

    def _sum(self, terms: Sequence[Term]) -> Polynomial:
        """Waves merge if they have the same symbols, and the same residue up to a unit."""
        groups: dict[tuple[Row, int, Row], list[list[_Power]]] = defaultdict(list)
        for term in terms:
            floors = [
                self._symbols.floor(self.form(form, (), True), divisor * self._scale)
                for form, divisor in term.floors
            ]
            keys = sorted(
                {key for form in (*self._scaled, *self._coordinates, *floors) for key in form if key}
            )
            argument = dense(self.form(term.argument, floors, True), keys)
            for form, (table, denominator) in term.waves:
                if len(table[0]) == 1:
                    power = _Power([row[0] for row in table], denominator, argument, self._scale)
                    groups[tuple(keys), 1, (0,) * len(argument)].append([power])
                    continue
                residue = dense(self.form(form, floors), keys)
                normal, period, factor = _normal_residue(residue, order := len(table[0]))
                columns = [[row[(residue[0] + factor * n) % order] for row in table] for n in range(period)]
                groups[tuple(keys), period, normal].append(
                    [_Power(c, denominator, argument, self._scale) for c in columns]
                )
        total: Polynomial = {}
        clock = Clock()
        for (own, _, normal), waves in groups.items():
            is_small = (
                size_of_expansion(len(own), max(len(w[0].coefficients) for w in waves) - 1) <= _MOST_MONOMIALS
            )
            by_residue = []
            for powers in zip(*waves):
                by_residue.append(_expanded(powers, own) if is_small else self._in_brackets(powers, own))
                clock.report(1000 * len(powers) * len(by_residue[-1]))
            if len(by_residue) == 1:
                add_to(total, by_residue.pop())
            for monomial in sorted(set[Any]().union(*by_residue)):
                values = [polynomial.get(monomial, 0) for polynomial in by_residue]
                cycle = self._symbols.cycle({key: a for key, a in zip(own, normal[1:]) if a}, values)
                add_to(total, times({monomial: 1}, cycle))
        return total

    def _in_brackets(self, powers: Sequence[_Power], keys: Row) -> Polynomial:
        total: Polynomial = {}
        for coefficients, denominator, form, divisor in powers:
            argument = self._symbols.bracket(of_affine({key: a for key, a in zip((0, *keys), form) if a}))
            add_to(
                total,
                horner({j: {(): Fraction(c, divisor**j)} for j, c in enumerate(coefficients)}, argument),
                Fraction(1, denominator),
            )
        return total

    def polynomials(self, chamber: Chamber) -> list[Polynomial]:
        """Return the sum of each weight."""
        sums = [{monomial: self._sum(terms) for monomial, terms in block.items()} for block in chamber.sums]
        coordinates = [add_to({}, of_affine(form), Fraction(1, self._scale)) for form in self._scaled]
        return weighted(self._family, sums, coordinates, self._symbols.product)


def weighted(
    family: Family,
    sums: list[dict[Row, Polynomial]],
    coordinates: list[Polynomial],
    multiply: Callable[[list[Polynomial]], Polynomial] = product_of,
) -> list[Polynomial]:
    """Combine the blocks' sums of monomials, given ``(1, *q)``."""
    totals: list[Polynomial] = []
    for weight in family.weights:
        totals.append({})
        for m, coefficient in weight.items():
            factors = [own[tuple([m[j] for j in block])] for block, own in zip(family.blocks, sums)]
            add_to(totals[-1], multiply([composed(coefficient, coordinates.__getitem__), *factors]))
    return totals
