r"""
Sums of a polynomial over the integer points, by powers of linear forms.

For any vector `c`, a finite difference of order `m` in the form gives the monomial:

.. MATH::

    |m|! \, x^m = \sum_{p \le m} (-1)^{|m| - |p|} \binom{m}{p} \langle p + c, x \rangle^{|m|}.

The forms `p` themselves vanish on many edges. With a random `c` none does, and if one should, the
job draws another.
"""

from collections.abc import Collection
from fractions import Fraction
from itertools import product
from math import comb, factorial, prod
from operator import add, mul
from typing import Any

from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.multi_polynomial import MPolynomial
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.rational_field import QQ

from .characters.job import CountJob
from .limits import check_memory
from .planning.planner import count_points
from .planning.race import race
from .running.runner import Runner
from .system.blocks import split_blocks
from .system.polytope import Polytope, reduce_to_polytope
from .system.rows import Row, Rows, System
from .system.validation import Number, exact_number

Exponents = tuple[int, ...]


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


def _below(exponents: Exponents) -> list[Exponents]:
    return list(product(*[range(exponent + 1) for exponent in exponents]))


class MonomialJob(CountJob):
    """The sums of some monomials in the coordinates of a polytope."""

    def __init__(self, polytope: Polytope, monomials: Collection[Exponents]) -> None:
        self._coordinates = polytope.system.coordinates
        degree = max(map(sum, monomials))
        forms = max(prod(exponent + 1 for exponent in exponents) for exponents in monomials)
        check_memory("the powers of linear forms", 1000 * forms * (degree + 1))
        self._shifts = sorted({shift for exponents in monomials for shift in _below(exponents)})
        super().__init__(polytope, degree=degree)

    def variables(self) -> int:
        return len(self._coordinates)

    def forms(self, direction: Row) -> Rows:
        rows = [(row[0], *self.root.form_in_variables(row[1:])[1:]) for row in self._coordinates]
        columns = list(zip(*rows))
        forms = [list(map(add, shift, direction)) for shift in self._shifts]
        combined = [[sum(map(mul, form, column)) for column in columns] for form in forms]
        # The kernel's forms are linear in the polytope's variables; ours have these constants too.
        self._constants = [row[0] for row in combined]
        return tuple([(0, *row[1:]) for row in combined])

    def monomial_sums(self, monomials: Collection[Exponents]) -> dict[Exponents, int]:
        sums, length = self.sums(), self.problem.degree + 1
        place = {shift: number for number, shift in enumerate(self._shifts)}

        def power_sum(shift: Exponents, k: int) -> int:
            constant, first = self._constants[place[shift]], place[shift] * length
            return sum(comb(k, i) * constant ** (k - i) * sums[first + i] for i in range(k + 1))

        def difference(m: Exponents) -> int:
            return sum(
                (-1) ** (sum(m) - sum(p)) * prod(map(comb, m, p)) * power_sum(p, sum(m)) for p in _below(m)
            )

        return {m: difference(m) // factorial(sum(m)) for m in monomials}


def _monomial_sums(system: System, monomials: set[Exponents], runner: Runner) -> dict[Exponents, Any]:
    """Sum each monomial over a bounded system that has integer points."""
    if not any(map(any, monomials)):
        return dict.fromkeys(monomials, count_points(system, "auto", runner))
    polytope = reduce_to_polytope(system.with_coordinates())
    assert polytope is not None
    if polytope.system.dimension == 0:
        point = [row[0] for row in polytope.system.coordinates]
        return {m: prod(map(pow, point, m)) for m in monomials}
    job = MonomialJob(polytope, monomials)
    race([job], runner)
    return job.monomial_sums(monomials)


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
