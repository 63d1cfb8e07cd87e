"""The term of one leaf: a wave for each orbit of its characters. Workers load this, so it needs no Sage."""

from collections.abc import Iterator, Sequence
from math import gcd
from operator import mul
from typing import Any, NamedTuple

from ..._kernels.cones import VanishingForm
from ..._kernels.linear import group_generators
from ...cones.bases import Leaf
from ...cones.waves import Wave, wave
from ...limits import check_memory
from ...system.rows import Row, Rows

# A form in (1, *q), and its divisor.
Floor = tuple[Row, int]

# For each monomial: its degree k, and the multiples of the forms' k-th powers over k! that add up to it.
Recipes = list[tuple[int, list[tuple[int, int]]]]

# With this many bits to spare, a wrong term would hardly leave a sum that is an integer.
_SPARE_BITS = 40


class Term(NamedTuple):
    """
    Forms here are in ``(1, *q, *floors)``. Each wave is a polynomial in the ``argument``, and comes with
    the form that gives its residue.
    """

    floors: tuple[Floor, ...]
    argument: Row
    waves: list[tuple[Row, Wave]]

    def extended(self, point: Row) -> Row:
        return point + tuple([sum(map(mul, form, point)) // divisor for form, divisor in self.floors])


def _split_floor(form: Row, divisor: int) -> tuple[Row, int, Floor | None]:
    """Write the floor of a quotient as an integer form, plus or minus a floor in a normal form."""
    if (common := gcd(divisor, *form[1:])) > 1:
        form, divisor = tuple([entry // common for entry in form]), divisor // common
    if divisor == 1:
        return form, 0, None
    sign = 1 if 2 * next(entry % divisor for entry in form[1:] if entry % divisor) <= divisor else -1
    if sign < 0:  # floor(a / g) = -floor((g - 1 - a) / g)
        form = (divisor - 1 - form[0], *[-entry for entry in form[1:]])
    whole = (form[0] // divisor, *[(2 * entry + divisor - 1) // (2 * divisor) for entry in form[1:]])
    rest = tuple([entry - divisor * part for entry, part in zip(form, whole)])
    return tuple([sign * part for part in whole]), sign, (rest, divisor)


def _integer_constants(leaf: Leaf) -> tuple[tuple[Floor, ...], Rows]:
    """Return the floors, and the coefficient of each of ``(1, *q, *floors)`` in each constant."""
    if leaf.denominator == 1:
        return (), leaf.constants
    parts = [_split_floor(form, leaf.denominator) for form in zip(*leaf.constants)]
    floors = tuple(dict.fromkeys([floor for _, _, floor in parts if floor]))
    signs = [tuple([sign * (floor == own) for _, sign, own in parts]) for floor in floors]
    return floors, (*zip(*[whole for whole, _, _ in parts]), *signs)


def _orbits(leaf: Leaf) -> Iterator[tuple[int, Row]]:
    """Yield the order of each orbit, and the turns of one of its characters."""
    index, characters = leaf.det, [(0,) * len(leaf.forms[0])]
    for _, *generator in group_generators(leaf.characters, index):
        # The generators are triangular, so their first entries tell how many cosets each adds.
        cosets = index // next(entry for entry in generator if entry)
        steps = [[k * entry for entry in generator] for k in range(cosets)]
        characters = [tuple([(a + b) % index for a, b in zip(c, step)]) for step in steps for c in characters]
    left = set(characters)
    for character in characters:
        if character in left:
            order = index // gcd(index, *character)
            left -= {tuple([k * a % index for a in character]) for k in range(2, order) if gcd(k, order) == 1}
            yield order, tuple([a * order // index for a in character])


def terms_of(recipes: Recipes, leaf: Leaf, clock: Any) -> tuple[list[list[Term]], int]:
    """Return the terms of each monomial. The sum of ``form^k / k!`` is the coefficient of ``tau^k``."""
    if not all(map(all, leaf.forms)):
        raise VanishingForm(False)
    check_memory("the characters of a cone", leaf.det * (200 + 50 * len(leaf.forms[0])))
    floors, constants = _integer_constants(leaf)
    orbits = list(_orbits(leaf)) if leaf.det > 1 else [(1, (0,) * len(leaf.forms[0]))]
    size, terms = 0, list[list[Term]]()
    for k, multiples in recipes:
        terms.append([])
        for number, multiple in multiples:
            rates, waves, size = leaf.forms[number], [], size + 500
            for order, turns in orbits:
                factors = [(turn, rate, 1) for turn, rate in zip(turns, rates)]
                table, denominator = wave([(1,) + (0,) * (order - 1)], factors, turns.count(0) + k + 1, clock)
                table = table if multiple == 1 else [tuple([multiple * a for a in row]) for row in table]
                residue = tuple([sum(map(mul, turns, column)) % order for column in constants])
                waves.append((residue, Wave(table, denominator * leaf.det ** (k + 1) * leaf.sign)))
                size += 300 + order * len(table) * (50 + denominator.bit_length() // 4)
            terms[-1].append(
                Term(floors, tuple([-sum(map(mul, rates, column)) for column in constants]), waves)
            )
    return terms, size


def value_of(terms: Sequence[Term], point: Row) -> int:
    """
    Return the sum at ``(1, *q)``.

    It is an integer, so the floors of the fractions times a large power of 2 determine it. Their common
    denominator would be huge.
    """
    summands = sum([len(term.waves) for term in terms])
    bits, total = summands.bit_length() + _SPARE_BITS, 0
    for term in terms:
        extended = term.extended(point) if term.floors else point
        argument = sum(map(mul, term.argument, extended))
        for form, (table, denominator) in term.waves:
            residue, value = sum(map(mul, form, extended)) % len(table[0]), 0
            for row in reversed(table):
                value = value * argument + row[residue]
            total += (value << bits) // denominator
    value, excess = divmod(total + summands, 1 << bits)
    if excess > summands:
        raise ArithmeticError("the terms of a formula add up to no integer; please report this system")
    return value
