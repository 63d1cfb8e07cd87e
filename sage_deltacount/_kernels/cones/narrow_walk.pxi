"""
The steps of the same walk as in ``walk.pxi``, for tableaus whose entries are small enough for doubles.

They use SIMD and have no branches, and a child is a new copy, so no pivot is ever undone. A step that
could be inexact fails, and leaves that subtree to the other walk.
"""

cdef double LARGEST_PRODUCT = 2.0 ** 49


cdef class NarrowWalk:

    def __cinit__(self, Walk walk):
        cdef int d = walk.tableau.width - 1, stride = (d + 5) // 4 * 4
        self.shape = Shape(d, stride, walk.tableau.constraints, walk.tableau.height)
        self.scratch.resize(2 * stride)
        self.is_coefficient.assign(d, 1)
        self.is_coefficient.resize(stride)

    cdef int read(self, Node* node, Walk walk) except -1 nogil:
        """Copy the cone at which the other walk stands, and return whether it is narrow."""
        cdef Shape* shape = &self.shape
        cdef Tableau* tableau = &walk.tableau
        cdef int i, j, d = shape.dimension
        cdef Int entry
        if not tableau.det.is_word():
            return False
        node.det = tableau.det.word()
        cdef double small = node.det, large = node.det
        node.cells.assign((shape.height + 1) * shape.stride + shape.constraints, 0)
        for i in range(shape.height):
            for j in range(d + 2 if i < shape.constraints else d):
                if j <= d:
                    entry = cell(tableau, i, (j + 1) % (d + 1))[0]
                else:
                    walk.find_move(&entry, i)
                if not entry.is_word():
                    return False
                node.cells[i * shape.stride + j] = entry.word()
                large = max(large, fabs(entry.word()))
                if j < d and i <= shape.constraints:
                    small = max(small, fabs(entry.word()))
        for j in range(shape.stride):
            cobasic(node, shape)[j] = tableau.cobasic[j + 1] if j < d else INFINITY
        for i in range(shape.constraints):
            basic(node, shape)[i] = tableau.basic[i]
        return self.list_children(node, Sizes(small, large))

    cdef int descend(self, Node* node, Node* parent, int child) except -1 nogil:
        """Make the node a child of the parent, and return whether it is narrow."""
        cdef Shape* shape = &self.shape
        cdef int row = parent.pivots[2 * child], column = parent.pivots[2 * child + 1]
        node.cells.resize(parent.cells.size())
        node.det = -parent.cells[row * shape.stride + column]
        cdef Sizes sizes = pivot_doubles(
            node.cells.data(), parent.cells.data(), shape[0], parent.det, row, column,
            self.scratch.data(), self.is_coefficient.data(),
        )
        memcpy(cobasic(node, shape), cobasic(parent, shape), (shape.stride + shape.constraints) * sizeof(double))
        basic(node, shape)[row] = cobasic(parent, shape)[column]
        cobasic(node, shape)[column] = basic(parent, shape)[row]
        return self.list_children(node, sizes)

    cdef int list_children(self, Node* node, Sizes sizes) except -1 nogil:
        if sizes.small * sizes.large > LARGEST_PRODUCT:
            return False
        node.pivots.resize(2 * self.shape.dimension + 2)
        node.children = find_children(
            node.pivots.data(), node.cells.data(), self.shape, sizes.small, basic(node, &self.shape),
            cobasic(node, &self.shape), self.scratch.data(),
        )
        return node.children >= 0

    cdef tuple basis_of_child(self, Node* parent, int child):
        basis = [<int>cobasic(parent, &self.shape)[j] for j in range(self.shape.dimension)]
        basis[parent.pivots[2 * child + 1]] = <int>basic(parent, &self.shape)[parent.pivots[2 * child]]
        return tuple(basis)
