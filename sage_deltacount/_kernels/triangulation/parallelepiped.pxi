"""
The integer points in a half-open parallelepiped of a basis with the index D.

Times D, the coordinates of such a point are k_i = corner_i + r_i, with rests 0 <= r_i < D, and k modulo D
is an element of the basis's group. The points are numbered like an odometer over the group's cyclic
factors. A *run* is a stretch in which only the first wheel turns.
"""


cdef class Parallelepiped(Group):

    cdef int take_up(self, Cone* cone) except -1 nogil:
        """Merge the group's parts for the primes into as few cyclic factors as there can be."""
        cdef int k, i, j, d
        cdef size_t factor
        self.decompose(cone)
        d = self.dimension
        self.orders.assign(1, 1)
        self.steps.assign(d, 0)
        for k in range(<int>self.primes.size()):
            for i in range(self.part_starts[k], self.part_starts[k + 1]):
                factor = i - self.part_starts[k]
                if factor == self.orders.size():
                    self.orders.push_back(1)
                    self.steps.resize(self.steps.size() + d)
                self.orders[factor] *= self.basis_orders[i]
                for j in range(d):
                    self.steps[factor * d + j] = (self.steps[factor * d + j] + self.basis[i * d + j]) % self.index
        self.origin.resize(d)
        self.exact_rests.resize(d)
        return 0

    cdef int set_corner(self, Int* corner) except -1 nogil:
        cdef int j
        cdef u64 rest
        for j in range(self.dimension):
            rest = corner[j].residue(self.index)
            self.origin[j] = self.index - rest if rest else 0
        return 0

    cdef int start_run(self, u64 first, u64 last) except -1 nogil:
        """Find the rests of point ``first``, and return the length of its run, which ends before ``last``."""
        cdef u64 turns, number = first
        cdef size_t factor
        cdef int j, d = self.dimension
        self.rests = self.origin
        for factor in range(self.orders.size()):
            turns, number = number % self.orders[factor], number // self.orders[factor]
            for j in range(d if turns else 0):
                self.rests[j] = (self.rests[j] + turns * self.steps[factor * d + j]) % self.index
        return min(last - first, self.orders[0] - first % self.orders[0], <u64>LONGEST_RUN)

    cdef int add_heights(self, u64* tally, int* heights, int at_corner, int count) except -1 nogil:
        """Tally the run by sum k_i heights[i] / D, as ``tally_heights`` does. At the corner that sum is given."""
        cdef u64 first = at_corner, rise = 0
        cdef int j
        for j in range(self.dimension):
            first += heights[j] * self.rests[j]
            rise += heights[j] * self.steps[j]
        tally_heights(
            tally, count, first // self.index, rise // self.index,
            self.rests.data(), self.steps.data(), heights, self.dimension, self.index,
        )
        return 0

    cdef int list_values(self, Int* out, Int* weights, int count) except -1 nogil:
        """List sum r_i weights[i] for the points of the run."""
        cdef int i, j
        cdef u64 rest
        for i in range(count):
            for j in range(self.dimension):
                self.exact_rests[j].set_word(self.rests[j])
                rest = self.rests[j] + self.steps[j]
                self.rests[j] = rest - self.index if rest >= self.index else rest
            out[i] = dot(self.exact_rests.data(), weights, self.dimension)
        return 0
