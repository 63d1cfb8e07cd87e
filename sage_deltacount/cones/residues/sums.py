r"""
The sums of powers of linear forms that answer each question, and the way from them to the answer.

For any vector `c`, a finite difference of order `m` in the form gives the monomial:

.. MATH::

    |m|! \, x^m = \sum_{p \le m} (-1)^{|m| - |p|} \binom{m}{p} \langle p + c, x \rangle^{|m|}.

The forms `p` themselves vanish on many edges. With a random `c` none does.
"""

from collections import Counter
from collections.abc import Callable, Mapping
from fractions import Fraction
from itertools import product
from math import comb, factorial, gcd, isqrt, lcm, prod
from operator import add, mul
from typing import Any

from ...limits import check_memory
from ...running.questions import (
    Ehrhart,
    Exponents,
    LargeDenominator,
    Moments,
    Multiplicities,
    Question,
    Values,
)
from ...system.rows import Row, Rows

# For each denominator of a vertex, at least the number of vertices that have it.
Denominators = Mapping[int, int]
# Returns this many random numbers.
Draw = Callable[[int], Row]

# Forms without a random part are tried first if that leaves at most this share of them.
_SHARE_WORTH_A_TRY = 0.25


class Sums:
    """The count. Subclasses ask for other points of the parameters, or other forms and powers."""

    points: Rows = ((1,),)
    multiplicities: Row = ()
    powers: tuple[int, ...] = (0,)
    continuous = False

    def forms(self, draw: Draw, is_first_try: bool) -> Rows | None:
        """Return rows in the polytope's variables, or None if any one form will do."""
        return None

    def scale(self, k: int) -> int:
        """Return what makes the sum of ``form^k / k!`` an integer."""
        return factorial(k)

    def combinations(self) -> list[dict[int, int]] | None:
        """
        Return the coefficients of what is lifted, or None for each sum alone.

        The sums are numbered by form, then point, then power. A combination keeps to one power.
        """
        return None

    def result(self, scaled: list[int]) -> Any:
        """Return the answer, given what was lifted, times its scale."""
        return scaled[0]


def divisors(n: int) -> list[int]:
    small = [e for e in range(1, isqrt(n) + 1) if n % e == 0]
    return sorted({*small, *[n // e for e in small]})


def degree_of(multiplicities: Multiplicities) -> int:
    """Return the degree of the denominator."""
    totients: dict[int, int] = {}
    for order in sorted(multiplicities):
        totients[order] = order - sum(totients[e] for e in divisors(order)[:-1])
    return sum(totients[order] * power for order, power in multiplicities.items())


class DilationCounts(Sums):
    """The counts of as many dilations as determine the Ehrhart function."""

    def __init__(self, question: Ehrhart, dimension: int, denominators: Denominators) -> None:
        if max(denominators) > question.largest_denominator:
            raise LargeDenominator(max(denominators))
        vertices: Counter[int] = Counter()
        for denominator, number in denominators.items():
            vertices.update(dict.fromkeys(divisors(denominator), number))
        self._multiplicities = {order: min(number, dimension + 1) for order, number in vertices.items()}
        length = degree_of(self._multiplicities)
        check_memory("the counts of the dilations", 500 * length)
        self.points = tuple([(t,) for t in range(1, length + 1)])

    def result(self, scaled: list[int]) -> Values:
        return Values(self._multiplicities, 1, scaled)


def number_of_shifts(m: Exponents) -> int:
    return prod([exponent + 1 for exponent in m])


def finite_difference(m: Exponents) -> dict[Exponents, int]:
    """Return the coefficient of each shift p in the formula above."""
    check_memory("the powers of linear forms", 1000 * number_of_shifts(m))
    shifts = product(*[range(exponent + 1) for exponent in m])
    return {p: (-1) ** (sum(m) - sum(p)) * prod(map(comb, m, p)) for p in shifts}


class Monomials(Sums):
    """The sums or integrals of some monomials in the coordinates. Integrals may be taken over a dilation."""

    def __init__(
        self, question: Moments, dimension: int, coordinates: Rows, denominators: Denominators, dilation: int
    ) -> None:
        self._monomials, self._dimension, self._dilation = question.monomials, dimension, dilation
        self._coordinates = [(dilation * row[0], *row[1:]) for row in coordinates]
        self._denominators, self.continuous = denominators, question.continuous
        self.powers = tuple(sorted({sum(m) for m in self._monomials}))
        forms = max(map(number_of_shifts, self._monomials))
        check_memory("the powers of linear forms", 1000 * forms * len(self.powers))
        self._shifts = sorted({shift for m in self._monomials for shift in finite_difference(m)})
        # For each shift p: the number of a form, and which multiple of that form p + c is.
        self._places: dict[Exponents, tuple[int, int]] = {}

    def forms(self, draw: Draw, is_first_try: bool) -> Rows | None:
        rays = {p: tuple([entry // gcd(*p) for entry in p]) for p in self._shifts[1:]}
        vectors = sorted(set(rays.values()))
        if not vectors:
            self._places = {self._shifts[0]: (0, 1)}
            return None
        if is_first_try and len(vectors) <= _SHARE_WORTH_A_TRY * len(self._shifts):
            numbers = {vector: number for number, vector in enumerate(vectors)}
            self._places = {p: (numbers[rays[p]] if any(p) else 0, gcd(*p)) for p in self._shifts}
        else:
            c = draw(len(self._coordinates))
            vectors = [tuple(map(add, p, c)) for p in self._shifts]
            self._places = {p: (number, 1) for number, p in enumerate(self._shifts)}
        columns = list(zip(*self._coordinates))
        return tuple([tuple([sum(map(mul, vector, column)) for column in columns]) for vector in vectors])

    def scale(self, k: int) -> int:
        if not self.continuous:
            return factorial(k)
        # On a simplex, the integral has degree d + k in all vertices together, and k + 1 in each.
        degree = self._dimension + k
        by_vertex = prod(q ** min(degree, (k + 1) * number) for q, number in self._denominators.items())
        return factorial(degree) * gcd(by_vertex, lcm(*self._denominators) ** degree)

    def combinations(self) -> list[dict[int, int]]:
        differences: list[dict[int, int]] = []
        for m in self._monomials:
            k, coefficients = sum(m), Counter[int]()
            for p, coefficient in finite_difference(m).items():
                form, multiple = self._places[p]
                place = form * len(self.powers) + self.powers.index(k)
                coefficients[place] += coefficient * multiple**k
            differences.append(coefficients)
        return differences

    def result(self, scaled: list[int]) -> dict[Exponents, Fraction]:
        scales = {k: self.scale(k) * self._dilation ** (self._dimension + k) for k in self.powers}
        return {m: Fraction(total, scales[sum(m)]) for m, total in zip(self._monomials, scaled)}


def needs_denominators(question: Question) -> bool:
    return isinstance(question, Ehrhart) or (isinstance(question, Moments) and question.continuous)


def sums_for(
    question: Question, dimension: int, coordinates: Rows, denominators: Denominators, dilation: int = 1
) -> Sums:
    if isinstance(question, Ehrhart):
        return DilationCounts(question, dimension, denominators)
    if isinstance(question, Moments):
        return Monomials(question, dimension, coordinates, denominators, dilation)
    return Sums()
