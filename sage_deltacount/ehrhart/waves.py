"""Splitting a quasi-polynomial, known by its first values, into Sylvester's waves."""

from itertools import pairwise
from typing import Any

from sage.misc.misc_c import prod
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ

RING = PolynomialRing(QQ, "t")
_INTEGER_SERIES = PolynomialRing(ZZ, "z")
_SERIES = PolynomialRing(QQ, "z")

# How often each cyclotomic polynomial divides the denominator of the generating series. With an
# order, all its divisors are keys.
Multiplicities = dict[int, int]
# For each order r, the r constituents of the part made of primitive r-th roots of unity.
Waves = dict[int, tuple[Any, ...]]


def cyclotomic_polynomials(multiplicities: Multiplicities) -> dict[int, Any]:
    """Return the one of each order, with constant term 1. Sage's own would need PARI's thread."""
    found: dict[int, Any] = {}
    for order in sorted(multiplicities):
        smaller = prod([polynomial for e, polynomial in found.items() if order % e == 0], _INTEGER_SERIES.one())
        found[order] = (1 - _INTEGER_SERIES.gen() ** order) // smaller
    return found


def _constituent(values: list[Any], residue: int, period: int) -> Any:
    """Return the polynomial with these values at ``residue``, ``residue + period``, ... (Newton)."""
    polynomial, binomial = RING(values[0]), RING.one()
    for k in range(1, len(values)):
        values = [later - earlier for earlier, later in pairwise(values)]
        binomial *= RING([-residue - (k - 1) * period, 1]) / (k * period)
        polynomial += values[0] * binomial
    return polynomial


def split_into_waves(values: list[int], multiplicities: Multiplicities, cyclotomic: dict[int, Any]) -> Waves:
    """Return the waves that are not zero, by partial fractions of the generating series."""
    powers = {order: cyclotomic[order] ** power for order, power in multiplicities.items()}
    denominator = prod(powers.values())
    numerator = _INTEGER_SERIES(values).multiplication_trunc(denominator, len(values))
    waves = {}
    for order, power in sorted(powers.items()):
        cofactor = _SERIES(denominator // power % power)
        part = _SERIES(numerator % power) * cofactor.inverse_mod(_SERIES(power)) % power
        if part:
            length = order * multiplicities[order]
            terms = part.multiplication_trunc(_SERIES(power.inverse_series_trunc(length)), length).padded_list(length)
            waves[order] = tuple([_constituent(terms[residue::order], residue, order) for residue in range(order)])
    return waves
