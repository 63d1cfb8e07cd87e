"""The generating series of an Ehrhart function, and the h*-vector."""

from typing import Any

from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.structure.factorization import Factorization

from ...cones.residues.sums import degree_of, divisors
from ...limits import check_memory
from ..parametric.waves import CYCLIC, binomial_exponents, times_binomials, values_of
from .quasipolynomial import QuasiPolynomial


def _multiplicities(function: QuasiPolynomial) -> dict[int, int]:
    return {e: len(function._waves.get(e, ())) for order in function._waves for e in divisors(order)}


def _fraction(
    function: QuasiPolynomial, at_zero: int, multiplicities: dict[int, int]
) -> tuple[list[Any], list[Any]]:
    """Return the coefficients of the numerator and the denominator, in the power ``t^stride``."""
    waves = function._waves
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

    return ring.fraction_field()(*map(spread, _fraction(function, at_zero, _multiplicities(function))))


def factored_series(function: QuasiPolynomial, at_zero: int, variable: str) -> Any:
    """Each binomial has the largest order that the earlier ones leave uncovered."""
    ring, needed = PolynomialRing(ZZ, variable), _multiplicities(function)
    powers, covered = dict[int, int](), dict.fromkeys(needed, 0)
    for order in sorted(needed, reverse=True):
        powers[order] = max(needed[order] - covered[order], 0)
        for e in divisors(order):
            covered[e] += powers[order]
    numerator = ring(
        {k * function._stride: a for k, a in enumerate(_fraction(function, at_zero, covered)[0])}
    )
    binomials = [(ring({0: 1, k * function._stride: -1}), -m) for k, m in sorted(powers.items()) if m]
    return Factorization([(numerator, 1), *binomials], sort=False, simplify=False)


def h_star_vector(function: QuasiPolynomial, at_zero: int) -> list[Any]:
    return _fraction(function, at_zero, _multiplicities(function))[0]
