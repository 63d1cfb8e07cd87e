"""Sums of a polynomial over the integer points: monomial by monomial, and block by block."""

from collections.abc import Callable
from fractions import Fraction
from math import prod
from typing import Any

from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.multi_polynomial import MPolynomial
from sage.rings.polynomial.polynomial_element import Polynomial as Univariate
from sage.rings.rational_field import QQ

from ...planning.planner import counting, race_for
from ...running.method import Exponents, Moments
from ...running.runner import Runner
from ...system.blocks import split_blocks
from ...system.description import Description
from ...system.part import Part
from ...system.polynomials import Polynomial
from ...system.polytope import reduce_to_polytope
from ...system.validation import Number, exact_number

Coefficients = dict[Exponents, Number]


def by_exponents(polynomial: Polynomial, dimension: int) -> Coefficients:
    """The keys count from 1."""
    return {tuple([m.count(j + 1) for j in range(dimension)]): value for m, value in polynomial.items()}


def polynomial_terms(f: Any, dimension: int) -> Coefficients:
    """Return the coefficients of a Sage polynomial or a constant."""
    if not isinstance(f, (Univariate, MPolynomial)):
        try:
            return {(0,) * dimension: exact_number(f, "f")}
        except TypeError as error:
            raise TypeError(f"f must be a polynomial over QQ or a rational constant: {error}") from None
    ring = f.parent()
    if ring.base_ring() is not ZZ and ring.base_ring() is not QQ:
        raise TypeError(f"f must have rational coefficients, but they are in {ring.base_ring()}")
    if ring.ngens() != dimension:
        raise ValueError(
            f"f is a polynomial in {ring.ngens()} variables, but the points have {dimension} coordinates"
        )
    return {
        (int(exponents),) if isinstance(f, Univariate) else tuple(map(int, exponents)): exact_number(
            value, "f"
        )
        for exponents, value in f.dict().items()
    }


def _monomial_sums(given: Description, monomials: set[Exponents], runner: Runner, algorithm: str) -> Any:
    """Sum each monomial over a polytope."""
    if not any(map(any, monomials)):
        return dict.fromkeys(monomials, runner.finish(counting(given.parts(), algorithm)))
    if generators := given.generators:
        if generators.span.stride > 1:
            return dict.fromkeys(monomials, 0)
        part, coordinates = (
            Part(None, keep_shape=True).with_generators(lambda: generators),
            generators.span.coordinates,
        )
    else:
        polytope = reduce_to_polytope(given.system.with_coordinates(), prune=False)
        assert polytope is not None
        part = given.tell_vertices(Part(polytope.system, polytope, keep_shape=True))
        coordinates = polytope.system.coordinates
    if len(coordinates[0]) == 1:
        return {m: prod(map(pow, [row[0] for row in coordinates], m)) for m in monomials}
    return runner.finish(race_for(part, Moments(monomials), algorithm))


def by_blocks(
    given: Description, terms: Coefficients, moments: Callable[[Description, set[Exponents]], Any]
) -> Fraction:
    """Combine the moments of the independent blocks of variables."""
    blocks = [] if given.generators else split_blocks(given.system)
    parts = [(variables, Description(block, None)) for variables, block in blocks]
    values, dimension = dict(terms), given.dimension
    for variables, part in parts if len(parts) > 1 else [(list(range(dimension + given.hidden)), given)]:
        factors = {m: tuple([m[j] if j < dimension else 0 for j in variables]) for m in terms}
        found = moments(part, set(factors.values()))
        for m, factor in factors.items():
            values[m] *= found[factor]
    return Fraction(sum(values.values()))


def polynomial_sum(
    given: Description, terms: Coefficients, runner: Runner, algorithm: str = "auto"
) -> Fraction:
    if not (given.generators and given.generators.is_bounded):
        some_points = runner.finish(counting(given.parts(), one_is_enough=True))
        if some_points is None:
            raise ValueError("the polyhedron has infinitely many integer points, so the sum is not defined")
        if some_points == 0:
            return Fraction(0)
    return by_blocks(given, terms, lambda part, monomials: _monomial_sums(part, monomials, runner, algorithm))
