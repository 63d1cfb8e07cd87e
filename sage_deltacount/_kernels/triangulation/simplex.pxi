"""
One simplex of a triangulation after the other, and the cones at its corners.

A vertex v with the denominator q is the point (q, q v). A simplex is a basis of such points, held as a
``Cone`` whose rows are the viewpoint and the unit vectors. A few pivots lead to the next simplex.
"""


cdef class Simplex:

    def __cinit__(self, points, viewpoint, forms):
        cdef int i, form, width = len(viewpoint)
        cdef vector[Int] rows
        self.d, self.forms = width - 1, len(forms)
        for point in points:
            read_integers(&self.points, point)
        for row in forms:
            read_integers(&rows, row)
        for i in range(len(points)):
            for form in range(self.forms):
                self.values.push_back(dot(&self.points[i * width + 1], &rows[form * width + 1], self.d))
        units = [[int(i + 1 == j) for j in range(width + 1)] for i in range(width)]
        read_tableau(&self.cone.tableau, [(0, *viewpoint), *units], width + 1)
        self.cone.carried = 1
        # At the start, the basis is the unit vectors, for which one spare number stands.
        self.corners.assign(width, len(points))
        self.is_wanted.resize(len(points) + 1)
        self.is_corner.resize(len(points) + 1)
        self.edge.resize(self.d)
        self.edge_lengths.resize(width * width)

    cdef Int* point(self, int corner) noexcept nogil:
        return &self.points[<size_t>self.corners[corner] * (self.d + 1)]

    cdef Int* value(self, int corner, int form) noexcept nogil:
        """Return the linear part of the form at q v."""
        return &self.values[<size_t>self.corners[corner] * self.forms + form]

    cdef int move_to(self, const int* corners, Clock clock) except -1 nogil:
        cdef Tableau* tableau = &self.cone.tableau
        cdef int i, j, k, width = self.d + 1, row = width + 1
        cdef Int factor
        for i in range(width):
            self.is_wanted[corners[i]] = True
        for i in range(width):
            if self.is_corner[corners[i]]:
                continue
            set_height(tableau, row + 1)
            for k in range(width):
                factor = self.points[<size_t>corners[i] * width + k]
                if factor.sign():
                    factor.negate()
                    subtract_row(cell(tableau, row, 1), factor, cell(tableau, k + 1, 1), width)
            j = 0
            while self.is_wanted[self.corners[j]] or not cell(tableau, row, j + 1).sign():
                j += 1
            pivot(tableau, row, j + 1, clock)
            set_height(tableau, row)
            self.is_corner[self.corners[j]], self.is_corner[corners[i]] = False, True
            self.corners[j] = corners[i]
        for i in range(width):
            self.is_wanted[corners[i]] = False
        return 0

    cdef void order_corners(self, const int* corners) noexcept nogil:
        """Put the columns in this order."""
        cdef int i, j, row
        for i in range(self.d + 1):
            for j in range(i + 1, self.d + 1):
                if self.corners[j] == corners[i]:
                    self.corners[i], self.corners[j] = self.corners[j], self.corners[i]
                    for row in range(self.cone.tableau.height):
                        cell(&self.cone.tableau, row, i + 1).swap(cell(&self.cone.tableau, row, j + 1)[0])

    cdef int measure_edges(self) except -1 nogil:
        """Find which multiple of a primitive vector each q_j (q_i v_i) - q_i (q_j v_j) is."""
        cdef int i, j, k, width = self.d + 1
        for j in range(width):
            for i in range(j):
                for k in range(1, width):
                    self.edge[k - 1] = self.point(j)[0] * self.point(i)[k] - self.point(i)[0] * self.point(j)[k]
                self.edge_lengths[j * width + i] = make_primitive(self.edge.data(), self.d)
                self.edge_lengths[i * width + j] = self.edge_lengths[j * width + i]
        return 0

    cdef int index_at(self, Int* out, int corner) except -1 nogil:
        """Find the index of the primitive edges at a corner. They have been measured."""
        cdef Int top = self.cone.tableau.det, bottom = self.point(corner)[0]
        cdef int i
        for i in range(self.d + 1):
            if i != corner:
                top = top * self.point(corner)[0]
                bottom = bottom * self.edge_lengths[corner * (self.d + 1) + i]
        out[0] = top.over(bottom)
        return 0

    cdef int cone_at(self, Cone* out, int corner) except -1 nogil:
        """
        Make the cone of those edges, with the values of the forms on them.

        It carries the direction to the viewpoint and q times the apex. Its denominator is q.
        """
        cdef Tableau* source = &self.cone.tableau
        cdef Tableau* target = &out.tableau
        cdef int i, j, row, form, d = self.d
        cdef Int q = self.point(corner)[0], length, scale, divisor
        target.width = target.stride = d + 1
        target.constraints = target.affine = 0
        set_height(target, d + 2)
        self.index_at(&target.det, corner)
        out.values.resize(self.forms * d)
        for j in range(d):
            i = j + (j >= corner)
            length = self.edge_lengths[corner * (d + 1) + i]
            scale = length * target.det
            for row in range(d + 2):
                divisor = source.det if row <= APEX else source.det * q
                cell(target, row, j + 1)[0] = (cell(source, row, i + 1)[0] * scale).over(divisor)
            cell(target, APEX, j + 1).negate()
            for form in range(self.forms):
                out.values[form * d + j] = (
                    q * self.value(i, form)[0] - self.point(i)[0] * self.value(corner, form)[0]
                ).over(length)
        out.denominator, out.carried, out.has_basis, out.sign = q, 2, True, 1
        return 0
