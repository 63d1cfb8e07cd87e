"""
The values of the parameters at which the cones are summed: one point, dilations, right-hand sides.

If two differ by steps that move a cone's apex by an integer vector, the cone's integer points only
move with it. Such a *class* of points shares one series.
"""

# The classes that are kept for later cones have about this many members together, at most.
cdef i64 MOST_MEMBERS_KEPT = 1 << 19
cdef size_t MOST_PERIODS_KEPT = 256


cdef class Parameters:

    def __cinit__(self, points):
        self.points, self.size, self.width = list(points), len(points), len(points[0])
        for point in points:
            read_integers(&self.entries, point)
        read_integers(&self.spans, [max(column) - min(column) + 1 for column in zip(*points)])

    cdef Classes* classify(self, vector[Int]* periods, vector[Int]* walls) except NULL nogil:
        """Return the classes of the points within a cone's walls. They last until the next call."""
        cdef Classes* classes = NULL
        cdef size_t i
        for i in range(periods.size()):
            if periods[0][i] > self.spans[i]:  # all such periods have the same classes, and no steps
                periods[0][i] = self.spans[i]
        for i in range(self.known.size()):
            if self.known[i].periods == periods[0]:
                classes = &self.known[i]
                break
        if classes == NULL:
            classes = self.add_classes(periods)
        return classes if walls.empty() else self.within_walls(classes, walls)

    cdef Classes* add_classes(self, vector[Int]* periods) except NULL with gil:
        if <i64>self.known.size() * self.size > MOST_MEMBERS_KEPT or self.known.size() >= MOST_PERIODS_KEPT:
            self.known.clear()
        self.known.resize(self.known.size() + 1)
        cdef Classes* classes = &self.known.back()
        cdef i64 member, base
        cdef int j, width = self.width
        moduli, by_residue = write_integers(periods.data(), width), {}
        for number, point in enumerate(self.points):
            by_residue.setdefault(tuple(map(mod, point, moduli)), []).append(number)
        classes.steps.resize(width * self.size)
        classes.starts.push_back(0)
        for members in by_residue.values():
            base = members[0]
            for member in members:
                for j in range(width):
                    classes.steps[j * self.size + classes.members.size()] = (
                        self.entries[member * width + j] - self.entries[base * width + j]
                    ).over(periods[0][j])
                classes.members.push_back(member)
            classes.bases.push_back(base)
            classes.starts.push_back(classes.members.size())
        classes.periods = periods[0]
        return classes

    cdef Classes* within_walls(self, Classes* classes, vector[Int]* walls) except NULL nogil:
        cdef Classes* inside = &self.inside
        cdef size_t c
        cdef i64 m
        cdef int j
        inside.periods = classes.periods
        inside.steps.resize(classes.steps.size())
        inside.members.clear()
        inside.bases.clear()
        inside.starts.assign(1, 0)
        for c in range(classes.bases.size()):
            for m in range(classes.starts[c], classes.starts[c + 1]):
                if self.is_inside(classes.members[m], walls):
                    for j in range(self.width):
                        inside.steps[j * self.size + inside.members.size()] = classes.steps[j * self.size + m]
                    inside.members.push_back(classes.members[m])
            if <i64>inside.members.size() > inside.starts.back():
                inside.bases.push_back(classes.bases[c])
                inside.starts.push_back(inside.members.size())
        return inside

    cdef int is_inside(self, i64 point, vector[Int]* walls) except -1 nogil:
        cdef Int* wall = walls.data()
        cdef Int value
        while wall < walls.data() + walls.size():
            value = dot(wall, &self.entries[point * self.width], self.width) + wall[self.width]
            if value.sign() <= 0:
                return False
            wall += self.width + 1
        return True
