"""
The series A(s) in a cone's term (see ``totals.pxi``), modulo the shared primes. It is a sum of parts

    S(s) prod_{poles} (W_i s / sinh(W_i s)) prod_{others} (2 W_i s).
"""


class VanishingForm(ArithmeticError):
    """A random choice was unlucky. The argument says whether the primes are to blame."""


cdef int raise_vanishing(bint modulo_a_prime) except -1 with gil:
    raise VanishingForm(modulo_a_prime)


cdef ConeSeries new_series(Moduli* moduli, int dimension, int degree):
    """Return a series with enough terms for sums of this degree."""
    cdef ConeSeries series = ConeSeries()
    cdef Clock clock = Clock()
    cdef Field* field
    cdef Lanes* twos
    cdef int b, k, blocks = moduli.blocks.size(), length = dimension + degree + 1
    series.moduli, series.blocks, series.dimension, series.length = moduli, blocks, dimension, length
    series.powers_of_two.resize(blocks * (dimension + 1))
    series.weights.resize(blocks * dimension)
    series.squares.resize(blocks * dimension)
    series.product.resize(blocks)
    series.coefficients.resize(blocks * length)
    room(&series.scratch, length + 2)
    for b in range(blocks):
        provide_factorials(&moduli.blocks[b], length)
        provide_pole_logs(&moduli.blocks[b], length // 2)
        field, twos = moduli.blocks[b].field.get(), &series.powers_of_two[b * (dimension + 1)]
        twos[0] = field.one
        for k in range(dimension):
            field.add(twos[k + 1], twos[k], twos[k])
        tick(clock, length * length)
    return series


cdef class ConeSeries:

    cdef int set_weights(self, Int* weights, Clock clock) except -1 nogil:
        cdef int b, i, d = self.dimension
        cdef Field* field
        for i in range(d):
            if not weights[i].sign():
                raise_vanishing(False)
        for b in range(self.blocks):
            field = self.moduli.blocks[b].field.get()
            field.from_integers(&self.weights[b * d], weights, d)
            field.multiply_each(&self.squares[b * d], &self.weights[b * d], &self.weights[b * d], d)
            field.product(self.product[b], &self.weights[b * d], NULL, d)
            field.multiply(self.product[b], self.product[b], self.powers_of_two[b * (d + 1) + d])
            tick(clock, 4 * d)
        return 0

    cdef void clear(self) noexcept nogil:
        set_zero(self.coefficients.data(), self.coefficients.size())

    cdef void set_constant(self, Int* value) noexcept nogil:
        """Make A constant, as it is for an integral."""
        cdef int b
        self.clear()
        for b in range(self.blocks):
            self.moduli.blocks[b].field.get().from_integers(&self.coefficients[b * self.length], value, 1)

    cdef int add(self, vector[int]* poles, vector[int]* regular, Lanes* sums, Clock clock) except -1 nogil:
        """
        Add a part. ``sums`` has the ``length - len(regular)`` terms of S for each block.

        NULL stands for S = 1, and must be the first part.
        """
        cdef int b, k, d = self.dimension, shift = regular.size()
        cdef int needed = self.length - shift, even_terms = (needed + 1) // 2
        cdef Lanes* logarithm = self.scratch.data()
        cdef Lanes* todd = logarithm + even_terms
        cdef Lanes* series
        cdef Lanes factor
        cdef Block* block
        cdef Field* field
        for b in range(self.blocks):
            block = &self.moduli.blocks[b]
            field = block.field.get()
            series = &self.coefficients[b * self.length + shift]
            field.power_sums(logarithm, even_terms - 1, &self.squares[b * d], poles.data(), d - shift, self.copies)
            field.multiply_each(logarithm, logarithm, block.pole_logs.data(), even_terms - 1)
            exponentiate(todd, block, logarithm, even_terms)
            if sums == NULL:
                for k in range(even_terms):
                    series[2 * k] = todd[k]
            else:
                field.product(factor, &self.weights[b * d], regular.data(), shift)
                field.multiply(factor, factor, self.powers_of_two[b * (d + 1) + shift])
                field.scale(todd, todd, factor, even_terms)
                for k in range(even_terms):
                    field.add_scaled(series + 2 * k, sums + b * needed, todd[k], needed - 2 * k)
            tick(clock, 50 + d + needed * needed)
        return 0
