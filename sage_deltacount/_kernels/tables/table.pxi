"""
A table of partial sums that stores only the states that occur, each as a key of bit fields and a count.

A new variable moves each key along a line, over the range of values that the rows allow. Short ranges
are *spread*, value by value, into a hash table; interchangeable fields are sorted on the way. Long ones
are *swept*: a count is added where its range starts and taken away after it ends, and one running sum
along each line does the rest.

States that differ in a field that the variable leaves alone never meet. So the table is dealt into
shards by those fields, which fit the cache and can go to different threads. A variable that leaves no
field alone but has one value for each state gets a shard for each thread. A state may then be in several
shards, which does no harm: counts add up, and the table cannot have grown.
"""

# A table that is not large is not worth a second thread.
STATES_A_SHARD, MOST_SHARDS, LARGE_TABLE = 1024, 8192, 4096
# A sweep costs about as much as spreading this many values for each state.
cdef double STEPS_WORTH_A_SWEEP = 4
# Added to a position on a line, so that 0 can stand for none.
cdef i64 MIDDLE = 1LL << 62

cdef enum:
    FIRST, END, PLACE, LINE_WORDS  # of a line: -first position, the end of the last, its place in the shard


cdef inline void add_product(
    u64* target, int size, const u64* a, int a_words, const u64* b, int b_words
) noexcept nogil:
    """Add the product of two numbers to a third, which the sum fits."""
    cdef int k, length
    cdef u64 carry
    while a_words > 1 and not a[a_words - 1]:
        a_words -= 1
    for k in range(min(b_words, size)):
        if b[k]:
            length = min(a_words, size - k)
            carry = add_multiple(target + k, a, length, b[k])
            add_words(target + k + length, size - k - length, &carry, 1)


