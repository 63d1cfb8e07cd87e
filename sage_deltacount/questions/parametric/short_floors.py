"""Tables by residue as polynomials in few floors: one wherever a table changes its polynomial."""

from collections import Counter
from fractions import Fraction
from itertools import accumulate
from math import gcd, lcm, prod
from operator import sub
from typing import Any

from ...system.polynomials import Affine, Polynomial, add_to, composed, of_affine, times
from .symbols import Bracket, Cycle, Quotient, Symbols

# Past these, a table stays: its length, and the entries in which its differences are not constant.
_LONGEST_TABLE, _MOST_SPIKES = 1024, 40
# Up to this period, all multiples of the form by a unit are tried.
_LONGEST_TURNED = 32
_HIGHEST_POWER = 3

_Monomial = tuple[int, ...]
# For each monomial, the order of a difference of its table, and by how much that leaves its usual value.
_Spikes = dict[_Monomial, tuple[int, dict[int, int]]]


def _spikes(table: list[int], order: int) -> dict[int, int]:
    for _ in range(order):
        table = list(map(sub, table, table[-1:] + table))
    usual = Counter(reversed(table)).most_common(1)[0][0]
    return {r: value - usual for r, value in enumerate(table) if value != usual}


def _by_breaks(spikes: _Spikes, period: int) -> dict[int, _Spikes]:
    """A break at ``s`` accounts for the spikes of the order ``k`` from ``s`` to ``s + k - 1``."""
    left, breaks = [(m, k, r) for m, (k, own) in spikes.items() for r in own], dict[int, _Spikes]()
    while left:
        served = Counter([(r - j) % period for _, k, r in left for j in range(k)])
        start = max(served, key=lambda s: (served[s], -(-s % period)))
        for m, k, r in left:
            if (r - start) % period < k:
                breaks.setdefault(start, {}).setdefault(m, (k, {}))[1][(r - start) % period] = spikes[m][1][r]
        left = [(m, k, r) for m, k, r in left if (r - start) % period >= k]
    return breaks


def _in_remainder(order: int, spikes: dict[int, int], period: int, remainder: Polynomial) -> Polynomial:
    """Sum the spikes up again, each time to the mean 0. Return Newton's polynomial through the table."""
    table = [spikes.get(r, 0) for r in range(period)]
    for step in range(order + 1):
        total = sum(table := list(accumulate(table)) if step else table)
        table = [period * value - total for value in table]
    table, polynomial, binomial = table[: order + 1], Polynomial(), {(): Fraction(1, period ** (order + 1))}
    for k in range(len(table)):
        add_to(polynomial, binomial, table[0])
        if not any(table := list(map(sub, table[1:], table))):
            break
        binomial = times(binomial, add_to({}, add_to({(): -k}, remainder), Fraction(1, k + 1)))  # type: ignore[arg-type,assignment]
    return polynomial


def _of_tables(
    symbols: Symbols, form: Affine, tables: dict[_Monomial, list[Any]], degree: int
) -> Polynomial | None:
    """Return the sum of the monomials times the entries that the form's residue picks, if floors suit it."""
    period = len(next(iter(tables.values())))
    scale = lcm(*[value.denominator for table in tables.values() for value in table])
    tables = {m: [int(scale * value) for value in table] for m, table in tables.items()}
    degrees = {m: sum([not isinstance(symbols.definitions.get(key), Cycle) for key in m]) for m in tables}
    units = [u for u in range(1, period // 2 + 1 if period <= _LONGEST_TURNED else 2) if gcd(u, period) == 1]
    best: dict[int, tuple[int, int, dict[int, _Spikes]]] = {}
    for unit in units:
        inverse = pow(unit, -1, period)
        turned = {m: [table[inverse * r % period] for r in range(period)] for m, table in tables.items()}
        for top in range(1, min(degree, max(degrees.values()) + _HIGHEST_POWER) + 1):
            orders = {m: min(max(top - own, 1), period - 1) for m, own in degrees.items()}
            spikes = {m: (k, _spikes(turned[m], k)) for m, k in orders.items()}
            if all(len(own) <= _MOST_SPIKES for _, own in spikes.values()):
                breaks = _by_breaks(spikes, period)
                size = len(breaks) + sum([k for own in breaks.values() for k, _ in own.values()])
                best[top] = min(best.get(top, found := (size, unit, breaks)), found)
    means: Polynomial = {m: Fraction(sum(table), period) for m, table in tables.items() if sum(table)}
    options, least = [], min([size for size, _, _ in best.values()], default=0)
    for top, (size, unit, breaks) in best.items():
        if size <= 2 * least and best.get(top - 1) != best[top]:
            options.append(total := dict(means))
            for start, own in breaks.items():
                shifted = add_to({0: -start} if start else {}, form, unit)
                remainder = of_affine(add_to(dict(shifted), symbols.floor(shifted, period), -period))
                for m, (order, entries) in own.items():
                    add_to(total, times({m: 1}, _in_remainder(order, entries, period, remainder)))

    def floors_in(polynomial: Polynomial) -> int:
        return sum([key > symbols.parameters for monomial in polynomial for key in set(monomial)])

    return add_to({}, min(options, key=floors_in), Fraction(1, scale)) if options else None


def _table_along(cycle: Cycle, base: Cycle) -> list[int] | None:
    """Return the cycle's value for each residue of the base, if that determines it."""
    (own, values), period = cycle, len(base.values)
    form, other = dict(base.form), dict(own)
    for factor in range(len(values) if period % len(values) == 0 else 0):
        if not any((factor * form.get(key, 0) - other.get(key, 0)) % len(values) for key in form | other):
            return [values[factor * r % len(values)] for r in range(period)]
    return None


def by_floors(symbols: Symbols, polynomial: Polynomial) -> Polynomial:
    """Return the same function, with floors in place of the tables that are short or regular."""
    used = {key: symbols.definitions[key] for m in polynomial for key in m if key > symbols.parameters}
    if all(isinstance(own, Quotient) for own in used.values()):
        return polynomial
    brackets = {
        key: symbols.bracket(by_floors(symbols, dict(own.terms)))
        for key, own in used.items()
        if isinstance(own, Bracket)
    }
    if brackets:
        polynomial = composed(polynomial, lambda key: brackets.get(key, {(key,): 1}))
    cycles = {
        k: own for k, own in used.items() if isinstance(own, Cycle) and len(own.values) <= _LONGEST_TABLE
    }
    degree = max(map(len, polynomial), default=0)
    while cycles:
        base = max(cycles.values(), key=lambda cycle: (len(cycle.values), cycle.form))
        along = {key: table for key, cycle in cycles.items() if (table := _table_along(cycle, base))}
        cycles = {key: cycle for key, cycle in cycles.items() if key not in along}
        rest, tables = Polynomial(), dict[_Monomial, list[Any]]()
        for monomial, value in polynomial.items():
            if factors := [along[key] for key in monomial if key in along]:
                others = tuple([key for key in monomial if key not in along])
                earlier = tables.get(others, [0] * len(base.values))
                tables[others] = [a + value * prod(entries) for a, entries in zip(earlier, zip(*factors))]
            else:
                rest[monomial] = value
        if tables and (floors := _of_tables(symbols, dict(base.form), tables, degree)) is not None:
            polynomial = add_to(rest, floors)
    return polynomial
