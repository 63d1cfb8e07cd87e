"""
The placing triangulation of a pointed cone, by beneath-beyond.

The boundary is kept triangulated too, as *walls* that know their neighbours. A new point makes a
simplex with each wall that it sees, and a new wall with each ridge of its horizon. A wall's normal is
the vector of its cofactors: its value at a point is a simplex's volume, and that of a new wall follows
from those of two old ones by an exact division.

Each point to come waits at one wall that it sees. When that wall goes, the point sees one of the new ones,
or else it is inside. In a random order, that takes a logarithmic number of moves in dimension up to 3.
"""

cdef enum:
    UNUSED = -2


# A ridge of a new wall that waits for the other wall through it.
cdef struct Ridge:
    u64 key
    int wall, place


cdef inline u64 scrambled(u64 number) noexcept nogil:
    number = (number + 1) * 0x9E3779B97F4A7C15ULL
    return (number ^ number >> 29) * 0xBF58476D1CE4E5B9ULL


@cython.final
cdef class Placing:
    """
    Places the points in their order. The first d + 1 are a basis, with these normals and this volume.

    Normal i is positive on point i. ``memory`` is in bytes.
    """

    cdef int d, size, next_point
    cdef double memory
    cdef vector[Int] points
    # For each wall: d ascending corners, the wall opposite each, the normal, and its value at the
    # point that it was last asked about.
    cdef vector[int] corners, neighbours, asked
    cdef vector[Int] normals, values
    cdef vector[int] unused, visible, created
    cdef vector[Ridge] ridges
    cdef vector[int] first_waiting  # by wall
    cdef vector[int] waits_at, next_waiting  # by point
    cdef vector[int] simplices
    cdef vector[Int] volumes

    def __cinit__(self, points, normals, volume, double memory):
        self.d, self.size, self.next_point, self.memory = len(normals) - 1, len(points), len(normals), memory
        for point in points:
            read_integers(&self.points, point)
        for normal in normals:
            read_integers(&self.normals, normal)
        self.simplices = range(self.d + 1)
        self.corners = [j for i in range(self.d + 1) for j in range(self.d + 1) if j != i]
        self.neighbours = self.corners
        self.asked.assign(self.d + 1, -1)
        self.values.resize(self.d + 1)
        self.volumes.resize(1)
        read_integer(&self.volumes[0], volume)
        self.first_waiting.assign(self.d + 1, -1)
        self.waits_at.assign(self.size, -1)
        self.next_waiting.assign(self.size, -1)
        self.created = range(self.d + 1)
        cdef Clock clock = Clock()
        for number in range(self.next_point, self.size):
            self.find_wall(number, clock)

    def advance(self, Clock clock):
        """Place points until the clock expires, and return whether all are placed."""
        with nogil:
            while self.next_point < self.size:
                self.place(self.next_point, clock)
                self.next_point += 1
                if clock.expired:
                    break
        return self.next_point == self.size

    def sizes(self):
        """Return the numbers of simplices and of walls so far."""
        return self.volumes.size(), self.asked.size() - self.unused.size()

    def simplices_between(self, size_t first, size_t last):
        """Return their corners as the bytes of an array of ``int``."""
        cdef size_t size = (self.d + 1) * sizeof(int)
        return (<char*>self.simplices.data())[first * size:min(last, self.volumes.size()) * size]

    def volumes_by_heights(self):
        """Return the sums of the determinants, by the product of the corners' first entries."""
        cdef Clock clock = Clock()
        cdef Int heights, total
        cdef size_t i, j
        sums = {}
        for i in range(self.volumes.size()):
            heights = Int(1)
            for j in range(i * (self.d + 1), (i + 1) * (self.d + 1)):
                heights = heights * self.point(self.simplices[j])[0]
            if heights == Int(1):
                total = total + self.volumes[i]
            else:
                key = write_integer(&heights)
                sums[key] = sums.get(key, 0) + write_integer(&self.volumes[i])
            tick(clock, 5 * self.d)
        return {**sums, 1: write_integer(&total)}

    def facets(self):
        """Return the distinct primitive normals."""
        cdef Clock clock = Clock()
        cdef vector[Int] normal
        cdef int wall
        found = {}
        for wall in range(<int>self.asked.size()):
            if self.asked[wall] != UNUSED and not self.continues_an_earlier_wall(wall):
                normal.assign(self.normal(wall), self.normal(wall) + self.d + 1)
                make_primitive(normal.data(), self.d + 1)
                found[write_integers(normal.data(), self.d + 1)] = None
            tick(clock, 50 * self.d)
        return tuple(found)

    def walls(self):
        """Yield the corners and the normal of each."""
        cdef int wall, j
        for wall in range(<int>self.asked.size()):
            if self.asked[wall] != UNUSED:
                corners = tuple([self.corners[<size_t>wall * self.d + j] for j in range(self.d)])
                yield corners, write_integers(self.normal(wall), self.d + 1)

    def vertex_heights(self):
        """
        Return the first entries of the vertices, and perhaps a 1 for other points.

        The normals at a corner add up to one that vanishes on no other corner of theirs, if it is a vertex.
        """
        cdef Clock clock = Clock()
        cdef vector[Int] sums
        cdef vector[char] is_vertex = [self.point(i)[0] == Int(1) for i in range(self.size)]
        cdef vector[int] walls
        cdef int wall, corner, j, k, width = self.d + 1
        if all(is_vertex):
            return [1] * self.size
        sums.resize(self.points.size())
        for wall in range(<int>self.asked.size()):
            if self.asked[wall] != UNUSED:
                walls.push_back(wall)
                for j in range(self.d):
                    corner = self.corners_of(wall)[j]
                    is_vertex[corner] = True
                    subtract_row(&sums[<size_t>corner * width], Int(-1), self.normal(wall), width)
                tick(clock, 5 * self.d * width)
        for wall in walls:
            for j in range(self.d):
                corner = self.corners_of(wall)[j]
                for k in range(self.d if self.point(corner)[0] != Int(1) else 0):
                    if k != j and not dot(
                        &sums[<size_t>corner * width], self.point(self.corners_of(wall)[k]), width
                    ).sign():
                        is_vertex[corner] = False
                tick(clock, self.d * width)
        return [write_integer(self.point(j)) for j in range(self.size) if is_vertex[j]]

    cdef Int* point(self, int number) noexcept nogil:
        return &self.points[<size_t>number * (self.d + 1)]

    cdef Int* normal(self, int wall) noexcept nogil:
        return &self.normals[<size_t>wall * (self.d + 1)]

    cdef int* corners_of(self, int wall) noexcept nogil:
        return &self.corners[<size_t>wall * self.d]

    cdef int* neighbours_of(self, int wall) noexcept nogil:
        return &self.neighbours[<size_t>wall * self.d]

    cdef int continues_an_earlier_wall(self, int wall) except -1:
        cdef int i, other
        for i in range(self.d):
            other = self.neighbours_of(wall)[i]
            if other < wall:
                if not dot(self.normal(other), self.point(self.corners_of(wall)[i]), self.d + 1).sign():
                    return True
        return False

    cdef int ask(self, int wall, int point) except -1 nogil:
        """Find the wall's value at the point, and list it if it is visible."""
        if self.asked[wall] != point and self.asked[wall] != UNUSED:
            self.asked[wall] = point
            self.values[wall] = dot(self.normal(wall), self.point(point), self.d + 1)
            if self.values[wall].sign() < 0:
                self.visible.push_back(wall)
        return 0

    cdef int find_wall(self, int point, Clock clock) except -1 nogil:
        """Let the point wait at a new wall that it sees, if there is one."""
        cdef int wall
        self.waits_at[point] = -1
        for wall in self.created:
            tick(clock, 2 * self.d)
            if dot(self.normal(wall), self.point(point), self.d + 1).sign() < 0:
                self.waits_at[point], self.next_waiting[point] = wall, self.first_waiting[wall]
                self.first_waiting[wall] = point
                break
        return 0

    cdef int place(self, int point, Clock clock) except -1 nogil:
        cdef int i, wall, other
        cdef size_t done = 0
        if self.waits_at[point] < 0:
            return 0
        self.visible.clear()
        self.created.clear()
        self.ask(self.waits_at[point], point)
        while done < self.visible.size():
            wall = self.visible[done]
            done += 1
            self.add_simplex(wall, point)
            for i in range(self.d):
                self.ask(self.neighbours_of(wall)[i], point)
                if self.values[self.neighbours_of(wall)[i]].sign() >= 0:
                    self.add_wall(wall, i, point)
            tick(clock, 10 * self.d * self.d)
        self.join_new_walls(clock)
        for wall in self.visible:
            while self.first_waiting[wall] >= 0:
                other = self.first_waiting[wall]
                self.first_waiting[wall] = self.next_waiting[other]
                if other != point:
                    self.find_wall(other, clock)
            self.asked[wall] = UNUSED
            self.unused.push_back(wall)
        return 0

    cdef int add_simplex(self, int wall, int point) except -1 nogil:
        cdef int i
        # A vector that grows is there twice for a moment, and a long entry has its words besides.
        cdef double entry = 16 if self.values[wall].is_word() else 40 + 8 * self.values[wall].size()
        if 2 * (self.simplices.size() * 8.0 + self.normals.size() * (entry + 24)) > self.memory:
            raise_full()
        for i in range(self.d):
            self.simplices.push_back(self.corners_of(wall)[i])
        self.simplices.push_back(point)
        self.volumes.push_back(self.values[wall])
        self.volumes.back().negate()
        return 0

    cdef int take_wall(self) except -1 nogil:
        cdef int wall = self.asked.size()
        if self.unused.empty():
            self.asked.push_back(UNUSED)
            self.first_waiting.push_back(-1)
            self.values.resize(wall + 1)
            self.normals.resize(self.normals.size() + self.d + 1)
            self.corners.resize(self.corners.size() + self.d)
            self.neighbours.resize(self.corners.size())
        else:
            wall = self.unused.back()
            self.unused.pop_back()
        return wall

    cdef int add_wall(self, int seen, int place, int point) except -1 nogil:
        """Join the point to the ridge of a visible wall that lies opposite one of its corners."""
        cdef int i, d = self.d, wall = self.take_wall(), hidden = self.neighbours_of(seen)[place]
        cdef Int factor = self.values[seen]
        cdef RowUpdate update
        for i in range(d - 1):
            self.corners_of(wall)[i] = self.corners_of(seen)[i + (i >= place)]
        self.corners_of(wall)[d - 1], self.neighbours_of(wall)[d - 1] = point, hidden
        for i in range(d):
            if self.neighbours_of(hidden)[i] == seen:
                self.neighbours_of(hidden)[i] = wall
        for i in range(d + 1):
            self.normal(wall)[i] = self.normal(seen)[i]
        factor.negate()
        update.prepare(
            self.values[hidden], dot(self.normal(hidden), self.point(self.corners_of(seen)[place]), d + 1)
        )
        update.apply(self.normal(wall), factor, self.normal(hidden), d + 1)
        self.asked[wall] = -1
        self.created.push_back(wall)
        return 0

    cdef bint is_same_ridge(self, Ridge* ridge, int wall, int place) noexcept nogil:
        cdef int* first = self.corners_of(ridge.wall)
        cdef int* second = self.corners_of(wall)
        cdef int i
        for i in range(self.d - 2):
            if first[i + (i >= ridge.place)] != second[i + (i >= place)]:
                return False
        return True

    cdef int join_new_walls(self, Clock clock) except -1 nogil:
        """Pair the ridges through the new point, in a hash table."""
        cdef size_t slot, size = 16
        cdef int i, wall
        cdef u64 whole, key
        cdef Ridge* ridge
        while size < self.created.size() * self.d:
            size *= 2
        self.ridges.assign(size, Ridge(0, -1, 0))
        for wall in self.created:
            whole = 0
            for i in range(self.d - 1):
                whole += scrambled(self.corners_of(wall)[i])
            for i in range(self.d - 1):
                key = whole - scrambled(self.corners_of(wall)[i])
                slot = key >> 32
                while True:
                    ridge = &self.ridges[slot & (size - 1)]
                    if ridge.wall < 0:
                        ridge[0] = Ridge(key, wall, i)
                        break
                    if ridge.key == key and self.is_same_ridge(ridge, wall, i):
                        self.neighbours_of(wall)[i] = ridge.wall
                        self.neighbours_of(ridge.wall)[ridge.place] = wall
                        break
                    slot += 1
            tick(clock, 20 * self.d)
        return 0
