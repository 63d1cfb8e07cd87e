"""
The two sums of an orbit of small order (see ``orbit_sum.pxi``), from a table of its roots.

The logarithm of 1 / F is a sum of tabulated series in W_i s. Generators with the same exponent have
the same series, so only the power sums of their W_i matter.
"""


cdef class ByLogarithms:

    cdef int group_generators(self, HalfOrbit* half) except -1 nogil:
        """Prepare for an orbit. A series of one term has no logarithm, and needs no groups."""
        cdef int i, size = half.orbit.regular.size()
        self.keys.clear()
        for i in range(size if half.length > 1 else 0):
            self.keys.push_back(half.exponents[i] << 32 | half.orbit.regular[i])
        sort(self.keys.begin(), self.keys.end())
        self.members.resize(size)
        self.group_starts.clear()
        for i in range(<int>self.keys.size()):
            self.members[i] = <int>(self.keys[i] & 0xffffffffULL)
            if i == 0 or self.keys[i] >> 32 != self.keys[i - 1] >> 32:
                self.group_starts.push_back(i)
        self.group_starts.push_back(size)
        return 0

    cdef int find_sums(
        self, Lanes* sums, HalfOrbit* half, Block* block, Lanes* weights, Clock clock
    ) except -1 nogil:
        cdef Field* field = block.field.get()
        cdef int length = half.length, terms = length - 1, order = half.orbit.order
        cdef int size = half.orbit.regular.size(), groups = self.group_starts.size() - 1
        cdef RootTable* table = root_table(block, order, terms)
        cdef Lanes* power_sums = room(&self.power_sums, groups * terms)
        cdef Lanes* logarithm = room(&self.scratch, 2 * length)
        cdef Lanes* series = logarithm + length
        cdef int* starts = self.group_starts.data()
        cdef u64* exponents = half.exponents.data()
        cdef Lanes constant, factor
        cdef int i, k, side, power
        for i in range(groups):
            field.power_sums(
                power_sums + i * terms, terms, weights, &self.members[starts[i]], starts[i + 1] - starts[i],
                half.orbit.copies,
            )
        self.powers.assign(size, 0)
        cdef int* powers = self.powers.data()
        set_zero(sums, 2 * length)
        mark_units(&self.is_unit, half.orbit, 0, 1, half.last)
        for k in range(1, <int>half.last):
            for i in range(size):
                power = powers[i] + <int>exponents[i]
                powers[i] = power - order if power >= order else power
            if not self.is_unit[k]:
                continue
            set_zero(logarithm, terms)
            for i in range(groups):
                power = k * <int>half.orbit.exponents[self.members[starts[i]]] % order
                field.add_products(logarithm, &table.logs[power * table.length], power_sums + i * terms, terms)
            if order == 2:  # the series is even, so it is found as one in s^2
                for i in range(terms // 2):
                    field.multiply(logarithm[i], logarithm[2 * i + 1], block.inverses[2])
                exponentiate(series, block, logarithm, terms // 2 + 1)
                for i in range(terms, 0, -1):
                    series[i] = series[i // 2]
                    set_zero(series + i, i % 2)
            else:
                exponentiate(series, block, logarithm, length)
            field.product(constant, table.inverses.data(), powers, size)
            for side in range(2):
                field.multiply(factor, constant, table.roots[k * <int>exponents[size + side] % order])
                field.add_scaled(sums + side * length, series, factor, length)
            tick(clock, 30 + (size + length) * length)
        return 0
