"""
The characters of a cone's group Z^d / B Z^d, gathered in Galois orbits.

A character is a row lam of the row lattice of B^-1, modulo Z^d, with X(g_i) = exp(2 pi i lam_i).
An orbit is the set of generators of a cyclic subgroup. The orbits are numbered, so that any range
of them can be handed to another thread, and none is stored. The index is below 2^32.
"""

from ..arithmetic.integer cimport fail, inverse_mod
from ..arithmetic.primes cimport prime_factors
from ..linear.tableau cimport cell


cdef class CharacterGroup:

    cdef int decompose(self, Cone* cone) except -1 nogil:
        """Take up this cone's group."""
        cdef vector[u64] primes
        cdef u64 prime, power
        self.dimension = cone.tableau.width - 1
        self.index = cone.tableau.det.word()
        self.orbits = 1
        self.basis.clear()
        self.basis_orders.clear()
        self.parts.clear()
        self.families.clear()
        prime_factors(&primes, self.index)
        for prime in primes:
            power = prime
            while self.index // power % prime == 0:
                power *= prime
            self.add_part(cone, prime, power)
        return 0

    cdef int add_part(self, Cone* cone, u64 prime, u64 power) except -1 nogil:
        """Find a basis of the subgroup of order ``power``, and count its cyclic subgroups."""
        cdef PrimaryPart part
        cdef Family family
        cdef int i, j
        cdef u64 found = 1
        self.rows.clear()
        for i in range(cone.carried, cone.tableau.height):
            for j in range(self.dimension):
                self.rows.push_back(cell(&cone.tableau, i, j + 1).residue(power))
        part.prime, part.orbits = prime, 1
        part.first, part.first_family = self.basis_orders.size(), self.families.size()
        while found < power:
            found *= self.take_generator(prime, power)
        part.last = self.basis_orders.size()
        for i in range(part.first, part.last):
            family.lead, family.order = i, 1
            while family.order < self.basis_orders[i]:
                family.order *= prime
                family.size = 1
                for j in range(part.first, part.last):
                    family.size *= self.choices(&part, &family, j)
                self.families.push_back(family)
                part.orbits += family.size
        self.parts.push_back(part)
        self.orbits *= part.orbits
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
                    fail("the characters of a cone do not match its index")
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

    cdef u64 choices(self, PrimaryPart* part, Family* family, int generator) noexcept nogil:
        """Return how many multiples of a basis element occur in the family's generators."""
        if generator == family.lead:
            return 1
        if generator < family.lead:
            return min(self.basis_orders[generator], family.order // part.prime)
        return min(self.basis_orders[generator], family.order)

    cdef int find_orbit(self, Orbit* orbit, u64 number, u64* rhs) except -1 nogil:
        """Describe the orbit with this number, for a right-hand side given modulo the index."""
        cdef PrimaryPart* part
        cdef Family* family
        cdef u64 rest, choices, multiple, scale
        cdef int i, j, k, d = self.dimension
        orbit.order = orbit.size = 1
        orbit.primes.clear()
        orbit.exponents.assign(d, 0)
        cdef u64* exponents = orbit.exponents.data()
        for k in range(<int>self.parts.size()):
            part = &self.parts[k]
            rest, number = number % part.orbits, number // part.orbits
            if not rest:
                continue
            rest -= 1
            family = &self.families[part.first_family]
            while rest >= family.size:
                rest -= family.size
                family += 1
            orbit.order *= family.order
            orbit.size *= family.order - family.order // part.prime
            orbit.primes.push_back(part.prime)
            for i in range(part.first, part.last):
                if i == family.lead:
                    multiple = self.basis_orders[i] // family.order
                else:
                    choices = self.choices(part, family, i)
                    multiple, rest = rest % choices * (self.basis_orders[i] // choices), rest // choices
                for j in range(d if multiple else 0):
                    exponents[j] = (exponents[j] + multiple * self.basis[i * d + j]) % self.index
        orbit.target = 0
        orbit.poles.clear()
        orbit.regular.clear()
        scale = self.index // orbit.order
        for j in range(d):
            if exponents[j]:
                exponents[j] //= scale
                orbit.target = (orbit.target + exponents[j] * rhs[j]) % orbit.order
                orbit.regular.push_back(j)
            else:
                orbit.poles.push_back(j)
        return 0
