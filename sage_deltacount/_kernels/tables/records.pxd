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


cdef inline u64* place_of(Records* records, const u64* key, u64* hash) noexcept nogil:
    """Return the key's entry in the hash table, or the empty one where it belongs."""
    cdef int k, key_words = records.key_words
    cdef u64 entry, value = 0
    cdef u64* record
    for k in range(key_words):
        value = mixed(value, key[k])
    hash[0] = value = value >> 32
    cdef size_t mask = records.places.size() - 1, place = value & mask
    while records.places[place]:
        entry = records.places[place]
        if entry >> 32 == value:
            record = &records.words[((entry & 0xffffffffULL) - 1) * records.stride]
            k = 0
            while k < key_words and record[k] == key[k]:
                k += 1
            if k == key_words:
                break
        place = (place + 1) & mask
    return &records.places[place]


cdef inline u64* payload(Records* records, u64 entry) noexcept nogil:
    return &records.words[((entry & 0xffffffffULL) - 1) * records.stride] + records.key_words


cdef inline u64* find_record(Records* records, const u64* key, Clock clock) except NULL nogil:
    """Return what follows the key in its record. A new record has zeros there."""
    cdef int k
    cdef u64 hash
    if 2 * records.size >= records.places.size():
        make_room(records, 2 * records.size, clock)
    cdef u64* place = place_of(records, key, &hash)
    if not place[0]:
        for k in range(records.key_words):
            records.words[records.size * records.stride + k] = key[k]
        records.size += 1
        place[0] = hash << 32 | records.size
    return payload(records, place[0])
