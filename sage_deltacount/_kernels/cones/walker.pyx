"""
Workers that visit simple cones. A task is one of

- ``("subtree", basis)``: a part of the walk through a polytope's cones;
- ``("bases", bases)``: the cones of any sets of rows, each named by the labels that it leaves out. Such a
  cone counts for the parameters at which it is one of the polytope's.
"""

import random

cimport cython
from libcpp.unordered_map cimport unordered_map

from ..arithmetic.integer cimport dot, i64, read_integer, read_integers, write_integer
from ..linear.tableau cimport Tableau, cell, set_height
from ..running.clock cimport tick
from .cone cimport apex_denominator


cdef class Walker(Worker):
    """The base of the workers for a ``characters.problem.Cones``. They define ``visit`` and ``cost``."""

    def __init__(self, cones):
        self.walk = Walk(cones.dimension, cones.det, cones.loose_rows, cones.forms + cones.characters)
        self.root, self.forms = self.walk.basis(), len(cones.forms)
        for column in cones.rhs:
            read_integers(&self.rhs, column)
        read_integer(&self.denominator, cones.denominator)

    cdef int visit(self, Clock clock) except -1 nogil:
        """Deal with the cone at which the walk stands."""
        return 0

    cdef double cost(self, Int* index) except -1 nogil:
        """Estimate the nanoseconds of such a visit."""
        return 100

    def run_subtree(self, basis, Clock clock):
        cdef bint more = True
        self.has_walls = False
        self.walk.start(basis, clock)
        with nogil:
            while more:
                self.visit(clock)
                if clock.expired:
                    break
                more = self.walk.advance(clock)
        if more:
            self.tasks[:0] = [("subtree", basis) for basis in self.walk.remaining_subtrees(clock)]

    def run_bases(self, bases, Clock clock):
        cdef size_t done
        self.has_walls = True
        for done, left_out in enumerate(bases, 1):
            if self.go_to(left_out, clock):
                with nogil:
                    self.visit(clock)
            if clock.expired:
                self.tasks += [("bases", half) for half in (bases[done::2], bases[done + 1::2]) if half]
                return

    def go_to(self, left_out, Clock clock):
        """Return whether the other rows are a basis."""
        basis = set(range(self.walk.tableau.constraints + len(self.root))).difference(left_out)
        self.walk.start(basis, clock)
        return basis.issuperset(self.walk.basis())

    def cost_of_bases(self, bases, Clock clock):
        return sum([self.cost(&self.walk.tableau.det) for left_out in bases if self.go_to(left_out, clock)])

    def sample(self, seed, int paths, Clock clock):
        """
        Estimate the number of cones and their cost by random paths down the tree (Knuth).

        Return the number of paths, the sums of the two estimates, and the largest index met.
        """
        cdef double weight, cones = 0, cost = 0
        cdef int column, done = 0
        cdef Tableau* tableau = &self.walk.tableau
        cdef Int largest
        choose = random.Random(seed).choice
        while done < paths and not (done and clock.expired):
            self.walk.start(self.root, clock)
            done += 1
            weight = 1
            while True:
                cones += weight
                cost += min(weight * self.cost(&tableau.det), 1e250)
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

    cdef int find_walls(self) except -1 nogil:
        """Give the cone the slacks of the other rows at its apex, and how the perturbation breaks a tie."""
        cdef Tableau* tableau = &self.walk.tableau
        cdef int i, j, p, label, is_loose, d = tableau.width - 1, labels = tableau.constraints + d
        for i in range(tableau.constraints):
            label, is_loose = tableau.basic[i], 1
            for p in range(<int>self.rhs.size() // labels):
                self.cone.walls.push_back(
                    tableau.det * self.rhs[p * labels + label]
                    - dot(cell(tableau, i, 1), &self.cone.values[p * d], d)
                )
            for j in range(1, d + 1):
                if tableau.cobasic[j] < label and cell(tableau, i, j).sign():
                    label, is_loose = tableau.cobasic[j], cell(tableau, i, j).sign() < 0
            self.cone.walls.push_back(Int(is_loose))
        return 0

    cdef int take_cone(self) except -1 nogil:
        """Copy the walk's cone to ``cone``."""
        cdef Tableau* source = &self.walk.tableau
        cdef Tableau* target = &self.cone.tableau
        cdef int i, j, d = source.width - 1, labels = source.constraints + d
        target.width = target.stride = source.width
        target.constraints = target.affine = 0
        target.det = source.det
        self.rows.clear()
        for i in range(self.walk.objective + 1, source.height):
            self.rows.push_back(i)
        # The root's rows and its characters generate all integer forms, and so every cone's characters.
        for i in range(source.constraints if source.det != Int(1) else 0):
            if source.basic[i] >= source.constraints:
                self.rows.push_back(i)
        set_height(target, self.rows.size())
        for i in range(target.height):
            for j in range(1, source.width):
                cell(target, i, j)[0] = cell(source, self.rows[i], j)[0]
        self.cone.values.resize(self.rhs.size() // labels * d)
        for i in range(<int>self.rhs.size() // labels):
            for j in range(d):
                self.cone.values[i * d + j] = self.rhs[i * labels + source.cobasic[j + 1]]
        self.cone.denominator = self.denominator
        self.cone.walls.clear()
        if self.has_walls:
            self.find_walls()
        self.cone.carried, self.cone.has_basis, self.cone.sign = self.forms, False, 1
        self.cone.weight = self.cost(&source.det)
        return 0


@cython.final
cdef class Census(Walker):
    """Counts the cones by the denominator of their apex."""

    cdef unordered_map[i64, i64] small
    cdef list large

    def __cinit__(self, cones):
        self.large = []

    cdef int visit(self, Clock clock) except -1 nogil:
        cdef Int denominator = Int(1)
        if self.walk.tableau.det != denominator or self.denominator != denominator:
            self.take_cone()
            apex_denominator(&denominator, &self.cone, 0)
        self.work_done += self.cost(&denominator)
        if denominator.is_word():
            self.small[denominator.word()] += 1
        else:
            with gil:
                self.large.append((write_integer(&denominator), 1))
        return 0

    def take_findings(self):
        """Return pairs of a denominator and a number of cones."""
        found, self.large = [*self.large, *dict(self.small).items()], []
        self.small.clear()
        return found
