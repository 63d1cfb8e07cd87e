"""
The sums and products of a search, kept so that other questions than the count can be answered on them.

The first nodes are the leaves, one for each value of each variable. Any other node comes after its operands.
"""

cdef double NS_AN_OPERAND = 60
cdef int SHORTCUT = 16  # links


@cython.final
cdef class Circuit:
    """A node's value is the weight of its points: a sum has disjoint cases, and a product independent factors."""

    cdef vector[int] first_leaves, operands  # the former for each variable, and past the last
    cdef vector[size_t] starts  # of each inner node's operands, and past the last
    cdef vector[char] is_sum
    cdef vector[int] shortcuts
    cdef int leaves

    def __cinit__(self, first_leaves, operands=(), starts=(0,), is_sum=()):
        self.first_leaves, self.operands, self.starts, self.is_sum = first_leaves, operands, starts, is_sum
        self.leaves = self.first_leaves.back()

    def __reduce__(self):
        return Circuit, (self.first_leaves, self.operands, self.starts, self.is_sum)

    cdef int add(self, const int* operands, size_t size, bint is_sum) except -1 nogil:
        """Return the node for these operands."""
        if size == 1:
            return operands[0]
        if self.is_sum.size() + self.leaves >= 0x7fffffff:
            raise_full()
        self.operands.insert(self.operands.end(), operands, operands + size)
        self.starts.push_back(self.operands.size())
        self.is_sum.push_back(is_sum)
        return self.leaves + self.is_sum.size() - 1

    def absorb(self, Circuit other):
        """Take in the nodes of another worker, and return by how much the numbers of its inner ones rise."""
        cdef int node, shift = self.is_sum.size()
        cdef size_t k, before = self.operands.size()
        for node in other.operands:
            self.operands.push_back(node + shift * (node >= self.leaves))
        for k in range(other.is_sum.size()):
            self.starts.push_back(before + other.starts[k + 1])
            self.is_sum.push_back(other.is_sum[k])
        return shift

    def add_sum(self, vector[int] operands):
        return self.add(operands.data(), operands.size(), True)

    def sums(self, list leaves):
        """Return the value of each node, given those of the leaves."""
        return self.evaluated(leaves, add, mul)

    def maxima(self, list leaves):
        """Return the best value of each node, given what each leaf adds."""
        return self.evaluated(leaves, max, add)

    def polynomials(self, list leaves, size_t bits):
        """The same as ``sums`` for pairs ``(k, n)``: q^k times the polynomial whose value at 2^bits is n."""

        def plus(a, b):
            return plus(b, a) if a[0] > b[0] else (a[0], a[1] + (b[1] << bits * (b[0] - a[0])))

        return self.evaluated(leaves, plus, lambda a, b: (a[0] + b[0], a[1] * b[1]))

    cdef list evaluated(self, list leaves, plus, times):
        cdef list values = leaves.copy()
        cdef size_t node, k
        cdef Clock clock = Clock()
        for node in range(self.is_sum.size()):
            combine, value = plus if self.is_sum[node] else times, values[self.operands[self.starts[node]]]
            for k in range(self.starts[node] + 1, self.starts[node + 1]):
                value = combine(value, values[self.operands[k]])
                tick(clock, 10 * NS_AN_OPERAND)
            values.append(value)
        return values

    def marginals(self, list values, int root):
        """Return the weight of the root's points at each leaf, given the ``sums``."""
        cdef list flows = [0] * len(values)
        cdef size_t node, k
        cdef Clock clock = Clock()
        flows[root] = values[root]
        for node in reversed(range(self.is_sum.size())):
            flow, flows[node + self.leaves] = flows[node + self.leaves], None
            if flow and self.is_sum[node]:
                flow //= values[node + self.leaves]
            for k in range(self.starts[node], self.starts[node + 1] if flow else 0):
                flows[self.operands[k]] += flow * values[self.operands[k]] if self.is_sum[node] else flow
                tick(clock, NS_AN_OPERAND)
        return flows[:self.leaves]

    cdef int find_shortcuts(self) except -1:
        """A peeled range is a long chain of sums. Put each link first, and note one that is far down the chain."""
        cdef vector[int] depths = vector[int](self.is_sum.size())
        cdef size_t node, k
        cdef int link
        self.shortcuts.assign(self.is_sum.size(), 0)
        for node in range(self.is_sum.size()):
            for k in range(self.starts[node], self.starts[node + 1] if self.is_sum[node] else 0):
                link = self.operands[k] - self.leaves
                if link >= 0 and self.is_sum[link]:
                    self.operands[k], self.operands[self.starts[node]] = self.operands[self.starts[node]], link + self.leaves
                    depths[node] = depths[link] + 1
                    self.shortcuts[node] = self.shortcuts[link] if depths[link] % SHORTCUT else link + self.leaves
        return 0

    def point(self, list values, int root, index=None):
        """Return the point with this index among the ``sums``, or else a best one among the ``maxima``."""
        cdef vector[i64] point = vector[i64](self.first_leaves.size() - 1)
        cdef list stack = [(root, index)]
        cdef int node, j
        cdef size_t k
        if index is not None and self.shortcuts.size() != self.is_sum.size():
            self.find_shortcuts()
        while stack:
            node, index = stack.pop()
            while node >= self.leaves:
                k = self.starts[node - self.leaves]
                if not self.is_sum[node - self.leaves]:
                    for k in range(k, self.starts[node - self.leaves + 1] - 1):
                        own = None
                        if index is not None and self.operands[k] >= self.leaves:
                            index, own = divmod(index, values[self.operands[k]])
                        elif index is not None and values[self.operands[k]] != 1:
                            index //= values[self.operands[k]]
                        stack.append((self.operands[k], own))
                    k = self.starts[node - self.leaves + 1] - 1
                elif index is None:
                    while values[self.operands[k]] != values[node]:
                        k += 1
                elif self.shortcuts[node - self.leaves] and index < values[self.shortcuts[node - self.leaves]]:
                    node = self.shortcuts[node - self.leaves]
                    continue
                else:
                    while index >= values[self.operands[k]]:
                        index, k = index - values[self.operands[k]], k + 1
                node = self.operands[k]
            j = upper_bound(self.first_leaves.begin(), self.first_leaves.end(), node) - self.first_leaves.begin() - 1
            point[j] = node - self.first_leaves[j]
        return point
