"""
The two sums of an orbit of large order (see ``orbit_sum.pxi``), without a table.

The values of the character are running powers, and the 1 / F are added as fractions over a common
denominator, which is inverted once at the end.
"""

cdef int MULTIPLICATIONS_A_CHUNK = 1 << 15


cdef class ByFractions:

    cdef int expand_exponentials(self, HalfOrbit* half, Block* block, Lanes* weights) except -1 nogil:
        """Put the series of each exp(W_i s) in ``taylor``."""
        cdef Field* field = block.field.get()
        cdef int i, k, length = half.length, size = half.orbit.regular.size()
        cdef Lanes* series = room(&self.taylor, size * length)
        for i in range(size if length > 1 else 0):
            series[0] = field.one
            for k in range(1, length):
                field.multiply(series[k], series[k - 1], weights[half.orbit.regular[i]])
            field.multiply_each(series, series, block.inverse_factorials.data(), length)
            series += length
        return 0

    cdef int start_powers(self, HalfOrbit* half, Block* block, u64 power, u64 stride) except -1 nogil:
        """Put the values of X^power in ``values``, and those of X^stride in ``steps``."""
        cdef Field* field = block.field.get()
        cdef int size = half.exponents.size()
        cdef Lanes* values = room(&self.values, size)
        cdef Lanes* steps = room(&self.steps, size)
        cdef Lanes root
        root_of_unity(&root, block, half.orbit.order)
        field.powers(values, root, half.exponents.data(), size)
        if stride == 2:
            field.multiply_each(steps, values, values, size)
        else:
            field.scale(steps, values, field.one, size)
        if power > 1:
            field.powers(&root, root, &power, 1)
            field.powers(values, root, half.exponents.data(), size)
        return 0

    cdef int find_sums(
        self, Lanes* sums, HalfOrbit* half, Block* block, Lanes* weights, Clock clock
    ) except -1 nogil:
        cdef Field* field = block.field.get()
        cdef int k, count, length = half.length, size = half.orbit.regular.size()
        cdef u64 stride = 2 - half.orbit.order % 2  # an even order has only odd units
        cdef u64 power = half.first | (stride - 1)
        self.expand_exponentials(half, block, weights)
        self.start_powers(half, block, power, stride)

        cdef Lanes* denominator = room(&self.fractions, 5 * length)
        cdef Lanes* numerators = denominator + length
        set_zero(denominator, 3 * length)
        denominator[0] = field.one
        cdef FractionSum state
        state.generators, state.length, state.series = size, length, denominator
        state.values, state.steps, state.taylor = self.values.data(), self.steps.data(), self.taylor.data()
        cdef double work = (size + 3.0) * length * (length + 1)
        while power < half.last:
            count = min((half.last - power + stride - 1) // stride, 1 + <u64>(MULTIPLICATIONS_A_CHUNK / work))
            mark_units(&self.is_unit, half.orbit, power, stride, count)
            field.add_fractions(state, self.is_unit.data(), count)
            tick(clock, count * work)
            power += count * stride

        cdef Lanes inverse
        field.invert(inverse, denominator[0])
        for k in range(2 * length):
            sums[k] = numerators[k]
        for k in range(2):
            divide_series(field, sums + k * length, denominator, &inverse, length)
        return 0
