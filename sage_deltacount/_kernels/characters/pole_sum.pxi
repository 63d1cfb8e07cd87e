"""
The terms of ``methods/characters/wide.py``: a residue, from values of one function at some nodes.

At the node u, the generator j has W_j = <a_j, u>, and the value is the coefficient of s^-rows in a cone's term
(see ``totals.pxi``). Its weight in the residue is the fraction ``tops / bottoms``, one for each block.
"""


def orbits_of(forms, index):
    """Return the order, its primes and one character of each orbit of the group that these forms generate."""
    cdef Cone cone
    cdef Orbit orbit
    cdef CharacterGroup group = CharacterGroup()
    cdef vector[u64] zeros = vector[u64](len(forms))
    read_cone(&cone, ([(0, *form) for form in forms], index, (), 1, (), 0, False, 1, 1.0))
    group.number_orbits(&cone)
    found = []
    for number in range(group.orbits):
        group.find_orbit(&orbit, number, zeros.data())
        found.append((orbit.order, tuple(orbit.primes), tuple(orbit.exponents)))
    return found


@cython.final
cdef class PoleSum:
    """Arguments have an entry for each different column. Here each of its ``copies`` is a generator."""

    cdef int size, rows
    cdef vector[int] column_of, copies, left, right
    cdef vector[i64] pairs
    cdef u64 target
    cdef Parameters parameters
    cdef OrbitSeries orbit_series
    cdef ConeSeries series
    cdef Totals totals
    cdef Term term
    cdef Orbit orbit
    cdef vector[Int] given, weights, periods, walls
    cdef vector[Lanes] tops, bottoms, shifts, slopes, roots, differences, scratch

    def __init__(self, copies, int rows, sums, str kernel):
        self.column_of = [j for j, number in enumerate(copies) for _ in range(number)]
        self.size, self.rows = self.column_of.size(), rows
        self.parameters, self.orbit_series = Parameters(sums.points), OrbitSeries(kernel, sums.step, sums.primes)
        self.series = new_series(&self.orbit_series.shared, self.size, -rows)
        self.totals = Totals(self.series, (0,), (-rows,), len(sums.points), sums.multiplicities)
        self.copies = [number * (not k) for number in copies for k in range(number)]
        self.series.copies = self.orbit.copies = self.copies.data()
        self.weights.resize(self.size)
        self.scratch.resize(self.size)
        self.tops.resize(self.series.blocks)
        self.bottoms.resize(self.series.blocks)
        self.term.index = Int(1)
        self.term.growth.resize(self.parameters.size > 1)

    def take(self):
        return self.totals.take()

    cdef inline Field* field(self, int block) noexcept nogil:
        return self.series.moduli.blocks[block].field.get()

    cdef int reduce(self, vector[Lanes]* out, integers) except -1:
        """Give each block the residues of one integer for each generator."""
        cdef int b
        self.given.clear()
        read_integers(&self.given, integers)
        out.resize(self.series.blocks * self.size)
        for b in range(self.series.blocks):
            self.field(b).from_integers(out.data() + b * self.size, self.given.data(), self.size)
        return 0

    def go_to_orbit(self, u64 order, primes, vector[u64] exponents, u64 target):
        cdef int b, j
        if order != self.orbit.order:  # the orbits come by their orders, whose tables are large
            self.orbit_series.own.clear()
            for b in range(self.series.blocks):
                self.series.moduli.blocks[b].tables.clear()
        self.orbit.order, self.orbit.primes, self.target = order, primes, target
        self.orbit.size = order // prod(primes) * prod([p - 1 for p in primes])
        self.orbit.exponents = [exponents[j] for j in self.column_of]
        self.orbit.poles = [j for j in range(self.size) if not self.orbit.exponents[j]]
        self.orbit.regular = [j for j in range(self.size) if self.orbit.exponents[j]]
        self.term.skipped = self.orbit.regular.size()
        self.periods.assign(1, Int(<i64>(order // gcd(order, target))))
        self.term.classes = self.parameters.classify(&self.periods, &self.walls)

    def go_to_node(self, weights, Clock clock):
        """The node starts with the weight 1."""
        cdef int j
        self.given.clear()
        read_integers(&self.given, weights)
        with nogil:
            for j in range(self.size):
                self.weights[j] = self.given[self.column_of[j]]
            self.series.set_weights(self.weights.data(), clock)
            for j in range(self.series.blocks):
                self.tops[j] = self.bottoms[j] = self.field(j).one

    def set_columns(self, slopes, shifts):
        """Each generator's W is ``slope * t + shift`` on a line of nodes; without slopes, the shift is its c."""
        cdef int b, j
        self.reduce(&self.shifts, shifts)
        if slopes:
            self.pairs = [entry for pair in zip(slopes, shifts) for entry in pair]
            self.reduce(&self.slopes, slopes)
            self.reduce(&self.roots, [-slope for slope in slopes])
            for b in range(self.series.blocks):
                for j in range(b * self.size, (b + 1) * self.size):
                    self.field(b).invert(self.roots[j], self.roots[j])
                    self.field(b).multiply(self.roots[j], self.roots[j], self.shifts[j])

    def weigh_cones(self, i64 index, vector[int] basis, int cones):
        """Add up the weights of a basis and of its next copies, whose nodes halve from one to the next."""
        cdef Lanes factor, part
        cdef Lanes* weights
        cdef Lanes* slacks = self.scratch.data()
        cdef Field* field
        cdef int b, j, copy
        with nogil:
            for b in range(self.series.blocks):
                field, weights = self.field(b), &self.series.weights[b * self.size]
                field.from_word(factor, -index)
                set_zero(&self.tops[b], 1)
                for copy in range(cones):
                    field.scale(slacks, &self.shifts[b * self.size], factor, self.size)
                    field.add_scaled(slacks, weights, field.one, self.size)
                    for j in basis:
                        slacks[j - copy] = field.one
                    field.product(part, slacks, self.orbit.poles.data(), self.orbit.poles.size())
                    field.multiply(self.tops[b], self.tops[b], part)
                    field.add(self.tops[b], self.tops[b], self.bottoms[b])
                    field.multiply(self.bottoms[b], self.bottoms[b], part)
                    field.add(factor, factor, factor)
                field.product(part, weights, self.orbit.poles.data(), self.orbit.poles.size())
                field.multiply(self.tops[b], self.tops[b], part)

    def go_to_line(self, vector[bint] is_left, i64 start, Clock clock):
        """Find the divided differences at the left poles of: the product of all t - node, over the right poles' W."""
        cdef Lanes node, factor, part
        cdef Lanes* found
        cdef Field* field
        cdef int b, i, j, k, first
        cdef i64 minor
        self.left = [j for j in self.orbit.poles if is_left[self.column_of[j]]]
        self.right = [j for j in self.orbit.poles if not is_left[self.column_of[j]]]
        cdef int size = self.left.size()
        with nogil:
            set_zero(room(&self.differences, self.series.blocks * size), self.series.blocks * size)
            for b in range(self.series.blocks):
                field, found, first = self.field(b), &self.differences[b * size], b * self.size
                found[0] = field.one
                for i in range(<int>self.orbit.poles.size() - 1):
                    field.from_word(node, start + i)
                    for k in reversed(range(size)):
                        field.subtract(factor, self.roots[first + self.left[k]], node)
                        field.multiply(found[k], found[k], factor)
                        if k:
                            field.add(found[k], found[k], found[k - 1])
                for i in self.right:
                    for k in range(size):
                        if k:
                            field.multiply(part, self.slopes[first + i], found[k - 1])
                            field.subtract(found[k], found[k], part)
                        j = self.left[k]  # at its root, W_i is the minor over its slope
                        minor = self.pairs[2 * j] * self.pairs[2 * i + 1] - self.pairs[2 * j + 1] * self.pairs[2 * i]
                        field.multiply(part, reciprocal(&self.series.moduli.blocks[b], minor)[0], self.slopes[first + j])
                        field.multiply(found[k], found[k], part)
                    tick(clock, 50 * size)

    def weigh_on_line(self, i64 start, int number):
        """Give the node ``start + number`` its weight in Lagrange's formula."""
        cdef int b, k, size = self.left.size(), later = self.orbit.poles.size() - 2 - number
        cdef Lanes node, factor, value
        cdef Field* field
        with nogil:
            for b in range(self.series.blocks):
                field, value = self.field(b), self.differences[b * size + size - 1]
                field.from_word(node, start + number)
                for k in reversed(range(size - 1)):
                    field.subtract(factor, node, self.roots[b * self.size + self.left[k]])
                    field.multiply(value, value, factor)
                    field.add(value, value, self.differences[b * size + k])
                field.product(factor, &self.series.weights[b * self.size], self.right.data(), self.right.size())
                field.multiply(value, value, factor)
                field.multiply(value, value, self.series.moduli.blocks[b].inverse_factorials[number])
                field.multiply(self.tops[b], value, self.series.moduli.blocks[b].inverse_factorials[later])
                field.from_word(self.bottoms[b], 1 if later % 2 else -1)

    def add(self, level, divisor, Clock clock):
        """Add the node's value, times its weight and over the divisor. The ``level`` is <b, u>."""
        cdef int b, length = self.orbit.poles.size() - self.rows + 1
        cdef Int twice, total
        cdef Int* point
        cdef Lanes* terms
        cdef Lanes* sums = NULL
        read_integer(&twice, 2 * level)
        read_integer(&self.term.divisor, divisor)
        with nogil:
            for b in range(self.size):
                total = total + self.weights[b]
            for b in range(self.series.blocks):
                self.field(b).multiply(self.series.product[b], self.series.product[b], self.bottoms[b])
                self.field(b).multiply(self.tops[b], self.tops[b], self.series.powers_of_two[b * (self.size + 1) + self.rows])
            self.term.growth.assign(self.term.growth.size(), twice * self.periods[0])
            for self.term.point_class in range(<i64>self.term.classes.bases.size()):
                point = &self.parameters.entries[self.term.classes.bases[self.term.point_class]]
                self.term.exponent = twice * point[0] + total
                if self.orbit.order > 1:
                    self.orbit.target = self.target * point.residue(self.orbit.order) % self.orbit.order
                    self.orbit_series.choose_primes(&self.orbit, length, self.weights.data(), clock)
                    self.orbit_series.evaluate(self.series.weights.data(), clock)
                    self.orbit_series.move_to_shared(clock)
                    sums = self.orbit_series.series.data()
                self.series.clear()
                self.series.add(&self.orbit.poles, &self.orbit.regular, sums, clock)
                for b in range(self.series.blocks):
                    terms = &self.series.coefficients[b * self.series.length + self.term.skipped]
                    self.field(b).scale(terms, terms, self.tops[b], length)
                self.totals.add(&self.term, clock)
