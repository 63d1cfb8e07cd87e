"""The primes that all cones share."""

from functools import lru_cache
from math import lcm
from random import Random

from ..._kernels.arithmetic import find_primes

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


def other_primes(count: int, random: Random) -> tuple[int, tuple[int, ...]]:
    """Return the same from a random place, for input that one of the usual primes divides."""
    return _SMALL_STEP, find_primes(_SMALL_STEP, count, random.randrange(2**48 // _SMALL_STEP))
