# The bytes that a table may still take.
ctypedef atomic[i64] Budget


# Records of `stride` words, which begin with their distinct keys, and a hash table of their numbers.
cdef struct Records:
    vector[u64] words
    vector[u64] places  # a record's number plus 1, below 32 bits of its hash
    size_t size
    int key_words, stride
    Budget* budget


cdef int reserve(vector[u64]* words, double size, Budget* budget) except -1 nogil
cdef void release(vector[u64]* words, Budget* budget) noexcept nogil
cdef int fill_with_zeros(vector[u64]* words, double size, Budget* budget, Clock clock) except -1 nogil
cdef int open_records(
    Records* records, int key_words, int stride, size_t expected, Budget* budget, Clock clock
) except -1 nogil
cdef int make_room(Records* records, size_t size, Clock clock) except -1 nogil


cdef inline u64 mixed(u64 hash, u64 word) noexcept nogil:
    hash = (hash ^ word) * 0x9E3779B97F4A7C15ULL
    return (hash ^ hash >> 32) * 0xBF58476D1CE4E5B9ULL


cdef inline u64* find_record(Records* records, const u64* key, Clock clock) except NULL nogil:
    """Return what follows the key in its record. A new record has zeros there."""
    cdef int k, key_words = records.key_words
    cdef u64 hash = 0, entry
    cdef u64* record
    if 2 * records.size >= records.places.size():
        make_room(records, 2 * records.size, clock)
    for k in range(key_words):
        hash = mixed(hash, key[k])
    hash >>= 32
    cdef size_t mask = records.places.size() - 1, place = hash & mask
    while records.places[place]:
        entry = records.places[place]
        if entry >> 32 == hash:
            record = &records.words[((entry & 0xffffffffULL) - 1) * records.stride]
            k = 0
            while k < key_words and record[k] == key[k]:
                k += 1
            if k == key_words:
                return record + key_words
        place = (place + 1) & mask
    record = &records.words[records.size * records.stride]
    records.size += 1
    records.places[place] = hash << 32 | records.size
    for k in range(key_words):
        record[k] = key[k]
    return record + key_words
