"""
Depth-first search for the integer points of a polytope, in lexicographic order.

The range of each coordinate, given the earlier ones, comes from exact linear programming. A
coordinate is fixed by pivoting it into the last column, which then stays put. Stepping it by 1
shifts the constants, and a few pivots repair the vertex; the range ends where none can. The last
coordinate is not stepped through: its range is a run of points.

A task ``(prefix, first, last)`` has the points that start with the prefix and whose next
coordinate lies between first and last. None stands for the polytope's own bound.
"""


cdef tuple in_coordinates(vector[Int]* out, vector[Int]* rows, vector[Int]* point):
    """Return the values of the rows ``(b, *a)`` at the point. There are as many as ``out`` has room for."""
    cdef size_t i, width = point.size() + 1
    for i in range(out.size()):
        out[0][i] = rows[0][i * width] + dot(&rows[0][i * width] + 1, point.data(), width - 1)
    return write_integers(out.data(), out.size())


cdef int integer_bound(Int* out, Tableau* tableau, int direction, Clock clock) except -1 nogil:
    """Find the next coordinate's largest integer value, or its least for direction -1."""
    cdef int row = tableau.constraints
    if direction < 0:
        negate_row(tableau, row)
    if tableau.width == tableau.stride:  # below the root, the optimum is near
        solve(tableau, row, OPTIMUM, clock)
    else:
        increase(tableau, row, OPTIMUM, tableau.width, clock)
    out[0] = cell(tableau, row, 0).over(tableau.det)
    if direction < 0:
        negate_row(tableau, row)
        out.negate()
    return 0


cdef int fix_coordinate(Tableau* tableau, Int* value, Clock clock) except -1 nogil:
    cdef int i, row = tableau.constraints, last = tableau.width - 1, column = last
    while not cell(tableau, row, column).sign():
        column -= 1
    tableau.constraints += 1
    pivot(tableau, row, column, clock)
    tableau.cobasic[column] = tableau.cobasic[last]
    for i in range(tableau.height):
        cell(tableau, i, column).swap(cell(tableau, i, last)[0])
        cell(tableau, i, 0)[0] = cell(tableau, i, 0)[0] + value[0] * cell(tableau, i, last)[0]
    return 0


