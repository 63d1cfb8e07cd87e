@cython.final
cdef class Table:
    cdef i64 memory
    cdef Budget budget
    cdef readonly size_t size
    cdef vector[vector[u64]] shards  # of records: a key, then its count
    cdef vector[Slot] slots
    cdef int key_words, count_words, count_bits

    # While a variable is added.
    cdef Step step
    cdef int new_count_words
    cdef vector[u64] weights  # of the values, or Pascal's triangle as far as the step needs it
    cdef vector[u64] top_bits  # of each shard's counts
    cdef vector[u64] kept_bits  # of the keys, which choose the shard
    cdef vector[vector[u64]] undealt  # the shards before
    cdef vector[vector[vector[u64]]] dealt  # by group and shard

    cdef find_binomials(self)
    cdef load(self, step)
    cdef const u64* weight_at(self, const i64* old, i64 x) noexcept nogil
    cdef start_dealing(self, size_t groups, size_t shards)
    cdef choose_fields(self, fields)
    cdef u64 hash_of(self, const u64* key) noexcept nogil
    cdef int gather(self, size_t number) except -1 nogil
    cdef int spread(self, vector[u64]* shard, Clock clock) except -1 nogil
    cdef int sweep(self, vector[u64]* shard, double steps, Clock clock) except -1 nogil
    cdef bint complete_key(self, u64* key, i64* values, const i64* old, i64 x) noexcept nogil
