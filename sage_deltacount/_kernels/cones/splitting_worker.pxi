cdef class SplittingWorker(Worker):
    """
    Splits cones as far as it pays. A subclass numbers a leaf's work as *items*, and sums ranges of them.

    Its tasks are ``("cone", cone)``, which may still be split, and ``("items", cone, first, last)``.
    """

    def run_cone(self, cone, Clock clock):
        read_cone(&self.cone, cone)
        with nogil:
            self.split_and_sum(clock)

    def run_items(self, cone, u64 first, u64 last, Clock clock):
        read_cone(&self.cone, cone)
        with nogil:
            self.count_items()
            self.sum_items(first, last, clock)

    cdef int split_and_sum(self, Clock clock) except -1 nogil:
        while True:
            if not self.splitter.split(&self.cone, &self.children, clock):
                self.sum_items(0, self.count_items(), clock)
            if self.children.empty():
                return 0
            if clock.expired:
                return self.hand_back_children()
            take_last(&self.cone, &self.children)

    cdef i64 count_items(self) except -1 nogil:
        return 0

    cdef int sum_items(self, u64 first, u64 last, Clock clock) except -1 nogil:
        return 0

    cdef int hand_back_items(self, u64 first, u64 last) except -1 with gil:
        return self.hand_back_range(("items", write_cone(&self.cone)), first, last)

    cdef int hand_back_children(self) except -1 with gil:
        cdef size_t i
        self.tasks += [("cone", write_cone(&self.children[i])) for i in range(self.children.size())]
        self.children.clear()
        return 0
