cdef class SplittingWorker(Worker):
    cdef Cone cone
    cdef vector[Cone] children
    cdef Splitter splitter

    cdef int split_and_sum(self, Clock clock) except -1 nogil
    cdef i64 count_items(self) except -1 nogil
    cdef int sum_items(self, u64 first, u64 last, Clock clock) except -1 nogil
    cdef int hand_back_items(self, u64 first, u64 last) except -1 with gil
    cdef int hand_back_children(self) except -1 with gil
