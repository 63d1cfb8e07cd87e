"""The bases of one matrix, one at a time: where each is feasible, and the leaves into which it splits."""


cdef class Bases:
    """
    The walk carries some forms, and then the coordinates. The constant of the row with the label i is
    the linear form ``constants[i]`` in the parameters, over the denominator.
    """

    cdef Walk walk
    cdef Splitter splitter
    cdef int carried, parameters
    cdef vector[Int] constants
    cdef Int denominator, largest_unsplit, largest_leaf
    cdef vector[Cone] cones

    def __cinit__(self, Walk walk, int carried, constants, denominator, Splitter splitter, splitting):
        self.walk, self.splitter, self.carried, self.parameters = walk, splitter, carried, len(constants[0])
        for form in constants:
            read_integers(&self.constants, form)
        read_integer(&self.denominator, denominator)
        read_integer(&self.largest_unsplit, splitting.largest_unsplit)
        read_integer(&self.largest_leaf, splitting.largest_leaf)

    def move_to(self, basis, Clock clock):
        self.walk.start(basis, clock)

    def walls(self):
        """Return the slacks of the other rows at the apex, as primitive forms in the parameters."""
        cdef Tableau* tableau = &self.walk.tableau
        cdef int i, j, k = self.parameters
        cdef vector[Int] wall = vector[Int](k)
        walls = set()
        for i in range(tableau.constraints):
            for j in range(k):
                wall[j] = self.constants[tableau.basic[i] * k + j] * tableau.det
            for j in range(1, tableau.width):
                subtract_row(wall.data(), cell(tableau, i, j)[0], &self.constants[tableau.cobasic[j] * k], k)
            for j in range(k):
                if wall[j].sign():
                    make_primitive(wall.data(), k)
                    walls.add(write_integers(wall.data(), k))
                    break
        return walls

    cdef int start_splitting(self) except -1:
        cdef Tableau* source = &self.walk.tableau
        cdef int i, j, first = self.walk.objective + 1, d = source.width - 1
        self.cones.clear()
        self.cones.resize(1)
        cdef Cone* cone = &self.cones[0]
        cone.tableau.width = cone.tableau.stride = d + 1
        cone.tableau.constraints = cone.tableau.affine = 0
        cone.tableau.det = source.det
        set_height(&cone.tableau, source.height - first)
        for i in range(cone.tableau.height):
            for j in range(1, d + 1):
                cell(&cone.tableau, i, j)[0] = cell(source, first + i, j)[0]
        for i in range(self.parameters):
            for j in range(1, d + 1):
                cone.values.push_back(self.constants[source.cobasic[j] * self.parameters + i])
        cone.denominator, cone.carried, cone.has_basis = self.denominator, self.carried, False
        cone.sign, cone.weight = 1, 1
        return 0

    def leaves(self, Clock clock):
        """Yield the cones of the basis, as ``write_cone`` gives them."""
        cdef Cone cone
        cdef bint is_split
        self.start_splitting()
        while not self.cones.empty():
            take_last(&cone, &self.cones)
            with nogil:
                is_split = cone.tableau.det > (self.largest_leaf if cone.has_basis else self.largest_unsplit)
                is_split = is_split and self.splitter.split(&cone, &self.cones, clock)
            if not is_split:
                yield write_cone(&cone)
