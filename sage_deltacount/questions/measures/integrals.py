"""Integrals of a polynomial, in the measures of volumes."""

from fractions import Fraction
from math import factorial, prod

from ...planning.factors import Unbounded, similar_factors
from ...planning.planner import race_for
from ...running.method import Exponents, Moments
from ...running.runner import Runner
from ...system.description import Description
from ...system.polytope import reduce_to_polytope
from .sums import Coefficients, by_blocks
from .volume import measured


def _point(given: Description) -> list[int]:
    """Return the one point of the polytope, times its denominator."""
    if given.generators:
        return [row[0] for row in given.generators.span.coordinates]
    polytope = reduce_to_polytope(given.system.with_coordinates(), keep_shape=True)
    assert polytope is not None
    return [row[0] for row in polytope.system.coordinates]


def integral(
    given: Description, terms: Coefficients, measure: str, runner: Runner, algorithm: str = "auto"
) -> Fraction:
    given, dimensions = measured(given, measure), []
    if not terms or given.is_empty() or (measure == "ambient" and not given.has_full_dimension()):
        return Fraction(0)

    def moments(part: Description, monomials: set[Exponents]) -> dict[Exponents, Fraction]:
        factors = similar_factors(part, runner, coordinates=True)
        assert factors is not None
        stride, dimension, parts = factors
        dimensions.append(dimension)
        if parts:
            found = runner.finish(race_for(parts[0], Moments(monomials, continuous=True), algorithm))
        else:
            found = {m: prod(map(pow, _point(part), m)) for m in monomials}
        return {m: Fraction(found[m]) / stride ** (dimension + sum(m)) for m in monomials}

    try:
        relative = by_blocks(given, terms, moments)
    except Unbounded:
        raise ValueError("the polyhedron is unbounded, so the integral is not defined") from None
    return relative * (factorial(sum(dimensions)) if measure == "induced_lattice" else 1)
