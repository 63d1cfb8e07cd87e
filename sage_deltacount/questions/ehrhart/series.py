"""The generating series of an Ehrhart function, and the h*-vector."""

from typing import Any

from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing

from ...cones.residues.sums import degree_of, divisors
from ...limits import check_memory
from .quasipolynomial import QuasiPolynomial
from .waves import CYCLIC, binomial_exponents, times_binomials, values_of


def _fraction(function: QuasiPolynomial, at_zero: int) -> tuple[list[Any], list[Any]]:
    """Return the coefficients of the numerator and the denominator, in the power ``t^stride``."""
    waves = function._waves
    multiplicities = {e: len(waves.get(e, ())) for order in waves for e in divisors(order)}
    exponents, length = binomial_exponents(multiplicities), degree_of(multiplicities) + 1
    check_memory("the Ehrhart series", 50 * length * function._stride)
    series = CYCLIC(list(map(ZZ, [at_zero, *values_of(waves, 1, length - 1)])))
    numerator, denominator = (times_binomials(f, exponents, length) for f in (series, CYCLIC.one()))
    return list(map(ZZ, numerator)), list(map(ZZ, denominator))


def ehrhart_series(function: QuasiPolynomial, at_zero: int, variable: str) -> Any:
    """``at_zero`` is the number of points of the dilation by 0, which an open polytope's function lacks."""
    ring = PolynomialRing(ZZ, variable)

    def spread(coefficients: list[Any]) -> Any:
        return ring({k * function._stride: value for k, value in enumerate(coefficients)})

    return ring.fraction_field()(*map(spread, _fraction(function, at_zero)))


def h_star_vector(function: QuasiPolynomial, at_zero: int) -> list[Any]:
    return _fraction(function, at_zero)[0]
