"""
The pipeline of the method of characters: walk, split, sum over orbits, add up.

A task is a tuple of plain data, one of

- ``("subtree", basis)``: the cones of a subtree of the walk;
- ``("cone", cone)``: a cone that may still be split;
- ``("orbits", cone, first, last)``: a range of a cone's items, an item being a form, a class of
  dilations and an orbit;
- ``("characters", cone, item, key, first, last)``: a range of the characters of one long orbit;
- ``("total", cone, item, residues)``: that orbit again, once all its ranges have been added up.

When the clock expires, what is left of a task is handed back as smaller tasks.
"""

import random

cimport cython
from libcpp.vector cimport vector

from ..running.clock cimport Clock, tick
from ..cones.cone cimport Cone, apex_denominator, read_cone, write_cone
from .group cimport CharacterGroup, Orbit
from ..arithmetic.integer cimport Int, read_integer, read_integers, u64, write_integer
from .orbit_series cimport OrbitSeries
from ..cones.split cimport Splitter
from ..linear.tableau cimport Tableau, cell, set_height
from ..cones.terms cimport Terms
from ..cones.walk cimport Walk

cdef extern from "<utility>" nogil:
    void swap_cones "std::swap"(Cone&, Cone&)


@cython.final
cdef class ConeSum:
    """The worker for a ``characters.problem.ConeProblem``. One thread uses it at a time."""

    cdef Walk walk
    cdef Splitter splitter
    cdef CharacterGroup group
    cdef OrbitSeries orbit_series
    cdef Terms terms
    cdef tuple root
    cdef vector[Int] rhs
    cdef vector[int] rows
    cdef Int denominator
    cdef Cone cone
    cdef vector[Cone] children
    cdef Orbit orbit
    cdef double longest_range, work_done
    cdef list tasks, long_orbits, ranges

    def __cinit__(self, problem, str kernel, double cone_cost, double character_cost):
        cdef int dimension = problem.dimension
        self.walk = Walk(dimension, problem.det, problem.loose_rows, problem.forms + problem.characters)
        self.root = self.walk.basis()
        read_integers(&self.rhs, problem.rhs)
        read_integer(&self.denominator, problem.denominator)
        self.splitter = Splitter(dimension, cone_cost, character_cost)
        self.group = CharacterGroup()
        self.orbit_series = OrbitSeries(kernel, problem.step, problem.primes)
        self.terms = Terms(dimension, len(problem.forms), problem.dilations, problem.degree)
        self.terms.use_primes(&self.orbit_series.shared)
        self.longest_range = problem.longest_range

    def run(self, tasks, Clock clock):
        """
        Do tasks from the end of the list until the clock expires, and at least a part of one.

        Return the tasks that are left, the work done, and a triple: the residues of the totals,
        the ``(cone, item, last)`` of the long orbits met, and the ``(key, size, residues)`` of
        the ranges of characters summed.
        """
        self.tasks, self.long_orbits, self.ranges = list(tasks), [], []
        self.work_done = 0
        while self.tasks:
            kind, *arguments = self.tasks.pop()
            getattr(self, f"run_{kind}")(*arguments, clock)
            if clock.expired:
                break
        return self.tasks, self.work_done, (self.terms.take_totals(), self.long_orbits, self.ranges)

    def run_subtree(self, basis, Clock clock):
        cdef bint more = True
        self.walk.start(basis, clock)
        with nogil:
            while more:
                self.take_walk_cone()
                self.split_and_sum(clock)
                if clock.expired:
                    break
                more = self.walk.advance(clock)
        if more:
            self.tasks[:0] = [("subtree", basis) for basis in self.walk.remaining_subtrees(clock)]

    def run_cone(self, cone, Clock clock):
        read_cone(&self.cone, cone)
        with nogil:
            self.split_and_sum(clock)

    def run_orbits(self, cone, u64 first, u64 last, Clock clock):
        read_cone(&self.cone, cone)
        with nogil:
            self.start_cone()
            self.sum_items(first, last, clock)

    def run_characters(self, cone, u64 item, key, u64 first, u64 last, Clock clock):
        self.start_item(cone, item, clock)
        cdef u64 whole = self.orbit_series.summer.last - 1
        cdef double pieces = self.orbit_work() / self.longest_range
        while last - first > max(1.0, whole / pieces):
            self.tasks.append(("characters", cone, item, key, (first + last) // 2, last))
            last = (first + last) // 2
        self.orbit_series.summer.first, self.orbit_series.summer.last = first, last
        with nogil:
            self.orbit_series.evaluate(self.terms.weights.data(), clock)
        self.ranges.append((key, last - first, self.orbit_series.write_residues()))
        self.work_done += self.orbit_weight() * (last - first) / whole

    def run_total(self, cone, u64 item, residues, Clock clock):
        self.start_item(cone, item, clock)
        self.orbit_series.read_residues(residues)
        self.add_orbit_series(clock)
        self.terms.finish_residue(clock)

    def sample(self, seed, int paths, Clock clock):
        """
        Estimate the number of cones and their cost by random paths down the tree (Knuth).

        Return the number of paths, the sums of the two estimates, and the largest index met.
        """
        cdef double weight, cones = 0, cost = 0
        cdef int column, row, done = 0
        cdef Tableau* tableau = &self.walk.tableau
        cdef Int largest
        choose = random.Random(seed).choice
        while done < paths and not (done and clock.expired):
            self.walk.start(self.root, clock)
            done += 1
            weight = 1
            while True:
                cones += weight
                cost += min(weight * self.splitter.cost(&tableau.det), 1e250)
                if tableau.det > largest:
                    largest = tableau.det
                tick(clock, 1000 + tableau.cells.size())
                edges = [column for column in range(1, tableau.width) if self.walk.child_row(column) >= 0]
                if not edges:
                    break
                weight = min(weight * len(edges), 1e250)
                column = choose(edges)
                self.walk.exchange(self.walk.child_row(column), column, clock)
        return done, cones, cost, write_integer(&largest)

    def apex_denominators(self):
        """Yield the denominator of each cone's apex."""
        cdef Int denominator
        cdef Clock clock = Clock()
        self.walk.start(self.root, clock)
        while True:
            self.take_walk_cone()
            apex_denominator(&denominator, &self.cone)
            yield write_integer(&denominator)
            if not self.walk.advance(clock):
                return

    cdef int take_walk_cone(self) except -1 nogil:
        cdef Tableau* source = &self.walk.tableau
        cdef Tableau* target = &self.cone.tableau
        cdef int i, j, first = self.walk.objective + 1
        target.width = target.stride = source.width
        target.constraints = target.affine = 0
        target.det = source.det
        self.rows.clear()
        for i in range(first, source.height):
            self.rows.push_back(i)
        # The root's rows and its characters generate all integer forms, and so every cone's characters.
        for i in range(source.constraints if source.det != Int(1) else 0):
            if source.basic[i] >= source.constraints:
                self.rows.push_back(i)
        set_height(target, self.rows.size())
        for i in range(target.height):
            for j in range(1, source.width):
                cell(target, i, j)[0] = cell(source, self.rows[i], j)[0]
        self.cone.rhs.resize(source.width - 1)
        for j in range(1, source.width):
            self.cone.rhs[j - 1] = self.rhs[source.cobasic[j]]
        self.cone.denominator = self.denominator
        self.cone.forms, self.cone.has_basis, self.cone.sign = self.terms.forms, False, 1
        self.cone.weight = self.splitter.cost(&source.det)
        return 0

    cdef int split_and_sum(self, Clock clock) except -1 nogil:
        while True:
            if not self.splitter.split(&self.cone, &self.children, clock):
                self.sum_items(0, self.start_cone(), clock)
            if self.children.empty():
                return 0
            if clock.expired:
                return self.hand_back_children()
            swap_cones(self.cone, self.children.back())
            self.children.pop_back()

    cdef u64 start_cone(self) except 0 nogil:
        """Return the number of items."""
        self.group.decompose(&self.cone)
        self.terms.start_cone(&self.cone)
        return self.cone.forms * self.terms.residues * self.group.orbits

    cdef int sum_items(self, u64 first, u64 last, Clock clock) except -1 nogil:
        cdef u64 item, orbits = self.group.orbits, residues = self.terms.residues
        cdef bint stopping
        for item in range(first, last):
            if item == first or item % (orbits * residues) == 0:
                self.terms.start_form(item // (orbits * residues), clock)
            if item == first or item % orbits == 0:
                self.terms.start_residue(item // orbits % residues)
            self.sum_orbit(item, clock)
            stopping = clock.expired and item + 1 < last
            if stopping or item + 1 == last or (item + 1) % orbits == 0:
                self.terms.finish_residue(clock)
            if stopping:
                return self.hand_back_items(item + 1, last)
        return 0

    cdef int sum_orbit(self, u64 item, Clock clock) except -1 nogil:
        self.start_orbit(item, clock)
        if self.orbit.order == 1:
            self.terms.add_orbit(&self.orbit, NULL, 0, clock)
        elif self.orbit_work() > self.longest_range and not self.orbit_series.summer.uses_table():
            return self.hand_back_orbit(item)
        else:
            self.orbit_series.evaluate(self.terms.weights.data(), clock)
            self.add_orbit_series(clock)
        self.work_done += self.orbit_weight()
        return 0

    cdef int start_orbit(self, u64 item, Clock clock) except -1 nogil:
        self.group.find_orbit(&self.orbit, item % self.group.orbits, self.terms.reduced_floors.data())
        if self.orbit.order == 1:
            return 0
        cdef int length = self.orbit.poles.size() + self.terms.degree + 1
        return self.orbit_series.choose_primes(&self.orbit, length, self.terms.exact_weights, clock)

    cdef int start_item(self, tuple cone, u64 item, Clock clock) except -1:
        read_cone(&self.cone, cone)
        self.start_cone()
        self.terms.start_form(item // self.group.orbits // self.terms.residues, clock)
        self.terms.start_residue(item // self.group.orbits % self.terms.residues)
        return self.start_orbit(item, clock)

    cdef int add_orbit_series(self, Clock clock) except -1 nogil:
        self.orbit_series.move_to_shared(clock)
        return self.terms.add_orbit(
            &self.orbit, self.orbit_series.series.data(), self.orbit_series.summer.length, clock
        )

    cdef double orbit_work(self) noexcept nogil:
        return self.orbit_series.blocks * self.orbit_series.summer.multiplications()

    cdef double orbit_weight(self) noexcept nogil:
        return self.cone.weight * self.orbit.size / self.group.index / self.cone.forms / self.terms.residues

    cdef int hand_back_children(self) except -1 with gil:
        cdef size_t i
        self.tasks += [("cone", write_cone(&self.children[i])) for i in range(self.children.size())]
        self.children.clear()
        return 0

    cdef int hand_back_items(self, u64 first, u64 last) except -1 with gil:
        cone, middle = write_cone(&self.cone), (first + last) // 2
        halves = (middle, last), (first, middle)
        self.tasks += [("orbits", cone, *ends) for ends in halves if ends[0] < ends[1]]
        return 0

    cdef int hand_back_orbit(self, u64 item) except -1 with gil:
        self.long_orbits.append((write_cone(&self.cone), item, self.orbit_series.summer.last))
        return 0