cdef class Table:
    """Starts with the empty sum, and may use this many bytes."""

    def __cinit__(self, i64 memory):
        self.memory = memory
        self.budget.store(memory)
        self.shards = [[0, 1]]
        self.size = self.key_words = self.count_words = self.count_bits = 1

    def counts(self, field=None):
        """Return the counts by the value of a field, once no other is left; or all under 0."""
        cdef size_t i, j, stride = self.key_words + self.count_words
        cdef Slot slot = Slot(0, 0, 0)
        cdef Int count
        cdef Clock clock = Clock()
        if field is not None:
            slot = self.slots[field]
        found = {}
        for i in range(self.shards.size()):
            for j in range(self.shards[i].size() // stride):
                count = Int.from_words(&self.shards[i][j * stride + self.key_words], self.count_words, 1)
                value = self.shards[i][j * stride + slot.word] >> slot.shift & slot.mask
                found[value] = found.get(value, 0) + write_integer(&count)
                tick(clock, 100)
        return found

    def copy(self):
        cdef Table other = Table(self.memory)
        other.shards, other.slots, other.size = self.shards, self.slots, self.size
        other.key_words, other.count_words, other.count_bits = self.key_words, self.count_words, self.count_bits
        return other

    def bytes(self):
        return 8 * self.size * (self.key_words + self.count_words)

    def keep_share(self, field, u64 salt, u64 share, u64 shares):
        """Drop all states but those to which the hash of a field, or for None of the key, gives this share."""
        cdef size_t i, j, k, kept, stride = self.key_words + self.count_words
        cdef vector[u64]* shard
        cdef u64 hash
        cdef Clock clock = Clock()
        self.choose_fields(range(self.slots.size()) if field is None else [field])
        self.size = 0
        for i in range(self.shards.size()):
            shard, kept = &self.shards[i], 0
            for j in range(shard.size() // stride):
                hash = mixed(self.hash_of(&shard[0][j * stride]), salt)
                if (hash >> 40) % shares == share:
                    for k in range(stride):
                        shard[0][kept * stride + k] = shard[0][j * stride + k]
                    kept += 1
                tick(clock, 10)
            shard.resize(kept * stride)
            self.size += kept

    def begin(self, step, size_t threads):
        """
        Start on a variable. Return how many groups need ``deal``, and then how many shards need ``add_variable``.

        Threads may do either for different numbers at once. Then comes ``end``.
        """
        cdef size_t shards = 1, most = MOST_SHARDS
        cdef bint is_large = self.size > LARGE_TABLE
        self.load(step)
        # A new count is a sum of at most one old count, with its weight, for each state and value.
        cdef int bits = self.count_bits + self.step.weight_bits + bit_length(self.size) + bit_length(self.step.largest)
        self.new_count_words = 1 if self.step.maximises else max(bits // 64 + 1, self.count_words)
        if self.step.kept.empty():
            most = threads if is_large and step.has_one_value else 1
            self.step.kept = range(self.slots.size())
        while shards * STATES_A_SHARD < self.size and shards < most:
            shards *= 2
        self.start_dealing(min(self.shards.size(), 2 * threads if is_large and min(threads, shards) > 1 else 1), shards)
        self.top_bits.assign(shards, 0)
        return self.dealt.size(), shards

    cdef load(self, step):
        cdef size_t k, x
        cdef Int weight
        read_step(&self.step, step, &self.slots)
        cdef size_t words = self.step.weight_bits // 64 + 1
        if step.choice:
            self.find_binomials()
        elif step.weights:
            self.weights.clear()
            fill_with_zeros(&self.weights, <double>len(step.weights) * words, &self.budget, Clock())
            for x, value in enumerate(step.weights):
                read_integer(&weight, value)
                for k in range(weight.size() if value else 0):
                    self.weights[x * words + k] = weight.digit(k)

    cdef find_binomials(self):
        cdef size_t k, words = self.step.weight_bits // 64 + 1, line = (self.step.largest + 1) * words
        cdef u64* entry
        self.weights.clear()
        fill_with_zeros(&self.weights, (self.step.most_choices + 1.0) * line, &self.budget, Clock())
        for k in range(self.weights.size() // words):
            entry = &self.weights[k * words]
            entry[0] = k * words % line == 0
            if k * words > line and not entry[0]:
                add_words(entry, words, entry - line, words)
                add_words(entry, words, entry - line - words, words)

    cdef const u64* weight_at(self, const i64* old, i64 x) noexcept nogil:
        """Return the words of a value's weight, or NULL if that is 0."""
        cdef int k, words = self.step.weight_bits // 64 + 1
        cdef const u64* weight = &self.weights[(value_at(&self.step.choices, old, 0) * (self.step.largest + 1) + x) * words]
        for k in range(words):
            if weight[k] or self.step.maximises:
                return weight
        return NULL

    cdef start_dealing(self, size_t groups, size_t shards):
        self.choose_fields(self.step.kept)
        self.dealt.resize(groups if shards > 1 or self.shards.size() > 1 else 0)
        self.undealt.clear()
        if not self.dealt.empty():
            self.undealt.swap(self.shards)
            self.shards.resize(shards)

    def deal(self, size_t group, Clock clock):
        """Return 0, as no state is done with."""
        cdef size_t i, j, k, stride = self.key_words + self.count_words, mask = self.shards.size() - 1
        cdef size_t first = self.undealt.size() * group // self.dealt.size()
        cdef size_t last = self.undealt.size() * (group + 1) // self.dealt.size()
        cdef vector[size_t] sizes = vector[size_t](mask + 1)
        cdef vector[u64]* target
        with nogil:
            self.dealt[group].resize(mask + 1)
            for i in range(first, last):
                for j in range(self.undealt[i].size() // stride):
                    sizes[self.hash_of(&self.undealt[i][j * stride]) >> 40 & mask] += stride
                    tick(clock, 5)
            for i in range(mask + 1):
                reserve(&self.dealt[group][i], sizes[i], &self.budget)
            for i in range(first, last):
                for j in range(self.undealt[i].size() // stride):
                    target = &self.dealt[group][self.hash_of(&self.undealt[i][j * stride]) >> 40 & mask]
                    for k in range(stride):
                        target.push_back(self.undealt[i][j * stride + k])
                    tick(clock, 10)
                release(&self.undealt[i], &self.budget)
        return 0

    def add_variable(self, size_t number, Clock clock):
        """Return how many states the shard had."""
        cdef vector[u64]* shard = &self.shards[number]
        cdef size_t i, k, states, stride = self.step.key_words + self.new_count_words
        cdef vector[u64] bits
        with nogil:
            self.gather(number)
            states = shard.size() // (self.key_words + self.count_words)
            self.spread(shard, clock)
            bits.resize(self.new_count_words)
            for i in range(shard.size() // stride):
                for k in range(bits.size()):
                    bits[k] |= shard[0][i * stride + self.step.key_words + k]
                tick(clock, stride)
            for k in range(bits.size()):
                if bits[k]:
                    self.top_bits[number] = 64 * k + bit_length(bits[k])
        return states

    def end(self):
        cdef size_t i
        self.slots, self.key_words, self.count_words = self.step.slots, self.step.key_words, self.new_count_words
        self.size = self.count_bits = 0
        self.step.kept.clear()  # they were the old fields
        for i in range(self.shards.size()):
            self.size += self.shards[i].size() // (self.key_words + self.count_words)
            self.count_bits = max(self.count_bits, <int>self.top_bits[i])

    cdef choose_fields(self, fields):
        cdef int field
        self.kept_bits.assign(self.key_words, 0)
        for field in fields:
            self.kept_bits[self.slots[field].word] |= self.slots[field].mask << self.slots[field].shift

    cdef u64 hash_of(self, const u64* key) noexcept nogil:
        cdef u64 hash = 0
        cdef int k
        for k in range(self.key_words):
            hash = mixed(hash, key[k] & self.kept_bits[k])
        return hash

    cdef int gather(self, size_t number) except -1 nogil:
        cdef vector[u64]* shard = &self.shards[number]
        cdef size_t group, size = 0
        if self.dealt.size() == 1:
            shard.swap(self.dealt[0][number])
            return 0
        for group in range(self.dealt.size()):
            size += self.dealt[group][number].size()
        reserve(shard, size, &self.budget)
        for group in range(self.dealt.size()):
            shard.insert(shard.end(), self.dealt[group][number].begin(), self.dealt[group][number].end())
            release(&self.dealt[group][number], &self.budget)
        return 0

    cdef bint complete_key(self, u64* key, i64* values, const i64* old, i64 x) noexcept nogil:
        """Add the other fields to a line's key. Return False if a congruence or a check rules x out."""
        cdef Step* step = &self.step
        cdef Form* form = step.forms.data()
        cdef size_t c
        cdef int i, k
        cdef i64 value
        for c in range(step.congruences.size()):
            if value_at(&step.congruences[c], old, x) % step.congruences[c].modulus:
                return False
        for c in range(step.checks.size()):
            if <u64>(value_at(&step.checks[c].form, old, x) + step.checks[c].form.lookup[x]) > <u64>step.checks[c].width:
                return False
        for k in range(step.irregular):
            value = value_at(form + k, old, x) + (form[k].lookup[x] if form[k].lookup else 0)
            values[k] = value % form[k].modulus if form[k].modulus else min(value, step.caps[k])
        for c in range(step.classes.size()):
            for k in range(step.classes[c].first + 1, step.classes[c].second):
                i, value = k, values[k]
                while i > step.classes[c].first and values[i - 1] > value:
                    values[i] = values[i - 1]
                    i -= 1
                values[i] = value
        for k in range(step.irregular):
            key[step.slots[k].word] += <u64>values[k] << step.slots[k].shift
        return True

    cdef int spread(self, vector[u64]* shard, Clock clock) except -1 nogil:
        cdef Step* step = &self.step
        cdef size_t i, stride = self.key_words + self.count_words, size = shard.size() // stride
        cdef int k, key_words = step.key_words, words = self.new_count_words
        cdef vector[i64] numbers = vector[i64](self.slots.size() + step.slots.size() + 2)
        cdef vector[u64] keys = vector[u64](2 * key_words)
        cdef i64* old = &numbers[1]
        cdef u64* line = keys.data()
        cdef u64* key = line + key_words
        cdef u64* count
        cdef u64* target
        cdef i64 x, first, last
        cdef u64 carry
        cdef double steps = 0
        cdef const u64* weight
        cdef bint is_regular = not (step.irregular or step.congruences.size() or step.checks.size() or step.weight_bits)
        cdef bint moves = False
        cdef Records found
        for k in range(key_words):
            moves |= step.move[k] != 0
        if is_regular and moves and step.largest >= STEPS_WORTH_A_SWEEP:
            for i in range(size):
                unpack_for(step, old, &shard[0][i * stride], self.slots.data())
                if find_range(&first, &last, step, old):
                    steps += last - first + 1
                tick(clock, 20)
            if steps > STEPS_WORTH_A_SWEEP * size and self.sweep(shard, steps, clock):
                return 0
        open_records(&found, key_words, key_words + words, size, &self.budget, clock)
        for i in range(size):
            count = &shard[0][i * stride + self.key_words]
            unpack_for(step, old, count - self.key_words, self.slots.data())
            tick(clock, 20)
            if not find_range(&first, &last, step, old):
                continue
            line_key(line, step, count - self.key_words, first)
            if is_regular and not moves:
                target = find_record(&found, line, clock)
                carry = add_multiple(target, count, self.count_words, last - first + 1)
                add_words(target + self.count_words, words - self.count_words, &carry, 1)
                continue
            if moves and 8.0 * (last - first) * found.stride > self.memory:
                raise_full()
            for x in range(first, last + 1):
                for k in range(key_words):
                    key[k] = line[k]
                    line[k] += step.move[k]
                tick(clock, 20 + words)
                if not (is_regular or self.complete_key(key, old + self.slots.size(), old, x)):
                    continue
                if not step.weight_bits:
                    add_words(find_record(&found, key, clock), words, count, self.count_words)
                    continue
                weight = self.weight_at(old, x)
                if step.maximises:
                    target = find_record(&found, key, clock)
                    target[0] = max(target[0], count[0] + weight[0])
                elif weight:
                    target = find_record(&found, key, clock)
                    add_product(target, words, count, self.count_words, weight, step.weight_bits // 64 + 1)
        release(&found.places, &self.budget)
        found.words.resize(found.size * found.stride)
        shard.swap(found.words)
        release(&found.words, &self.budget)
        return 0

    cdef int sweep(self, vector[u64]* shard, double steps, Clock clock) except -1 nogil:
        """Return False, and change nothing, if the lines would be mostly gaps."""
        cdef Step* step = &self.step
        cdef size_t i, place, kept = 0, stride = self.key_words + self.count_words
        cdef int k, lead = 0, key_words = step.key_words, words = self.new_count_words
        cdef size_t new_stride = key_words + words
        cdef vector[i64] numbers = vector[i64](self.slots.size() + 2)
        cdef vector[u64] key = vector[u64](key_words), running = vector[u64](words), swept
        cdef i64* old = &numbers[1]
        cdef i64 first, last, position, slope
        cdef u64* line
        cdef u64* count
        cdef u64 any_bits
        cdef double length = 0
        cdef Records lines
        cdef bint is_measured = False
        while not step.forms[lead].slope:
            lead += 1
        slope = step.forms[lead].slope
        open_records(&lines, key_words, key_words + LINE_WORDS, 0, &self.budget, clock)
        # The first pass measures the lines, and the second marks the ends of the ranges on them.
        while True:
            for i in range(shard.size() // stride):
                count = &shard[0][i * stride + self.key_words]
                unpack_for(step, old, count - self.key_words, self.slots.data())
                tick(clock, 50)
                if not find_range(&first, &last, step, old):
                    continue
                position = floor_quotient(value_at(&step.forms[lead], old, first), max(slope, -slope))
                position = position if slope > 0 else -position
                line_key(key.data(), step, count - self.key_words, first)
                for k in range(key_words):
                    key[k] -= position * step.move[k]
                line = find_record(&lines, key.data(), clock)
                if is_measured:
                    place = line[PLACE] + (position - (MIDDLE - <i64>line[FIRST]))
                    add_words(&swept[place * new_stride + key_words], words, count, self.count_words)
                    place += last - first + 1
                    subtract_words(&swept[place * new_stride + key_words], words, count, self.count_words)
                else:
                    line[FIRST] = max(line[FIRST], <u64>(MIDDLE - position))
                    line[END] = max(line[END], <u64>(MIDDLE + position + last - first + 1))
            if is_measured:
                break
            for i in range(lines.size):
                line = &lines.words[i * lines.stride + key_words]
                line[PLACE] = <u64>min(length, 1e18)
                length += line[END] + line[FIRST] - 2 * <u64>MIDDLE
            is_measured = length <= 2 * steps
            if not is_measured:
                break
            fill_with_zeros(&swept, (length + 1) * new_stride, &self.budget, clock)
        # A range's end may lie at the start of the next line, so the running sum passes from one to the next.
        for i in range(lines.size if is_measured else 0):
            line = &lines.words[i * lines.stride + key_words]
            place = line[PLACE]
            for position in range(MIDDLE - <i64>line[FIRST], <i64>line[END] - MIDDLE):
                add_words(running.data(), words, &swept[place * new_stride + key_words], words)
                any_bits = 0
                for k in range(key_words):
                    swept[kept * new_stride + k] = line[k - key_words] + position * step.move[k]
                for k in range(words):
                    swept[kept * new_stride + key_words + k] = running[k]
                    any_bits |= running[k]
                kept += any_bits != 0
                place += 1
                tick(clock, 3 * new_stride)
        release(&lines.words, &self.budget)
        release(&lines.places, &self.budget)
        if is_measured:
            swept.resize(kept * new_stride)
            shard.swap(swept)
            release(&swept, &self.budget)
        return is_measured
