r"""
Sylvester's waves: the parts of a quasi-polynomial that belong to the roots of unity of each order.

If `F(z)` is its generating series, the wave of the order `r` is the sum over the primitive roots
`\zeta` of the residue of `F(\zeta e^{-s}) \zeta^{-t} e^{ts}` at `s = 0`. We compute with all `r`-th
roots at once, in `\QQ[x] / (x^r - 1)`, and keep the primitive ones only in the last step.
"""

from collections.abc import Iterable, Mapping
from math import factorial
from typing import Any

from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ

from ..residues.sums import divisors
from ..running.method import Values

# Unlike those over ZZ, these polynomials shift quickly, but only by << and >>.
CYCLIC = PolynomialRing(QQ, "x")

# A wave's coefficients of t^0, t^1, ... Each is periodic, and has its value for t = i at x^i.
Wave = tuple[Any, ...]
Waves = dict[int, Wave]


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


def _primitive_trace(order: int) -> Any:
    """Return the polynomial whose coefficient of `x^n` is the sum of the primitive roots' `n`-th powers."""
    ramanujan = [0] * order
    for e, sign in binomial_exponents({e: int(e == order) for e in divisors(order)}).items():
        ramanujan[::e] = [value + sign * e for value in ramanujan[::e]]
    return CYCLIC(ramanujan)


def _exponential(rate: int, length: int) -> Any:
    return CYCLIC([QQ((rate**k, factorial(k))) for k in range(length)])


def _combination(scalars: Iterable[Any], polynomials: Iterable[Any]) -> Any:
    return sum([polynomial * scalar for scalar, polynomial in zip(scalars, polynomials)], CYCLIC.zero())


def _times_binomial_power(series: list[Any], order: int, e: int, exponent: int) -> list[Any]:
    """Multiply by a power of `1 - x^e e^{-es}`, which does not vanish at the primitive roots."""
    decay, turn = _exponential(-e, len(series)).list(), e % order
    for _ in range(exponent):
        series = [
            _folded(term - (_combination(decay, series[n::-1]) << turn), order)
            for n, term in enumerate(series)
        ]
    if exponent >= 0:
        return series
    weights = [0] * order
    for j in range(order):
        weights[j * e % order] += j
    inverse = CYCLIC(weights) / -order  # of 1 - x^e
    for _ in range(-exponent):
        quotient: list[Any] = []
        for term in series:
            known = _combination(decay[1:], reversed(quotient)) << turn
            quotient.append(_folded(_folded(term + known, order) * inverse, order))
        series = quotient
    return series


def _wave(moments: list[Any], first: int, exponents: Mapping[int, int], order: int) -> Wave:
    """Return one wave. ``moments`` are the terms in `s` of the numerator, as many as the pole's order."""
    length = len(moments)
    series = [_folded(moment, order) << first % order for moment in moments]
    series = [_folded(term, order) / factorial(k) for k, term in enumerate(series)]
    scalar = CYCLIC.one()
    for e, exponent in exponents.items():
        if e % order:
            series = _times_binomial_power(series, order, e, -exponent)
        else:
            factor = -_exponential(-e, length + 1) >> 1
            factor = factor.inverse_series_trunc(length) if exponent > 0 else factor
            scalar = scalar.multiplication_trunc(factor.power_trunc(abs(exponent), length), length)
    scalars, trace = scalar.list(), _primitive_trace(order)
    wave = [
        _folded(_combination(scalars, series[length - 1 - j :: -1]) * trace, order) / factorial(j)
        for j in range(length)
    ]
    while wave and not wave[-1]:
        wave.pop()
    return tuple(wave)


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
    return {order: wave for order, wave in waves.items() if wave}


def values_of(waves: Waves, first: int, length: int) -> list[int]:
    """Return a quasi-polynomial's values from ``first`` on."""
    values = [QQ.zero()] * length
    for power in reversed(range(max(map(len, waves.values()), default=0))):
        periodic = CYCLIC.zero()
        for order, wave in waves.items():
            if power < len(wave):
                turned = _folded(wave[power] << -first % order, order)
                periodic += times_binomials(turned, {order: -1}, length)
        values = [
            value * t + term
            for t, (value, term) in enumerate(zip(values, periodic.padded_list(length)), first)
        ]
    return list(map(int, values))
