"""
Workers that visit simple cones. A task is one of

- ``("subtree", basis)``: a part of the walk through a polytope's cones;
- ``("wide_subtree", basis)``: one for which doubles will not do;
- ``("bases", bases)``: the cones of any sets of rows, each named by the labels that it leaves out. Such a
  cone counts for the parameters at which it is one of the polytope's.
"""

# The narrow walk keeps a tableau for each step of its path.
cdef size_t MOST_ENTRIES_ON_PATH = 1 << 21
# A step that fails costs as much as some tens that do not.
cdef double FAILURES_TOLERATED = 0.05


cdef class Walker(SplittingWorker):
    """The base of the workers for a ``characters.problem.Cones``. They define ``visit`` and ``cost``."""

    def __init__(self, cones):
        carried = cones.forms + cones.characters
        self.walk = Walk(cones.dimension, cones.det, cones.loose_rows, carried, cones.moves)
        self.narrow = NarrowWalk(self.walk) if cones.may_be_narrow else None
        self.forms = len(cones.forms)
        self.path.resize(1)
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
        cdef int level, child, depth
        self.has_walls = False
        self.walk.start(basis, clock)
        if (
            self.narrow is None
            or self.failed_steps > 100 + FAILURES_TOLERATED * self.narrow_steps
            or not self.narrow.read(&self.path[0], self.walk)
        ):
            return self.run_wide_subtree(basis, clock)
        with nogil:
            depth = self.walk_narrow(clock)
        self.tasks[:0] = [
            ("subtree", self.narrow.basis_of_child(&self.path[level], child))
            for level in range(depth + 1)
            for child in range(self.path[level].children)
        ]

    def run_wide_subtree(self, basis, Clock clock):
        cdef bint more = True
        self.has_walls = False
        self.node = NULL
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
        self.node = NULL
        for done, left_out in enumerate(bases, 1):
            if self.go_to(left_out, clock):
                with nogil:
                    self.visit(clock)
            if clock.expired:
                self.tasks += [("bases", half) for half in (bases[done::2], bases[done + 1::2]) if half]
                return

    def go_to(self, left_out, Clock clock):
        """Return whether the other rows are a basis."""
        basis = set(range(self.walk.tableau.constraints + self.walk.tableau.width - 1)).difference(left_out)
        self.walk.start(basis, clock)
        return basis.issuperset(self.walk.basis())

    def cost_of_bases(self, bases, Clock clock):
        return sum([self.cost(&self.walk.tableau.det) for left_out in bases if self.go_to(left_out, clock)])

    cdef int walk_narrow(self, Clock clock) except -2 nogil:
        """Visit the subtree of the first node. Return how deep the path is when the clock expires."""
        cdef int depth = 0
        cdef Node* parent
        while True:
            self.node = &self.path[depth]
            self.visit(clock)
            tick(clock, self.node.cells.size())
            self.node = NULL
            while True:
                while depth >= 0 and not self.path[depth].children:
                    depth -= 1
                if depth < 0 or clock.expired:
                    return depth
                if <int>self.path.size() == depth + 1:
                    self.path.resize(depth + 2)
                parent = &self.path[depth]
                parent.children -= 1
                self.narrow_steps += 1
                if depth * parent.cells.size() < MOST_ENTRIES_ON_PATH and self.narrow.descend(
                    parent + 1, parent, parent.children
                ):
                    break
                self.hand_back_child(parent)
            depth += 1

    cdef int hand_back_child(self, Node* parent) except -1 with gil:
        self.tasks.append(("wide_subtree", self.narrow.basis_of_child(parent, parent.children)))
        self.failed_steps += 1
        return 0

    cdef bint is_unimodular(self) noexcept nogil:
        return self.node.det == 1 if self.node != NULL else self.walk.tableau.det == Int(1)

    cdef int copy_narrow_rows(self) except -1 nogil:
        """Do as ``copy_wide_rows``, but stop at a row with an entry 1, which generates all characters."""
        cdef Tableau* target = &self.cone.tableau
        cdef Shape* shape = &self.narrow.shape
        cdef double* entries
        cdef Int* copy
        cdef int i, j, height = 0, carried = shape.height - shape.constraints - 1
        cdef bint is_enough = self.node.det == 1
        target.det = Int(<i64>self.node.det)
        for i in range(carried + shape.constraints):
            if i >= self.forms and is_enough:
                break
            if i >= carried and basic(self.node, shape)[i - carried] < shape.constraints:
                continue
            entries = &self.node.cells[(shape.constraints + 1 + i if i < carried else i - carried) * shape.stride]
            height += 1
            if target.height < height:
                set_height(target, height)
            copy = cell(target, height - 1, 1)
            for j in range(shape.dimension):
                copy[j].assign(<i64>entries[j])
                is_enough |= (i >= self.forms) & (fabs(entries[j]) == 1)
        return set_height(target, height)

    cdef int copy_wide_rows(self) except -1 nogil:
        """The root's rows and its characters generate all integer forms, and so every cone's characters."""
        cdef Tableau* source = &self.walk.tableau
        cdef Tableau* target = &self.cone.tableau
        cdef int i, j
        target.det = source.det
        set_height(target, 0)
        for i in range(self.walk.objective + 1, source.height + source.constraints):
            if i >= source.height and source.basic[i - source.height] < source.constraints:
                continue
            set_height(target, target.height + 1)
            for j in range(1, source.width):
                cell(target, target.height - 1, j)[0] = cell(source, i % source.height, j)[0]
        return 0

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
        cdef int i, j, label, d = self.walk.tableau.width - 1, labels = self.walk.tableau.constraints + d
        cdef int parameters = self.rhs.size() // labels
        self.cone.tableau.width = self.cone.tableau.stride = d + 1
        self.cone.tableau.constraints = self.cone.tableau.affine = 0
        self.copy_narrow_rows() if self.node != NULL else self.copy_wide_rows()
        self.cone.values.resize(parameters * d)
        for j in range(d):
            label = <int>cobasic(self.node, &self.narrow.shape)[j] if self.node else self.walk.tableau.cobasic[j + 1]
            for i in range(parameters):
                self.cone.values[i * d + j] = self.rhs[i * labels + label]
        self.cone.denominator = self.denominator
        self.cone.walls.clear()
        if self.has_walls:
            self.find_walls()
        self.cone.carried, self.cone.has_basis, self.cone.sign = self.forms, False, 1
        self.cone.weight = self.cost(&self.cone.tableau.det)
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
        if not self.is_unimodular() or self.denominator != denominator:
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
