"""Sums of a polynomial over the integer points."""

from fractions import Fraction

from ...planning.planner import INFINITELY_MANY, ask
from ...running.questions import Count, Exponents, Moments, Weights
from ...running.runner import Runner
from ...system.part import Part
from ...system.polynomials import Polynomial
from ...system.validation import Number


def by_exponents(polynomial: Polynomial, dimension: int) -> dict[Exponents, Number]:
    """Return the coefficients by exponent vector. Variable ``j`` of the input is at place ``j - 1``."""
    return {tuple([m.count(j + 1) for j in range(dimension)]): value for m, value in polynomial.items()}


def has_finitely_many(part: Part, runner: Runner, consequence: str) -> bool:
    """Refuse infinitely many points. Return False if it shows on the way that there is none."""
    if not part.has_rows or part.evident_bounds is not None:
        return True
    if (count := runner.finish(ask(part, Count(one_is_enough=not part.has_choices)))) is None:
        raise ValueError(f"{INFINITELY_MANY}, so {consequence}")
    return count > 0


def polynomial_sum(
    part: Part,
    polynomial: Polynomial,
    runner: Runner,
    algorithm: str = "auto",
    weights: Weights | None = None,
) -> Fraction:
    if not has_finitely_many(part, runner, "the sum is not defined"):
        return Fraction(0)
    terms = by_exponents(polynomial, part.dimension)
    sums = runner.finish(ask(part, Moments(list(terms), weights=weights or {}), algorithm)) if terms else {}
    return Fraction(sum([value * sums[m] for m, value in terms.items()]))
