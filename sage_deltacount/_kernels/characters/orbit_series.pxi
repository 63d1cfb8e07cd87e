"""
An orbit's sum S(s) modulo the shared primes, in one of two ways.

If its order divides the step of the shared primes, they have the roots of unity and it can be
summed there. Otherwise it is summed modulo primes of its own, lifted to exact rationals and then
reduced. That is also the cheaper way when a huge right-hand side calls for many shared primes.
"""

cdef size_t MOST_ORDERS_KEPT = 4096


cdef class OrbitSeries:
    """After ``move_to_shared``, ``series`` holds ``length`` terms for each shared block."""

    def __cinit__(self, str kernel, u64 step, primes):
        self.kernel = kernel.encode()
        self.summer = OrbitSum()
        self.shared.step = step
        self.shared.primes = primes
        provide_blocks(&self.shared, len(primes) // LANES, &self.kernel, Clock())
        recall_root(&self.shared.blocks[0])

    cdef int choose_primes(self, Orbit* orbit, int length, Int* weights, Clock clock) except -1 nogil:
        """Take up an orbit. The choice is the same on every machine, so that ranges add up."""
        cdef i64 i, weight_bits = 0
        self.summer.prepare(orbit, length)
        self.weights = weights
        self.moduli, self.blocks, self.lift_primes = &self.shared, self.shared.blocks.size(), 0
        cdef bint can_share = self.shared.step % orbit.order == 0
        if can_share and self.blocks == 1:
            return 0
        for i in orbit.regular:
            weight_bits = max(weight_bits, weights[i].bits())
        cdef i64 primes = (numerator_bits(orbit, length, weight_bits) + 48) // 49 + 1
        cdef i64 blocks = (primes + LANES - 1) // LANES
        cdef i64 lift_work = 200 + length * primes * (60 + 4 * primes + 10 * self.blocks)
        if can_share and (self.blocks - blocks) * <i64>self.summer.multiplications() <= lift_work:
            return 0
        if self.own.size() > MOST_ORDERS_KEPT:
            self.own.clear()
        self.moduli, self.blocks, self.lift_primes = &self.own[orbit.order], blocks, primes
        self.moduli.step = orbit.order
        return provide_blocks(self.moduli, blocks, &self.kernel, clock)

    cdef int evaluate(self, Lanes* shared_weights, Clock clock) except -1 nogil:
        """Sum modulo the chosen primes. ``shared_weights`` has the W_i for each shared block."""
        cdef int b, length = self.summer.half.length, dimension = self.summer.half.orbit.exponents.size()
        cdef Lanes* series = room(&self.series, self.blocks * length)
        cdef Lanes* weights = room(&self.own_weights, dimension)
        for b in range(self.blocks):
            if not self.lift_primes:
                weights = shared_weights + b * dimension
            elif length > 1:
                self.moduli.blocks[b].field.get().from_integers(weights, self.weights, dimension)
            self.summer.evaluate(series + b * length, &self.moduli.blocks[b], weights, clock)
        return 0

    cdef int move_to_shared(self, Clock clock) except -1 nogil:
        if not self.lift_primes:
            return 0
        cdef Orbit* orbit = self.summer.half.orbit
        cdef int b, i, k, length = self.summer.half.length
        cdef Lanes* series = room(&self.series, max(self.blocks, <int>self.shared.blocks.size()) * length)
        cdef Lanes factor, part
        cdef Field* field
        cdef Block* block
        cdef u64 prime, exponent
        self.numerators.resize(length)
        self.residues.resize(self.blocks * LANES)
        for b in range(self.blocks):
            field = self.moduli.blocks[b].field.get()
            factor = field.one
            for k in range(2, length):
                field.from_word(part, k)
                field.multiply(factor, factor, part)
            for prime in orbit.primes:
                exponent = denominator_exponent(orbit, prime, length)
                field.from_word(part, prime)
                field.powers(&part, part, &exponent, 1)
                field.multiply(factor, factor, part)
            field.scale(series + b * length, series + b * length, factor, length)
        for k in range(length):
            for b in range(self.blocks):
                self.moduli.blocks[b].field.get().to_plain(part, series[b * length + k])
                for i in range(LANES):
                    self.residues[b * LANES + i] = part.word[i]
            lift(&self.numerators[k], self.moduli, self.residues.data(), self.lift_primes)
            tick(clock, 5.0 * self.lift_primes * self.lift_primes)
        for b in range(<int>self.shared.blocks.size()):
            block = &self.shared.blocks[b]
            field = block.field.get()
            factor = block.inverse_factorials[length - 1]
            for prime in orbit.primes:
                exponent = denominator_exponent(orbit, prime, length)
                field.powers(&part, reciprocal(block, prime)[0], &exponent, 1)
                field.multiply(factor, factor, part)
            field.from_integers(series + b * length, self.numerators.data(), length)
            field.scale(series + b * length, series + b * length, factor, length)
        return 0

    cdef list write_residues(self):
        """Return the result of ``evaluate``. Those of disjoint ranges add up, entry by entry."""
        cdef Lanes plain
        cdef int i
        residues = []
        for i in range(self.blocks * self.summer.half.length):
            self.moduli.blocks[i // self.summer.half.length].field.get().to_plain(plain, self.series[i])
            residues += plain.word
        return residues

    cdef int read_residues(self, list residues) except -1:
        """Take such a total in the place of ``evaluate``."""
        cdef Lanes* series = room(&self.series, self.blocks * self.summer.half.length)
        cdef Field* field
        cdef int i, lane
        for i in range(self.blocks * self.summer.half.length):
            field = self.moduli.blocks[i // self.summer.half.length].field.get()
            for lane in range(LANES):
                series[i].word[lane] = residues[i * LANES + lane] % field.primes.word[lane]
            field.from_plain(series[i], series[i])
        return 0
