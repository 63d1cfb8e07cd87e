"""
Counting by branching: what is left falls into independent components, whose counts multiply and are cached.

A task ``("cube", ranges)`` has the points with ``low <= x_j <= high`` for each ``(j, low, high)``. If its time ends,
its halves are handed back; the cache has kept what was finished.
"""

# A longer range is peeled value by value, so that the cache holds running sums.
cdef i64 LONGEST_LOOP = 32
cdef int DEEPEST_PEELING = 6000, DEEPEST = 9000  # the stack of C must hold that
cdef double NS_A_VARIABLE = 40


cdef struct Cached:
    size_t start, length
    Int count
    int node


@cython.final
cdef class Components(Domains):
    cdef vector[int] members, ranks, labels, pending  # members is a stack of components
    cdef vector[unsigned] key, keys
    cdef vector[u64] slots  # an entry's number plus 1, below 32 bits of its hash
    cdef vector[Cached] entries
    cdef double memory, lookups, hits
    cdef bint is_possible, follows_ranks, one_is_enough, is_aborted
    cdef int stamp, depth, aborted_at
    cdef u64 seed
    cdef Int total
    # If the problem records: each count that is not 0 leaves its node among the operands.
    cdef Circuit circuit
    cdef vector[int] operands

    def __init__(self, problem, double memory):
        Domains.__init__(self, problem)
        self.members, self.ranks = range(len(problem.largest)), problem.ranks
        self.follows_ranks, self.one_is_enough, self.memory = problem.follows_ranks, problem.one_is_enough, memory
        self.labels.resize(self.members.size())
        self.slots.resize(1024)
        if problem.records:
            self.circuit = Circuit([0, *accumulate([largest + 1 for largest in problem.largest])])
        self.is_possible = self.propagate(True)

    def take_findings(self):
        """Return the points found, how often the cache was asked and knew, and the circuit with their nodes."""
        findings = write_integer(&self.total), self.lookups, self.hits, self.circuit, list(self.operands)
        self.operands.clear()
        self.total, self.lookups, self.hits = Int(0), 0, 0
        return findings

    def run_cube(self, ranges, Clock clock):
        cdef size_t mark = self.trail.size()
        cdef bint holds = self.is_possible
        cdef Int count
        for j, low, high in ranges:
            holds = holds and self.keep(j, low, high)
        self.is_aborted = False
        with nogil:
            if self.propagate(holds):
                self.count_rest(&count, 0, self.values.size(), clock)
        if self.is_aborted:
            low, high = self.values[self.aborted_at].low, self.values[self.aborted_at].high
            others, middle = [item for item in ranges if item[0] != self.aborted_at], (low + high) // 2
            self.tasks += [("cube", [*others, (self.aborted_at, *ends)]) for ends in ((middle + 1, high), (low, middle))]
        else:
            self.total = self.total + count
        self.undo(mark)

    def probe(self, u64 seed, int paths, Clock clock):
        """Return a number of random paths, and the sum of their estimates of the work without the cache (Knuth)."""
        cdef double work = 0
        cdef int done = 0
        self.seed = seed
        while done < paths and not (done and clock.expired):
            done, work = done + 1, work + (self.follow_path(0, self.values.size(), clock) if self.is_possible else 0)
        return done, work

    def runs(self, starts):
        """Yield batches of runs: in order, the first coordinates that the others can complete, plus their starts."""
        cdef int visible = len(starts)
        cdef list batch = []
        cdef Clock clock = Clock()
        cdef vector[pair[size_t, i64]] path  # for each coordinate, the trail's mark and the next value
        cdef Int count
        cdef int j, steps = 0
        cdef i64 value
        cdef bint holds = self.is_possible
        while True:
            if holds and <int>path.size() == visible:
                self.count_rest(&count, 0, self.values.size(), clock)
                if count.sign():
                    batch.append((tuple([self.values[j].low + starts[j] for j in range(visible)]), (), 1))
            elif holds:
                path.push_back(pair[size_t, i64](self.trail.size(), 0))
            while not path.empty():
                self.undo(path.back().first)
                j = path.size() - 1
                value = max(path.back().second, self.values[j].low)
                if value <= self.values[j].high:
                    break
                path.pop_back()
            if path.empty():
                yield batch
                return
            path.back().second = value + 1
            holds = self.propagate(self.keep(j, value, value))
            steps += 1
            if steps % 1024 == 0:
                yield batch
                batch = []

    cdef inline bint links(self, int number) noexcept nogil:
        """Return whether the row matters and is met for the first time. One variable's holes have it already."""
        cdef Constraint* row = &self.rows[number]
        cdef size_t k
        if row.stamp == self.stamp or not self.is_active(row):
            return False
        row.stamp = self.stamp
        for k in range(self.terms[number].size() if row.unfixed == 1 else 0):
            if not self.is_fixed(self.terms[number][k].other):
                return self.largest[self.terms[number][k].other] >= MOST_BITS
        return True

    cdef inline void new_stamp(self) noexcept nogil:
        cdef size_t k
        self.stamp = (self.stamp + 1) & 0x3fffffff
        for k in range(0 if self.stamp else self.rows.size()):
            self.rows[k].stamp = -1

    cdef inline int reach(self, int j, int label) except -1 nogil:
        if self.labels[j] < 0:
            self.labels[j] = label
            self.pending.push_back(j)

    cdef int split(self, size_t first, size_t last) except -1 nogil:
        """Push the components of these members, each in order and followed by -1. Return their number."""
        cdef size_t i, k, m, term
        cdef int j, row, label = 0, unfixed = 0
        self.new_stamp()
        for i in range(first, last):
            self.labels[self.members[i]] = (1 << 30) * self.is_fixed(self.members[i]) - 1
            unfixed += not self.is_fixed(self.members[i])
        for i in range(first, last):
            if self.labels[self.members[i]] >= 0:
                continue
            self.pending.clear()
            self.reach(self.members[i], label)
            m = 0
            while m < self.pending.size() < <size_t>unfixed:
                j, m = self.pending[m], m + 1
                for k in range(self.neighbours[j].size()):
                    self.reach(self.neighbours[j][k], label)
                for k in range(self.columns[j].size()):
                    row = self.columns[j][k].other
                    if self.links(row):
                        for term in range(self.terms[row].size()):
                            self.reach(self.terms[row][term].other, label)
            unfixed -= self.pending.size()
            if self.pending.size() * 8 < last - i:
                sort(self.pending.begin(), self.pending.end())
                self.members.insert(self.members.end(), self.pending.begin(), self.pending.end())
            else:
                for k in range(i, last):
                    j = self.members[k]
                    if self.labels[j] == label:
                        self.members.push_back(j)
            self.members.push_back(-1)
            label += 1
        return label

    cdef int describe(self, size_t first, size_t last) except -2 nogil:
        """Push the component's key, and return the variable to branch on: -1 for one that nothing constrains."""
        cdef size_t i, k
        cdef int j, best = -1, degree, shortest
        cdef double score, best_score = INFINITY
        cdef Values* values
        cdef Constraint* row
        cdef i64 low, high
        self.new_stamp()
        for i in range(first, last):
            j, values, degree, shortest = self.members[i], &self.values[self.members[i]], 0, 1 << 30
            self.key.push_back(j)
            if self.largest[j] >= MOST_BITS:
                self.key.push_back(values.low)
                self.key.push_back(values.high)
            elif self.largest[j] > 1:
                for k in range(<size_t>self.largest[j] // 32 + 1):
                    self.key.push_back(<unsigned>(values.bits[k // 2] >> 32 * (k % 2)))
            for k in range(self.columns[j].size()):
                row = &self.rows[self.columns[j][k].other]
                if row.unfixed > 1 and self.is_active(row):
                    degree += 1
                    shortest = min(shortest, row.unfixed if row.low == row.high and not row.is_outside else shortest)
                if self.links(self.columns[j][k].other):
                    degree += row.unfixed == 1
                    if <size_t>row.unfixed < self.terms[self.columns[j][k].other].size():
                        # The domains give the sum's range, so its ends are told from the least.
                        low, high = max(row.low, row.least) - row.least, min(row.high, row.most) - row.least
                        self.key.push_back(~self.columns[j][k].other)
                        self.push_number(low)
                        self.push_number(high)
            if self.follows_ranks or not degree:
                score = 1e9 + self.ranks[j]
            elif self.largest[j] == 1:
                score = min(shortest, 1000) + 1.0 / degree
            else:
                score = <double>self.size_of(j) / degree
            if score < best_score and (degree or last - first > 1):
                best, best_score = j, score
        return best

    cdef inline int push_number(self, u64 number) except -1 nogil:
        while number >> 31:
            self.key.push_back(<unsigned>number | 0x80000000U)
            number >>= 31
        self.key.push_back(<unsigned>number)

    cdef u64* find_slot(self, size_t start, u64 hash) noexcept nogil:
        """Return the slot of the key that was pushed last, or the empty one where it belongs."""
        cdef size_t mask = self.slots.size() - 1, place = hash & mask, length = self.key.size() - start
        cdef Cached* entry
        while self.slots[place]:
            entry = &self.entries[(self.slots[place] & 0xffffffffULL) - 1]
            if self.slots[place] >> 32 == hash and entry.length == length:
                if not memcmp(&self.keys[entry.start], &self.key[start], length * sizeof(unsigned)):
                    break
            place = (place + 1) & mask
        return &self.slots[place]

    cdef int remember(self, size_t start, u64 hash, Int* count) except -1 nogil:
        cdef vector[u64] old
        cdef u64 slot
        cdef size_t place
        # A vector that grows is there three times for a moment.
        if 3.0 * (4 * self.keys.size() + (64 + 8 * count.size()) * self.entries.size()) > self.memory:
            self.keys.clear()
            self.entries.clear()
            self.slots.assign(self.slots.size(), 0)
        if 2 * self.entries.size() >= self.slots.size():
            old.resize(2 * self.slots.size())
            old.swap(self.slots)
            for slot in old:
                place = slot >> 32 & (self.slots.size() - 1)
                while slot and self.slots[place]:
                    place = (place + 1) & (self.slots.size() - 1)
                self.slots[place] |= slot
        self.find_slot(start, hash)[0] = hash << 32 | self.entries.size() + 1
        self.entries.resize(self.entries.size() + 1)
        self.entries.back().start, self.entries.back().length = self.keys.size(), self.key.size() - start
        self.entries.back().count = count[0]
        if self.circuit is not None and count.sign():
            self.entries.back().node = self.operands.back()
        self.keys.insert(self.keys.end(), self.key.begin() + start, self.key.end())
        return 0

    cdef int count_rest(self, Int* out, size_t first, size_t last, Clock clock) except -1 nogil:
        """Count the ways to fix those of these members that are not fixed yet."""
        cdef size_t top = self.members.size(), start = top, end
        cdef Int factor
        cdef size_t i, mark = self.operands.size()
        self.work_done += last - first
        tick(clock, NS_A_VARIABLE * (last - first))
        out[0] = Int(1)
        for i in range(first, last if self.circuit is not None else first):
            if self.is_fixed(self.members[i]):
                self.operands.push_back(self.circuit.first_leaves[self.members[i]] + self.values[self.members[i]].low)
        for _ in range(self.split(first, last)):
            end = start
            while self.members[end] >= 0:
                end += 1
            self.count_component(&factor, start, end, clock)
            out[0], start = out[0] * factor, end + 1
            if self.is_aborted or not factor.sign():
                break
        self.members.resize(top)
        return self.combine(mark, out, False)

    cdef inline int combine(self, size_t mark, Int* count, bint is_sum) except -1 nogil:
        """Replace the operands from the mark on by their node, or by nothing if they have no point."""
        if self.circuit is None:
            return 0
        cdef bint has_node = count.sign() and not self.is_aborted
        if 3.0 * (4 * self.circuit.operands.size() + 32 * self.circuit.starts.size()) > 2 * self.memory:
            raise_full()
        if has_node:
            self.operands[mark] = self.circuit.add(&self.operands[mark], self.operands.size() - mark, is_sum)
        self.operands.resize(mark + has_node)
        return 0

    cdef int count_component(self, Int* out, size_t first, size_t last, Clock clock) except -1 nogil:
        cdef size_t i, start = self.key.size()
        cdef int j = self.describe(first, last)
        cdef u64 hash = 0, slot
        if j < 0 and self.circuit is None:
            out[0] = Int(self.size_of(self.members[first]))
        else:
            j = self.members[first] if j < 0 else j
            for i in range(start, self.key.size()):
                hash = (hash ^ self.key[i]) * 0x9E3779B97F4A7C15ULL + (hash >> 29)
            hash = hash * 0xBF58476D1CE4E5B9ULL >> 32
            slot = self.find_slot(start, hash)[0]
            self.lookups, self.hits = self.lookups + 1, self.hits + (slot != 0)
            if slot:
                out[0] = self.entries[(slot & 0xffffffffULL) - 1].count
                if self.circuit is not None and out.sign():
                    self.operands.push_back(self.entries[(slot & 0xffffffffULL) - 1].node)
            else:
                self.branch(out, j, first, last, clock)
                if self.is_aborted:
                    self.aborted_at = j
                else:
                    self.remember(start, hash, out)
        self.key.resize(start)
        return 0

    cdef int branch(self, Int* out, int j, size_t first, size_t last, Clock clock) except -1 nogil:
        cdef i64 low = self.values[j].low, high = self.values[j].high, start, end
        cdef size_t mark = self.trail.size(), first_operand = self.operands.size()
        cdef bint peels = high - low >= LONGEST_LOOP and self.size_of(j) > high - low and self.depth < DEEPEST_PEELING
        # The end that other variables have moved is the one at which ranges differ.
        cdef i64 cut = low + 1 if low and high == self.largest[j] else high
        cdef Int part
        out[0], start = Int(0), low
        self.depth += 1
        if self.depth > DEEPEST:
            raise_full()
        while start <= high and not (self.one_is_enough and out.sign()):
            self.is_aborted |= clock.expired
            if self.is_aborted:
                break
            end = start if not peels else cut - 1 if start < cut else high
            if (peels or self.has(j, start)) and self.propagate(self.keep(j, start, end)):
                self.count_rest(&part, first, last, clock)
                out[0] = out[0] + part
            self.undo(mark)
            start = end + 1
        self.depth -= 1
        return self.combine(first_operand, out, True)

    cdef double follow_path(self, size_t first, size_t last, Clock clock) except -1 nogil:
        cdef size_t top = self.members.size(), start = top, end, mark = self.trail.size(), key_size = self.key.size()
        cdef double work = last - first
        cdef i64 value, size
        cdef int j
        tick(clock, NS_A_VARIABLE * work)
        for _ in range(self.split(first, last)):
            end = start
            while self.members[end] >= 0:
                end += 1
            j = self.describe(start, end)
            self.key.resize(key_size)
            if j >= 0:
                size, value = self.size_of(j), -1
                while value < 0 or not self.has(j, value):
                    self.seed = self.seed * 6364136223846793005ULL + 1442695040888963407ULL
                    value = self.values[j].low + (self.seed >> 33) % (self.values[j].high - self.values[j].low + 1)
                work += size * (self.follow_path(start, end, clock) if self.propagate(self.keep(j, value, value)) else 1)
                self.undo(mark)
            start = end + 1
        self.members.resize(top)
        return min(work, 1e200)
