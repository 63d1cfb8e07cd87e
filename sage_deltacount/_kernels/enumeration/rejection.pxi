"""Uniform points of a polytope, by drawing from a box until all rows hold."""


@cython.final
cdef class Rejection:
    """
    For ``0 <= y_j <= largest[j]``, on which the ``rows`` stay below 2^62. They are sorted by their last variable,
    so that a trial ends at the first value that rules it out.
    """

    cdef vector[vector[i64]] rows
    cdef vector[u64] largest
    cdef vector[Int] coordinates, values, point
    cdef mt19937_64 random

    def __cinit__(self, rows, largest, coordinates, u64 seed):
        self.rows, self.largest = rows, largest
        read_integers(&self.coordinates, [entry for row in coordinates for entry in row])
        self.values.resize(len(largest))
        self.point.resize(len(coordinates))
        self.random.seed(seed)

    cdef inline u64 below(self, u64 size) noexcept nogil:
        """Lemire's method, which is exact: it drops the words that would favour some values."""
        cdef u128 product = <u128>self.random() * size
        while <u64>product < size and <u64>product < -size % size:
            product = <u128>self.random() * size
        return <u64>(product >> 64)

    def accepted(self, size_t number):
        """Return so many points, in the coordinates."""
        cdef vector[i64] trial = vector[i64](self.largest.size() + 1, 1)
        cdef size_t i, k, drawn
        cdef i64 slack
        cdef Clock clock = Clock()
        cdef list points = []
        while <size_t>len(points) < number:
            drawn, slack = 0, 0
            for i in range(self.rows.size()):
                while drawn + 1 < self.rows[i].size():
                    trial[drawn + 1] = self.below(self.largest[drawn] + 1)
                    drawn += 1
                slack = 0
                for k in range(drawn + 1):
                    slack += self.rows[i][k] * trial[k]
                if slack < 0:
                    break
            tick(clock, 10 + (i + 5) * drawn)
            if slack >= 0:
                for k in range(drawn):
                    self.values[k] = Int(trial[k + 1])
                points.append(in_coordinates(&self.point, &self.coordinates, &self.values))
        return points
