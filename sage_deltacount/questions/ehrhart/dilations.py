r"""
From a system to its Ehrhart function.

A triangulation shows that the series `\sum_t L(t) z^t` has the denominator
`\prod_r \Phi_r(z)^{m_r}`, where `m_r` is at most `d + 1`, and at most the number of vertices whose
denominator `r` divides. So as many values as that product has degree determine `L`. That is at
most the sum of the vertices' denominators, however large their least common multiple is.
"""

from collections.abc import Iterator
from contextlib import suppress
from math import comb, lcm, prod
from operator import mul
from typing import Any

from ...cones.residues.sums import degree_of, divisors
from ...limits import PERIOD
from ...methods.triangulation.method import PartlyOpen
from ...planning.factors import Factors, Unbounded, similar_factors
from ...planning.planner import ask, planner_for
from ...running.questions import Count, Ehrhart, LargeDenominator, Values
from ...running.runner import Runner
from ...system.description import Description
from ...system.part import Part
from ...system.rows import Rows, System
from ..parametric.waves import CYCLIC, Waves, split_into_waves, values_of
from .floors import LongQuasiPolynomial
from .quasipolynomial import QuasiPolynomial, prefers_floors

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
                if lcm(order, other) > PERIOD.value():
                    raise LargeDenominator(lcm(order, other))
                for period in divisors(lcm(order, other)):
                    multiplicities[period] = max(multiplicities.get(period, 0), power + len(wave) - 1)
    length = degree_of(multiplicities)
    values = [prod(counts) for counts in zip(*[values_of(waves, 0, length) for waves in factors])]
    return split_into_waves(Values(multiplicities, 0, values))


def _without_faces(
    closed: System, faces: Rows, runner: Runner, largest: int
) -> Iterator[tuple[int, QuasiPolynomial]]:
    """Yield signs and closed faces. Each face that goes is taken without those that went before it."""
    if factors := similar_factors(Description(closed, None), runner):
        yield 1, _function(factors, "triangulation", runner, largest)
        for place, row in enumerate(faces):
            face = closed._replace(equations=(*closed.equations, row))
            yield from [(-sign, f) for sign, f in _without_faces(face, faces[:place], runner, largest)]


def _by_faces(system: System, runner: Runner, largest: int) -> Values:
    """A triangulation takes a closed polytope or an open one, so a partly open one is a signed sum."""
    terms, multiplicities = list(_without_faces(system.closure(), system.strict, runner, largest)), {1: 1}
    for _, function in terms:
        for order, wave in function._waves.items():
            for period in divisors(order * function._stride):
                multiplicities[period] = max(multiplicities.get(period, 0), len(wave))
    dilations = range(1, degree_of(multiplicities) + 1)
    return Values(multiplicities, 1, [sum([sign * int(f(t)) for sign, f in terms]) for t in dilations])


def _values(part: Part, algorithm: str, runner: Runner, largest: int) -> Values:
    try:
        return runner.finish(planner_for(algorithm).race(part, Ehrhart(largest)))
    except PartlyOpen:
        return _by_faces(part.system._replace(coordinates=()), runner, largest)


def _function(factors: Factors, algorithm: str, runner: Runner, largest: int) -> QuasiPolynomial:
    waves = [split_into_waves(_values(part, algorithm, runner, largest)) for part in factors.parts]
    return QuasiPolynomial(_product(waves), factors.stride)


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
    if factors is None:
        return QuasiPolynomial({})
    try:
        function = _function(factors, algorithm, runner, PERIOD.value())
    except LargeDenominator:
        return LongQuasiPolynomial(given.system, runner=runner)
    if prefers_floors(function._waves):
        function._system = given.system
    return function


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
        counts.append(runner.finish(ask(given.dilated(t).part(), Count())))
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
