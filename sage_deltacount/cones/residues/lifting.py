"""From residues to the integer: the one lift at the end."""

from collections.abc import Sequence
from functools import lru_cache
from math import prod
from operator import mul
from typing import Any

from ..._host import long_integer

_MOST_PRIMES_FOR_IDEMPOTENTS = 64


@lru_cache(maxsize=32)
def _idempotents(primes: tuple[int, ...]) -> tuple[int, list[int]]:
    modulus = prod(primes)
    return modulus, [(rest := modulus // prime) * pow(rest % prime, -1, prime) for prime in primes]


def _combine(residues: Sequence[int], primes: tuple[int, ...]) -> tuple[Any, Any]:
    """Return a number with these residues, and the product of the primes."""
    if len(primes) <= _MOST_PRIMES_FOR_IDEMPOTENTS:
        modulus, idempotents = _idempotents(primes)
        return sum(map(mul, residues, idempotents)) % modulus, modulus
    half = len(primes) // 2
    a, m = map(long_integer(), _combine(residues[:half], primes[:half]))
    b, n = map(long_integer(), _combine(residues[half:], primes[half:]))
    return a.crt(b, m, n) if hasattr(a, "crt") else a + m * ((b - a) * pow(m, -1, n) % n), m * n


def lift(residues: Sequence[int], primes: tuple[int, ...], bound: int, scale: int = 1) -> int:
    """
    Return the integer of absolute value at most ``bound`` that has these residues times the scale.

    A wrong residue would put it past the bound, but for a chance of one in the spare prime.
    """
    value, modulus = map(int, _combine(residues, primes))
    value = value * scale % modulus
    if 2 * value > modulus:
        value -= modulus
    if abs(value) > bound:
        raise ArithmeticError("the spare prime contradicts the result; please report this system")
    return value
