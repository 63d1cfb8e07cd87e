"""The generating function as the user gets it."""

import numbers
from collections.abc import Iterator, Sequence
from functools import cached_property
from math import prod
from operator import add
from typing import Any

from sage.modules.free_module import FreeModule
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ
from sage.structure.sage_object import SageObject

from ...interrupts import guarded_class, immediate_interrupts
from ...limits import check_memory
from ...running.runner import Runner
from ...storage import stored
from ...system.rows import Row, System
from ...system.validation import exact_number
from ..parametric.printing import ring_names
from ..points.vectors import as_vector
from .quotient import quotient
from .terms import ShortTerm

_MOST_TERMS_SHOWN = 8
# Python refuses to print very long integers.
_WORD = 2**64


def _monomial(exponents: Row, names: Sequence[str]) -> str:
    powers = [
        names[j] + ("" if k == 1 else f"^{k}" if k > 0 else f"^({k})")
        for j, k in enumerate([a if -_WORD < a < _WORD else Integer(a) for a in exponents])
        if k
    ]
    return "*".join(powers) or "1"


def _exact(value: Any, place: str) -> Any:
    if isinstance(value, numbers.Number) or not hasattr(value, "parent"):
        is_algebraic = hasattr(value, "parent") and value.parent().is_exact()
        if not is_algebraic or value.parent() is ZZ:
            number = exact_number(value, place)
            return QQ((number.numerator, number.denominator))
    return value


def _power(value: Any, exponent: int) -> Any:
    """Sage's rationals take no exponent beyond a word, not even where the power is small."""
    if value.parent() is QQ and value.height() == 1:
        exponent = (2 - exponent % 2) * (1 if exponent > 0 else -1)
    return value**exponent


