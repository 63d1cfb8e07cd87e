"""
The sums of <c, x>^k / k! over the integer points x, modulo the shared primes. The count is k = 0.

With tau = 2 D s for a cone's index D, each cone adds the coefficient of tau^k in its term

    sum_x exp(tau <c, x>) = exp(a s) A(s) / (s^d divisor prod 2 W_i).

The totals of a form share one denominator, so that a cone needs no inversion.
"""

# With more totals than this, an inversion is cheaper than bringing them all to a new denominator.
cdef i64 MOST_TOTALS_RESCALED = 300
cdef enum:
    POINTS_A_CHUNK = 96


cdef class Totals:
    """
    Totals for each form, each point of the parameters, and each k in ``powers``, which ascend.

    Form i has the constant ``constants[i]``. With ``multiplicities``, the points share one total.
    """

    def __cinit__(self, ConeSeries series, constants, powers, i64 points, multiplicities):
        cdef vector[Int] exact
        cdef Field* field
        cdef int b
        self.series, self.blocks, self.forms = series, series.blocks, len(constants)
        self.powers, self.points, self.is_weighted = powers, points, bool(multiplicities)
        self.outputs = len(powers) * (1 if self.is_weighted else points)
        read_integers(&self.constants, constants)
        read_integers(&exact, multiplicities)
        self.totals.resize(self.blocks * self.forms * self.outputs)
        self.multiplicities.resize(self.blocks * exact.size())
        for b in range(self.blocks):
            field = series.moduli.blocks[b].field.get()
            self.denominators.resize((b + 1) * self.forms, field.one)
            field.from_integers(self.multiplicities.data() + b * exact.size(), exact.data(), exact.size())
        room(&self.polynomial, series.length)
        room(&self.values, min(points, <i64>POINTS_A_CHUNK))
        room(&self.steps, min(points, <i64>POINTS_A_CHUNK))

    cdef int add(self, Term* term, Clock clock) except -1 nogil:
        """Add the term that has the present series. Terms are linear in it, so it may be a part."""
        cdef int b, place, k
        cdef Lanes factor, exponent, scale
        cdef Field* field
        cdef Int whole_exponent = term.exponent
        if self.constants[term.form].sign():
            whole_exponent = whole_exponent + (term.index + term.index) * self.constants[term.form]
        for b in range(self.blocks):
            field = self.series.moduli.blocks[b].field.get()
            self.share_denominator(&factor, term, b)
            field.from_integers(&exponent, &whole_exponent, 1)
            if self.points > 1:
                field.from_integers(
                    room(&self.growth, term.growth.size()), term.growth.data(), term.growth.size()
                )
            k = self.powers.back()
            if k:
                field.from_integers(&scale, &term.index, 1)
                field.add(scale, scale, scale)
            for place in reversed(range(<int>self.powers.size())):
                while k > self.powers[place]:
                    field.multiply(factor, factor, scale)
                    k -= 1
                self.add_values(term, b, place, &exponent, &factor, clock)
        return 0

    cdef int share_denominator(self, Lanes* factor, Term* term, int block) except -1 nogil:
        """Find what stands for 1 / (divisor prod 2 W_i (2 D)^k) among the totals, for the last k."""
        cdef Field* field = self.series.moduli.blocks[block].field.get()
        cdef Lanes* common = &self.denominators[block * self.forms + term.form]
        cdef Lanes* totals = &self.totals[(block * self.forms + term.form) * self.outputs]
        cdef Lanes denominator, scale
        cdef int _
        field.from_integers(&denominator, &term.divisor, 1)
        field.multiply(denominator, denominator, self.series.product[block])
        if self.powers.back():
            field.from_integers(&scale, &term.index, 1)
            field.add(scale, scale, scale)
            for _ in range(self.powers.back()):
                field.multiply(denominator, denominator, scale)
        if self.outputs <= MOST_TOTALS_RESCALED:
            factor[0] = common[0]
            field.scale(totals, totals, denominator, self.outputs)
        else:
            field.invert(factor[0], denominator)
            field.multiply(denominator, denominator, factor[0])  # 1, unless a prime divides it
        field.multiply(common[0], common[0], denominator)
        return 0

    cdef int add_values(self, Term* term, int block, int place, Lanes* exponent, Lanes* factor,
                        Clock clock) except -1 nogil:
        """Add the factor times one coefficient of exp(a s) A(s), at each point of the class."""
        cdef Field* field = self.series.moduli.blocks[block].field.get()
        cdef int i, j, count, size = self.series.dimension + self.powers[place] + 1 - term.skipped
        cdef Lanes* totals = &self.totals[(block * self.forms + term.form) * self.outputs + place]
        cdef Lanes* values = self.values.data()
        cdef Lanes* steps = self.steps.data()
        cdef Lanes total
        cdef Classes* classes = term.classes
        cdef i64 first = classes.starts[term.point_class], last = classes.starts[term.point_class + 1]
        field.multiply_reversed(
            self.polynomial.data(),
            &self.series.coefficients[block * self.series.length + term.skipped],
            self.series.moduli.blocks[block].inverse_factorials.data(),
            size,
        )
        while first < last:
            count = min(last - first, <i64>POINTS_A_CHUNK)
            for i in range(count):
                values[i] = exponent[0]
            for j in range(<int>term.growth.size()):
                if term.growth[j].sign():
                    field.from_integers(steps, &classes.steps[j * self.points + first], count)
                    field.add_scaled(values, steps, self.growth[j], count)
            field.evaluate(values, count, self.polynomial.data(), size)
            if self.is_weighted:
                for i in range(count):
                    steps[count - 1 - i] = self.multiplicities[
                        block * self.points + classes.members[first + i]
                    ]
                field.convolve(total, values, steps, count)
                field.add_products(totals, &total, factor, 1)
            else:
                for i in range(count):
                    field.add_products(
                        totals + classes.members[first + i] * self.powers.size(), values + i, factor, 1
                    )
            first += count
            tick(clock, count * 4 * size + 10 * term.exponent.size())
        return 0

    cdef list take(self):
        """Return the residues by prime, then form, point and power, and start again from zero."""
        cdef i64 i
        cdef int b, form, lane
        cdef Lanes inverse
        cdef Lanes* totals
        cdef Field* field
        residues = []
        for b in range(self.blocks):
            field = self.series.moduli.blocks[b].field.get()
            for form in range(self.forms):
                field.invert(inverse, self.denominators[b * self.forms + form])
                totals = &self.totals[(b * self.forms + form) * self.outputs]
                field.scale(totals, totals, inverse, self.outputs)
                for i in range(self.outputs):
                    field.to_plain(totals[i], totals[i])
                field.to_plain(inverse, inverse)
                if 0 in list(inverse.word):
                    raise_vanishing(True)
                self.denominators[b * self.forms + form] = field.one
            totals = &self.totals[b * self.forms * self.outputs]
            for lane in range(LANES):
                for i in range(self.forms * self.outputs):
                    residues.append(totals[i].word[lane])
        set_zero(self.totals.data(), self.totals.size())
        return residues
