"""
A table of partial sums that stores only the vectors that occur.

A vector is packed into a 128-bit key, a bit field for each open row, and the keys are kept sorted.
A new variable moves each key along a line, over the range of values that the rows allow. So each
old count is added where its range starts and taken away after it ends, and one merge along the
sorted keys accumulates them. The cost does not grow with the lengths of the ranges.
"""

cimport cython
from libc.stdlib cimport free, realloc
from libc.string cimport memset
from libcpp.vector cimport vector

from ..running.clock cimport Clock, tick
from ..arithmetic.integer cimport Int, add_multiple, add_words, i64, i128, subtract_words, u64, u128, write_integer


# Keeps the values x of the variable with low <= (key >> position & mask) + coefficient * x <= high.
cdef struct Condition:
    int position
    u64 mask
    i64 coefficient, low, high

cdef struct Event:
    u128 key
    size_t source
    u64 multiplicity

# Grown by realloc, which moves no data for large blocks, and so never keeps Ctrl-C waiting.
cdef struct Buffer:
    char* data
    size_t capacity


class TableFull(MemoryError):
    """The table needs more memory than it was allowed."""


cdef int raise_full(bint by_limit) except -1 with gil:
    raise TableFull if by_limit else MemoryError


cdef u128 read_key(object value) except? 0:
    return <u128><u64>(value >> 64 & 0xFFFFFFFFFFFFFFFF) << 64 | <u64>(value & 0xFFFFFFFFFFFFFFFF)


cdef inline i64 floor_quotient(i64 a, i64 positive) noexcept nogil:
    return a // positive - (a % positive < 0)


cdef inline size_t run_end(Event* events, size_t start, size_t size) noexcept nogil:
    start += 1
    while start < size and events[start - 1].key <= events[start].key:
        start += 1
    return min(start, size)


cdef int sort_events(Buffer* buffer, Buffer* spare, size_t size, Clock clock) except -1 nogil:
    """Merge ascending runs. There are few of them, since the keys were sorted before they moved."""
    cdef Event* events
    cdef Event* merged
    cdef size_t i, j, place, middle, end
    while run_end(<Event*>buffer.data, 0, size) < size:
        events, merged, end = <Event*>buffer.data, <Event*>spare.data, 0
        while end < size:
            i = end
            j = middle = run_end(events, i, size)
            end = run_end(events, middle, size)
            for place in range(i, end):
                if j == end or (i < middle and events[i].key <= events[j].key):
                    merged[place] = events[i]
                    i += 1
                else:
                    merged[place] = events[j]
                    j += 1
                if place % 1024 == 0:
                    tick(clock, 5000)
        buffer[0], spare[0] = spare[0], buffer[0]
    return 0


cdef enum:
    KEYS, COUNTS, NEW_KEYS, NEW_COUNTS, STARTS, ENDS, SPARE, BUFFERS


