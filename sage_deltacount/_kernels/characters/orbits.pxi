"""
The characters of a cone's group Z^d / B Z^d, gathered in Galois orbits.

A character is a row lam of the row lattice of B^-1, modulo Z^d, with X(g_i) = exp(2 pi i lam_i).
An orbit is the set of generators of a cyclic subgroup. The orbits are numbered, so that any range
of them can be handed to another thread, and none is stored. The index is below 2^32.
"""


cdef class CharacterGroup(Group):

    cdef int number_orbits(self, Cone* cone) except -1 nogil:
        """Take up this cone's group."""
        cdef int k
        self.decompose(cone)
        self.orbits = 1
        self.parts.clear()
        self.families.clear()
        for k in range(<int>self.primes.size()):
            self.add_part(self.primes[k], self.part_starts[k], self.part_starts[k + 1])
        return 0

    cdef int add_part(self, u64 prime, int first, int last) except -1 nogil:
        """Count the cyclic subgroups of the part for one prime."""
        cdef PrimaryPart part = PrimaryPart(prime, 1, first, last, self.families.size())
        cdef Family family
        cdef int i, j
        for i in range(first, last):
            family.lead, family.order = i, 1
            while family.order < self.basis_orders[i]:
                family.order *= prime
                family.size = 1
                for j in range(first, last):
                    family.size *= self.choices(&part, &family, j)
                self.families.push_back(family)
                part.orbits += family.size
        self.parts.push_back(part)
        self.orbits *= part.orbits
        return 0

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
        cdef u128 target = 0
        cdef int i, j, k, regular = 0, d = self.dimension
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
        orbit.poles.resize(d)
        orbit.regular.resize(d)
        scale = self.index // orbit.order
        # Which generators have a pole cannot be predicted, so there is no branch on it.
        for j in range(d):
            if scale > 1 and orbit.order > 1:
                exponents[j] //= scale
            target += exponents[j] * rhs[j]
            orbit.poles[j - regular] = orbit.regular[regular] = j
            regular += exponents[j] != 0
        orbit.poles.resize(d - regular)
        orbit.regular.resize(regular)
        orbit.target = target % orbit.order if regular else 0
        return 0
