"""A function of the parameters as cases with disjoint domains: adding them up, and making them few."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import combinations
from math import lcm
from typing import Any, NamedTuple

from ..._kernels.running import Clock
from ...limits import check_memory
from ...system.polynomials import Polynomial, add_to, of_affine, times, with_value
from .domains import (
    Domain,
    Relaxation,
    bounds,
    difference,
    holds,
    joined,
    meet,
    restricted,
    without_redundancy,
)
from .symbols import Evaluation, Symbols
from .witnesses import integer_point

# On a range up to this length, two formulas are compared by their values.
_SHORT_RANGE = 40
# Looking for cases that one formula serves is quadratic in their number.
_MOST_CASES_COMPARED, _MOST_FLOORS_COMPARED = 100, 20
_NS_A_COMPARISON, BYTES_A_CASE = 1e5, 5000


class Case(NamedTuple):
    """If it ``is_infinite``, the function is infinite wherever the polynomial is not 0."""

    domain: Domain
    polynomial: Polynomial
    is_infinite: bool = False


def infinite_case(symbols: Symbols, domain: Domain, count: Polynomial) -> list[Case]:
    """Return the case that is infinite where the count is positive: a condition, if that is affine."""
    if any(len(m) > 1 or (m and m[0] > symbols.parameters and not symbols.is_floor(m[0])) for m in count):
        return [Case(domain, count, True)]
    scale = lcm(*[value.denominator for value in count.values()])
    form = add_to({m[0] if m else 0: int(scale * value) for m, value in count.items()}, {0: -scale})
    return [] if (part := restricted(symbols, domain, [form])) is None else [Case(part, {(): 1}, True)]


def value_at(symbols: Symbols, cases: Iterable[Case], point: Sequence[int]) -> int | Fraction | None:
    """Return None for infinity."""
    values = Evaluation(symbols, point)
    for domain, polynomial, is_infinite in cases:
        if holds(domain, values):
            value = values.polynomial(polynomial)
            return None if is_infinite and value else value
    return 0


def without_residues(symbols: Symbols, case: Case) -> Case:
    """Move conditions on residues into the polynomial, so that a sum has no case for each combination."""
    domain, polynomial = dict(case.domain), case.polynomial
    for normal in domain.keys() & symbols.remainders.keys() if not case.is_infinite else ():
        (least, most, symbol), (low, high) = symbols.remainders[normal], domain.pop(normal)
        form, divisor = symbols.quotient(symbol)
        ends = 0 if high is None else most - high, most - (least if low is None else low) + 1
        first, beyond = (symbols.floor(add_to(dict(form), {0: -end}), divisor) for end in ends)
        polynomial = times(polynomial, of_affine(add_to(first, beyond, -1)))
    return case._replace(domain=domain, polynomial=polynomial)


def plus(first: Case, second: Case, domain: Domain) -> Case:
    if not first.polynomial:
        return second._replace(domain=domain)
    if not (first.is_infinite or second.is_infinite):
        return Case(domain, add_to(dict(first.polynomial), second.polynomial))
    for case in (first, second):
        if case.is_infinite and case.polynomial.keys() == {()}:
            return case._replace(domain=domain)
    raise ValueError(
        "the set has infinitely many points at parameters that no linear conditions describe here"
    )


def merged(summands: Iterable[Case]) -> list[Case]:
    """Add up those with the same domain."""
    by_domain: dict[object, Case] = {}
    for summand in summands:
        key = frozenset(summand.domain.items())
        by_domain[key] = plus(by_domain[key], summand, summand.domain) if key in by_domain else summand
    return [case for case in by_domain.values() if case.polynomial]


def total(symbols: Symbols, summands: Iterable[Case]) -> list[Case]:
    """Return the sum of cases that may overlap. Only a finite one may be negative."""
    cases, clock = list[Case](), Clock()
    for summand in merged([without_residues(symbols, case) for case in summands]):
        uncovered, earlier, cases = [summand.domain], cases, []
        for case in earlier:
            clock.report(_NS_A_COMPARISON)
            if (
                both := without_redundancy(symbols, meet(symbols, case.domain, bounds(summand.domain)))
            ) is None:
                cases.append(case)
                continue
            cases.append(plus(case, summand, both))
            cases += [case._replace(domain=part) for part in difference(symbols, case.domain, summand.domain)]
            uncovered = [part for rest in uncovered for part in _outside(symbols, rest, case.domain)]
        cases = [case for case in cases if case.polynomial] + [
            summand._replace(domain=part) for part in uncovered
        ]
        check_memory("the cases of the formula", BYTES_A_CASE * len(cases))
    return cases


def _outside(symbols: Symbols, domain: Domain, other: Domain) -> list[Domain]:
    return [domain] if meet(symbols, domain, bounds(other)) is None else difference(symbols, domain, other)


def _on_domain(symbols: Symbols, polynomial: Polynomial, domain: Domain) -> Polynomial:
    """Return an equal polynomial there: by the equations, or 0 if it vanishes on a short range."""
    fixed = {}
    for normal, (low, high) in domain.items():
        if low is not None and low == high and normal[-1][0] <= symbols.parameters and normal[-1][1] == 1:
            polynomial = with_value(
                polynomial, normal[-1][0], of_affine(add_to({0: low} if low else {}, dict(normal[:-1]), -1))
            )
            fixed.update({normal[0][0]: low} if len(normal) == 1 else {})
    if len(fixed) == symbols.parameters:
        value = Evaluation(symbols, [fixed[key] for key in sorted(fixed)]).polynomial(polynomial)
        return {(): value} if value else {}
    low, high = domain.get(((1, 1),), (None, None))
    if symbols.parameters == 1 and low is not None and high is not None and high - low < _SHORT_RANGE:
        points = (Evaluation(symbols, [n]) for n in range(low, high + 1))
        return polynomial if any(holds(domain, p) and p.polynomial(polynomial) for p in points) else {}
    return polynomial


def settled(symbols: Symbols, polynomial: Polynomial, domain: Domain, fewest: int = 1) -> Polynomial:
    """Linear programming may show that a floor has one value, or differs from another by a constant."""
    floors = sorted(
        {key for m in polynomial for key in m if key > symbols.parameters and symbols.is_floor(key)}
    )
    if not fewest <= len(floors) <= _MOST_FLOORS_COMPARED:
        return polynomial
    if all(len(normal) == 1 and None in ends for normal, ends in domain.items()):  # no floor stays bounded
        return polynomial
    forms = [((key, 1),) for key in floors] + [
        ((a, -1), (b, 1))
        for a, b in combinations(floors, 2)
        if symbols.quotient(a).divisor == symbols.quotient(b).divisor
    ]
    if (relaxation := Relaxation(symbols, domain, forms)).is_empty:
        return {}
    for form, (low, high) in sorted(
        zip(forms, relaxation.ranges()), key=lambda pair: (-pair[0][-1][0], len(pair[0]))
    ):
        if low is not None and low == high:
            polynomial = with_value(
                polynomial, form[-1][0], of_affine(add_to({0: low} if low else {}, dict(form[:-1]), -1))
            )
    return polynomial


def _serves(symbols: Symbols, case: Case, other: Case, points: dict[int, Any], number: int) -> bool:
    """``points`` keeps a point of the other case with its value, which refutes most."""
    if case.is_infinite != other.is_infinite or case.polynomial == other.polynomial:
        return case.is_infinite == other.is_infinite
    if symbols.parameters > 1 and not any(low == high for low, high in other.domain.values()):
        return False
    if number not in points:
        point = integer_point(symbols, other.domain)
        points[number] = point and (values := Evaluation(symbols, point), values.polynomial(other.polynomial))
    if points[number] and points[number][0].polynomial(case.polynomial) != points[number][1]:
        return False
    return not _on_domain(symbols, add_to(dict(case.polynomial), other.polynomial, -1), other.domain)


def shortened(symbols: Symbols, given: Iterable[Case]) -> list[Case]:
    """Drop empty cases and redundant bounds, and join the cases that one formula serves."""
    cases, clock = [], Clock()
    for case in given:
        clock.report(_NS_A_COMPARISON)
        if case.polynomial and (domain := without_redundancy(symbols, case.domain)) is not None:
            cases.append(Case(domain, settled(symbols, case.polynomial, domain, 2), case.is_infinite))
    pairs = (
        [(i, j) for i in range(len(cases)) for j in range(len(cases))]
        if len(cases) < _MOST_CASES_COMPARED
        else []
    )
    gone, points = set[int](), dict[int, Any]()
    for i, j in pairs:  # the list grows, so that a case which has grown meets the others again
        clock.report(_NS_A_COMPARISON)
        if i == j or i in gone or j in gone or not _serves(symbols, cases[i], cases[j], points, j):
            continue
        if (union := joined(symbols, cases[i].domain, cases[j].domain)) is not None:
            cases[i] = cases[i]._replace(domain=union)
            gone.add(j)
            pairs += [(i, k) for k in range(len(cases)) if k not in gone]
    cases = [
        c._replace(polynomial=_on_domain(symbols, c.polynomial, c.domain))
        for i, c in enumerate(cases)
        if i not in gone
    ]
    return [case for case in cases if case.polynomial]
