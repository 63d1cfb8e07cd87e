"""The table of partial sums of a single row, as an array: a polynomial, multiplied in place."""


@cython.final
cdef class DenseTable:
    """Counts for the sums below ``size``, each of ``stride`` words. Starts with the empty sum."""

    cdef u64* counts
    cdef size_t size, stride, reached

    def __cinit__(self, size_t size, size_t stride):
        self.counts = <u64*>calloc(size, stride * sizeof(u64))
        if self.counts == NULL:
            raise MemoryError
        self.size, self.stride, self.reached = size, stride, 1
        self.counts[0] = 1

    def __dealloc__(self):
        free(self.counts)

    def add_variable(self, size_t weight, size_t largest, size_t words, Clock clock):
        """Multiply by 1 + z^weight + ... + z^(largest * weight); the counts then fit ``words``."""
        cdef size_t i
        self.reached = min(self.size, self.reached + largest * weight)
        with nogil:
            if largest != 1:
                self.multiply((largest + 1) * weight, weight, words, clock)
            for i in reversed(range(weight, self.reached if largest == 1 else 0)):
                add_words(self.counts + i * self.stride, words, self.counts + (i - weight) * self.stride, words)
                if i % 1024 == 0:
                    tick(clock, 5000)

    def remove_variable(self, size_t weight, size_t largest, size_t words, Clock clock):
        """Take that back."""
        self.multiply(weight, (largest + 1) * weight, words, clock)

    cdef int multiply(self, size_t above, size_t below, size_t words, Clock clock) except -1 nogil:
        """Multiply by (1 - z^above) / (1 - z^below). Borrows wrap around, and come back."""
        cdef size_t i, stride = self.stride
        cdef u64* counts = self.counts
        for i in reversed(range(above, self.reached)):
            subtract_words(counts + i * stride, words, counts + (i - above) * stride, words)
            if i % 1024 == 0:
                tick(clock, 5000)
        for i in range(below, self.reached):
            add_words(counts + i * stride, words, counts + (i - below) * stride, words)
            if i % 1024 == 0:
                tick(clock, 5000)
        return 0

    def __getitem__(self, Py_ssize_t i):
        """Return the count of a sum. A negative one has none."""
        cdef Int count
        if 0 <= i < <Py_ssize_t>self.size:
            count = Int.from_words(self.counts + i * self.stride, self.stride, 1)
        return write_integer(&count)
