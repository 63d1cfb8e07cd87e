"""
Variables with small ranges under rows, with propagation and a trail that takes it back.

A row keeps a sum inside a range, or outside it. Values and sums are below 2^60.
"""

cdef extern from * nogil:
    int ones_of "__builtin_popcountll"(u64 word)
    int low_zeros "__builtin_ctzll"(u64 word)
    int high_zeros "__builtin_clzll"(u64 word)

# A variable with at most this many values has a bit for each, and so may have holes.
cdef enum:
    MOST_BITS = 128


cdef struct Values:
    i64 low, high
    u64 bits[2]

cdef struct Entry:
    int other  # a row or a variable
    i64 coefficient

cdef struct Constraint:
    i64 low, high, least, most, widest
    int unfixed, stamp
    bint is_outside, is_queued

# Once a variable is x, the other one may not be in [low, high] + slope * x.
cdef struct Exclusion:
    int other
    i64 low, high, slope


cdef inline u128 bits_between(i64 low, i64 high) noexcept nogil:
    low, high = max(low, 0), min(high, MOST_BITS - 1)
    return 0 if low > high else ~<u128>0 >> (MOST_BITS - 1 - high + low) << low


cdef inline u128 bits_of(Values* values) noexcept nogil:
    return <u128>values.bits[1] << 64 | values.bits[0]


