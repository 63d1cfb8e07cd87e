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
        cdef size_t i, stride = self.stride, gap = (largest + 1) * weight
        cdef u64* counts = self.counts
        self.reached = min(self.size, self.reached + largest * weight)
        with nogil:
            if largest == 1:
                for i in reversed(range(weight, self.reached)):
                    add_words(counts + i * stride, words, counts + (i - weight) * stride, words)
                    if i % 1024 == 0:
                        tick(clock, 5000)
            else:
                # Times 1 - z^gap, and over 1 - z^weight. Borrows wrap around, and come back.
                for i in reversed(range(gap, self.reached)):
                    subtract_words(counts + i * stride, words, counts + (i - gap) * stride, words)
                    if i % 1024 == 0:
                        tick(clock, 5000)
                for i in range(weight, self.reached):
                    add_words(counts + i * stride, words, counts + (i - weight) * stride, words)
                    if i % 1024 == 0:
                        tick(clock, 5000)

    def total(self, size_t first):
        """Return the sum of the counts from ``first`` on, which fits the stride too."""
        cdef Clock clock = Clock()
        cdef size_t i
        for i in range(first + 1, self.size):
            add_words(
                self.counts + first * self.stride, self.stride, self.counts + i * self.stride, self.stride
            )
            tick(clock, self.stride)
        cdef Int count = Int.from_words(self.counts + first * self.stride, self.stride, 1)
        return write_integer(&count)
