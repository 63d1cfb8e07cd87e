"""The generating series of a sequence that is a quasi-polynomial from some point on."""

from collections.abc import Callable
from typing import Any, NamedTuple

from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.structure.factorization import Factorization

from ...cones.residues.sums import degree_of, divisors
from ...limits import check_memory
from .cases import Case
from .domains import restricted
from .export import Cases
from .normal_form import common_denominator, periodic_cases, scaled_values, waves_of, zones
from .waves import CYCLIC, Waves, binomial_exponents, times_binomials
from .witnesses import has_point


class Series(NamedTuple):
    """
    From the index ``start`` on, the terms are the sum of the waves. ``terms`` gives so many of the first.

    They are the coefficients of the powers of ``t^stride``, times the ``scale``.
    """

    waves: Waves
    start: int
    terms: Callable[[int], list[int]]
    stride: int = 1
    scale: int = 1

    def _multiplicities(self) -> dict[int, int]:
        return {e: len(self.waves.get(e, ())) for order in self.waves for e in divisors(order)}

    def coefficients(self, multiplicities: dict[int, int] | None = None) -> tuple[list[Any], list[Any]]:
        """Return those of the numerator and of the denominator, which has these cyclotomic factors."""
        multiplicities = multiplicities or self._multiplicities()
        exponents, degree = binomial_exponents(multiplicities), degree_of(multiplicities)
        check_memory("the series", 50 * (length := degree + self.start) * self.stride)
        numerator = times_binomials(CYCLIC(list(map(ZZ, self.terms(length)))), exponents, length)
        return list(map(ZZ, numerator)), list(map(ZZ, times_binomials(CYCLIC.one(), exponents, degree + 1)))

    def _spread(self, ring: Any, coefficients: list[Any]) -> Any:
        return ring({k * self.stride: value for k, value in enumerate(coefficients)})

    def fraction(self, variable: str) -> Any:
        ring = PolynomialRing(ZZ, variable)
        numerator, denominator = (self._spread(ring, own) for own in self.coefficients())
        return ring.fraction_field()(numerator, self.scale * denominator)

    def factored(self, variable: str) -> Any:
        """Each binomial has the largest order that the earlier ones leave uncovered."""
        ring, needed = PolynomialRing(ZZ, variable), self._multiplicities()
        powers, covered = dict[int, int](), dict.fromkeys(needed, 0)
        for order in sorted(needed, reverse=True):
            powers[order] = max(needed[order] - covered[order], 0)
            for e in divisors(order):
                covered[e] += powers[order]
        numerator = self._spread(ring, self.coefficients(covered)[0])
        common = numerator.content().gcd(self.scale)
        factors = [(numerator // common, 1), *[(ring(self.scale // common), -1)] * (common < self.scale)]
        factors += [(ring({0: 1, k * self.stride: -1}), -m) for k, m in sorted(powers.items()) if m]
        return Factorization(factors, sort=False, simplify=False)


def _is_infinite(function: Cases, case: Case) -> bool:
    """Return whether it is so at some n >= 0, which is where its polynomial is not 0."""
    domain = restricted(function.symbols, case.domain, [{1: 1}])
    if not case.is_infinite or domain is None or not has_point(function.symbols, domain):
        return False
    return bool(series_of(Cases(function.symbols, "n", [Case(domain, case.polynomial)])).coefficients()[0])


def series_of(function: Cases) -> Series:
    """The function has one parameter."""
    if any(_is_infinite(function, case) for case in function.cases):
        raise ValueError(f"the count is infinite at some {function.names[0]} >= 0, so it has no series")
    symbols, cases = function.symbols, [case for case in function.cases if not case.is_infinite]
    start, scale = max([0, *[last for _, last in zones(symbols, cases)]]), common_denominator(cases)
    waves = waves_of(symbols, periodic_cases(symbols, cases, start), scale)
    assert waves is not None
    return Series(waves, start, lambda length: scaled_values(symbols, cases, length, scale), 1, scale)
