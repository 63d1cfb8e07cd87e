"""
The sum over one orbit of characters, modulo one block of primes:

    S(s) = sum_X X(g_0)^-1 / F(s),    F(s) = prod_i (exp(W_i s) - X(g_i) exp(-W_i s)),

with i over the generators where X has no pole. Going to the conjugate character turns s into -s
and multiplies 1 / F by the product of the -X(g_i), so only half of the orbit is visited. It gives two
sums of 1 / F: the *direct* one with the factor X(g_0)^-1, the *mirrored* one with X(g_0) prod X(g_i).
"""


cdef class OrbitSum:

    def __cinit__(self):
        self.by_logarithms, self.by_fractions = ByLogarithms(), ByFractions()

    cdef int prepare(self, Orbit* orbit, int length) except -1 nogil:
        """Get ready to find this many terms of the whole orbit's sum."""
        cdef HalfOrbit* half = &self.half
        cdef u64 mirrored = orbit.target
        cdef int i
        half.orbit, half.length = orbit, length
        half.first, half.last = 1, orbit.order // 2 + 1
        half.exponents.clear()
        for i in orbit.regular:
            half.exponents.push_back(orbit.exponents[i])
            mirrored += orbit.exponents[i]
        half.exponents.push_back((orbit.order - orbit.target) % orbit.order)
        half.exponents.push_back(mirrored % orbit.order)
        return self.by_logarithms.group_generators(half) if self.uses_table() else 0

    cdef bint uses_table(self) noexcept nogil:
        """Return whether the order is small enough for a table of its roots to pay."""
        return self.half.orbit.order <= (256 if self.half.length > 3 else 64)

    cdef double multiplications(self) noexcept nogil:
        """Count roughly those of ``evaluate``."""
        cdef double size = self.half.orbit.regular.size(), length = self.half.length
        if self.uses_table():
            return size * length + self.half.orbit.size * (20 + size * length + length * length) / 2
        return 500 + (self.half.last - self.half.first) * (size + 3) * (1 + length * (length + 3) / 4)

    cdef int evaluate(self, Lanes* out, Block* block, Lanes* weights, Clock clock) except -1 nogil:
        """Find S, for the W_i of all generators in ``weights``."""
        cdef Field* field = block.field.get()
        cdef int k, length = self.half.length
        cdef Lanes* direct = room(&self.sums, 2 * length)
        cdef Lanes* mirrored = direct + length
        provide_factorials(block, length)
        if self.uses_table():
            self.by_logarithms.find_sums(direct, &self.half, block, weights, clock)
        else:
            self.by_fractions.find_sums(direct, &self.half, block, weights, clock)
        for k in range(length):
            if self.half.orbit.order == 2:  # its own conjugate
                out[k] = direct[k]
            elif (k + self.half.orbit.regular.size()) % 2:
                field.subtract(out[k], direct[k], mirrored[k])
            else:
                field.add(out[k], direct[k], mirrored[k])
        return 0
