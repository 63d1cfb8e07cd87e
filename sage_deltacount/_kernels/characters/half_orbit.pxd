# The characters X^k of an orbit that are visited: first <= k < last, with k prime to the order.
# Each adds 1 / F(s) to two sums, times two roots of unity. See ``orbit_sum.pxi``.
cdef struct HalfOrbit:
    Orbit* orbit
    int length             # the number of terms wanted
    u64 first, last
    vector[u64] exponents  # of X on the generators without a pole, then of the two roots


cdef inline int mark_units(
    vector[char]* is_unit, Orbit* orbit, u64 first, u64 stride, int count
) except -1 nogil:
    """Flag which of first, first + stride, ... are prime to the order. With stride 2, all are odd."""
    cdef u64 prime, place
    is_unit.assign(count, 1)
    for prime in orbit.primes:
        if prime == stride:
            continue
        place = (prime - first % prime) % prime
        place = (place + place % stride * prime) // stride
        while place < <u64>count:
            is_unit[0][place] = 0
            place += prime
    return 0
