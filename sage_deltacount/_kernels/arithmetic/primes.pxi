"""Word-sized primes with roots of unity, and the way back from residues to an integer."""

cdef u64 PRIME_FLOOR = 1ULL << 49


cdef int prime_factors(vector[u64]* primes, u64 n) except -1 nogil:
    """List the distinct primes of n, by trial division."""
    cdef u64 divisor = 2
    primes.clear()
    while divisor * divisor <= n:
        if n % divisor == 0:
            primes.push_back(divisor)
            while n % divisor == 0:
                n //= divisor
        divisor += 1 + (divisor > 2)
    if n > 1:
        primes.push_back(n)
    return 0


cdef inline bint has_small_factor(u64 n) noexcept nogil:
    return not (
        n % 2 and n % 3 and n % 5 and n % 7 and n % 11 and n % 13 and n % 17 and n % 19 and n % 23
        and n % 29 and n % 31 and n % 37 and n % 41 and n % 43 and n % 47 and n % 53 and n % 59
    )


cdef bint passes(u64 power, u64 odd, u64 n) noexcept nogil:
    """Return whether a base passes the test, given its power to the odd part of n - 1."""
    if power == 1:
        return True
    while odd < n - 1 and power != n - 1:
        power, odd = multiply_mod(power, power, n), 2 * odd
    return odd < n - 1


cdef bint is_prime(u64 n) noexcept nogil:
    """
    Decide it by Miller and Rabin's test, for 2^49 < n < 2^50.

    No composite below 3.8e18 passes for all of the first nine primes as bases.
    """
    cdef u64[8] powers = [3, 5, 7, 11, 13, 17, 19, 23]
    cdef u64 odd = n - 1
    cdef int i
    while odd % 2 == 0:
        odd //= 2
    if has_small_factor(n) or not passes(power_mod(2, odd, n), odd, n):
        return False
    raise_eight_mod(powers, odd, n)
    for i in range(8):
        if not passes(powers[i], odd, n):
            return False
    return True


cdef int provide_primes(vector[u64]* primes, u64 step, size_t count, Clock clock) except -1 nogil:
    cdef u64 candidate = (2 * PRIME_FLOOR - 2) // step * step + 1 if primes.empty() else primes.back() - step
    while primes.size() < count:
        if candidate <= PRIME_FLOOR:
            fail("the numbers in this system need more word-sized primes than there are")
        if is_prime(candidate):
            primes.push_back(candidate)
            tick(clock, 3000)
        candidate -= step
    return 0


def find_primes(u64 step, size_t count, u64 skipped=0):
    """Return the largest primes below 2^50 that are 1 modulo the step, past this many candidates."""
    cdef vector[u64] primes = [((2 * PRIME_FLOOR - 2) // step + 1 - skipped) * step + 1]
    provide_primes(&primes, step, count + 1, Clock())
    return tuple(primes)[1:]


cdef int provide_blocks(Moduli* moduli, int count, string* kernel, Clock clock) except -1 nogil:
    """Extend the moduli to this many blocks. Pointers to blocks do not survive it."""
    cdef int i
    provide_primes(&moduli.primes, moduli.step, count * LANES, clock)
    for i in range(<int>moduli.blocks.size(), count):
        moduli.blocks.resize(i + 1)
        moduli.blocks[i].step = moduli.step
        open_field(&moduli.blocks[i].field, kernel, &moduli.primes[i * LANES])
    return 0


cdef int provide_factorials(Block* block, int size) except -1 nogil:
    """Extend the inverses of k and of k! to all k < size, with one inversion."""
    if <int>block.inverses.size() >= size:
        return 0
    size = max(size, 2 * <int>block.inverses.size(), 4)
    block.inverses.resize(size)
    block.inverse_factorials.resize(size)
    cdef Field* field = block.field.get()
    cdef Lanes* inverses = block.inverses.data()
    cdef Lanes* inverse_factorials = block.inverse_factorials.data()
    cdef Lanes factor
    cdef int k
    inverses[0] = field.one
    for k in range(1, size):  # k! waits in the place of 1 / k
        field.from_word(factor, k)
        field.multiply(inverses[k], inverses[k - 1], factor)
    field.invert(inverse_factorials[size - 1], inverses[size - 1])
    for k in range(size - 1, 0, -1):
        field.from_word(factor, k)
        field.multiply(inverse_factorials[k - 1], inverse_factorials[k], factor)
        field.multiply(inverses[k], inverse_factorials[k], inverses[k - 1])
    return 0


cdef Lanes* reciprocal(Block* block, u64 n) except NULL nogil:
    """Return 1 / n, for 0 < n < 2^49."""
    cdef Lanes* value = &block.reciprocals[n]
    if not value.word[0]:
        block.field.get().from_word(value[0], n)
        block.field.get().invert(value[0], value[0])
    return value


cdef u64 find_root(u64 p, u64 order, vector[u64]* factors) noexcept nogil:
    """Return an element of this order modulo p, as a product of ones of prime power order."""
    cdef u64 factor, power, base, part, root = 1
    for factor in factors[0]:
        power = factor
        while order // power % factor == 0:
            power *= factor
        base = 1
        part = 1
        while power_mod(part, power // factor, p) == 1:
            base += 1
            part = power_mod(base, (p - 1) // power, p)
        root = multiply_mod(root, part, p)
    return root


@lru_cache(maxsize=64)
def _roots(u64 step, primes):
    cdef vector[u64] factors
    prime_factors(&factors, step)
    return [find_root(p, step, &factors) for p in primes]


cdef int recall_root(Block* block) except -1:
    """Give a block its root from earlier counts. Finding it takes as long as a small count."""
    cdef Field* field = block.field.get()
    block.root.word = _roots(block.step, tuple(field.primes.word))
    field.from_plain(block.root, block.root)
    return 0


cdef int root_of_unity(Lanes* out, Block* block, u64 order) except -1 nogil:
    """Find a root of this order, which divides the step. It is the same on every machine."""
    cdef Field* field = block.field.get()
    cdef vector[u64] factors
    cdef u64 exponent = block.step // order
    cdef int i
    if not block.root.word[0]:
        prime_factors(&factors, block.step)
        for i in range(LANES):
            block.root.word[i] = find_root(field.primes.word[i], block.step, &factors)
        field.from_plain(block.root, block.root)
    field.powers(out, block.root, &exponent, 1)
    return 0


cdef int lift(Int* out, Moduli* moduli, u64* residues, int count) except -1 nogil:
    """
    Find the integer with these residues by Garner's algorithm, which overwrites them.

    Its absolute value is known to be below the product of the first count - 1 primes. The last
    prime is a spare: its digit must be 0 or -1.
    """
    cdef u64* primes = moduli.primes.data()
    cdef u64 p, known
    cdef int i, j
    for j in range(<int>moduli.prefix_inverses.size(), count):
        known = 1
        for i in range(j):
            known = multiply_mod(known, primes[i], primes[j])
        moduli.prefix_inverses.push_back(inverse_mod(known, primes[j]))
    for j in range(1, count):
        p, known = primes[j], 0
        for i in range(j - 1, -1, -1):
            known = multiply_mod(known, primes[i], p) + residues[i]
        residues[j] = multiply_mod(residues[j] + 4 * p - known, moduli.prefix_inverses[j], p)
    if 0 < residues[count - 1] < primes[count - 1] - 1:
        fail("the spare prime contradicts a lifted sum; please report this system")
    out[0] = Int(-1 if residues[count - 1] else 0)
    for i in range(count - 2, -1, -1):
        out[0] = out[0] * Int(<i64>primes[i]) + Int(<i64>residues[i])
    return 0
