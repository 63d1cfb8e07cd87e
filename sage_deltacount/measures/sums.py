"""Sums of a polynomial over the integer points: monomial by monomial, and block by block."""

from fractions import Fraction
from math import prod
from typing import Any

from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.multi_polynomial import MPolynomial
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.rational_field import QQ

from ..planning.methods import race_for
from ..planning.planner import count_points
from ..running.method import Exponents, Moments
from ..running.runner import Runner
from ..system.blocks import split_blocks
from ..system.piece import Piece
from ..system.polytope import reduce_to_polytope
from ..system.rows import System
from ..system.validation import Number, exact_number


def polynomial_terms(f: Any, dimension: int) -> dict[Exponents, Number]:
    """Return the coefficients of a Sage polynomial or a constant."""
    if not isinstance(f, (Polynomial, MPolynomial)):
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
        (int(exponents),) if isinstance(f, Polynomial) else tuple(map(int, exponents)): exact_number(
            value, "f"
        )
        for exponents, value in f.dict().items()
    }


def _monomial_sums(system: System, monomials: set[Exponents], runner: Runner) -> dict[Exponents, Any]:
    """Sum each monomial over a bounded system that has integer points."""
    if not any(map(any, monomials)):
        return dict.fromkeys(monomials, count_points(system, "auto", runner))
    polytope = reduce_to_polytope(system.with_coordinates())
    assert polytope is not None
    if polytope.system.dimension == 0:
        point = [row[0] for row in polytope.system.coordinates]
        return {m: prod(map(pow, point, m)) for m in monomials}
    return runner.finish(race_for(Piece(system, polytope), Moments(monomials)))


def polynomial_sum(system: System, terms: dict[Exponents, Number], runner: Runner) -> Fraction:
    some_points = count_points(system, "auto", runner, one_is_enough=True)
    if some_points is None:
        raise ValueError("the polyhedron has infinitely many integer points, so the sum is not defined")
    if some_points == 0:
        return Fraction(0)
    values = dict(terms)
    for variables, block in split_blocks(system):
        parts = {m: tuple([m[j] for j in variables]) for m in terms}
        sums = _monomial_sums(block, set(parts.values()), runner)
        for m, part in parts.items():
            values[m] *= sums[part]
    return Fraction(sum(values.values()))