@stored("generating function")
@guarded_class
class GeneratingFunction(SageObject):
    r"""
    The sum of `x^a` over the integer points `a`, as a short sum of rational functions.

    Call it for its value at rationals, or at elements of another of Sage's fields. A pole of a term
    raises a ``ValueError``, even if the sum has none.

    EXAMPLES::

        sage: from sage_deltacount import DeltaModularCounter
        sage: g = DeltaModularCounter.from_constraints("0 <= x <= 100").generating_function(); g
        1/(1-x) + x^100/(1-x^(-1))
        sage: g(2) == 2^101 - 1
        True
    """

    def __init__(self, names: Sequence[str], rows: System | None, *factors: list[ShortTerm]) -> None:
        """It is the product of the sums of terms of independent blocks."""
        self._names, self._dimension, self._rows, self._factors = tuple(names), len(names), rows, factors

    @cached_property
    def _terms(self) -> list[ShortTerm]:
        check_memory(
            "the terms of the product", prod(map(len, self._factors)) * (300 + 100 * self._dimension)
        )
        terms = self._factors[0]
        for factor in self._factors[1:]:
            terms = [(s * t, tuple(map(add, a, b)), u + v) for s, a, u in terms for t, b, v in factor]
        return terms

    @cached_property
    def terms(self) -> list[tuple[Any, list[Any], list[Any]]]:
        r"""
        The triples ``(sign, exponents, edges)``, each for `sign \cdot \sum_a x^a / \prod_u (1 - x^u)`.

        EXAMPLES::

            sage: from sage_deltacount import DeltaModularCounter
            sage: DeltaModularCounter.from_constraints("x >= 3").generating_function().terms
            [(1, [(3)], [(1)])]
        """
        lattice = FreeModule(ZZ, self._dimension)
        vectors = {row for _, apex, edges in self._terms for row in (apex, *edges)}
        made = {row: as_vector(list(row), lattice) for row in vectors}
        return [
            (Integer(sign), [made[apex]], [made[edge] for edge in edges]) for sign, apex, edges in self._terms
        ]

    def __call__(self, *x: Any) -> Any:
        if len(x) == 1 and (isinstance(x[0], (list, tuple)) or hasattr(x[0], "dot_product")):
            x = tuple(x[0])
        if len(x) != self._dimension:
            raise ValueError(f"the function has {self._dimension} variables, but {len(x)} values are given")
        values = [_exact(value, f"value {j}") for j, value in enumerate(x)]
        bits = [value.height().nbits() - 1 if value.parent() is QQ else 0 for value in values]

        def power(exponents: Row) -> Any:
            check_memory("a power of the values", sum([abs(k) * size for k, size in zip(exponents, bits)]))
            return prod([_power(value, k) for value, k in zip(values, exponents) if k], start=QQ.one())

        def total(factor: list[ShortTerm]) -> Any:
            terms = [sign * power(apex) / prod([1 - power(u) for u in edges]) for sign, apex, edges in factor]
            # Halves keep the denominators small for longer.
            while len(terms) > 1:
                terms = [sum(terms[first : first + 2]) for first in range(0, len(terms), 2)]
            return sum(terms, QQ.zero())

        try:
            return prod(map(total, self._factors))
        except ZeroDivisionError:
            raise ValueError(
                "a term has a pole at this point; take another, or count() for the value at (1, ..., 1)"
            ) from None

    def rational_function(self) -> Any:
        r"""
        Return the sum as one element of the fraction field of the polynomials in the variables.

        For a polytope, it has a monomial for each point.

        EXAMPLES::

            sage: from sage_deltacount import DeltaModularCounter
            sage: g = DeltaModularCounter.from_constraints("0 <= y <= 2x").generating_function()
            sage: f = g.rational_function()
            sage: x, y = f.parent().gens()
            sage: f == (1 + x * y) / ((1 - x) * (1 - x * y^2))
            True
        """
        ring = PolynomialRing(ZZ, self._dimension, ring_names(self._names, "x"))
        with Runner() as runner:
            numerator, rays = quotient(self._rows, runner) if self._rows else ({}, [])
        if not numerator:
            return ring.fraction_field().zero()
        # The factors of the denominator are cleared of negative powers, and then the numerator is.
        below = [tuple([max(-a, 0) for a in ray]) for ray in rays]
        shift = [sum(column) for column in zip((0,) * self._dimension, *below)]
        extra = [max(-min(column) - own, 0) for column, own in zip(zip(*numerator), shift)]
        with immediate_interrupts():
            top = ring({tuple(map(sum, zip(a, shift, extra))): value for a, value in numerator.items()})
            factors = [ring({b: 1, tuple(map(sum, zip(b, ray))): -1}) for b, ray in zip(below, rays)]
            return ring.fraction_field()(top, prod(factors, start=ring({tuple(extra): 1})))

    def _summands(self, as_latte: bool = True) -> Iterator[str]:
        names = [f"x[{j}]" for j in range(self._dimension)] if as_latte else self._names
        for sign, apex, edges in self._terms:
            factors = "*".join([f"(1-{_monomial(edge, names)})" for edge in edges])
            below = f"/({factors or 1})" if as_latte or len(edges) > 1 else f"/{factors}" * len(edges)
            yield f"{('(-1)*' if as_latte else '-') * (sign < 0)}{_monomial(apex, names)}{below}"

    def _repr_(self) -> str:
        if (size := prod(map(len, self._factors))) > _MOST_TERMS_SHOWN:
            return f"Generating function in {self._dimension} variables, a sum of {size} terms"
        return " + ".join(self._summands(False)).replace("+ -", "- ") or "0"

    def _to_data(self) -> Any:
        return self._names, self._rows and self._rows._asdict(), *self._factors

    @classmethod
    def _from_data(cls, data: Any) -> "GeneratingFunction":
        names = [f"x{j}" for j in range(data[0])] if isinstance(data[0], int) else data[0]  # format 2
        return cls(names, data[1] and System(**data[1]), *data[2:])
