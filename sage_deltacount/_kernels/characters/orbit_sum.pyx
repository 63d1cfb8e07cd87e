"""
The sum over one orbit of characters, modulo one block of primes:

    G(s) = sum_X X(g_0)^-1 prod_i 1 / (exp(W_i s) - X(g_i) exp(-W_i s)),

with i over the generators where X has no pole. Going to the conjugate character turns s into -s
and multiplies the product by that of the -X(g_i), so only X^k with 2k <= order is visited. It adds
to two halves: to the direct one with the factor X(g_0)^-1, to the mirrored one with X(g_0) prod X(g_i).
"""

from libcpp.algorithm cimport sort

from ..running.clock cimport tick
from ..arithmetic.field cimport Field, FractionSum, room, set_zero
from ..arithmetic.primes cimport RootTable, provide_factorials, root_of_unity
from ..arithmetic.series cimport divide_series, exponentiate, root_table

cdef int MULTIPLICATIONS_A_CHUNK = 1 << 15


cdef class OrbitSum:

    cdef int prepare(self, Orbit* orbit, int length) except -1 nogil:
        """Get ready to find this many terms, over the powers k in range(first, last): all of them."""
        cdef int i, size = orbit.regular.size()
        cdef u64 mirrored = orbit.target
        self.orbit, self.length = orbit, length
        self.first, self.last = 1, orbit.order // 2 + 1
        self.exponents.clear()
        for i in orbit.regular:
            self.exponents.push_back(orbit.exponents[i])
            mirrored += orbit.exponents[i]
        self.exponents.push_back((orbit.order - orbit.target) % orbit.order)
        self.exponents.push_back(mirrored % orbit.order)
        if not self.uses_table():
            return 0
        # Generators with the same exponent form a class, and share their power sums.
        self.members.resize(size)
        self.places.resize(size)
        self.class_starts.clear()
        cdef vector[u64] keys
        for i in range(size if length > 1 else 0):
            keys.push_back(self.exponents[i] << 32 | orbit.regular[i])
        sort(keys.begin(), keys.end())
        for i in range(<int>keys.size()):
            self.members[i] = <int>(keys[i] & 0xffffffffULL)
            if i == 0 or keys[i] >> 32 != keys[i - 1] >> 32:
                self.class_starts.push_back(i)
        self.class_starts.push_back(size)
        return 0

    cdef bint uses_table(self) noexcept nogil:
        """Return whether the order is small enough for a table of its roots to pay."""
        return self.orbit.order <= (256 if self.length > 3 else 64)

    cdef double multiplications(self) noexcept nogil:
        """Estimate the work of ``evaluate``."""
        cdef double size = self.orbit.regular.size(), length = self.length
        if self.uses_table():
            return size * length + self.orbit.size * (20 + size * length + length * length) / 2
        return 500 + (self.last - self.first) * (size + 3) * (1 + length * (length + 3) / 4)

    cdef int evaluate(self, Lanes* out, Block* block, Lanes* weights, Clock clock) except -1 nogil:
        """Find G, for the W_i of all generators in ``weights``."""
        cdef Field* field = block.field.get()
        cdef Lanes* direct = room(&self.halves, 2 * self.length)
        cdef Lanes* mirrored = direct + self.length
        cdef int k
        provide_factorials(block, self.length)
        if self.uses_table():
            self.sum_by_logarithms(block, weights, clock)
        else:
            self.sum_by_fractions(block, weights, clock)
        for k in range(self.length):
            if self.orbit.order == 2:  # its own conjugate
                out[k] = direct[k]
            elif (k + self.orbit.regular.size()) % 2:
                field.subtract(out[k], direct[k], mirrored[k])
            else:
                field.add(out[k], direct[k], mirrored[k])
        return 0

    cdef int mark_units(self, u64 first, u64 stride, int count) except -1 nogil:
        """Flag which of first, first + stride, ... are prime to the order. With stride 2, all are odd."""
        cdef u64 prime, place
        self.wanted.assign(count, 1)
        for prime in self.orbit.primes:
            if prime == stride:
                continue
            place = (prime - first % prime) % prime
            place = (place + place % stride * prime) // stride
            while place < <u64>count:
                self.wanted[place] = 0
                place += prime
        return 0

    cdef int sum_by_logarithms(self, Block* block, Lanes* weights, Clock clock) except -1 nogil:
        """Add up tabulated logarithms times power sums of the W_i, and exponentiate."""
        cdef Field* field = block.field.get()
        cdef int length = self.length, terms = length - 1, order = self.orbit.order
        cdef int size = self.orbit.regular.size(), classes = self.class_starts.size() - 1
        cdef RootTable* table = root_table(block, order, terms)
        cdef Lanes* power_sums = room(&self.power_sums, classes * terms)
        cdef Lanes* logarithm = room(&self.scratch, 2 * length)
        cdef Lanes* series = logarithm + length
        cdef int* starts = self.class_starts.data()
        cdef int* places = self.places.data()
        cdef u64* exponents = self.exponents.data()
        cdef Lanes constant, factor
        cdef int i, k, half, place
        for i in range(classes):
            field.power_sums(
                power_sums + i * terms, terms, weights, &self.members[starts[i]], starts[i + 1] - starts[i]
            )
        for i in range(size):
            places[i] = 0
        set_zero(self.halves.data(), 2 * length)
        self.mark_units(0, 1, self.last)
        for k in range(1, <int>self.last):
            for i in range(size):
                place = places[i] + <int>exponents[i]
                places[i] = place - order if place >= order else place
            if not self.wanted[k]:
                continue
            set_zero(logarithm, terms)
            for i in range(classes):
                place = k * <int>self.orbit.exponents[self.members[starts[i]]] % order
                field.add_products(
                    logarithm, &table.logs[place * table.length], power_sums + i * terms, terms
                )
            exponentiate(series, block, logarithm, length)
            field.product(constant, table.inverses.data(), places, size)
            for half in range(2):
                field.multiply(factor, constant, table.roots[k * <int>exponents[size + half] % order])
                field.add_scaled(&self.halves[half * length], series, factor, length)
            tick(clock, 30 + (size + length) * length)
        return 0

    cdef int sum_by_fractions(self, Block* block, Lanes* weights, Clock clock) except -1 nogil:
        """Keep running powers of the roots and add fractions: no table, and one inversion."""
        cdef Field* field = block.field.get()
        cdef int i, k, count, length = self.length, size = self.orbit.regular.size()
        cdef Lanes* values = room(&self.scratch, 2 * (size + 2) + 5 * length)
        cdef Lanes* steps = values + size + 2
        cdef Lanes* series = steps + size + 2
        cdef Lanes* taylor = room(&self.taylor, size * length)
        cdef Lanes root, inverse
        for i in range(size if length > 1 else 0):
            taylor[i * length] = field.one
            for k in range(i * length + 1, (i + 1) * length):
                field.multiply(taylor[k], taylor[k - 1], weights[self.orbit.regular[i]])
            field.multiply_each(
                taylor + i * length, taylor + i * length, block.inverse_factorials.data(), length
            )

        cdef u64 stride = 2 - self.orbit.order % 2
        cdef u64 power = self.first | (stride - 1)
        root_of_unity(&root, block, self.orbit.order)
        field.powers(values, root, self.exponents.data(), size + 2)
        if stride == 2:
            field.multiply_each(steps, values, values, size + 2)
        else:
            field.scale(steps, values, field.one, size + 2)
        if power > 1:
            field.powers(&inverse, root, &power, 1)
            field.powers(values, inverse, self.exponents.data(), size + 2)

        cdef FractionSum state
        state.generators, state.length = size, length
        state.values, state.steps, state.taylor, state.series = values, steps, taylor, series
        set_zero(series, 3 * length)
        series[0] = field.one
        cdef double work = (size + 3.0) * length * (length + 1)
        while power < self.last:
            count = min((self.last - power + stride - 1) // stride, 1 + <u64>(MULTIPLICATIONS_A_CHUNK / work))
            self.mark_units(power, stride, count)
            field.add_fractions(state, self.wanted.data(), count)
            tick(clock, count * work)
            power += count * stride
        field.invert(inverse, series[0])
        for k in range(2 * length):
            self.halves[k] = series[length + k]
        for k in range(2):
            divide_series(field, &self.halves[k * length], series, &inverse, length)
        return 0