cdef class Domains(Worker):
    """For a ``methods.enumeration.branching.Constraints``."""

    cdef vector[Values] values
    cdef vector[i64] largest
    cdef vector[Constraint] rows
    cdef vector[vector[Entry]] terms, columns
    cdef vector[vector[Exclusion]] exclusions
    cdef vector[vector[int]] neighbours  # by exclusions
    cdef vector[pair[int, Values]] trail
    cdef vector[int] queue, newly_fixed

    def __init__(self, problem):
        cdef Values values
        cdef Constraint row
        self.largest, size = problem.largest, len(problem.largest)
        self.columns.resize(size)
        self.exclusions.resize(size)
        neighbours = [set() for _ in range(size)]
        for largest in problem.largest:
            values.low, values.high = 0, largest
            values.bits[0], values.bits[1] = <u64>bits_between(0, largest), <u64>(bits_between(0, largest) >> 64)
            self.values.push_back(values)
        for terms, low, high, is_outside in problem.rows:
            if is_outside and len(terms) == 2 and all(abs(a) == 1 and 0 < self.largest[j] < MOST_BITS for j, a in terms):
                for (i, a), (j, b) in (terms, terms[::-1]):
                    self.exclusions[i].push_back(Exclusion(j, min(b * low, b * high), max(b * low, b * high), -a * b))
                    neighbours[i].add(j)
                continue
            row = Constraint(low, high, 0, 0, 0, 0, 0, is_outside, True)
            self.queue.push_back(self.rows.size())
            self.terms.resize(self.rows.size() + 1)
            for j, a in terms:
                row.least, row.most = row.least + min(a, 0) * self.largest[j], row.most + max(a, 0) * self.largest[j]
                row.widest, row.unfixed = max(row.widest, abs(a) * self.largest[j]), row.unfixed + (self.largest[j] > 0)
                self.terms.back().push_back(Entry(j, a))
                self.columns[j].push_back(Entry(self.rows.size(), a))
            self.rows.push_back(row)
        self.neighbours = [sorted(others) for others in neighbours]

    @cython.final
    cdef inline bint is_fixed(self, int j) noexcept nogil:
        return self.values[j].low == self.values[j].high

    @cython.final
    cdef inline bint has(self, int j, i64 value) noexcept nogil:
        """The value is between the variable's ends."""
        return self.largest[j] >= MOST_BITS or self.values[j].bits[value >> 6] >> (value & 63) & 1

    @cython.final
    cdef inline i64 size_of(self, int j) noexcept nogil:
        cdef Values* values = &self.values[j]
        if self.largest[j] >= MOST_BITS:
            return values.high - values.low + 1
        return ones_of(values.bits[0]) + ones_of(values.bits[1])

    @cython.final
    cdef inline bint is_active(self, Constraint* row) noexcept nogil:
        """Return whether the row can still fail."""
        if row.is_outside:
            return row.most >= row.low and row.least <= row.high
        return row.least < row.low or row.most > row.high

    @cython.final
    cdef inline int replace(self, int j, Values* new, bint wakes) except -1 nogil:
        cdef Values* old = &self.values[j]
        cdef i64 a, rise = new.low - old.low, fall = new.high - old.high
        cdef int fixed = (new.low == new.high) - (old.low == old.high)
        cdef Constraint* row
        cdef size_t k
        for k in range(self.columns[j].size() if rise or fall else 0):
            row, a = &self.rows[self.columns[j][k].other], self.columns[j][k].coefficient
            row.least += a * (rise if a > 0 else fall)
            row.most += a * (fall if a > 0 else rise)
            row.unfixed -= fixed
            if wakes and not row.is_queued and self.is_active(row):
                row.is_queued = True
                self.queue.push_back(self.columns[j][k].other)
        if fixed > 0 and not self.exclusions[j].empty():
            self.newly_fixed.push_back(j)
        old[0] = new[0]

    @cython.final
    cdef inline bint keep_bits(self, int j, u128 mask) except -1 nogil:
        """Return whether a value is left."""
        cdef u128 bits = bits_of(&self.values[j])
        cdef Values new
        if bits & mask == bits or not bits & mask:
            return bits & mask != 0
        new.bits[0], new.bits[1] = <u64>(bits & mask), <u64>((bits & mask) >> 64)
        new.low = low_zeros(new.bits[0]) if new.bits[0] else 64 + low_zeros(new.bits[1])
        new.high = 127 - high_zeros(new.bits[1]) if new.bits[1] else 63 - high_zeros(new.bits[0])
        self.trail.push_back(pair[int, Values](j, self.values[j]))
        self.replace(j, &new, True)
        return True

    @cython.final
    cdef bint keep(self, int j, i64 low, i64 high) except -1 nogil:
        cdef Values new = self.values[j]
        if low <= new.low and high >= new.high:
            return True
        if self.largest[j] < MOST_BITS:
            return self.keep_bits(j, bits_between(low, high))
        new.low, new.high = max(low, new.low), min(high, new.high)
        if new.low > new.high:
            return False
        self.trail.push_back(pair[int, Values](j, self.values[j]))
        self.replace(j, &new, True)
        return True

    @cython.final
    cdef int undo(self, size_t mark) except -1 nogil:
        while self.trail.size() > mark:
            self.replace(self.trail.back().first, &self.trail.back().second, False)
            self.trail.pop_back()

    @cython.final
    cdef bint keep_sum(self, int number, i64 low, i64 high) except -1 nogil:
        cdef Constraint* row = &self.rows[number]
        cdef i64 up = high - row.least, down = row.most - low, a, width, fall, rise
        cdef Values* values
        cdef size_t k
        if up < 0 or down < 0:
            return False
        for k in range(self.terms[number].size() if min(up, down) < row.widest else 0):
            values, a = &self.values[self.terms[number][k].other], self.terms[number][k].coefficient
            width = (values.high - values.low) * max(a, -a)
            if width <= min(up, down):
                continue
            fall, rise = down if a > 0 else up, up if a > 0 else down
            if a != 1 and a != -1:
                fall, rise = fall // max(a, -a), rise // max(a, -a)
            if not self.keep(self.terms[number][k].other, values.high - fall, values.low + rise):
                return False
        return True

    @cython.final
    cdef bint keep_outside(self, int number) except -1 nogil:
        cdef Constraint* row = &self.rows[number]
        cdef i64 a, first, last
        cdef size_t k
        cdef int j
        if row.least >= row.low:
            return self.keep_sum(number, row.high + 1, row.most)
        if row.most <= row.high:
            return self.keep_sum(number, row.least, row.low - 1)
        for k in range(self.terms[number].size() if row.unfixed == 1 else 0):
            j, a = self.terms[number][k].other, self.terms[number][k].coefficient
            if not self.is_fixed(j) and self.largest[j] < MOST_BITS:
                # These count from the end at which the sum is least.
                first, last = (row.low - row.least - 1) // max(a, -a) + 1, (row.high - row.least) // max(a, -a)
                if a > 0:
                    return self.keep_bits(j, ~bits_between(self.values[j].low + first, self.values[j].low + last))
                return self.keep_bits(j, ~bits_between(self.values[j].high - last, self.values[j].high - first))
        return True

    @cython.final
    cdef bint propagate(self, bint holds) except -1 nogil:
        """Return whether no contradiction shows. The queues end empty either way."""
        cdef int number
        cdef size_t k
        cdef i64 shift
        cdef Exclusion* exclusion
        cdef Constraint* row
        while not (self.queue.empty() and self.newly_fixed.empty()):
            if not self.newly_fixed.empty():
                number = self.newly_fixed.back()
                self.newly_fixed.pop_back()
                for k in range(self.exclusions[number].size() if holds else 0):
                    exclusion = &self.exclusions[number][k]
                    shift = exclusion.slope * self.values[number].low
                    if not self.keep_bits(exclusion.other, ~bits_between(exclusion.low + shift, exclusion.high + shift)):
                        holds = False
                        break
                continue
            number = self.queue.back()
            self.queue.pop_back()
            row = &self.rows[number]
            row.is_queued = False
            if holds and self.is_active(row):
                holds = self.keep_outside(number) if row.is_outside else self.keep_sum(number, row.low, row.high)
        return holds
