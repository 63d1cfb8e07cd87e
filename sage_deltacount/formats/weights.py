"""Polynomials in named variables, from text or from Sage."""

from collections.abc import Sequence
from typing import Any

from ..system.polynomials import Polynomial, add_to
from ..system.validation import exact_number
from .relations import parse_polynomial


def read_polynomial(given: Any, names: Sequence[str], first: int = 0) -> Polynomial:
    """
    The keys count the names from 1. A Sage polynomial is matched by the names of its variables or, if
    it has one for each name from ``first`` on, by their order.
    """
    if isinstance(given, str) or hasattr(given, "is_relational"):
        terms = parse_polynomial(str(given), names)
        return {tuple(sorted([names.index(name) + 1 for name in m])): value for m, value in terms.items()}
    try:
        if not hasattr(given, "variables") or not hasattr(given, "dict"):
            return add_to({}, {(): exact_number(given, "the weight")})
        own, total = list(given.parent().variable_names()), Polynomial()
        unknown = sorted(set(map(str, given.variables())).difference(names))
        if unknown and len(own) != len(names) - first:
            raise ValueError(f"{unknown[0]!r} in the weight is not among the variables ({', '.join(names)})")
        for exponents, value in given.dict().items():
            powers = list(map(int, exponents if hasattr(exponents, "__iter__") else [exponents]))
            if min(powers, default=0) < 0:
                raise TypeError("it has a negative power")
            keys = [
                first + j if unknown else names.index(own[j]) for j, k in enumerate(powers) for _ in range(k)
            ]
            total[tuple(sorted([key + 1 for key in keys]))] = exact_number(value, "a coefficient")
        return total
    except TypeError as error:
        raise ValueError(
            f"the weight {str(given)[:40]!r} is no polynomial with rational coefficients: {error}"
        ) from None
