"""Integrals of a polynomial, in the measures of volumes."""

from collections.abc import Collection
from fractions import Fraction
from math import factorial, prod

from ...planning.factors import Unbounded, similar_factors
from ...planning.planner import planner_for
from ...running.questions import Exponents, Moments
from ...running.runner import Runner
from ...system.blocks import split_blocks
from ...system.description import Description
from ...system.polynomials import Polynomial
from ...system.polytope import reduce_to_polytope
from .sums import by_exponents
from .volume import measured


def _point(given: Description) -> list[int]:
    """Return the one point of the polytope, times its denominator."""
    if given.generators:
        return [row[0] for row in given.generators.span.coordinates]
    polytope = reduce_to_polytope(given.system.with_coordinates(), keep_shape=True)
    assert polytope is not None
    return [row[0] for row in polytope.system.coordinates]


def integral(
    given: Description, polynomial: Polynomial, measure: str, runner: Runner, algorithm: str = "auto"
) -> Fraction:
    given, dimensions = measured(given, measure), []
    if not polynomial or given.is_empty() or (measure == "ambient" and not given.has_full_dimension()):
        return Fraction(0)

    def moments(part: Description, monomials: Collection[Exponents]) -> dict[Exponents, Fraction]:
        factors = similar_factors(part, runner, coordinates=True)
        assert factors is not None
        stride, dimension, parts = factors
        dimensions.append(dimension)
        if parts:
            found = runner.finish(planner_for(algorithm).race(parts[0], Moments(monomials, continuous=True)))
        else:
            found = {m: prod(map(pow, _point(part), m)) for m in monomials}
        return {m: Fraction(found[m]) / stride ** (dimension + sum(m)) for m in monomials}

    size, blocks = given.dimension + given.hidden, [] if given.generators else split_blocks(given.system)
    parts = (
        [(places, Description(block, None)) for places, block in blocks]
        if len(blocks) > 1
        else [(list(range(size)), given)]
    )
    question = Moments(terms := by_exponents(polynomial, size))
    try:
        found = question.of_product(
            [(own, moments(part, question.of_block(own).monomials)) for own, part in parts]
        )
    except Unbounded:
        raise ValueError("the polyhedron is unbounded, so the integral is not defined") from None
    relative = Fraction(sum([value * found[m] for m, value in terms.items()]))
    return relative * (factorial(sum(dimensions)) if measure == "induced_lattice" else 1)
