"""Splitting a quasi-polynomial, known by its first values, into Sylvester's waves."""

from itertools import pairwise
from typing import Any

from sage.misc.misc_c import prod
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ

from ..interrupts import safe_interrupts

RING = PolynomialRing(QQ, "t")
_INTEGER_SERIES = PolynomialRing(ZZ, "z")
_SERIES = PolynomialRing(QQ, "z")

# How often each cyclotomic polynomial divides the denominator of the generating series. With an
# order, all its divisors are keys.
Multiplicities = dict[int, int]
# For each order r, the r constituents of the part made of primitive r-th roots of unity.
Waves = dict[int, tuple[Any, ...]]


@safe_interrupts()
def cyclotomic_polynomials(multiplicities: Multiplicities) -> dict[int, Any]:
    """Return the one of each order, with constant term 1. Sage's own would need PARI's thread."""
    found: dict[int, Any] = {}
    for order in sorted(multiplicities):
        smaller = prod(
            [polynomial for e, polynomial in found.items() if order % e == 0], _INTEGER_SERIES.one()
        )
        found[order] = (1 - _INTEGER_SERIES.gen() ** order) // smaller
    return found


def _inverse_at_root(order: int, multiplicities: Multiplicities, cyclotomic: Any) -> Any:
    r"""
    Invert the other factors of the denominator modulo this one, far faster than Euclid would.

    They are a product of powers of binomials `1 - z^e`, and at a primitive root of the order `r`,

    .. MATH::

        1 / (1 - z^e) = -\sum_{j < r} j z^{je} / r.

    The binomials with `r \mid e` vanish there, but their zeros cancel and leave `e / r` each.
    """
    exponents: dict[int, int] = {}
    for e in sorted(multiplicities, reverse=True):
        exponent = multiplicities[e] * (e != order) - sum(k for f, k in exponents.items() if f % e == 0)
        if exponent:
            exponents[e] = exponent
    scale, inverse = QQ.one(), _INTEGER_SERIES.one()
    for e, exponent in exponents.items():
        if e % order == 0:
            scale /= QQ(e // order) ** exponent
            continue
        coefficients = [0] * order
        for j, coefficient in enumerate(range(order) if exponent > 0 else (1, -1)):
            coefficients[j * e % order] += coefficient
        factor = _INTEGER_SERIES(coefficients)
        scale /= QQ(-order) ** max(exponent, 0)
        for _ in range(abs(exponent)):
            inverse *= factor
            inverse = inverse.truncate(order) + inverse.shift(-order)
    return scale * _SERIES(inverse % cyclotomic)


def _constituent(values: list[Any], residue: int, period: int) -> Any:
    """Return the polynomial with these values at ``residue``, ``residue + period``, ... (Newton)."""
    polynomial, binomial = RING(values[0]), RING.one()
    for k in range(1, len(values)):
        values = [later - earlier for earlier, later in pairwise(values)]
        binomial *= RING([-residue - (k - 1) * period, 1]) / (k * period)
        polynomial += values[0] * binomial
    return polynomial


@safe_interrupts()
def split_into_waves(values: list[int], multiplicities: Multiplicities, cyclotomic: dict[int, Any]) -> Waves:
    """Return the waves that are not zero, by partial fractions of the generating series."""
    powers = {order: cyclotomic[order] ** power for order, power in multiplicities.items()}
    denominator = prod(powers.values())
    numerator = _INTEGER_SERIES(values).multiplication_trunc(denominator, len(values))
    waves = {}
    for order, power in sorted(powers.items()):
        cofactor = _SERIES(denominator // power % power)
        inverse = _inverse_at_root(order, multiplicities, cyclotomic[order])
        for _ in range((multiplicities[order] - 1).bit_length()):  # Newton's steps
            inverse = inverse * (2 - cofactor * inverse) % power
        part = _SERIES(numerator % power) * inverse % power
        if part:
            length = order * multiplicities[order]
            series = part.multiplication_trunc(_SERIES(power.inverse_series_trunc(length)), length)
            terms = series.padded_list(length)
            waves[order] = tuple([_constituent(terms[r::order], r, order) for r in range(order)])
    return waves
