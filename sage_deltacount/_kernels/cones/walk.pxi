"""
Lexicographic reverse search (Avis and Fukuda) over the simple cones of a polyhedron.

The right-hand side with label i is moved outwards by eps^(i + 1), which makes every vertex simple.
Random ``moves`` outwards, infinitesimal but far larger than these, settle most ties at once.
The simplex method with Bland's rule leads from any vertex to the root, so its paths form a tree.
The walk runs down that tree by testing which pivots it would undo. It stores only its path.
"""


cdef class Walk:
    """
    A walk from the vertex with this dictionary, whose pivots also update the ``carried`` rows.

    The loose rows are labelled first and the tight ones after them: the loose ones then move
    further out, so the root stays a vertex. A subtree is named by the tight labels at its root.
    """

    def __cinit__(self, int dimension, det, loose_rows, carried, moves=()):
        cdef int loose = len(loose_rows)
        read_tableau(&self.tableau, [*loose_rows, (0, *[-det] * dimension), *carried], dimension + 1)
        read_integer(&self.tableau.det, det)
        read_integers(&self.moves, moves)
        self.objective = self.tableau.constraints = self.tableau.affine = loose
        self.tableau.basic = range(loose)
        self.tableau.cobasic = [-1, *range(loose, loose + dimension)]
        self.column_of = [*[0] * loose, *range(1, dimension + 1)]

    def __iter__(self):
        """Yield the tight labels of each cone."""
        cdef Clock clock = Clock()
        yield self.basis()
        while self.advance(clock):
            yield self.basis()

    cdef tuple basis(self):
        return tuple(self.tableau.cobasic)[1:]

    cdef int exchange(self, int row, int column, Clock clock) except -1 nogil:
        self.column_of[self.tableau.basic[row]] = column
        self.column_of[self.tableau.cobasic[column]] = 0
        return pivot(&self.tableau, row, column, clock)

    cdef int find_move(self, Int* out, int row) except -1 nogil:
        """Find what the moves add to a row's constant."""
        cdef int j
        out[0] = self.tableau.det * self.moves[self.tableau.basic[row]]
        for j in range(1, self.tableau.width):
            if self.moves[self.tableau.cobasic[j]].sign():
                out[0] = out[0] - cell(&self.tableau, row, j)[0] * self.moves[self.tableau.cobasic[j]]
        return 0

    cdef int is_nearer(self, int row, int other, int column) except -1 nogil:
        """Return whether the column's edge meets the row before the other, once perturbed."""
        cdef Int* a = cell(&self.tableau, row, 0)
        cdef Int* b = cell(&self.tableau, other, 0)
        cdef int j, label, order = compare_products(a[0], b[column], b[0], a[column])
        cdef Int a_move, b_move
        if not order and not self.moves.empty():
            self.find_move(&a_move, row)
            self.find_move(&b_move, other)
            order = compare_products(a_move, b[column], b_move, a[column])
        if order:
            return order > 0
        for label in range(min(self.tableau.basic[row], self.tableau.basic[other])):
            j = self.column_of[label]
            if j:
                order = compare_products(a[j], b[column], b[j], a[column])
                if order:
                    return order < 0
        return self.tableau.basic[row] > self.tableau.basic[other]

    cdef int child_row(self, int column) except -2 nogil:
        """Return the row at the far end of the column's edge if a child is there, or -1."""
        cdef Tableau* tableau = &self.tableau
        cdef Int* costs = cell(tableau, self.objective, 0)
        cdef int i, j, row = -1
        if costs[column].sign() >= 0:
            return -1
        for i in range(tableau.constraints):
            if cell(tableau, i, column).sign() < 0 and (row < 0 or self.is_nearer(i, row, column)):
                row = i
        if row < 0:
            return -1
        # Bland's rule comes back along this edge only if no smaller label improves the objective.
        cdef Int* entries = cell(tableau, row, 0)
        for j in range(1, tableau.width):
            if j != column and tableau.cobasic[j] < tableau.basic[row]:
                if compare_products(costs[j], entries[column], costs[column], entries[j]) < 0:
                    return -1
        return row

    cdef int start(self, object basis, Clock clock) except -1:
        """Go to the root of a subtree."""
        cdef int row, column
        wanted = set(basis)
        self.path.clear()
        for column in range(1, self.tableau.width):
            if self.tableau.cobasic[column] not in wanted:
                for row in range(self.tableau.constraints):
                    if cell(&self.tableau, row, column).sign() and self.tableau.basic[row] in wanted:
                        self.exchange(row, column, clock)
                        break
        return 0

    cdef int advance(self, Clock clock) except -1 nogil:
        """Go to the subtree's next cone, depth first; return False after the last."""
        cdef int row, column = 0
        while True:
            tick(clock, self.tableau.cells.size())
            for column in range(column + 1, self.tableau.width):
                row = self.child_row(column)
                if row >= 0:
                    self.path.push_back(pair[int, int](row, column))
                    self.exchange(row, column, clock)
                    return True
            if self.path.empty():
                return False
            row, column = self.path.back().first, self.path.back().second
            self.path.pop_back()
            self.exchange(row, column, clock)

    cdef list remaining_subtrees(self, Clock clock):
        """Give up the walk, and return the subtrees that ``advance`` would have visited."""
        cdef int row, column, visited = 0
        subtrees = []
        while True:
            basis = self.basis()
            for column in range(self.tableau.width - 1, visited, -1):
                row = self.child_row(column)
                if row >= 0:
                    subtrees.append((*basis[:column - 1], self.tableau.basic[row], *basis[column:]))
            if self.path.empty():
                return subtrees[::-1]
            row, visited = self.path.back().first, self.path.back().second
            self.path.pop_back()
            self.exchange(row, visited, clock)
