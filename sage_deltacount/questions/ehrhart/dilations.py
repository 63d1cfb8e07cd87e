r"""
From a system to its Ehrhart function.

A triangulation shows that the series `\sum_t L(t) z^t` has the denominator
`\prod_r \Phi_r(z)^{m_r}`, where `m_r` is at most `d + 1`, and at most the number of vertices whose
denominator `r` divides. So as many values as that product has degree determine `L`. That is at
most the sum of the vertices' denominators, however large their least common multiple is.
"""

from contextlib import suppress
from math import comb, lcm, prod
from operator import mul
from typing import Any

from ...cones.residues.sums import degree_of, divisors
from ...limits import PERIOD
from ...planning.factors import Factors, Unbounded, similar_factors
from ...planning.planner import counting, race_for
from ...running.method import Ehrhart, LargeDenominator, Values
from ...running.runner import Runner
from ...system.description import Description
from .quasipolynomial import QuasiPolynomial
from .waves import CYCLIC, Waves, split_into_waves, values_of

_NOT_A_POLYNOMIAL = "the Ehrhart function of this polytope is not a polynomial; use ehrhart_quasipolynomial()"
# Past this denominator, a few counts are cheaper than the function, and nearly always show that it
# is no polynomial.
_SMALL_DENOMINATOR = 12


class NoLatticePolytope(ValueError):
    """A vertex is no integer point."""


def _product(factors: list[Waves]) -> Waves:
    if len(factors) <= 1:
        return factors[0] if factors else {1: (CYCLIC.one(),)}
    multiplicities = {1: 1}
    for waves in factors:
        # In a product of waves the periods combine and the degrees add.
        earlier, multiplicities = multiplicities, {}
        for order, wave in waves.items():
            for other, power in earlier.items():
                PERIOD.check("the denominator of a vertex is", lcm(order, other))
                for period in divisors(lcm(order, other)):
                    multiplicities[period] = max(multiplicities.get(period, 0), power + len(wave) - 1)
    length = degree_of(multiplicities)
    values = [prod(counts) for counts in zip(*[values_of(waves, 0, length) for waves in factors])]
    return split_into_waves(Values(multiplicities, 0, values))


def _function(factors: Factors, algorithm: str, runner: Runner, largest: int) -> QuasiPolynomial:
    races = [race_for(part, Ehrhart(largest), algorithm) for part in factors.parts]
    return QuasiPolynomial(
        _product([split_into_waves(runner.finish(race)) for race in races]), factors.stride
    )


def _whole_function(factors: Factors, algorithm: str, runner: Runner) -> QuasiPolynomial:
    try:
        return _function(factors, algorithm, runner, PERIOD.value())
    except LargeDenominator as large:
        PERIOD.check("the denominator of a vertex is", *large.args)
        raise


def _factors(given: Description, runner: Runner) -> Factors | None:
    try:
        return similar_factors(given, runner)
    except Unbounded:
        raise ValueError("the polyhedron is unbounded, so it has no Ehrhart function") from None


def ehrhart_quasipolynomial(given: Description, algorithm: str, runner: Runner) -> QuasiPolynomial:
    factors = _factors(given, runner)
    return QuasiPolynomial({}) if factors is None else _whole_function(factors, algorithm, runner)


def lattice_polytope_function(given: Description, algorithm: str, runner: Runner) -> QuasiPolynomial:
    factors = _factors(given, runner)
    if factors is None:
        return QuasiPolynomial({})
    if factors.stride == 1:
        with suppress(LargeDenominator):
            return _function(factors, algorithm, runner, 1)
    raise NoLatticePolytope(
        "a vertex is not an integer point, so there is no h*-vector; use ehrhart_series()"
    )


def _first_counts_are_polynomial(given: Description, degree: int, runner: Runner) -> bool:
    signs = [(-1) ** k * comb(degree + 1, k) for k in range(degree + 2)]
    counts: list[Any] = [] if given.is_open() else [1]
    for t in range(1, 2 * degree + 2):
        counts.append(runner.finish(counting(given.dilated(t).parts())))
        if len(counts) >= len(signs) and sum(map(mul, signs, counts[-len(signs) :])):
            return False
    return True


def ehrhart_polynomial(given: Description, algorithm: str, runner: Runner) -> Any:
    factors = _factors(given, runner)
    if factors is None:
        return QuasiPolynomial({}).constituent(0)
    if factors.stride > 1:
        raise ValueError(_NOT_A_POLYNOMIAL)
    try:
        function = _function(factors, algorithm, runner, min(_SMALL_DENOMINATOR, PERIOD.value()))
    except LargeDenominator:
        if not _first_counts_are_polynomial(given, factors.dimension, runner):
            raise ValueError(_NOT_A_POLYNOMIAL) from None
        function = _whole_function(factors, algorithm, runner)
    if function.period() > 1:
        raise ValueError(_NOT_A_POLYNOMIAL)
    return function.constituent(0)