@cython.final
cdef class SparseTable:
    """Starts with the empty sum, and may use this many bytes."""

    cdef Buffer buffers[BUFFERS]
    cdef size_t memory_left, words, events
    cdef readonly size_t size
    cdef vector[Condition] conditions

    def __cinit__(self, size_t memory):
        self.memory_left = memory
        self.size = self.words = 1
        (<u128*>self.reserve(KEYS, sizeof(u128)))[0] = 0
        (<u64*>self.reserve(COUNTS, sizeof(u64)))[0] = 1

    def __dealloc__(self):
        for i in range(BUFFERS):
            free(self.buffers[i].data)

    def total(self):
        """Return the count, once every row is closed."""
        cdef Int count
        if self.size:
            count = Int.from_words(<u64*>self.buffers[COUNTS].data, self.words, 1)
        return write_integer(&count)

    def add_variable(self, step, Clock clock):
        """Take in the variable of a ``table.layout.Step``."""
        cdef u128 kept = read_key(step.kept_bits), shift = read_key(step.shift), move = read_key(step.move)
        cdef i64 largest = step.largest
        cdef size_t words = step.words
        self.conditions.clear()
        for position, mask, coefficient, low, high in step.conditions:
            self.conditions.push_back(Condition(position, mask, coefficient, low, high))
        with nogil:
            self.list_events(kept, shift, move, largest, words, clock)
            sort_events(&self.buffers[STARTS], &self.buffers[SPARE], self.events, clock)
            if move:
                sort_events(&self.buffers[ENDS], &self.buffers[SPARE], self.events, clock)
            self.accumulate(-move if <i128>move < 0 else move, words, clock)

    cdef char* reserve(self, int which, size_t size) except NULL nogil:
        cdef Buffer* buffer = &self.buffers[which]
        if size <= buffer.capacity:
            return buffer.data
        if size - buffer.capacity > self.memory_left:
            raise_full(by_limit=True)
        size = min(size + size // 4, buffer.capacity + self.memory_left)
        cdef char* data = <char*>realloc(buffer.data, size)
        if data == NULL:
            raise_full(by_limit=False)
        self.memory_left -= size - buffer.capacity
        buffer.data, buffer.capacity = data, size
        return data

    cdef int list_events(
        self, u128 kept, u128 shift, u128 move, i64 largest, size_t words, Clock clock
    ) except -1 nogil:
        """List where each key's range starts, and the key after its end. All sums are below 2^62."""
        cdef u128* keys = <u128*>self.buffers[KEYS].data
        cdef Event* starts = <Event*>self.reserve(STARTS, (self.size + 1) * sizeof(Event))
        cdef Event* ends = <Event*>self.reserve(ENDS, (self.size + 1) * sizeof(Event))
        cdef Condition* condition
        cdef i64 first, last, below, above, slope, longest = 0
        cdef size_t i, j
        self.reserve(SPARE, (self.size + 1) * sizeof(Event))
        self.events = 0
        for i in range(self.size):
            first, last = 0, largest
            for j in range(self.conditions.size()):
                condition = &self.conditions[j]
                below = condition.low - <i64>(<u64>(keys[i] >> condition.position) & condition.mask)
                above = below + condition.high - condition.low
                slope = condition.coefficient
                if slope < 0:
                    below, above, slope = -above, -below, -slope
                if slope * first < below:
                    first = -floor_quotient(-below, slope)
                if first <= last and slope * last > above:
                    last = floor_quotient(above, slope)
                if first > last:
                    break
            tick(clock, 10)
            if first > last:
                continue
            longest = max(longest, last - first)
            if <i128>move < 0:
                first, last = last, first - 1
            else:
                last += 1
            starts[self.events] = Event(
                (keys[i] & kept) + shift + first * move, i, 1 if move else last - first
            )
            ends[self.events] = Event((keys[i] & kept) + shift + last * move, i, 1)
            self.events += 1
        if move and longest * (16.0 + 8 * words) > (
            self.memory_left + self.buffers[NEW_KEYS].capacity + self.buffers[NEW_COUNTS].capacity
        ):
            raise_full(by_limit=True)
        return 0

    cdef int accumulate(self, u128 move, size_t words, Clock clock) except -1 nogil:
        """Merge the starts, the ends and the new table itself, one move on, into the new table."""
        cdef Event* start = <Event*>self.buffers[STARTS].data
        cdef Event* end = <Event*>self.buffers[ENDS].data
        cdef u64* old = <u64*>self.buffers[COUNTS].data
        cdef u128* keys
        cdef u64* counts
        cdef u64* count
        cdef u128 key, nowhere = ~<u128>0
        cdef u64 carry, any_bits
        cdef size_t i, size = 0, carried = 0
        start[self.events].key = nowhere
        end[self.events if move else 0].key = nowhere
        while True:
            keys = <u128*>self.reserve(NEW_KEYS, (size + 1) * sizeof(u128))
            counts = <u64*>self.reserve(NEW_COUNTS, (size + 1) * words * sizeof(u64))
            count = counts + size * words
            if move and carried < size and keys[carried] + move <= start.key:
                key = keys[carried] + move
                for i in range(words):
                    count[i] = counts[carried * words + i]
                carried += 1
            elif start.key != nowhere:
                key = start.key
                memset(count, 0, words * sizeof(u64))
            else:
                break
            while start.key == key:
                carry = add_multiple(count, old + start.source * self.words, self.words, start.multiplicity)
                add_words(count + self.words, words - self.words, &carry, 1)
                start += 1
                tick(clock, 10 + words)
            while end.key == key:
                subtract_words(count, words, old + end.source * self.words, self.words)
                end += 1
            any_bits = 0
            for i in range(words):
                any_bits |= count[i]
            keys[size] = key
            size += any_bits != 0
            tick(clock, 10 + words)
        self.buffers[KEYS], self.buffers[NEW_KEYS] = self.buffers[NEW_KEYS], self.buffers[KEYS]
        self.buffers[COUNTS], self.buffers[NEW_COUNTS] = self.buffers[NEW_COUNTS], self.buffers[COUNTS]
        self.size, self.words = size, words
        return 0