@cython.final
cdef class Search:
    """
    The worker for a polytope that is not empty, given by rows ``b + a.x >= 0``.

    If ``runs_wanted`` is not 0, each call lists up to that many runs, in the ``coordinates``, and then stops.
    """

    cdef int dimension
    cdef size_t runs_wanted
    cdef Tableau root
    cdef vector[Tableau] levels  # each with one more coordinate fixed
    cdef vector[Int] values, coordinates, first
    cdef Int low, high, count
    cdef double nodes
    cdef list runs
    cdef tuple step_of_runs
    cdef bint satisfied

    def __cinit__(self, rows, int dimension, size_t runs_wanted, coordinates):
        cdef Clock clock = Clock()
        self.dimension, self.runs_wanted = dimension, runs_wanted
        self.levels.resize(dimension)
        self.values.resize(dimension)
        self.first.resize(len(coordinates))
        read_integers(&self.coordinates, [entry for row in coordinates for entry in row])
        self.step_of_runs = tuple([row[dimension] for row in coordinates])
        if not (
            start_tableau(&self.root, rows, dimension, clock)
            and solve(&self.root, -1, OPTIMUM, clock) != INFEASIBLE
        ):
            raise ValueError("the search needs a polytope that is not empty")

    def run(self, tasks, Clock clock):
        """
        Do tasks from the end of the list until the clock expires, and at least a part of one.

        Return the tasks that are left, the nodes visited, and a pair: the number of points found
        and the runs ``(first, step, length)``. The last task is always the next in order.
        """
        tasks = list(tasks)
        self.count, self.nodes, self.runs, self.satisfied = Int(0), 0, [], False
        while tasks:
            tasks += self.run_task(*tasks.pop(), clock)
            if clock.expired or self.satisfied:
                break
        return tasks, self.nodes, (write_integer(&self.count), self.runs)

    def run_task(self, prefix, first, last, Clock clock):
        cdef int level, top = len(prefix)
        cdef bint has_last = last is not None
        cdef Int stop
        if self.dimension == 1:
            self.add_run(&self.root)
            return []
        for level in range(top + 1):
            self.descend(level)
            if level < top or first is not None:
                read_integer(&self.values[level], prefix[level] if level < top else first)
            else:
                integer_bound(&self.values[level], &self.levels[level], -1, clock)
            fix_coordinate(&self.levels[level], &self.values[level], clock)
            if level < top:
                self.is_feasible(level, clock)
        read_integer(&stop, last or 0)
        with nogil:
            level = self.explore(top, &stop if has_last else NULL, clock)
        return self.remaining_tasks(top, level, last, clock) if level >= top else []

    def probe(self, seed, int paths, Clock clock):
        """
        Estimate the number of nodes by random paths (Knuth).

        Return the number of paths, the sum of their estimates, and whether one met a point.
        """
        cdef double weight, nodes = 0
        cdef int level, done = 0
        choose = random.Random(seed).randint
        self.count, self.runs = Int(0), []
        while done < paths and not (done and clock.expired):
            done += 1
            weight = 1
            for level in range(self.dimension - 1):
                self.descend(level)
                integer_bound(&self.low, &self.levels[level], -1, clock)
                integer_bound(&self.high, &self.levels[level], 1, clock)
                low, high = write_integer(&self.low), write_integer(&self.high)
                if low > high:
                    break
                weight = min(weight * min(high - low + 1, 1e50), 1e250)
                nodes += weight
                central = self.runs_wanted and done == 1  # where a point is likeliest
                read_integer(&self.values[level], (low + high) // 2 if central else choose(low, high))
                fix_coordinate(&self.levels[level], &self.values[level], clock)
                self.is_feasible(level, clock)
                if clock.expired and nodes > 1e15 and not central:  # hopeless already
                    break
            else:
                self.add_run(self.parent(self.dimension - 1))
        return done, done + nodes, self.count.sign() > 0

    cdef Tableau* parent(self, int level) noexcept nogil:
        return &self.levels[level - 1] if level else &self.root

    cdef int descend(self, int level) except -1 nogil:
        copy_tableau(&self.levels[level], self.parent(level), self.root.height)
        self.levels[level].width = self.dimension + 1 - level
        return 0

    cdef int is_feasible(self, int level, Clock clock) except -1 nogil:
        return make_feasible(&self.levels[level], self.levels[level].width - 1, clock)

    cdef int step(self, int level) except -1 nogil:
        cdef Tableau* tableau = &self.levels[level]
        cdef int i
        self.values[level] = self.values[level] + Int(1)
        for i in range(tableau.height):
            cell(tableau, i, 0)[0] = cell(tableau, i, 0)[0] + cell(tableau, i, tableau.width - 1)[0]
        return 0

    cdef int explore(self, int top, Int* last, Clock clock) except -2 nogil:
        """Return the level whose current value is the next to try, or top - 1 when done."""
        cdef int level = top
        while True:
            tick(clock, 10 * self.root.height)
            self.nodes += 1
            if (
                (level == top and last != NULL and self.values[top] > last[0])
                or not self.is_feasible(level, clock)
            ):
                level -= 1
                if level < top:
                    return level
            elif level == self.dimension - 2:
                self.add_run(&self.levels[level])
            else:
                level += 1
                self.descend(level)
                integer_bound(&self.values[level], &self.levels[level], -1, clock)
                fix_coordinate(&self.levels[level], &self.values[level], clock)
                continue
            self.step(level)
            if clock.expired or self.satisfied:
                return level

    cdef int add_run(self, Tableau* tableau) except -1 nogil:
        """Count the points on the segment that column 1 moves along."""
        cdef Int* coordinate = cell(tableau, tableau.height - 1, 0)
        cdef Int* end = cell(tableau, blocking_row(tableau, 1, 1), 0)
        cdef Int low = coordinate[0], low_denominator = tableau.det
        cdef Int high = (coordinate[0] * end[1] - coordinate[1] * end[0]).over(tableau.det)
        cdef Int high_denominator = end[1]
        if coordinate[1].sign() < 0:
            low.swap(high)
            low_denominator.swap(high_denominator)
        low.negate()
        self.low = low.over(low_denominator)
        self.low.negate()
        self.high = high.over(high_denominator)
        if self.low > self.high:
            return 0
        self.count = self.count + (self.high - self.low + Int(1))
        return self.list_run() if self.runs_wanted else 0

    cdef int list_run(self) except -1 with gil:
        cdef Int length = self.high - self.low + Int(1)
        self.values[self.dimension - 1] = self.low
        self.runs.append((in_coordinates(&self.first, &self.coordinates, &self.values), self.step_of_runs, write_integer(&length)))
        self.satisfied = <size_t>len(self.runs) >= self.runs_wanted
        return 0

    cdef list remaining_tasks(self, int top, int level, object last, Clock clock):
        """Describe what ``explore`` left. The top range is halved, to feed another thread."""
        cdef int k
        values = write_integers(self.values.data(), level + 1)
        tasks = [(values[:k], values[k] + (k < level), None) for k in range(top, level + 1)]
        if last is None:
            self.descend(top)
            integer_bound(&self.high, &self.levels[top], 1, clock)
            last = write_integer(&self.high)
        prefix, first, _ = tasks[0]
        middle = (first + last) // 2
        ranges = (middle + 1, last), (first, middle)
        halves = [(prefix, *ends) for ends in ranges if first <= ends[0] <= ends[1]]
        return halves + tasks[1:]
