"""Sums of monomials as counts: ``binomial(y, k)`` is the number of chains ``1 <= z_1 < ... < z_k <= y``."""

from itertools import pairwise, product
from math import prod

from ...limits import CASES
from ...running.job import Steps
from ...running.method import Ask
from ...running.questions import Count, Exponents, Moments
from ...system.part import Part
from ...system.polynomials import differences_of_power
from ...system.rows import Row
from .ranking import axis, range_of


def _with_chains(part: Part, lows: dict[int, int], lengths: Exponents) -> Part:
    """Give each variable a chain of so many new ones, which lie above its lower bound and up to it."""
    rows, last = list[Row](), part.dimension
    for j, length in enumerate(lengths):
        for below, above in pairwise([0, *range(last + 1, last + length + 1), j + 1] if length else []):
            entries = {0: -(above != j + 1), above: 1, below: -1 if below else -lows[j] - 1}
            rows.append(tuple([entries.get(i, 0) for i in range(part.dimension + sum(lengths) + 1)]))
        last += length
    return part.with_rows(*rows)


def moments(ask: Ask, part: Part, question: Moments) -> Steps:
    """Write each power by Newton's differences, as a sum of such binomial coefficients."""
    CASES.check("the number of counts is", max([prod([k + 1 for k in m]) for m in question.monomials]))
    lows, counts, sums = {}, dict[Exponents, int](), question.of_count(0)
    for j in {j for m in question.monomials for j, k in enumerate(m) if k}:
        lows[j], _ = yield range_of(ask, part, axis(part, j))
    for m in question.monomials:
        tables = {j: differences_of_power(k, lows[j]) for j, k in enumerate(m) if k}
        for lengths in product(*[range(k + 1) for k in m]):
            if factor := prod([table[lengths[j]] for j, table in tables.items()]):
                if lengths not in counts:
                    counts[lengths] = yield ask(_with_chains(part, lows, lengths), Count())
                sums[m] += factor * counts[lengths]
    return sums
