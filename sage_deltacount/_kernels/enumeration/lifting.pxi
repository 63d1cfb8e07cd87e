"""
Depth-first search through the projections of a polytope, whose facets bound each coordinate in turn.

A task ``("range", prefix, first, last)`` has the points that start with the prefix and whose next
coordinate x has first <= x < last. The task ``("all",)`` has all.
"""


@cython.final
cdef class Lifting(Worker):
    """``levels[k]`` has the facets of the projection on the first k + 1 coordinates."""

    cdef int dimension
    cdef vector[vector[Int]] levels
    cdef vector[Int] point, ends  # 1 and the coordinates; where the range of each ends
    cdef Int count

    def __cinit__(self, levels):
        self.dimension = len(levels)
        self.levels.resize(self.dimension)
        for k, rows in enumerate(levels):
            for row in rows:
                read_integers(&self.levels[k], row)
        self.point.assign(self.dimension + 1, Int(1))
        self.ends.resize(self.dimension + 1)

    def take_findings(self):
        found, self.count = write_integer(&self.count), Int(0)
        return (found,)

    def run_all(self, Clock clock):
        self.find_range(1, clock)
        self.run_range((), write_integer(&self.point[1]), write_integer(&self.ends[1]), clock)

    def run_range(self, prefix, first, last, Clock clock):
        cdef int k, level, top = len(prefix) + 1
        for k, value in enumerate((*prefix, first), 1):
            read_integer(&self.point[k], value)
        read_integer(&self.ends[top], last)
        with nogil:
            level = self.explore(top, clock)
        values = write_integers(self.point.data(), level + 1)
        for k in range(top, level + 1):
            self.hand_back_range(("range", values[1:k]), values[k] + (k < level), write_integer(&self.ends[k]))

    def probe(self, seed, int paths, Clock clock):
        """Return the number of paths, the sum of their estimates of the work, and whether one met a point."""
        cdef double weight, work = 0
        cdef int level, done = 0
        cdef bint met_a_point = False
        choose = random.Random(seed).randrange
        while done < paths and not (done and clock.expired):
            done, weight = done + 1, 1
            for level in range(1, self.dimension + 1):
                self.find_range(level, clock)
                work += weight * self.levels[level - 1].size()
                first, last = write_integer(&self.point[level]), write_integer(&self.ends[level])
                if first >= last:
                    break
                weight = min(weight * min(last - first, 1e50), 1e250)
                read_integer(&self.point[level], choose(first, last))
            else:
                met_a_point = True
        return done, work, met_a_point

    cdef int find_range(self, int level, Clock clock) except -1 nogil:
        """Put a coordinate at the start of its range, given the earlier ones."""
        cdef vector[Int]* rows = &self.levels[level - 1]
        cdef Int* row = rows.data()
        cdef Int bound, slope
        cdef bint has_start = False, has_end = False
        while row < rows.data() + rows.size():
            bound, slope = dot(row, self.point.data(), level), row[level]
            if slope.sign() > 0:
                bound = bound.over(slope)
                bound.negate()
                if not has_start or bound > self.point[level]:
                    self.point[level], has_start = bound, True
            elif slope.sign() < 0:
                slope.negate()
                bound = bound.over(slope) + Int(1)
                if not has_end or bound < self.ends[level]:
                    self.ends[level], has_end = bound, True
            elif bound.sign() < 0:  # a strict facet that an earlier projection still has
                self.ends[level] = self.point[level]
                return 0
            row += level + 1
        return tick(clock, 3 * rows.size())

    cdef int explore(self, int top, Clock clock) except -1 nogil:
        """Return the level whose current value is the next to try, or top - 1 when done."""
        cdef int level = top
        while True:
            if level < self.dimension and self.point[level] < self.ends[level]:
                level += 1
                self.find_range(level, clock)
                self.work_done += self.levels[level - 1].size()
                continue
            if self.point[level] < self.ends[level]:
                self.count = self.count + self.ends[level] - self.point[level]
            level -= 1
            if level < top:
                return level
            self.point[level] = self.point[level] + Int(1)
            if clock.expired:
                return level
