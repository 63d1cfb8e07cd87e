"""
Barvinok's signed decomposition of a basis, stopped as soon as summing is cheaper.

Take lam in the row lattice of B^-1 with every |lam_i| <= 1/2 and some lam_i > 0. Up to cones with
lines, which count for nothing, the cone is the sum over lam_i != 0 of sgn(lam_i) times the cone
with row i replaced by lam B. That replacement is a pivot, and leaves the index |lam_i| * index.
The same holds for a basis of edges, with half-open children. Costs are in
nanoseconds, and only ever decide how the work is done.
"""

# A sum over characters needs products of two exponents to fit a word.
cdef double LARGEST_INDEX_BITS = 31.99
cdef double HOPELESS = 1e250
# One reduction and the pivots for the children: the time in ``split`` over its calls, in a profile.
cdef double SPLIT_NS = 500, SPLIT_NS_A_CUBED_DIMENSION = 15


cdef class Splitter:
    """Splits cones, given that summing one costs ``cone_cost + index * character_cost``."""

    def __cinit__(self, int dimension, double cone_cost, double character_cost):
        self.dimension = dimension
        self.cone_cost = cone_cost
        self.character_cost = character_cost
        self.split_cost = SPLIT_NS + SPLIT_NS_A_CUBED_DIMENSION * dimension ** 3
        # By the volume of the cross-polytope, the shortest lam has entries near 2^this / index^(1/d).
        self.shrink_bits = lgamma(dimension + 1) / log(2) / dimension - log2(2 * dimension) + 0.02 * dimension

    cdef double sum_cost(self, double bits) noexcept nogil:
        if bits > LARGEST_INDEX_BITS:
            return INFINITY
        return self.cone_cost * (1 + bits / 4) + self.character_cost * (exp2(bits) - 1)

    cdef double interpolate(self, double bits) noexcept nogil:
        cdef size_t below = <size_t>bits
        cdef double part = bits - below
        return self.cost_by_bits[below] * (1 - part) + (self.cost_by_bits[below + 1] * part if part else 0)

    cdef double cost(self, Int* index) except -1 nogil:
        """Estimate the cost of a cone of this index, or its negative, split as far as it pays."""
        cdef double bits, child_bits, by_splitting
        if index.bits() == 1:
            return self.cone_cost
        while <long>self.cost_by_bits.size() < index.bits() + 2:
            bits = self.cost_by_bits.size()
            child_bits = max(0.0, min(bits - 1, bits - bits / self.dimension + self.shrink_bits))
            by_splitting = (
                self.split_cost + self.dimension * self.interpolate(child_bits) if bits else HOPELESS
            )
            self.cost_by_bits.push_back(min(self.sum_cost(bits), by_splitting, HOPELESS))
        bits = index.log2()
        return min(self.sum_cost(bits), self.interpolate(bits))

    cdef bint might_pay(self, Int* index) noexcept nogil:
        """Return whether to look for a short lam. ``cost`` has seen this index."""
        cdef double bits = index.log2()
        cdef double by_summing = self.sum_cost(bits)
        # Real lattices often have far shorter vectors than random ones, so a cheap look is taken too.
        return bits >= 1 and (
            self.interpolate(bits) < 0.9 * by_summing or by_summing > 8 * (self.split_cost + self.cone_cost)
        )

    cdef double choose_row(self, Cone* cone) except -1 nogil:
        """Append the row index * lam that has the cheapest children, and return their cost."""
        cdef Tableau* tableau = &cone.tableau
        cdef int i, j, chosen = tableau.height
        cdef double cost, best = INFINITY
        cdef vector[Int] row
        cdef Int half = tableau.det.over(Int(2))
        row.resize(tableau.width)
        set_height(tableau, chosen + 1)
        for i in range(cone.carried, chosen):
            cost = 0
            for j in range(1, tableau.width):
                row[j] = cell(tableau, i, j)[0]
                if compare_magnitudes(row[j], half) > 0:
                    row[j] = row[j] - row[j].rounded_over(tableau.det) * tableau.det
                if row[j].sign():
                    cost += self.cost(&row[j])
            if 0 < cost < best:
                best = cost
                for j in range(1, tableau.width):
                    cell(tableau, chosen, j).swap(row[j])
        for j in range(1, tableau.width):
            if cell(tableau, chosen, j).sign() > 0:
                return best
        negate_row(tableau, chosen)
        return best

    cdef int split(self, Cone* cone, vector[Cone]* children, Clock clock) except -1 nogil:
        """Append the cone's children and return True, or return False if it is better summed."""
        cdef Tableau* tableau = &cone.tableau
        cdef int i, j, d = self.dimension
        self.cost(&tableau.det)
        if tableau.det == Int(1) or not self.might_pay(&tableau.det):
            return False
        # A child inherits a basis, nearly reduced. The walk's cones come with mere generators.
        if not cone.has_basis:
            triangular_basis(tableau, cone.carried, clock)
        reduce_rows(tableau, cone.carried, clock)
        cdef int row = tableau.height
        cdef double children_cost = self.choose_row(cone)
        if children_cost >= self.sum_cost(tableau.det.log2()):
            set_height(tableau, row)
            return False
        if not cone.has_basis:
            # All descendants share the apex, and so this denominator.
            cone.denominator = cone.denominator * tableau.det
            for j in range(<int>cone.values.size()):
                cone.values[j] = cone.values[j] * tableau.det
        self.new_values.resize(cone.values.size() // d)
        for i in range(<int>self.new_values.size()):
            self.new_values[i] = dot(cell(tableau, row, 1), &cone.values[i * d], d).over(tableau.det)
        cdef Cone* child
        for j in range(1, tableau.width):
            if not cell(tableau, row, j).sign():
                continue
            children.resize(children.size() + 1)
            child = &children.back()
            copy_tableau(&child.tableau, tableau, row + 1)
            pivot(&child.tableau, row, j, clock)
            set_height(&child.tableau, row)
            child.values = cone.values
            for i in range(<int>self.new_values.size()):
                child.values[i * d + j - 1] = self.new_values[i]
            child.walls = cone.walls
            child.denominator = cone.denominator
            child.carried, child.has_basis = cone.carried, True
            child.sign = cone.sign * cell(tableau, row, j).sign()
            child.weight = cone.weight * (self.cost(&child.tableau.det) / children_cost)
        return True
