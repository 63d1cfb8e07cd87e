"""
Annealing an order of the variables, so that the table stays narrow. Doubles will do: any order is exact.

The width of a cut is the logarithm of a bound on its states: the lesser of the product of the open rows'
windows, and that of the ranges of the variables that open rows have.
"""

# How far a variable moves in one step.
cdef enum:
    REACH = 12


cdef struct OpenRow:
    double low, high, least, most, least_so_far, most_so_far, width
    int left  # its variables to come


@cython.final
cdef class Ordering:
    """For ``system.box.Sum`` rows on the variables of the order."""

    cdef vector[OpenRow] rows
    cdef vector[vector[pair[int, double]]] columns  # a row, and the extreme value of the term
    cdef vector[vector[int]] members
    cdef vector[int] order, best, open_rows
    cdef vector[double] ranges, widths, logarithms
    cdef vector[char] is_placed
    cdef double by_rows, by_variables, least_cost
    cdef u64 seed

    def __cinit__(self, sums, largest, order):
        cdef double extreme
        cdef OpenRow row
        self.order = self.best = order
        self.seed = 1
        self.logarithms = [0, *[log(n) for n in range(1, 256)]]
        self.ranges = [log(bound + 1) for bound in largest]
        self.columns.resize(len(largest))
        self.is_placed.resize(len(largest))
        for terms, high, width, modulus in sums:
            row = OpenRow(high - (width or 0), high, 0, 0, 0, 0, 0, len(terms))
            for j, a in terms.items():
                extreme = (1 if modulus else a) * largest[j]
                row.least, row.most = row.least + min(extreme, 0), row.most + max(extreme, 0)
                self.columns[j].push_back(pair[int, double](self.rows.size(), extreme))
            if modulus:  # about as many states as its residues
                row.low, row.high = 0, modulus - 1
            self.rows.push_back(row)
            self.members.push_back(list(terms))
        self.open_rows = [self.columns[j].size() for j in range(len(largest))]
        self.widths.resize(len(order) + 1)
        self.measure()
        self.least_cost = self.cost()

    cdef double measure(self) noexcept nogil:
        """Find the widths of the order, and return their mean."""
        cdef size_t cut, size = self.order.size()
        cdef double mean = 0
        for cut in range(size):
            self.widths[cut + 1] = self.toggle(self.order[cut])
            mean += self.widths[cut + 1] / size
        for cut in range(size):
            self.toggle(self.order[cut])
        return mean

    cpdef double cost(self):
        return sum([exp(min(width, 600.0)) for width in self.widths])

    cdef double toggle(self, int j) noexcept nogil:
        """Move a variable across the cut, and return the width."""
        cdef int i, sign = -1 if self.is_placed[j] else 1
        cdef size_t k, m
        cdef OpenRow* row
        cdef double extreme, size
        self.is_placed[j] ^= 1
        self.by_variables += sign * self.ranges[j] * (self.open_rows[j] > 0)
        for k in range(self.columns[j].size()):
            row, extreme = &self.rows[self.columns[j][k].first], self.columns[j][k].second
            row.least_so_far += sign * min(extreme, 0.0)
            row.most_so_far += sign * max(extreme, 0.0)
            size = 1 + min(row.most_so_far, row.high - row.least + row.least_so_far) - max(
                row.least_so_far, row.low - row.most + row.most_so_far
            )
            row.left -= sign
            self.by_rows -= row.width
            row.width = 0 if size < 2 or not row.left else self.logarithms[<int>size] if size < 256 else log(size)
            self.by_rows += row.width
            if row.left == (sign < 0):
                for m in range(self.members[self.columns[j][k].first].size()):
                    i = self.members[self.columns[j][k].first][m]
                    self.open_rows[i] -= sign
                    if self.is_placed[i] and self.open_rows[i] == (sign < 0):
                        self.by_variables -= sign * self.ranges[i]
        return min(self.by_rows, self.by_variables)

    cdef double uniform(self) noexcept nogil:
        self.seed = mixed(self.seed, 1)
        return ((self.seed >> 11) + 0.5) / 9007199254740992.0

    cdef void move(self, int cut, int step, double temperature) noexcept nogil:
        """Move the variable beside the cut further in this direction, and then the cut by one place."""
        cdef double without[REACH]
        cdef int k, far, chosen = 0, first = cut - (step < 0), j = self.order[first]
        cdef double change = 0, best = temperature * log(self.uniform()), score, old
        far = min(<int>REACH, <int>self.order.size() - first - 1 if step > 0 else first)
        for k in range(far):
            without[k], old = self.toggle(self.order[first + step * (k + 1)]), self.widths[cut + step * (k + 1)]
            change += (without[k] - old) * (without[k] + old)
            score = change + temperature * log(self.uniform())
            if score < best:
                best, chosen = score, k + 1
        for k in reversed(range(far)):
            self.toggle(self.order[first + step * (k + 1)])
        for k in range(chosen):
            self.order[first + step * k] = self.order[first + step * (k + 1)]
            self.widths[cut + step * (k + 1)] = without[k]
        self.order[first + step * chosen] = j
        self.toggle(self.order[first])

    def anneal(self, int passes, double heat, Clock clock):
        """Return the best order so far. The temperature falls from ``heat`` times the mean width."""
        cdef int number, cut, size = self.order.size()
        self.order = self.best
        cdef double temperature, mean = self.measure()
        for number in range(passes):
            temperature = heat * mean * (passes - 1 - number) / passes
            with nogil:
                for cut in range(size):
                    self.move(cut, 1, temperature)
                for cut in range(size, 0, -1):
                    self.move(cut, -1, temperature)
                    tick(clock, 1000)
            if self.cost() < self.least_cost:
                self.least_cost, self.best = self.cost(), self.order
        return list(self.best)
