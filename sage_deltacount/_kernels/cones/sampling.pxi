"""
Estimating the size of a tree of cones without walking it.

Random paths (Knuth) miss its deep and narrow parts. So a *population* of weighted nodes goes down level
by level. All their children are counted, and are then thinned out, sparing those that have many children
of their own. That is stratified sampling (Chen, SIAM J. Comput. 1992) with soft strata.
"""


cdef extern from "<utility>" nogil:
    void swap_nodes "std::swap"(Node&, Node&)

cdef double LARGEST_WEIGHT = 1e250
# Of the tableaux of one level. Two levels are held, whatever the size of the tree.
cdef size_t MOST_ENTRIES = 1 << 20
# Once the time is up, it is enough to know that a tree takes over a day.
cdef double HOPELESS_NS = 1e14
# And one random child then stands for all, if each has this many entries.
cdef size_t LARGE_TABLEAU = 10000
# A subtree is taken to grow by this factor with each child of its root.
cdef double GROWTH = 2
# In place of a child's number, for the root of a subtree.
cdef int ITSELF = -1


# A node without its tableau, which is made again if the node is spared: most are not.
cdef struct Candidate:
    size_t parent
    int child, children
    double weight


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
        cdef size_t room = 1 + MOST_ENTRIES // walker.walk.tableau.cells.size()
        size = min(size, room)
        chosen = self.random.sample(bases, min(len(bases), 4 * size, room))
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
        cdef vector[Node] spared
        cdef vector[Candidate] candidates
        cdef size_t i
        for i in range(nodes.size()):
            self.note_candidate(&candidates, &nodes[0][i], i, ITSELF)
        while self.thin_out(&candidates, size):
            if clock.expired and self.cost > HOPELESS_NS:
                self.is_cut_short = True
                return 0
            spared.resize(candidates.size())
            for i in range(candidates.size()):
                if candidates[i].child == ITSELF:
                    swap_nodes(spared[i], nodes[0][candidates[i].parent])
                else:
                    self.walker.narrow.descend(&spared[i], &nodes[0][candidates[i].parent], candidates[i].child)
                spared[i].weight = candidates[i].weight
                tick(clock, spared[i].cells.size())
            nodes.swap(spared)
            self.note_children(&candidates, nodes, clock)
        return 0

    cdef int note_children(self, vector[Candidate]* candidates, vector[Node]* nodes, Clock clock) except -1:
        """Count the children of the nodes, and make them the new candidates."""
        cdef Node born
        cdef size_t i
        cdef int child, first, last
        candidates.clear()
        for i in range(nodes.size()):
            first, last, born.weight = 0, nodes[0][i].children, nodes[0][i].weight
            if clock.expired and nodes[0][i].cells.size() > LARGE_TABLEAU:
                first = self.random.randrange(last)
                born.weight, last = min(born.weight * last, LARGEST_WEIGHT), first + 1
            for child in range(first, last):
                if not self.walker.narrow.descend(&born, &nodes[0][i], child):
                    born.children = 0
                self.note_candidate(candidates, &born, i, child)
                tick(clock, nodes[0][i].cells.size())
        return 0

    cdef int note_candidate(self, vector[Candidate]* candidates, Node* node, size_t parent, int child) except -1:
        cdef Int index = Int(<i64>node.det)
        self.note(&index, node.weight)
        if node.children:
            candidates.push_back(Candidate(parent, child, node.children, node.weight))
        return 0

    cdef i64 thin_out(self, vector[Candidate]* candidates, size_t size) except -1:
        """Keep about this many candidates, weighted for the others, and return how many."""
        cdef double chance, total = 0, credit = self.random.random()
        cdef size_t i, kept = 0, number = candidates.size()
        for i in range(number):
            total += promise(&candidates[0][i])
        for i in range(number):
            chance = min(size * promise(&candidates[0][i]) / total, 1.0) if number > size else 1
            credit += chance
            if credit >= 1 and chance:
                credit -= 1
                candidates[0][kept] = candidates[0][i]
                candidates[0][kept].weight = min(candidates[0][i].weight / chance, LARGEST_WEIGHT)
                kept += 1
        candidates.resize(kept)
        return kept


cdef inline double promise(Candidate* candidate) noexcept nogil:
    return candidate.weight * (pow(GROWTH, min(candidate.children, 60)) - 1)
