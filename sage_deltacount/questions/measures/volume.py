"""Volumes, in Sage's measures."""

from fractions import Fraction
from math import factorial, prod
from typing import Any

from ...planning.factors import Unbounded, similar_factors
from ...planning.planner import planner_for
from ...running.questions import Moments
from ...running.runner import Runner
from ...system.description import Description

MEASURES = ("ambient", "induced_rational", "induced_lattice")


def measured(given: Description, measure: Any) -> Description:
    """Return the closed polyhedron whose relative volume the measure asks for."""
    if not isinstance(measure, str) or measure not in MEASURES:
        reason = "is not rational in general" if measure == "induced" else "is unknown"
        raise ValueError(f"the measure {measure!r} {reason}; choose from {', '.join(MEASURES)}")
    return (given.without_congruences() if measure == "ambient" else given.as_real_set()).closure()


def volume(given: Description, measure: str, runner: Runner, algorithm: str = "auto") -> Fraction | None:
    """Return None if it is infinite."""
    given = measured(given, measure)
    try:
        factors = similar_factors(given, runner)
    except Unbounded:
        return None if measure != "ambient" or given.has_full_dimension() else Fraction(0)
    if factors is None or (measure == "ambient" and factors.dimension < given.dimension):
        return Fraction(0)
    question = Moments([()], continuous=True)
    relative = prod(
        [runner.finish(planner_for(algorithm).race(part, question))[()] for part in factors.parts]
    )
    unit = factorial(factors.dimension) if measure == "induced_lattice" else 1
    return Fraction(relative * unit) / factors.stride**factors.dimension
