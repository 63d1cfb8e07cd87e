"""
The facets of a cone by double description, for when they are far fewer than a triangulation's simplices.

Each facet has a bit for every generator on it. A new generator replaces the facets that see it by one
for each ridge between such a facet and another. Two facets meet in a ridge exactly if no third one has
all the generators that they share.
"""


cdef extern from "arithmetic/vectors.h" namespace "deltacount" nogil:
    int sets_that_share(
        int* found, const u64* sets, int count, int stride, const u64* mine, int words, int least
    )


@cython.final
cdef class DoubleDescription:
    """Takes the arguments of a ``Placing``. The cone may contain lines."""

    cdef int width, size, next_point, bits, stride
    cdef int facets_before, next_facet  # while a generator is being added: of the old facets
    cdef double memory
    cdef vector[Int] points, normals, values
    cdef vector[u64] incidences, shared
    cdef vector[int] candidates

    def __cinit__(self, points, normals, volume, double memory):
        cdef int i, j
        self.width = self.bits = self.next_point = len(normals)
        self.size, self.memory, self.stride = len(points), memory, self.bits // 64 + 1
        for point in points:
            read_integers(&self.points, point)
        self.incidences.resize(self.width * self.stride)
        for i in range(self.width):
            read_integers(&self.normals, normals[i])
            make_primitive(self.normal(i), self.width)
            for j in range(self.width):
                if j != i:
                    self.set_bit(i, j)

    def advance(self, Clock clock):
        """Add generators until the clock expires, and return whether all are added."""
        with nogil:
            while self.next_point < self.size:
                self.step(clock)
                if clock.expired:
                    break
        return self.next_point == self.size

    def __len__(self):
        return self.count()

    def facets(self):
        return tuple([write_integers(self.normal(i), self.width) for i in range(self.count())])

    cdef int count(self) noexcept nogil:
        return self.normals.size() // self.width

    cdef Int* normal(self, int facet) noexcept nogil:
        return &self.normals[<size_t>facet * self.width]

    cdef u64* incidence(self, int facet) noexcept nogil:
        return self.incidences.data() + <size_t>facet * self.stride

    cdef void set_bit(self, int facet, int bit) noexcept nogil:
        self.incidence(facet)[bit // 64] |= 1ULL << bit % 64

    cdef int step(self, Clock clock) except -1 nogil:
        if not self.facets_before:
            if not self.find_values(clock):
                self.next_point += 1
                return 0
            self.facets_before, self.next_facet = self.count(), 0
        if self.values[self.next_facet].sign() < 0:
            self.cross_ridges(self.next_facet, clock)
        self.next_facet += 1
        return self.finish_generator() if self.next_facet == self.facets_before else 0

    cdef int find_values(self, Clock clock) except -1 nogil:
        """Return whether a facet sees the next generator."""
        cdef int i
        cdef bint is_seen = False
        self.values.resize(self.count())
        self.candidates.resize(self.count() + 1)
        for i in range(self.count()):
            self.values[i] = dot(self.normal(i), &self.points[<size_t>self.next_point * self.width], self.width)
            is_seen |= self.values[i].sign() < 0
            tick(clock, 2 * self.width)
        return is_seen

    cdef int cross_ridges(self, int seeing, Clock clock) except -1 nogil:
        cdef int i, k, other, size = sets_that_share(
            self.candidates.data(), self.incidence(0), self.facets_before, self.stride,
            self.incidence(seeing), self.stride, self.width - 2,
        )
        tick(clock, self.facets_before * self.stride)
        self.shared.resize(self.stride)
        for i in range(size):
            other = self.candidates[i]
            if self.values[other].sign() > 0:
                for k in range(self.stride):
                    self.shared[k] = self.incidence(seeing)[k] & self.incidence(other)[k]
                if self.is_ridge(size):
                    self.add_facet(seeing, other)
                tick(clock, size + 30 * self.width)
        return 0

    cdef bint is_ridge(self, int candidates) noexcept nogil:
        """Return whether only two facets have all the shared generators."""
        cdef int i, k, holders = 0
        cdef u64* incidence
        for i in range(candidates):
            incidence = self.incidence(self.candidates[i])
            for k in range(self.stride):
                if self.shared[k] & ~incidence[k]:
                    break
            else:
                holders += 1
                if holders > 2:
                    return False
        return True

    cdef int add_facet(self, int seeing, int other) except -1 nogil:
        cdef int k, facet = self.count()
        cdef double entry = 16 if self.values[other].is_word() else 40 + 8 * self.values[other].size()
        if 2 * (self.normals.size() * entry + self.incidences.size() * 16.0) > self.memory:
            raise_full()
        self.normals.resize(self.normals.size() + self.width)
        for k in range(self.width):
            self.normal(facet)[k] = (
                self.values[other] * self.normal(seeing)[k] - self.values[seeing] * self.normal(other)[k]
            )
        make_primitive(self.normal(facet), self.width)
        for k in range(self.stride):
            self.incidences.push_back(self.shared[k])
        return 0

    cdef int finish_generator(self) except -1 nogil:
        """Drop the facets that see it, and give it a bit."""
        cdef int i, k, sign, kept = 0, stride = (self.bits + 1) // 64 + 1
        cdef vector[u64] incidences
        for i in range(self.count()):
            sign = self.values[i].sign() if i < self.facets_before else 0
            if sign < 0:
                continue
            if sign == 0:
                self.set_bit(i, self.bits)
            for k in range(stride):
                incidences.push_back(self.incidence(i)[k] if k < self.stride else 0)
            for k in range(self.width if kept < i else 0):
                self.normal(kept)[k].swap(self.normal(i)[k])
            kept += 1
        self.normals.resize(<size_t>kept * self.width)
        self.incidences.swap(incidences)
        self.stride, self.facets_before = stride, 0
        self.bits += 1
        self.next_point += 1
        return 0
