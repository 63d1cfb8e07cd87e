"""Arrays that are paid for from a budget before they grow, and a hash table on them."""

cdef size_t WORDS_A_TICK = 1 << 16


cdef int reserve(vector[u64]* words, double size, Budget* budget) except -1 nogil:
    """Make room for this many words. The old array is still there while it is copied."""
    cdef i64 before = 8 * words.capacity()
    if size <= words.capacity():
        return 0
    if size > 1e17 or budget.fetch_sub(8 * <i64>size) < 8 * <i64>size:
        raise_full()
    words.reserve(<size_t>size)
    budget.fetch_add(before)
    return 0


cdef void release(vector[u64]* words, Budget* budget) noexcept nogil:
    cdef vector[u64] nothing
    budget.fetch_add(8 * words.capacity())
    words.swap(nothing)


cdef int fill_with_zeros(vector[u64]* words, double size, Budget* budget, Clock clock) except -1 nogil:
    """Extend the array to this size."""
    reserve(words, size, budget)
    while words.size() < size:
        words.resize(min(<size_t>size, words.size() + WORDS_A_TICK))
        tick(clock, WORDS_A_TICK if words.size() < size else 0)
    return 0


cdef int open_records(
    Records* records, int key_words, int stride, size_t expected, Budget* budget, Clock clock
) except -1 nogil:
    records.size, records.key_words, records.stride, records.budget = 0, key_words, stride, budget
    return make_room(records, expected, clock)


cdef int make_room(Records* records, size_t size, Clock clock) except -1 nogil:
    cdef vector[u64] places
    cdef size_t place, capacity = 4
    cdef u64 entry
    while capacity < size:
        capacity *= 2
    if capacity >> 31:
        raise_full()
    fill_with_zeros(&records.words, <double>capacity * records.stride, records.budget, clock)
    fill_with_zeros(&places, 2.0 * capacity, records.budget, clock)
    for entry in records.places:
        if entry:
            place = entry >> 32 & (2 * capacity - 1)
            while places[place]:
                place = (place + 1) & (2 * capacity - 1)
            places[place] = entry
            tick(clock, 5)
    records.places.swap(places)
    release(&places, records.budget)
    return 0
