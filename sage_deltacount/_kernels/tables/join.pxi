"""Meeting in the middle: the count from the tables of two halves of the variables."""

cdef enum:
    RADIX_BITS = 11


cdef int sort_records(Table table, Clock clock) except -1 nogil:
    """Gather the table in one shard, in the order of the keys, whose last word counts most."""
    cdef size_t i, k, digit, total, stride = table.key_words + table.count_words
    cdef vector[size_t] starts
    cdef vector[u64] spare, used = vector[u64](table.key_words)
    cdef int word, shift
    with gil:
        table.start_dealing(1, 1)
        if not table.dealt.empty():
            table.deal(0, clock)
    table.gather(0)
    cdef vector[u64]* records = &table.shards[0]
    for i in range(table.slots.size()):
        used[table.slots[i].word] |= table.slots[i].mask << table.slots[i].shift
    fill_with_zeros(&spare, records.size(), &table.budget, clock)
    for word in range(table.key_words):
        shift = 0
        while shift < 64 and used[word] >> shift:
            starts.assign(1 << RADIX_BITS, 0)
            for i in range(table.size):
                starts[records[0][i * stride + word] >> shift & (1 << RADIX_BITS) - 1] += stride
                tick(clock, 2)
            total = 0
            for digit in range(starts.size()):
                starts[digit], total = total, total + starts[digit]
            for i in range(table.size):
                digit = records[0][i * stride + word] >> shift & (1 << RADIX_BITS) - 1
                for k in range(stride):
                    spare[starts[digit] + k] = records[0][i * stride + k]
                starts[digit] += stride
                tick(clock, 5)
            records.swap(spare)
            shift += RADIX_BITS
    release(&spare, &table.budget)
    return 0


cdef size_t count_below(Table table, const u64* key, bint or_equal) noexcept nogil:
    cdef size_t middle, low = 0, high = table.size
    cdef const u64* other
    cdef int k
    while low < high:
        middle = (low + high) // 2
        other, k = &table.shards[0][middle * (table.key_words + table.count_words)], table.key_words - 1
        while k and other[k] == key[k]:
            k -= 1
        if other[k] < key[k] or (or_equal and other[k] == key[k]):
            low = middle + 1
        else:
            high = middle
    return low


def join(Table left, Table right, vector[int] partners, vector[i64] totals, i64 width, Clock clock):
    """
    Return the sum of the products of the counts of the states that fit each other.

    Field k on the left and field ``partners[k]`` on the right must add up to ``totals[k]``. The first
    pair may exceed that by up to ``width``.
    """
    cdef size_t i, first, last, words = left.count_words + 1
    cdef int k
    cdef vector[u64] sums, key = vector[u64](left.key_words)
    cdef vector[i64] values = vector[i64](right.slots.size() + 1)
    cdef u64* record
    cdef Slot* slots = left.slots.data()
    cdef i64 value, low = 0, high = 0
    cdef Int total, part
    with nogil:
        sort_records(left, clock)
        sort_records(right, clock)  # so that one search is near the last
        fill_with_zeros(&sums, (left.size + 1.0) * words, &left.budget, clock)
        for i in range(left.size):
            record = &left.shards[0][i * (left.key_words + left.count_words) + left.key_words]
            add_words(&sums[(i + 1) * words], words, &sums[i * words], words)
            add_words(&sums[(i + 1) * words], words, record, left.count_words)
            tick(clock, 5)
        for i in range(right.size):
            record = &right.shards[0][i * (right.key_words + right.count_words)]
            unpack(values.data(), record, &right.slots)
            key.assign(left.key_words, 0)
            tick(clock, 100)
            for k in reversed(range(<int>partners.size())):
                value = totals[k] - values[partners[k]]
                low, high = max(value, 0), min(value + (0 if k else width), <i64>slots[k].mask)
                if low > high:
                    break
                key[slots[k].word] += <u64>low << slots[k].shift
            else:
                first = count_below(left, key.data(), False)
                key[0] += high - low
                last = count_below(left, key.data(), True)
                if first < last:
                    part = Int.from_words(&sums[last * words], words, 1)
                    part = part - Int.from_words(&sums[first * words], words, 1)
                    total = total + part * Int.from_words(record + right.key_words, right.count_words, 1)
    return write_integer(&total)
