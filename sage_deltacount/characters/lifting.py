"""The primes that all cones share, and the one lift at the end."""

from collections.abc import Sequence
from functools import lru_cache
from math import lcm, prod
from operator import mul

from .._kernels.primes import find_primes

PRIMES_A_BLOCK = 8
_BITS_A_PRIME = 49
# The more orders divide the step, the fewer orbits need primes of their own. But only about
# 1,200 primes of our size are 1 modulo the first step.
_STEP, _MOST_PRIMES_FOR_STEP, _SMALL_STEP = lcm(*range(1, 29)), 1000, lcm(*range(1, 23))


def count_primes(bound: int) -> int:
    """Return how many primes lift an integer of at most this absolute value, with one to spare."""
    needed = -(-(bound.bit_length() + 1) // _BITS_A_PRIME) + 1
    return -(-needed // PRIMES_A_BLOCK) * PRIMES_A_BLOCK


@lru_cache(maxsize=32)
def shared_primes(count: int) -> tuple[int, tuple[int, ...]]:
    """Return a step, and this many primes that are 1 modulo it."""
    step = _STEP if count <= _MOST_PRIMES_FOR_STEP else _SMALL_STEP
    return step, find_primes(step, count)


@lru_cache(maxsize=32)
def _idempotents(primes: tuple[int, ...]) -> tuple[int, list[int]]:
    modulus = prod(primes)
    return modulus, [(rest := modulus // prime) * pow(rest % prime, -1, prime) for prime in primes]


def _combine(residues: Sequence[int], primes: tuple[int, ...]) -> tuple[int, int]:
    """Return a number with these residues, and the product of the primes."""
    if len(primes) <= 128:
        modulus, idempotents = _idempotents(primes)
        return sum(map(mul, residues, idempotents)) % modulus, modulus
    # All idempotents together would take quadratic memory.
    value, modulus = 0, 1
    for residue, prime in zip(residues, primes):
        value += modulus * ((residue - value % prime) * pow(modulus % prime, -1, prime) % prime)
        modulus *= prime
    return value, modulus


def lift(residues: Sequence[int], primes: tuple[int, ...], bound: int) -> int:
    """
    Return the integer of absolute value at most ``bound`` that has these residues.

    A wrong residue would put it past the bound, but for a chance of one in the spare prime.
    """
    value, modulus = _combine(residues, primes)
    if 2 * value > modulus:
        value -= modulus
    if abs(value) > bound:
        raise ArithmeticError("the spare prime contradicts the result; please report this system")
    return value
