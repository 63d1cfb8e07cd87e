"""Periods of formulas: a multiple from their symbols, and the least one from their constituents."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import product
from math import gcd, lcm, prod
from random import Random
from typing import Any

from ..._kernels.running import Clock
from ...limits import PERIOD, LimitError
from ...system.polynomials import Polynomial
from ...system.rows import Row
from .cases import Case
from .domains import bounds
from .symbols import Bracket, Cycle, Symbols

_WITNESSES, _LARGEST_TRIAL_DIVISOR = 30, 10**7
_NS_A_CONSTITUENT = 2e5

# For each period, the highest degree of the terms that have it.
Poles = dict[int, int]


def primes_of(n: int) -> Iterator[int]:
    divisor = 2
    while divisor * divisor <= n:
        if divisor > _LARGEST_TRIAL_DIVISOR:
            raise LimitError(
                "the least period needs the factors of a vertex's denominator, which is too large"
            )
        if n % divisor == 0:
            yield divisor
            while n % divisor == 0:
                n //= divisor
        divisor += 1 + divisor % 2
    yield from [n] * (n > 1)


def periods_of(symbols: Symbols, keys: Iterable[int], j: int) -> set[int]:
    """Return a period along the parameter ``j`` for each of these symbols, and for those within them."""
    found = set()
    for definition in [symbols.definitions[key] for key in set(keys) if key > symbols.parameters]:
        if isinstance(definition, Bracket):
            found |= periods_of(symbols, [key for m, _ in definition.terms for key in m], j)
            continue
        divisor = len(definition.values) if isinstance(definition, Cycle) else definition.divisor
        slope = symbols.linear_part(form := dict(definition.form))[0].get(j)
        found.add(lcm((slope / divisor).denominator if slope else 1, *periods_of(symbols, form, j)))
    return found


def keys_in(cases: Iterable[Case]) -> set[int]:
    groups: list[Any] = [group for case in cases for group in (*case.polynomial, *bounds(case.domain))]
    return {key for group in groups for key in group}


def _poles_of_sum(symbols: Symbols, polynomial: Polynomial, period: int, known: dict[int, Poles]) -> Poles:
    total: Poles = {}
    for monomial in polynomial:
        poles = {period: monomial.count(1)}
        for key in monomial[monomial.count(1) :]:
            if key not in known:
                definition = symbols.definitions[key]
                known[key] = (
                    _poles_of_sum(symbols, dict(definition.terms), 1, known)
                    if isinstance(definition, Bracket)
                    else {1: int(symbols.is_floor(key))}
                    | dict.fromkeys(periods_of(symbols, [key], 1) - {1}, 0)
                )
            poles = dict(
                sorted([(lcm(a, b), d + e) for a, d in poles.items() for b, e in known[key].items()])
            )
        total |= {own: max(total.get(own, 0), degree) for own, degree in poles.items()}
    return total


def poles_of(symbols: Symbols, cases: list[Case]) -> Poles:
    """Bound the terms of a function of one parameter, whose conditions are periodic."""
    total, known = {1: 0}, dict[int, Poles]()
    for case in cases:
        period = lcm(*periods_of(symbols, keys_in([case._replace(polynomial={})]), 1))
        poles = _poles_of_sum(symbols, case.polynomial, period, known)
        total |= {own: max(total.get(own, 0), degree) for own, degree in poles.items()}
    return total


def period_of_zone(symbols: Symbols, bound: dict[int, int], period: int) -> int:
    """Return a multiple of the period, a step by which leaves the zone of the bound or keeps its value."""
    linear, least, most = symbols.linear_part(bound)
    step = gcd(*[int(period * a) for key, a in linear.items() if key])
    return period * (int((most - least) // step) + 1)


def least_period(periods: Sequence[set[int]], constituent: Callable[[Row], Any]) -> list[int]:
    """
    Lower the lcm of each parameter's periods, prime by prime.

    Two constituents refute a divisor, and all residue classes prove one.
    """
    least, random, clock = [lcm(*own) for own in periods], Random(0), Clock()

    def holds_on(points: Iterable[Row], j: int, step: int) -> bool:
        for p in points:
            clock.report(_NS_A_CONSTITUENT)
            if constituent(p) != constituent((*p[:j], p[j] + step, *p[j + 1 :])):
                return False
        return True

    for j, own in enumerate(periods):
        for prime in sorted({prime for period in own for prime in primes_of(period)}):
            while least[j] % prime == 0:
                samples = [tuple(map(random.randrange, least)) for _ in range(_WITNESSES)]
                if not holds_on([(0,) * len(least), *samples], j, least[j] // prime):
                    break
                PERIOD.check(
                    f"the least period divides {tuple(least)}; to find it, the classes to compare are",
                    prod(least),
                )
                if not holds_on(product(*map(range, least)), j, least[j] // prime):
                    break
                least[j] //= prime
    return least
