"""
The pipeline of the triangulation. A simplex leaves out the facets that have the viewpoint beyond them.

A small simplex tallies the points of its parallelepiped by height. A large one adds the terms of the
cones at its corners, split on their edges. With the values w_i of a form on the edges of a leaf, and
the corner k and the rests r of its parallelepiped, the term (see ``totals.pxi``) has

    W_i = -D w_i,    a = sum w_i (2 k_i - D),    S(s) = sum_r exp(2 s <w, r>).

An item is a form, a class of dilations and a point. Besides the tasks of its base class, it has

- ``("simplices", corners)``: some simplices, as the bytes of an array;
- ``("heights", corners, first, last)``: a range of the points of one simplex.
"""

# The ranges of ``tally_heights``.
cdef i64 LARGEST_TALLIED_VOLUME = (1 << 30) - 1, LARGEST_TALLIED_HEIGHTS = 1 << 12
# From profiles: moving to a simplex and finding its group, for each entry; one coordinate of a point.
cdef double NS_AN_ENTRY = 12, NS_A_COORDINATE = 0.15


@cython.final
cdef class SimplexSum(SplittingWorker):
    """The worker for a ``triangulation.problem.SimplexProblem``."""

    cdef int d, side
    cdef bint continuous, may_tally
    cdef double tally_ns
    cdef Simplex simplex
    cdef Parallelepiped box
    cdef vector[Int] corner

    cdef map[vector[int], vector[u64]] tallies
    cdef vector[int] heights, sorted_heights

    cdef Parameters parameters
    cdef Moduli moduli
    cdef ConeSeries series
    cdef Totals totals
    cdef Term term
    cdef vector[Int] periods, weights, values
    cdef vector[Lanes] residues, power_sums, sums
    cdef vector[int] everything, nothing

    def __init__(self, problem, str kernel, double cone_cost, double point_cost, double tally_ns):
        cdef string name = kernel.encode()
        sums = problem.sums
        self.simplex = Simplex(problem.points, problem.viewpoint, problem.forms)
        self.d, self.side = self.simplex.d, -1 if problem.is_open else 1
        self.continuous, self.tally_ns = sums.continuous, tally_ns
        self.may_tally = sums.powers == (0,) and not sums.continuous
        self.box, self.splitter = Parallelepiped(), Splitter(self.d, cone_cost, point_cost)
        self.parameters = Parameters(sums.points)
        self.moduli.step, self.moduli.primes = sums.step, sums.primes
        provide_blocks(&self.moduli, len(sums.primes) // LANES, &name, Clock())
        self.series = new_series(&self.moduli, self.d, sums.powers[-1])
        self.totals = Totals(self.series, sums.constants, sums.powers, len(sums.points), ())
        self.corner.resize(self.d + 1)
        self.heights.resize(self.d + 1)
        self.weights.resize(self.d)
        self.periods.assign(1, Int(1))
        self.everything = range(self.d)

    def take_findings(self):
        """Return the residues of the totals, and pairs of the heights of a basis and its tally."""
        cdef size_t h, lane
        cdef u64 total
        tallies = []
        for item in self.tallies:
            tally = []
            for h in range(item.second.size() // RUN_LANES):
                total = 0
                for lane in range(RUN_LANES):
                    total += item.second[h * RUN_LANES + lane]
                tally.append(total)
            tallies.append((tuple(item.first), tally))
        self.tallies.clear()
        return self.totals.take(), tallies

    def probe(self, bytes simplices, Clock clock):
        """Return the nanoseconds that these simplices would take, and the logarithm of the largest volume."""
        cdef vector[int] corners = memoryview(simplices).cast("i")
        cdef double cost = 0, bits = 0
        cdef size_t first
        for first in range(0, corners.size(), self.d + 1):
            self.simplex.move_to(&corners[first], clock)
            cost += NS_AN_ENTRY * (self.d + 2) ** 2 + min(self.cost_of_tally(), self.cost_of_cones())
            bits = max(bits, self.simplex.cone.tableau.det.log2())
        return cost, bits

    def run_simplices(self, bytes simplices, Clock clock):
        cdef const int* corners = <const int*><const char*>simplices
        cdef size_t size = (self.d + 1) * sizeof(int), done = 0, count = len(simplices) // size
        with nogil:
            while done < count and not (done and clock.expired):
                self.simplex.move_to(corners + done * (self.d + 1), clock)
                self.sum_simplex(clock)
                done += 1
        middle = (done + count) // 2 * size
        self.tasks += [("simplices", half) for half in (simplices[middle:], simplices[done * size:middle]) if half]

    def run_heights(self, vector[int] corners, u64 first, u64 last, Clock clock):
        # The numbering of the points depends on the order of the columns, so that must be the same.
        with nogil:
            self.simplex.move_to(corners.data(), clock)
            self.simplex.order_corners(corners.data())
            self.cost_of_tally()
            self.tally(first, last, clock)

    cdef double cost_of_tally(self) noexcept nogil:
        """Also note the simplex's heights, unless they or its volume are too large to tally."""
        cdef Int* volume = &self.simplex.cone.tableau.det
        cdef i64 j, total = 0
        if not (self.may_tally and volume.is_word() and volume.word() <= LARGEST_TALLIED_VOLUME):
            return INFINITY
        for j in range(self.d + 1):
            if self.simplex.point(j).bits() > 20:
                return INFINITY
            self.heights[j] = self.simplex.point(j).word()
            total += self.heights[j]
        if total > LARGEST_TALLIED_HEIGHTS:
            return INFINITY
        return self.point_ns() * volume.word() + (self.tally_ns if total > self.d + 1 else 0)

    cdef double point_ns(self) noexcept nogil:
        return NS_A_COORDINATE * (self.d + 4)

    cdef double cost_of_cones(self) except -1 nogil:
        cdef double cost = 0
        cdef Int index
        cdef int j
        if self.continuous:
            return (self.d + 1) * self.splitter.cone_cost
        self.simplex.measure_edges()
        for j in range(self.d + 1):
            self.simplex.index_at(&index, j)
            cost += self.splitter.cost(&index)
        return cost

    cdef int sum_simplex(self, Clock clock) except -1 nogil:
        cdef double by_tally = self.cost_of_tally()
        cdef int j
        self.work_done += NS_AN_ENTRY * (self.d + 2) ** 2
        if self.continuous:
            return self.integrate(clock)
        if by_tally < (self.d + 1) * self.splitter.cone_cost or by_tally < self.cost_of_cones():
            return self.tally(0, self.simplex.cone.tableau.det.word(), clock)
        self.children.resize(self.d + 1)
        for j in range(self.d + 1):
            self.simplex.cone_at(&self.children[j], j)
            self.children[j].weight = self.splitter.cost(&self.children[j].tableau.det)
        take_last(&self.cone, &self.children)
        return self.split_and_sum(clock)

    cdef int is_open(self, Cone* cone, int column) except -1 nogil:
        """Return whether the facet opposite a vector of the basis is left out."""
        cdef int sign = cell(&cone.tableau, VIEWPOINT, column + 1).sign()
        return sign != self.side if sign else raise_vanishing(False)

    cdef int tally(self, u64 first, u64 last, Clock clock) except -1 nogil:
        cdef int j, count, at_corner = 0, total = 0
        for j in range(self.d + 1):
            self.corner[j] = Int(self.is_open(&self.simplex.cone, j))
            at_corner += self.heights[j] * self.corner[j].word()
            total += self.heights[j]
        self.sorted_heights = self.heights
        sort(self.sorted_heights.begin(), self.sorted_heights.end())
        cdef vector[u64]* tally = &self.tallies[self.sorted_heights]
        tally.resize((total + 1) * RUN_LANES)
        if self.simplex.cone.tableau.det == Int(1):
            tally[0][at_corner * RUN_LANES] += 1
            return 0
        self.box.take_up(&self.simplex.cone)
        self.box.set_corner(self.corner.data())
        while first < last:
            count = self.box.start_run(first, last)
            self.box.add_heights(tally.data(), self.heights.data(), at_corner, count)
            first += count
            self.work_done += count * self.point_ns()
            tick(clock, 20 * self.d + count * self.point_ns())
            if clock.expired and last - first > 16 * <u64>LONGEST_RUN:
                return self.hand_back_heights(first, last)
        return 0

    cdef int integrate(self, Clock clock) except -1 nogil:
        """Add each corner's term: its edges q_j (q_i v_i) - q_i (q_j v_j) have the index q_j^(d - 1) D."""
        cdef int i, j, form
        cdef Int q, index
        self.term.classes, self.term.point_class = self.parameters.classify(&self.periods, &self.cone.walls), 0
        for j in range(self.d + 1):
            q, index = self.simplex.point(j)[0], self.simplex.cone.tableau.det
            for i in range(self.d - 1):
                index = index * q
            self.series.set_constant(&index)
            for form in range(self.simplex.forms):
                for i in range(self.d + 1):
                    if i != j:
                        self.weights[i - (i > j)] = q * (
                            self.simplex.point(i)[0] * self.simplex.value(j, form)[0]
                            - q * self.simplex.value(i, form)[0]
                        )
                self.series.set_weights(self.weights.data(), clock)
                self.term.form, self.term.index, self.term.divisor = form, q, Int(1)
                self.term.exponent = Int(2) * self.simplex.value(j, form)[0]
                self.totals.add(&self.term, clock)
        self.work_done += self.cost_of_cones()
        return 0

    cdef i64 count_items(self) except -1 nogil:
        self.box.take_up(&self.cone)
        self.periods[0] = self.cone.denominator
        self.term.classes = self.parameters.classify(&self.periods, &self.cone.walls)
        return self.simplex.forms * self.term.classes.bases.size() * self.box.index

    cdef int sum_items(self, u64 first, u64 last, Clock clock) except -1 nogil:
        cdef u64 index = self.box.index, classes = self.term.classes.bases.size(), point, count
        while first < last:
            point = first % index
            count = min(last - first, index - point, 8 * <u64>LONGEST_RUN)
            self.start_term(first // index // classes, first // index % classes, clock)
            self.sum_points(point, point + count, clock)
            self.series.add(&self.everything, &self.nothing, self.sums.data(), clock)
            self.totals.add(&self.term, clock)
            self.work_done += self.cone.weight * count / index / classes / self.simplex.forms
            first += count
            if clock.expired and first < last:
                return self.hand_back_items(first, last)
        return 0

    cdef int start_term(self, int form, i64 point_class, Clock clock) except -1 nogil:
        cdef Int* apex = cell(&self.cone.tableau, APEX, 1)
        cdef Int* values = &self.cone.values[form * self.d]
        cdef Int dilation = self.parameters.entries[self.term.classes.bases[point_class]]
        cdef Int index = self.cone.tableau.det, exponent
        cdef int j
        for j in range(self.d):
            # The least k above t apex, or not below it.
            self.corner[j] = (
                dilation * apex[j] - Int(1 - self.is_open(&self.cone, j))
            ).over(self.cone.denominator) + Int(1)
            self.weights[j] = Int(2) * self.corner[j] - index
        self.term.exponent = dot(values, self.weights.data(), self.d)
        self.term.form, self.term.point_class = form, point_class
        self.term.index, self.term.divisor = index, Int(self.cone.sign)
        if self.parameters.size > 1:
            self.term.growth.assign(1, Int(2) * dot(values, apex, self.d))
        for j in range(self.d):
            self.weights[j] = values[j] * index
            self.weights[j].negate()
        self.series.set_weights(self.weights.data(), clock)
        self.series.clear()
        for j in range(self.d):
            self.weights[j] = values[j] + values[j]
        return self.box.set_corner(self.corner.data())

    cdef int sum_points(self, u64 first, u64 last, Clock clock) except -1 nogil:
        """Put the terms of S for these points in ``sums``."""
        cdef int b, count, blocks = self.series.blocks, length = self.series.length
        cdef Lanes* sums = room(&self.sums, blocks * length)
        cdef Lanes* power_sums = room(&self.power_sums, length)
        cdef Field* field
        set_zero(sums, blocks * length)
        while first < last:
            count = min(self.box.start_run(first, last), 256)
            if <int>self.values.size() < count:
                self.values.resize(count)
            self.box.list_values(self.values.data(), self.weights.data(), count)
            for b in range(blocks):
                field = self.moduli.blocks[b].field.get()
                field.from_integers(room(&self.residues, count), self.values.data(), count)
                field.from_word(power_sums[0], count)
                field.power_sums(power_sums + 1, length - 1, self.residues.data(), NULL, count, NULL)
                field.add_products(
                    sums + b * length, power_sums, self.moduli.blocks[b].inverse_factorials.data(), length
                )
                tick(clock, 4.0 * count * length)
            first += count
        return 0

    cdef int hand_back_heights(self, u64 first, u64 last) except -1 with gil:
        return self.hand_back_range(("heights", tuple(self.simplex.corners)), first, last)
