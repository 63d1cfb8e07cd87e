"""The sum of cases that overlap: the parameters are cut along one bound after another."""

from collections import Counter
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from ..._kernels.running import Clock
from ...limits import check_memory
from ...system.polynomials import add_to
from .cases import BYTES_A_CASE, Case, merged, plus, settled, without_residues
from .domains import Domain, Range, Relaxation, restrict, without_fixed_symbols
from .short_floors import by_floors
from .symbols import Items, Symbols
from .witnesses import point_of

# Each condition on a residue may double the cases, so more of them go into the polynomials.
_MOST_RESIDUES = 3
_NS_A_CUT = 3e5

# The hyperplane just below this value of the form.
_Cut = tuple[Items, int]


class _Region(NamedTuple):
    """
    The ``total`` is that of the cases which hold all over its domain. The ``open`` ones keep the bounds that
    are undecided. ``known`` also has the bounds that follow only for integer points.
    """

    total: Case
    known: Domain
    open: list[Case]


def _on_plain_residues(symbols: Symbols, case: Case) -> Case | None:
    """Write ``(n + 7) mod 8 <= 6`` as ``n mod 8 >= 1``, so that equal conditions look alike."""
    domain = dict(case.domain)
    for normal in domain.keys() & symbols.remainders.keys():
        (least, most, symbol), (low, high) = symbols.remainders[normal], domain[normal]
        form, divisor = dict(symbols.quotient(symbol).form), symbols.quotient(symbol).divisor
        first, last = 0 if high is None else most - high, most - (least if low is None else low)
        start = (first - (shift := form.pop(0, 0))) % divisor
        if shift and start + last - first < divisor:
            del domain[normal]
            remainder = add_to(dict(form), symbols.floor(form, divisor), -divisor)
            if not restrict(symbols, domain, remainder, start, start + last - first):
                return None
    return case._replace(domain=domain)


def _decided(domain: Domain, ranges: dict[Items, Range]) -> Domain | None:
    """Return the bounds that the ranges leave open, or None if they refute one."""
    left = Domain()
    for normal, (low, high) in domain.items():
        least, most = ranges[normal]
        if (None not in (low, most) and most < low) or (None not in (high, least) and high < least):  # type: ignore[operator]
            return None
        low = None if low is None or (least is not None and low <= least) else low
        high = None if high is None or (most is not None and most <= high) else high
        if low is not None or high is not None:
            left[normal] = low, high
    return left


def _within(symbols: Symbols, region: _Region, bounds: Domain) -> _Region | None:
    """Return None if it has no integer point."""
    total, known = region.total._replace(domain=dict(region.total.domain)), dict(region.known)
    for normal, ends in bounds.items():
        if not all(restrict(symbols, own, dict(normal), *ends) for own in (total.domain, known)):
            return None
    normals = list({normal: None for case in region.open for normal in case.domain})
    if point_of(relaxation := Relaxation(symbols, known, normals)) is None:
        return None
    ranges, still_open = dict(zip(normals, relaxation.ranges())), []
    for case in region.open:
        if left := _decided(case.domain, ranges):
            still_open.append(case._replace(domain=left))
        elif left is not None:
            total = plus(total, case, total.domain)
    return _Region(total, known, still_open)


def _best_cut(cases: list[Case]) -> _Cut:
    """Take one that many cases wait for, most of all those that are nearly decided."""
    votes: Counter[_Cut] = Counter()
    for case in cases:
        cuts = [
            (normal, end + side)
            for normal, ends in case.domain.items()
            for side, end in enumerate(ends)
            if end is not None
        ]
        for cut in cuts:
            votes[cut] += 60 + 60 // len(cuts)
    most = max(votes.values())
    best = sorted([cut for cut, number in votes.items() if number == most])
    return best[len(best) // 2]


def _parts(symbols: Symbols, region: _Region) -> Iterator[_Region | None]:
    first, *others = region.open
    shared = {n: ends for n, ends in first.domain.items() if all(c.domain.get(n) == ends for c in others)}
    if shared and not region.total.polynomial:
        yield _within(symbols, region, shared)
        return
    normal, value = _best_cut(region.open)
    sides = [_within(symbols, region, {normal: ends}) for ends in ((None, value - 1), (value, None))]
    for side in filter(None, sides):
        yield side if all(sides) else side._replace(total=side.total._replace(domain=region.total.domain))


def overlaid(symbols: Symbols, summands: Iterable[Case]) -> list[Case]:
    """Return the sum as disjoint cases, each with an integer point. Only a finite summand may be negative."""
    given = [plain for case in summands if (plain := _on_plain_residues(symbols, case))]
    if symbols.parameters > 1:  # floors can be compared and settled, where tables cannot
        given = [case._replace(polynomial=by_floors(symbols, case.polynomial)) for case in given]
    if len({normal for case in given for normal in case.domain} & symbols.remainders.keys()) > _MOST_RESIDUES:
        given = [without_residues(symbols, case) for case in given]
    stack, cases, clock = [_within(symbols, _Region(Case({}, {}), {}, merged(given)), {})], [], Clock()
    while stack:
        if (region := stack.pop()) is None:
            continue
        clock.report(_NS_A_CUT)
        if region.open:
            stack += _parts(symbols, region)
        elif region.total.polynomial:
            domain, polynomial, is_infinite = region.total
            domain = without_fixed_symbols(symbols, domain, region.known)
            cases.append(Case(domain, settled(symbols, polynomial, region.known), is_infinite))
            check_memory("the cases of the formula", BYTES_A_CASE * len(cases))
    return [case for case in cases if case.polynomial]
