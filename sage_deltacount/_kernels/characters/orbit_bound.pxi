"""
The denominator and the size of an orbit's sum S(s), whose coefficients are rational.

With K = length - 1 and n generators without a pole, each coefficient is an integer over
K! * prod_p p^ceil((n + K) / (p - 1)), for the primes p of the order. The manual has the proofs.
"""

# Below this size the sum fits one block of primes, and a sharper bound would gain nothing.
cdef i64 BITS_OF_ONE_BLOCK = 7 * 49


cdef u64 denominator_exponent(Orbit* orbit, u64 prime, int length) noexcept nogil:
    return (orbit.regular.size() + length - 1 + prime - 2) // (prime - 1)


cdef i64 sharp_product_bits(Orbit* orbit) except -1 nogil:
    """Bound prod 1 / |1 - X(g_i)|, knowing that distinct exponents cannot all be next to zero."""
    cdef vector[u64] distances
    cdef vector[i64] multiplicities
    cdef i64 bits = 0
    cdef size_t i
    for i in range(orbit.exponents.size()):
        if orbit.exponents[i]:
            distances.push_back(min(orbit.exponents[i], orbit.order - orbit.exponents[i]))
    sort(distances.begin(), distances.end())
    for i in range(distances.size()):
        if i == 0 or distances[i] != distances[i - 1]:
            multiplicities.push_back(0)
        multiplicities[multiplicities.size() - 1] += 1
    sort(multiplicities.begin(), multiplicities.end())
    for i in range(multiplicities.size()):
        bits += multiplicities[i] * bit_length(orbit.order // (4 * (multiplicities.size() - i)))
    return bits


cdef i64 numerator_bits(Orbit* orbit, int length, i64 weight_bits) except -1 nogil:
    """Return b such that those integers are below 2^b, given that each |W_i| < 2^weight_bits."""
    cdef i64 size = orbit.regular.size(), degree = length - 1
    cdef i64 bits = 1 + bit_length(orbit.order)
    cdef u64 prime
    bits += degree * (weight_bits + bit_length(2 * size * degree) + bit_length(orbit.order))
    for prime in orbit.primes:
        bits += denominator_exponent(orbit, prime, length) * bit_length(prime - 1)
    cdef i64 crude = bits + size * bit_length(orbit.order // 4)
    return crude if crude <= BITS_OF_ONE_BLOCK else bits + sharp_product_bits(orbit)
