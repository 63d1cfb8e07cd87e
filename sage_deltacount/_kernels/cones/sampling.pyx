"""
Estimating the size of a tree of cones without walking it.

Random paths (Knuth) miss its deep and narrow parts. So a *population* of weighted nodes goes down level
by level. All their children are counted, and are then thinned out, sparing those that have many children
of their own. That is stratified sampling (Chen, SIAM J. Comput. 1992) with soft strata.
"""

from random import Random

from libc.math cimport pow
from libcpp.vector cimport vector

from ..arithmetic.integer cimport Int, i64, write_integer
from ..linear.tableau cimport Tableau
from ..running.clock cimport Clock, tick
from .narrow_walk cimport Node
from .walker cimport Walker

cdef extern from "<utility>" nogil:
    void swap_nodes "std::swap"(Node&, Node&)

cdef double LARGEST_WEIGHT = 1e250
cdef size_t MOST_ENTRIES = 1 << 20
# Once the time is up, it is enough to know that a tree takes over a day.
cdef double HOPELESS_NS = 1e14
# And one random child then stands for all, if each has this many entries.
cdef size_t LARGE_TABLEAU = 10000
# A subtree is taken to grow by this factor with each child of its root.
cdef double GROWTH = 2


cdef class Sample:
    """The estimated number of cones and their cost, and the largest index met."""

    cdef readonly double cones, cost
    cdef readonly bint is_narrow, is_cut_short
    cdef Int largest
    cdef Walker walker
    cdef object random

    def __init__(self, Walker walker, bases, size_t size, seed, Clock clock):
        """Follow about this many nodes from the roots of the subtrees."""
        cdef vector[Node] nodes
        cdef Node node
        self.walker, self.random, self.is_narrow = walker, Random(seed), True
        size = min(size, 1 + MOST_ENTRIES // walker.walk.tableau.cells.size())
        chosen = self.random.sample(bases, min(len(bases), 4 * size))
        for basis in chosen:
            walker.walk.start(basis, clock)
            node.weight = <double>len(bases) / len(chosen)
            if walker.narrow is not None and walker.narrow.read(&node, walker.walk):
                nodes.push_back(node)
            else:
                self.is_narrow = False
                self.follow_paths(basis, node.weight, size // len(chosen) + 1, clock)
        self.follow_population(&nodes, size, clock)

    @property
    def largest_index(self):
        return write_integer(&self.largest)

    cdef int note(self, Int* index, double weight) except -1:
        self.cones += weight
        self.cost += min(weight * self.walker.cost(index), LARGEST_WEIGHT)
        if index[0] > self.largest:
            self.largest = index[0]
        return 0

    cdef int follow_paths(self, basis, double root_weight, int paths, Clock clock) except -1:
        cdef Tableau* tableau = &self.walker.walk.tableau
        cdef double weight, cones = self.cones, cost = self.cost
        cdef int column, done = 0
        while done < paths and not (done and clock.expired):
            self.walker.walk.start(basis, clock)
            done, weight = done + 1, root_weight
            while True:
                self.note(&tableau.det, weight)
                tick(clock, 1000 + tableau.cells.size())
                edges = [j for j in range(1, tableau.width) if self.walker.walk.child_row(j) >= 0]
                if not edges:
                    break
                weight, column = min(weight * len(edges), LARGEST_WEIGHT), self.random.choice(edges)
                self.walker.walk.exchange(self.walker.walk.child_row(column), column, clock)
        self.cones, self.cost = cones + (self.cones - cones) / done, cost + (self.cost - cost) / done
        return 0

    cdef int follow_population(self, vector[Node]* nodes, size_t size, Clock clock) except -1:
        cdef vector[Node] children
        cdef size_t i, born, living = nodes.size()
        cdef int child, first, last
        cdef Int index
        while living:
            if clock.expired and self.cost > HOPELESS_NS:
                self.is_cut_short = True
                return 0
            for i in range(living):
                index = Int(<i64>nodes[0][i].det)
                self.note(&index, nodes[0][i].weight)
            born = 0
            for i in range(self.thin_out(nodes, living, size)):
                first, last = 0, nodes[0][i].children
                if clock.expired and nodes[0][i].cells.size() > LARGE_TABLEAU:
                    first = self.random.randrange(last)
                    nodes[0][i].weight, last = min(nodes[0][i].weight * last, LARGEST_WEIGHT), first + 1
                for child in range(first, last):
                    if children.size() == born:
                        children.resize(born + 1)
                    if not self.walker.narrow.descend(&children[born], &nodes[0][i], child):
                        children[born].children = 0
                    children[born].weight = nodes[0][i].weight
                    born += 1
                    tick(clock, nodes[0][i].cells.size())
            nodes.swap(children)
            living = born
        return 0

    cdef i64 thin_out(self, vector[Node]* nodes, size_t living, size_t size) except -1:
        """Move about this many nodes to the front, weighted for the others, and return how many."""
        cdef double chance, total = 0, credit = self.random.random()
        cdef size_t i, kept = 0, fertile = 0
        for i in range(living):
            total += promise(&nodes[0][i])
            fertile += nodes[0][i].children > 0
        for i in range(living if fertile else 0):
            chance = min(size * promise(&nodes[0][i]) / total, 1.0) if fertile > size else nodes[0][i].children > 0
            credit += chance
            if credit >= 1 and chance:
                credit -= 1
                nodes[0][i].weight = min(nodes[0][i].weight / chance, LARGEST_WEIGHT)
                if kept < i:
                    swap_nodes(nodes[0][kept], nodes[0][i])
                kept += 1
        return kept


cdef inline double promise(Node* node) noexcept nogil:
    return node.weight * (pow(GROWTH, min(node.children, 60)) - 1)
