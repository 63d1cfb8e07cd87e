"""A function of one parameter as few stretches, each with one quasi-polynomial of least period."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import groupby, pairwise
from math import lcm
from typing import Any

from ..._kernels.running import Clock
from ...cones.residues.sums import degree_of, divisors
from ...limits import PERIOD, check_memory
from ...running.questions import Values
from ...system.polynomials import Affine, Polynomial, add_to
from .cases import Case, value_at
from .domains import Domain, bounds, holds, restrict, restricted, walls_around
from .periods import poles_of
from .short_floors import by_floors
from .symbols import Evaluation, Symbols
from .waves import Waves, as_polynomial, split_into_waves
from .witnesses import has_point

# A function stays as it was found if its normal form would take more cuts, values, or terms at all values.
_MOST_CUTS, _MOST_VALUES, _MOST_TERMS = 400, 3000, 300_000
# Up to these lengths, a stretch is also spelled by its values, and a period by its residues.
_FEW_VALUES, _FEW_RESIDUES = 12, 60
_N = ((1, 1),)


def _cut(wall: Affine) -> int:
    """Return the first integer to the right of the wall."""
    constant, slope = wall.get(0, 0), wall[1]
    return -(constant // slope) if slope > 0 else constant // -slope + 1


def zones(symbols: Symbols, cases: list[Case]) -> list[tuple[int, int]]:
    """Return the ranges within which the bounds that are not periodic change their truth, with both ends."""
    walls = [walls_around(symbols, bound) for case in cases for bound in bounds(case.domain)]
    return [(min(map(_cut, pair)), max(map(_cut, pair))) for pair in walls if pair]


def periodic_cases(symbols: Symbols, cases: list[Case], n: int) -> list[Case]:
    """
    Return what is left of the cases once each bound that is not periodic has its truth at ``n``.

    They may overlap away from the stretch of ``n``, so they stand for their sum.
    """
    point, left = Evaluation(symbols, [n]), []
    for case in cases:
        periodic = [bound for bound in bounds(case.domain) if not walls_around(symbols, bound)]
        if all(bound in periodic or point.form(tuple(bound.items())) >= 0 for bound in bounds(case.domain)):
            domain = restricted(symbols, {}, periodic)
            left += [] if domain is None else [case._replace(domain=domain)]
    return left


def scaled_values(symbols: Symbols, cases: list[Case], length: int, scale: int) -> list[Any]:
    """Return the first values of their sum from 0 on, times a common denominator of the coefficients."""
    check_memory("the terms of the series", 150 * length)
    cases = [c._replace(polynomial={m: int(scale * a) for m, a in c.polynomial.items()}) for c in cases]
    clock, size, values = Clock(), 5 + sum([len(case.polynomial) for case in cases]), []
    for n in range(length):
        clock.report(1000 * size)
        point = Evaluation(symbols, [n])
        values.append(sum([point.polynomial(c.polynomial) for c in cases if holds(c.domain, point)]))
    return values


def common_denominator(cases: list[Case]) -> int:
    return lcm(*[value.denominator for case in cases for value in case.polynomial.values()])


def waves_of(symbols: Symbols, cases: list[Case], scale: int, is_needed: bool = True) -> Waves | None:
    """Return those of periodic cases, times the scale. Unless they are needed, give up if they are long."""
    poles, multiplicities = poles_of(symbols, cases), dict[int, int]()
    if is_needed:
        PERIOD.check("a wave of this function may have the period", max(poles))
    elif max(poles) > _MOST_VALUES:
        return None
    for period, degree in poles.items():
        multiplicities |= {e: max(multiplicities.get(e, 0), degree + 1) for e in divisors(period)}
    length, terms = degree_of(multiplicities), sum([len(case.polynomial) for case in cases])
    if not is_needed and (length > _MOST_VALUES or length * terms > _MOST_TERMS):
        return None
    return split_into_waves(Values(multiplicities, 0, scaled_values(symbols, cases, length, scale)))


@dataclass
class Stretch:
    """The ``polynomial`` is the sum of the waves. ``found`` is the same function as it came."""

    symbols: Symbols
    low: int | None
    high: int | None
    polynomial: Polynomial
    period: int = 1
    found: list[Case] | None = None

    def __call__(self, n: int) -> int | Fraction:
        return Evaluation(self.symbols, [n]).polynomial(self.polynomial)

    def is_empty(self) -> bool:
        return self.low is not None and self.high is not None and self.low > self.high

    def points(self) -> range | None:
        """Return them if they are few."""
        if self.low is None or self.high is None or self.high - self.low >= _FEW_VALUES:
            return None
        return range(self.low, self.high + 1)

    def domain(self) -> Domain:
        return {} if self.low is None is self.high else {_N: (self.low, self.high)}

    def spellings(self) -> Iterator[list[Case]]:
        symbols, domain = self.symbols, self.domain()
        if points := self.points():
            runs = [(value, list(run)) for value, run in groupby(points, self) if value]
            yield [Case({_N: (run[0], run[-1])}, {(): value}) for value, run in runs]
        yield [Case(domain, self.polynomial)]
        if self.period > 1:
            yield [Case(domain, by_floors(symbols, self.polynomial))]
        if 1 < self.period <= _FEW_RESIDUES:
            yield from self._by_residues()

    def _by_residues(self) -> Iterator[list[Case]]:
        """Yield a table for each power, and a polynomial for each residue."""
        symbols, period, total, cases = self.symbols, self.period, Polynomial(), []
        polynomials = [Polynomial() for _ in range(period)]
        for r, polynomial in enumerate(polynomials):
            point = Evaluation(symbols, [r])
            for m, value in self.polynomial.items():
                add_to(polynomial, {m[: m.count(1)]: value}, point[m[-1]] if m and m[-1] > 1 else 1)
        for m in sorted(set[Any]().union(*polynomials)):
            table = [polynomial.get(m, 0) for polynomial in polynomials]
            least = next(e for e in divisors(period) if table == table[e:] + table[:e])
            add_to(total, {m + key: value for key, value in symbols.cycle({1: 1}, table[:least]).items()})
        yield [Case(self.domain(), total)]
        remainder, r = add_to({1: 1}, symbols.floor({1: 1}, period), -period), 0
        for polynomial, run in groupby(polynomials):
            first, r, domain = r, r + len(list(run)), self.domain()
            if polynomial and restrict(symbols, domain, remainder, first, r - 1) and self._meets(first, r):
                cases.append(Case(domain, polynomial))
        yield cases

    def _meets(self, first: int, beyond: int) -> bool:
        low, high = self.low, self.high
        return (
            low is None
            or high is None
            or any((r - low) % self.period <= high - low for r in range(first, beyond))
        )

    def as_found(self) -> list[Case] | None:
        if self.found and len(self.found) == 1 and not self.found[0].domain:
            return [Case(self.domain(), self.found[0].polynomial)]
        return None


def _stretch(symbols: Symbols, cases: list[Case], low: int | None, high: int | None) -> Stretch | None:
    n = low if low is not None else high or 0
    if low is not None and low == high:
        return Stretch(symbols, low, high, add_to({}, {(): value_at(symbols, cases, [n])}))
    own = periodic_cases(symbols, cases, n)
    if low is not None and high is not None:
        own = [c for c in own if not c.domain or has_point(symbols, {**c.domain, _N: (low, high)})]
    if not any(case.domain or any(key > 1 for m in case.polynomial for key in m) for case in own):
        return Stretch(symbols, low, high, own[0].polynomial if own else {})
    if (waves := waves_of(symbols, own, scale := common_denominator(own), False)) is None:
        return None
    polynomial = as_polynomial(symbols, waves, {1: 1}, {(1,): 1})
    return Stretch(symbols, low, high, add_to({}, polynomial, Fraction(1, scale)), lcm(*waves), own)


def _grow(stretch: Stretch, neighbours: list[Stretch], step: int) -> None:
    """Take the points at which the values agree. Different quasi-polynomials soon differ."""
    own, near = ("high", "low") if step > 0 else ("low", "high")
    for other in neighbours:
        while not other.is_empty():
            n = getattr(other, near)
            if other.polynomial == stretch.polynomial:
                setattr(stretch, own, getattr(other, own))
                other.low, other.high = 1, 0
            elif stretch(n) == other(n):
                setattr(stretch, own, n)
                setattr(other, near, n + step)
            else:
                return


def normal_form(symbols: Symbols, cases: list[Case]) -> list[Stretch] | None:
    """Return the stretches that are not 0, from left to right, or None if that is too long to find."""
    ranges = zones(symbols, cases)
    if sum([last + 1 - first for first, last in set(ranges)]) > _MOST_CUTS or any(
        c.is_infinite for c in cases
    ):
        return None
    cuts: list[int | None] = [None, *sorted({n for a, b in ranges for n in range(a, b + 1)}), None]
    stretches = []
    for low, beyond in pairwise(cuts):
        if (stretch := _stretch(symbols, cases, low, None if beyond is None else beyond - 1)) is None:
            return None
        stretches.append(stretch)
    # Long stretches choose first, and those to the right before the others.
    waiting = sorted(range(len(stretches)), key=lambda i: (not stretches[i].points(), i))
    grown = set[int]()
    while waiting:
        if not stretches[i := waiting.pop()].is_empty() and stretches[i].polynomial:
            for step, end in ((1, len(stretches)), (-1, -1)):
                last = next((j for j in range(i, end, step) if j in grown), end)
                _grow(stretches[i], [stretches[j] for j in range(i + step, last, step)], step)
            grown.add(i)
    for stretch in (kept := [stretches[i] for i in sorted(grown)]):
        while stretch.low is not None and not stretch.is_empty() and not stretch(stretch.low):
            stretch.low += 1
        while stretch.high is not None and not stretch.is_empty() and not stretch(stretch.high):
            stretch.high -= 1
    return [stretch for stretch in kept if not stretch.is_empty()]
