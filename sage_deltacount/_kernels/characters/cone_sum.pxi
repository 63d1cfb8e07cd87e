"""
The pipeline of the method of characters: walk, split, sum over orbits, add up.

With u = floor(b(p)) and the index D, a cone's term (see ``totals.pxi``) has the divisor D, the
exponent a = sum W_i (2 u_i + 1), and a part of A(s) for each orbit of characters.

An item is a form, a class of points and an orbit. Besides the tasks of its base classes, it has

- ``("characters", cone, item, key, first, last)``: a range of the characters of one long orbit;
- ``("total", cone, item, residues)``: that orbit again, once all its ranges have been added up.
"""


@cython.final
cdef class ConeSum(Walker):
    """The worker for a ``characters.problem.ConeProblem``."""

    cdef int dimension, degree
    cdef bint continuous
    cdef double longest_range
    cdef Parameters parameters
    cdef CharacterGroup group
    cdef OrbitSeries orbit_series
    cdef ConeSeries series
    cdef Totals totals
    cdef list long_orbits, ranges

    # The item in hand.
    cdef Term term
    cdef Orbit orbit
    cdef vector[Int] periods, floors, ones
    cdef vector[u64] reduced_floors

    def __init__(self, problem, str kernel, double cone_cost, double character_cost):
        Walker.__init__(self, problem.cones)
        sums = problem.sums
        self.dimension, self.degree, self.continuous = problem.cones.dimension, sums.powers[-1], sums.continuous
        self.longest_range = problem.longest_range
        self.splitter = Splitter(self.dimension, cone_cost, character_cost)
        self.parameters = Parameters(sums.points)
        self.group = CharacterGroup()
        self.orbit_series = OrbitSeries(kernel, sums.step, sums.primes)
        self.series = new_series(&self.orbit_series.shared, self.dimension, self.degree)
        self.totals = Totals(self.series, sums.constants, sums.powers, len(sums.points), sums.multiplicities)
        self.long_orbits, self.ranges = [], []
        self.periods.assign(self.parameters.width, Int(1))
        self.floors.resize(self.dimension)
        self.ones.assign(self.dimension, Int(1))
        self.reduced_floors.resize(self.dimension)

    def take_findings(self):
        """
        Return the residues of the totals, the ``(cone, item, last)`` of the long orbits met, and the
        ``(key, size, residues)`` of the ranges of characters summed.
        """
        findings = self.totals.take(), self.long_orbits, self.ranges
        self.long_orbits, self.ranges = [], []
        return findings

    def run_characters(self, cone, u64 item, key, u64 first, u64 last, Clock clock):
        self.go_to_item(cone, item, clock)
        cdef u64 whole = self.orbit_series.summer.half.last - 1
        cdef double pieces = self.orbit_work() / self.longest_range
        while last - first > max(1.0, whole / pieces):
            self.tasks.append(("characters", cone, item, key, (first + last) // 2, last))
            last = (first + last) // 2
        self.orbit_series.summer.half.first, self.orbit_series.summer.half.last = first, last
        with nogil:
            self.orbit_series.evaluate(self.series.weights.data(), clock)
        self.ranges.append((key, last - first, self.orbit_series.write_residues()))
        self.work_done += self.orbit_weight() * (last - first) / whole

    def run_total(self, cone, u64 item, residues, Clock clock):
        self.go_to_item(cone, item, clock)
        self.orbit_series.read_residues(residues)
        self.add_orbit_series(clock)
        self.totals.add(&self.term, clock)

    cdef double cost(self, Int* index) except -1 nogil:
        return self.splitter.cone_cost if self.continuous else self.splitter.cost(index)

    cdef int visit(self, Clock clock) except -1 nogil:
        self.take_cone()
        return self.split_and_sum(clock)

    cdef int split_and_sum(self, Clock clock) except -1 nogil:
        return self.integrate(clock) if self.continuous else Walker.split_and_sum(self, clock)

    cdef int integrate(self, Clock clock) except -1 nogil:
        """Add Lawrence's term, which has A = 1 and a = 2 <W, b>. The denominator of b is 1."""
        cdef int form
        cdef Int one = Int(1)
        self.term.classes, self.term.point_class = self.parameters.classify(&self.periods, &self.cone.walls), 0
        self.series.set_constant(&one)
        for form in range(self.forms):
            self.go_to_form(form, clock)
            self.term.exponent = Int(2) * dot(self.weights(), self.cone.values.data(), self.dimension)
            self.totals.add(&self.term, clock)
        self.work_done += self.cone.weight
        return 0

    cdef i64 count_items(self) except -1 nogil:
        """Number the cone's orbits and its classes of points."""
        cdef int j
        self.group.number_orbits(&self.cone)
        for j in range(self.parameters.width if self.parameters.size > 1 else 0):
            apex_denominator(&self.periods[j], &self.cone, j)
        self.term.classes = self.parameters.classify(&self.periods, &self.cone.walls)
        return self.forms * self.term.classes.bases.size() * self.group.orbits

    cdef int sum_items(self, u64 first, u64 last, Clock clock) except -1 nogil:
        cdef u64 item, orbits = self.group.orbits, classes = self.term.classes.bases.size()
        cdef bint stopping
        for item in range(first, last):
            if item == first or item % (orbits * classes) == 0:
                self.go_to_form(item // (orbits * classes), clock)
            if item == first or item % orbits == 0:
                self.go_to_class(item // orbits % classes)
            self.sum_orbit(item, clock)
            stopping = clock.expired and item + 1 < last
            if stopping or item + 1 == last or (item + 1) % orbits == 0:
                self.totals.add(&self.term, clock)
            if stopping:
                return self.hand_back_items(item + 1, last)
        return 0

    cdef int sum_orbit(self, u64 item, Clock clock) except -1 nogil:
        self.go_to_orbit(item % self.group.orbits, clock)
        if self.orbit.order == 1:
            self.series.add(&self.orbit.poles, &self.orbit.regular, NULL, clock)
        elif self.orbit_work() > self.longest_range and not self.orbit_series.summer.uses_table():
            return self.hand_back_orbit(item)
        else:
            self.orbit_series.evaluate(self.series.weights.data(), clock)
            self.add_orbit_series(clock)
        self.work_done += self.orbit_weight()
        return 0

    cdef int go_to_item(self, tuple cone, u64 item, Clock clock) except -1:
        """Take up an item from the start. Each step keeps what the ones before it chose."""
        read_cone(&self.cone, cone)
        self.count_items()
        cdef u64 orbits = self.group.orbits, classes = self.term.classes.bases.size()
        self.go_to_form(item // orbits // classes, clock)
        self.go_to_class(item // orbits % classes)
        return self.go_to_orbit(item % orbits, clock)

    cdef int go_to_form(self, int form, Clock clock) except -1 nogil:
        cdef int j, d = self.dimension
        self.term.form, self.term.index = form, self.cone.tableau.det
        self.term.divisor = self.term.index * Int(self.cone.sign)
        self.series.set_weights(self.weights(), clock)
        self.term.growth.resize(self.parameters.width if self.parameters.size > 1 else 0)
        for j in range(<int>self.term.growth.size()):
            self.term.growth[j] = (
                Int(2) * self.periods[j] * dot(self.weights(), &self.cone.values[j * d], d)
            ).over(self.cone.denominator)
        return 0

    cdef int go_to_class(self, i64 point_class) except -1 nogil:
        """Find u at the base of the class, and start its series."""
        cdef int i, j, d = self.dimension, width = self.parameters.width
        cdef Int* point = &self.parameters.entries[self.term.classes.bases[point_class] * width]
        cdef u64 index = self.cone.tableau.det.word()
        cdef bint is_whole = self.cone.denominator == Int(1)
        cdef Int* floors = self.cone.values.data()
        if not (is_whole and width == 1 and point[0] == Int(1)):
            floors = self.floors.data()
            for i in range(d):
                floors[i] = self.cone.values[i] * point[0]
                for j in range(1, width):
                    floors[i] = floors[i] + self.cone.values[j * d + i] * point[j]
                if not is_whole:
                    floors[i] = floors[i].over(self.cone.denominator)
        for i in range(d if index > 1 else 0):
            self.reduced_floors[i] = floors[i].residue(index)
        self.term.point_class = point_class
        self.term.exponent = dot(self.weights(), floors, d)
        self.term.exponent = self.term.exponent + self.term.exponent + dot(self.weights(), self.ones.data(), d)
        self.series.clear()
        return 0

    cdef int go_to_orbit(self, u64 number, Clock clock) except -1 nogil:
        self.group.find_orbit(&self.orbit, number, self.reduced_floors.data())
        if self.orbit.order == 1:
            return 0
        cdef int length = self.orbit.poles.size() + self.degree + 1
        return self.orbit_series.choose_primes(&self.orbit, length, self.weights(), clock)

    cdef Int* weights(self) noexcept nogil:
        return cell(&self.cone.tableau, self.term.form, 1)

    cdef int add_orbit_series(self, Clock clock) except -1 nogil:
        self.orbit_series.move_to_shared(clock)
        return self.series.add(&self.orbit.poles, &self.orbit.regular, self.orbit_series.series.data(), clock)

    cdef double orbit_work(self) noexcept nogil:
        return self.orbit_series.blocks * self.orbit_series.summer.multiplications()

    cdef double orbit_weight(self) noexcept nogil:
        cdef double series = <double>self.forms * self.term.classes.bases.size()
        return self.cone.weight * self.orbit.size / self.group.index / series

    cdef int hand_back_orbit(self, u64 item) except -1 with gil:
        self.long_orbits.append((write_cone(&self.cone), item, self.orbit_series.summer.half.last))
        return 0
