r"""
Sylvester's waves: the parts of a quasi-polynomial that belong to the roots of unity of each order.

If `F(z)` is its generating series, the wave of the order `r` is the sum over the primitive roots
`\zeta` of the residue of `F(\zeta e^{-s}) \zeta^{-t} e^{ts}` at `s = 0`.
"""

from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ

from ..._kernels.running import Clock
from ...cones.waves import wave
from ...running.questions import Values
from ...system.polynomials import Affine, Polynomial, add_to, horner
from .symbols import Symbols

# Unlike those over ZZ, these polynomials shift quickly, but only by << and >>.
CYCLIC = PolynomialRing(QQ, "x")

# A wave's coefficients of t^0, t^1, ... Each is periodic, and has its value for t = i at x^i.
CyclicWave = tuple[Any, ...]
Waves = dict[int, CyclicWave]


def binomial_exponents(multiplicities: Mapping[int, int]) -> dict[int, int]:
    """Return the `k_e` for which the product of the `(1 - z^e)^{k_e}` has these cyclotomic factors."""
    exponents: dict[int, int] = {}
    for e in sorted(multiplicities, reverse=True):
        if exponent := multiplicities[e] - sum(k for f, k in exponents.items() if f % e == 0):
            exponents[e] = exponent
    return exponents


def times_binomials(series: Any, exponents: Mapping[int, int], length: int) -> Any:
    """Return the first terms of a series times the product of the `(1 - z^e)^{k_e}`."""
    for e, exponent in exponents.items():
        for _ in range(exponent):
            series = (series - (series << e)).truncate(length)
        for _ in range(-exponent):
            step = e
            while step < length:
                series, step = (series + (series << step)).truncate(length), 2 * step
    return series


def _folded(polynomial: Any, order: int) -> Any:
    """Reduce modulo `x^r - 1`."""
    while (degree := polynomial.degree()) >= order:
        middle = (degree // order + 1) // 2 * order
        polynomial = polynomial.truncate(middle) + (polynomial >> middle)
    return polynomial


def _wave(moments: list[Any], first: int, exponents: Mapping[int, int], order: int) -> CyclicWave:
    """``moments`` are the derivatives in `s` of the numerator, as many as the pole's order."""
    folded = [_folded(_folded(moment, order) << first % order, order) for moment in moments]
    numerator = [list(map(int, row.numerator().padded_list(order))) for row in folded]
    factors = [(e % order, -e, exponent) for e, exponent in exponents.items()]
    table, denominator = wave(numerator, factors, len(moments), Clock())
    while table and not any(table[-1]):
        table.pop()
    return tuple([CYCLIC(list(map(ZZ, row))) / ZZ(denominator) for row in table])


def split_into_waves(known: Values) -> Waves:
    """Return the waves that are not zero, by their orders."""
    exponents = binomial_exponents(known.multiplicities)
    moments = [times_binomials(CYCLIC(list(map(ZZ, known.values))), exponents, len(known.values))]
    for _ in range(known.multiplicities[1] - 1):
        moments.append(-(moments[-1].derivative() << 1) - known.first * moments[-1])
    waves = {
        order: _wave(moments[:power], known.first, exponents, order)
        for order, power in sorted(known.multiplicities.items())
    }
    return {order: terms for order, terms in waves.items() if terms}


def values_of(waves: Waves, first: int, length: int) -> list[int]:
    """Return a quasi-polynomial's values from ``first`` on."""
    values = [QQ.zero()] * length
    for power in reversed(range(max(map(len, waves.values()), default=0))):
        periodic = CYCLIC.zero()
        for order, terms in waves.items():
            if power < len(terms):
                turned = _folded(terms[power] << -first % order, order)
                periodic += times_binomials(turned, {order: -1}, length)
        values = [
            value * t + term
            for t, (value, term) in enumerate(zip(values, periodic.padded_list(length)), first)
        ]
    return list(map(int, values))


def as_polynomial(symbols: Symbols, waves: Waves, residue: Affine, argument: Polynomial) -> Polynomial:
    """Return the sum of the waves, with a table for each coefficient."""
    total = Polynomial()
    for order, terms in waves.items():
        tables = [[Fraction(int(c.numer()), int(c.denom())) for c in t.padded_list(order)] for t in terms]
        add_to(total, horner({k: symbols.cycle(residue, table) for k, table in enumerate(tables)}, argument))
    return total
