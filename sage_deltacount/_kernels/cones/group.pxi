"""
The finite group of a cone, as a direct sum of cyclic groups whose orders are powers of primes.

An element is a row modulo the index, which is below 2^32. For each prime, the orders descend.
"""


cdef class Group:

    cdef int decompose(self, Cone* cone) except -1 nogil:
        """Take up this cone's group."""
        cdef u64 prime, power, found
        cdef int i, j
        cdef bint has_generator
        self.dimension = cone.tableau.width - 1
        self.index = cone.tableau.det.word()
        self.basis.clear()
        self.basis_orders.clear()
        self.part_starts.assign(1, 0)
        prime_factors(&self.primes, self.index)
        for prime in self.primes:
            power, found, has_generator = prime, 1, False
            while self.index // power % prime == 0:
                power *= prime
            self.rows.clear()
            for i in range(cone.carried, cone.tableau.height):
                for j in range(self.dimension):
                    self.rows.push_back(cell(&cone.tableau, i, j + 1).residue(power))
                    has_generator |= self.rows.back() == 1
                if has_generator:
                    break
            while found < power:
                found *= self.take_generator(prime, power)
            self.part_starts.push_back(self.basis_orders.size())
        return 0

    cdef u64 take_generator(self, u64 prime, u64 power) except 0 nogil:
        """
        Move a row of the largest order to the basis, and return that order.

        This is a step of Gaussian elimination modulo the prime power, on an entry that divides all.
        """
        cdef size_t i, j, place = 0, size = self.rows.size(), d = self.dimension
        cdef u64* rows = self.rows.data()
        cdef u64 factor, divisor = 1
        while rows[place] % (divisor * prime) == 0:
            place += 1
            if place == size:
                place, divisor = 0, divisor * prime
                if divisor == power:
                    fail("the group of a cone does not match its index")
        cdef size_t column = place % d, first = place - column
        for j in range(d):
            self.basis.push_back(rows[first + j] * (self.index // power))
        self.basis_orders.push_back(power // divisor)
        if divisor == 1:
            return power
        cdef u64 inverse = inverse_mod(rows[place] // divisor, power)
        for i in range(size // d):
            factor = rows[i * d + column] // divisor * inverse % power
            if factor and i * d != first:
                for j in range(d):
                    rows[i * d + j] = (rows[i * d + j] + (power - factor) * rows[first + j]) % power
        for j in range(d):
            rows[first + j] = 0
        return power // divisor
