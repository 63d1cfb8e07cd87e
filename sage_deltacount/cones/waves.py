r"""
A wave: the part of a quasi-polynomial that belongs to the roots of unity of one order `r`.

For a numerator `N` and factors with a *turn* `e`, a *rate* `w` and an exponent `k`, it is

.. MATH::

    (n, \ell) \mapsto \sum_\zeta \zeta^{-n} \, [\tau^{length - 1}] \,
    \tau^{poles} e^{\ell \tau} N(\zeta, \tau) \prod (1 - \zeta^e e^{w \tau})^{-k},

over the primitive roots. The poles are the factors without a turn.
"""

from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache
from math import comb, factorial, isqrt, lcm, prod
from typing import Any, NamedTuple

from .._kernels.arithmetic import wave_table
from ..system.rows import Row

# A turn below the order, a rate and an exponent.
Factor = tuple[int, int, int]


class Wave(NamedTuple):
    """``table[j][n] / denominator`` is the coefficient of ``l^j`` at the residue ``n``."""

    table: list[Row]
    denominator: int


def _is_prime(n: int) -> bool:
    return all(n % k for k in range(2, isqrt(n) + 1))


@lru_cache(maxsize=64)
def _todd(length: int) -> tuple[Row, int, int]:
    """
    Return the derivatives of ``log(x / (e^x - 1))``, their denominator, and a denominator for the
    derivatives of all products of such functions and their inverses.
    """
    bernoulli = [Fraction(1)]  # of even index
    for n in range(2, length, 2):
        bernoulli.append(
            Fraction(1, 2) - sum(comb(n + 1, 2 * j) * b for j, b in enumerate(bernoulli)) / Fraction(n + 1)
        )
    derivatives = [Fraction(0), Fraction(-1, 2)][:length]
    derivatives += [Fraction(0) if n % 2 else -bernoulli[n // 2] / n for n in range(2, length)]
    denominator = lcm(*[value.denominator for value in derivatives])
    scale = prod([p ** ((length - 1) // (p - 1)) for p in range(2, length + 1) if _is_prime(p)])
    return tuple([int(value * denominator) for value in derivatives]), denominator, scale


@lru_cache(maxsize=1024)
def _ramanujan(order: int) -> tuple[list[int], list[tuple[int, int]]]:
    """Return the order's primes, and the weight that each period adds to the power sums of the roots."""
    small = [k for k in range(1, isqrt(order) + 1) if order % k == 0]
    primes = [p for p in {*small, *[order // k for k in small]} if p > 1 and _is_prime(p)]
    weights = [(order, order)]
    for p in primes:
        weights += [(period // p, -weight // p) for period, weight in weights]
    return primes, weights


def wave(numerator: Sequence[Sequence[int]], factors: Sequence[Factor], length: int, clock: Any) -> Wave:
    """``numerator[k][e]`` is the coefficient of ``zeta^e`` in the ``k``-th derivative; later ones are 0."""
    logarithm, todd_denominator, scale = _todd(length)
    primes, weights = _ramanujan(len(numerator[0]))
    if primes:
        # Each division by 1 - zeta^e takes at most the (p - 1)-th root of a prime.
        divisions = length - 1 + sum([k for turn, _, k in factors if turn and k > 0])
        scale *= prod([p ** -(-divisions // (p - 1)) for p in primes])
    above = prod([(-rate) ** -k for turn, rate, k in factors if k < 0 and not turn])
    below = prod([(-rate) ** k for turn, rate, k in factors if k > 0 and not turn])
    table = wave_table(numerator, factors, scale * above, logarithm, todd_denominator, weights, clock)
    return Wave(table, scale * below * factorial(length - 1))
