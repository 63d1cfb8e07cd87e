"""Passes backwards through the layers of a table: from indices to points, and to the marginals."""


cdef class Backwards:
    """Goes from some ``wanted`` states of a layer to the layer before, and visits each edge between them."""

    cdef Records wanted
    cdef Budget budget

    cdef int visit(self, Table before, u64* record, i64 x, const u64* weight, u64* target, Clock clock) except -1:
        """Take in that x leads from a record of ``before`` to a state, whose payload is the ``target``."""

    cdef int scan(self, Table before, Clock clock) except -1:
        cdef size_t i, j, stride = before.key_words + before.count_words
        cdef int k, words = before.step.key_words
        cdef vector[u64] line = vector[u64](words), key = vector[u64](words)
        cdef vector[i64] numbers = vector[i64](before.slots.size() + before.step.slots.size() + 2)
        cdef i64* old = &numbers[1]
        cdef i64 x, first, last
        cdef u64 hash, entry, one = 1
        cdef u64* record
        cdef const u64* weight = &one
        for i in range(before.shards.size()):
            for j in range(before.shards[i].size() // stride):
                record = &before.shards[i][j * stride]
                unpack_for(&before.step, old, record, before.slots.data())
                if not find_range(&first, &last, &before.step, old):
                    continue
                line_key(line.data(), &before.step, record, first)
                for x in range(first, last + 1):
                    for k in range(words):
                        key[k] = line[k]
                        line[k] += before.step.move[k]
                    tick(clock, 30)
                    if before.complete_key(key.data(), old + before.slots.size(), old, x):
                        entry = place_of(&self.wanted, key.data(), &hash)[0]
                        if entry and before.step.weight_bits:
                            weight = before.weight_at(old, x)
                        if entry and weight:
                            self.visit(before, record, x, weight, payload(&self.wanted, entry), clock)
        return 0


@cython.final
cdef class Completions(Backwards):
    """The number of ways from each state to the end. With the ways to it, these give the marginals."""

    cdef Records earlier
    cdef vector[u64] totals, weighted
    cdef u64* last_record
    cdef u64* last_ways
    cdef int words

    def __init__(self, total, i64 memory):
        cdef u64 key = 0
        self.words = total.bit_length() // 64 + 1
        self.budget.store(memory)
        open_records(&self.wanted, 1, 1 + self.words, 1, &self.budget, Clock())
        find_record(&self.wanted, &key, Clock())[0] = 1

    def step_back(self, Table before, step):
        """Return the weight of the points for each value of the step's variable."""
        cdef Clock clock = Clock()
        cdef Int total
        cdef size_t x
        before.load(step)
        open_records(&self.earlier, before.key_words, before.key_words + self.words, before.size, &self.budget, clock)
        self.totals.clear()
        fill_with_zeros(&self.totals, (step.largest + 1.0) * self.words, &self.budget, clock)
        self.last_record = NULL
        self.scan(before, clock)
        release(&self.wanted.words, &self.budget)
        release(&self.wanted.places, &self.budget)
        self.wanted.words.swap(self.earlier.words)
        self.wanted.places.swap(self.earlier.places)
        self.wanted.key_words, self.wanted.stride = self.earlier.key_words, self.earlier.stride
        found = []
        for x in range(self.totals.size() // self.words):
            total = Int.from_words(&self.totals[x * self.words], self.words, 1)
            found.append(write_integer(&total))
        return found

    cdef int visit(self, Table before, u64* record, i64 x, const u64* weight, u64* ways, Clock clock) except -1:
        if record != self.last_record:
            self.last_record, self.last_ways = record, find_record(&self.earlier, record, clock)
        if before.step.weight_bits:
            self.weighted.assign(self.words, 0)
            add_product(self.weighted.data(), self.words, ways, self.words, weight, before.step.weight_bits // 64 + 1)
            ways = self.weighted.data()
        add_words(self.last_ways, self.words, ways, self.words)
        add_product(&self.totals[x * self.words], self.words, ways, self.words, record + before.key_words, before.count_words)
        return tick(clock, 10 * self.words)


@cython.final
cdef class Walk(Backwards):
    """
    Walkers from the last state to the first. Each has an index below its state's count, or else its best value.

    The paths into a state are numbered in the order in which a scan of the layer before meets them.
    """

    cdef vector[Int] indices
    cdef vector[u64] keys, following  # a state's payload is one of its walkers plus 1, and so are these
    cdef vector[vector[i64]] values  # of each layer's variable, the last layer first

    def __init__(self, indices, i64 memory):
        read_integers(&self.indices, indices)
        self.keys.resize(self.indices.size())
        self.following.resize(self.indices.size())
        self.budget.store(memory)

    def step_back(self, Table before, step):
        cdef Clock clock = Clock()
        cdef size_t walker, size = self.indices.size(), words = step.key_words
        cdef u64* link
        before.load(step)
        release(&self.wanted.words, &self.budget)
        release(&self.wanted.places, &self.budget)
        open_records(&self.wanted, words, words + 1, 2 * size, &self.budget, clock)
        self.values.push_back(vector[i64](size))
        for walker in range(size):
            link = find_record(&self.wanted, &self.keys[walker * words], clock)
            self.following[walker] = link[0]
            link[0] = walker + 1
        self.keys.resize(size * before.key_words)
        self.scan(before, clock)

    cdef int visit(self, Table before, u64* record, i64 x, const u64* weight, u64* link, Clock clock) except -1:
        cdef size_t walker, k, words = before.key_words
        cdef Int count, paths
        if link[0]:
            count = Int.from_words(record + words, before.count_words, 1)
            paths = Int.from_words(weight, before.step.weight_bits // 64 + 1, 1)
            if before.step.maximises:
                paths = count + paths
            else:
                paths = count * paths
        while link[0]:
            walker = link[0] - 1
            tick(clock, 10)
            if self.indices[walker] == paths if before.step.maximises else self.indices[walker] < paths:
                self.values.back()[walker] = x
                for k in range(words):
                    self.keys[walker * words + k] = record[k]
                link[0] = self.following[walker]
                if before.step.maximises:
                    self.indices[walker] = count
                elif before.step.weight_bits:
                    self.indices[walker] = self.indices[walker].modulo(count)
                continue
            if not before.step.maximises:
                self.indices[walker] = self.indices[walker] - paths
            link = &self.following[walker]
        return 0

    def points(self, vector[i64] bounds, vector[i64] moduli, vector[u64] marks, variables, size_t dimension,
               vector[vector[pair[int, i64]]] columns, vector[u64] own_marks,
               vector[vector[pair[int, i64]]] caps, vector[vector[vector[int]]] classes):
        """
        Return the points, with the sorting undone: a row of the table stands for the row whose residual it holds.

        ``variables`` has those of each column, by the sum of its own mark and of its entries times their rows'.
        The last four arguments have an entry for each layer.
        """
        cdef Clock clock = Clock()
        cdef vector[vector[int]] alike = list(variables.values())
        cdef unordered_map[u64, int] kinds = dict(zip(variables, range(len(variables))))
        cdef vector[int] owners, used
        cdef vector[int]* rows
        cdef vector[i64] residuals, point = vector[i64](dimension)
        cdef pair[int, i64] entry
        cdef size_t walker, layer, c, i, k
        cdef u64 mark
        cdef int kind, owner
        cdef i64 residual, modulus
        found = []
        for walker in range(self.indices.size()):
            residuals = bounds
            used.assign(alike.size(), 0)
            owners.clear()
            for i in range(bounds.size()):
                owners.push_back(i)
            for layer in range(columns.size()):
                mark = own_marks[layer]
                for entry in columns[layer]:
                    mark += entry.second * marks[owners[entry.first]]
                    residuals[entry.first] -= entry.second * self.values[columns.size() - 1 - layer][walker]
                    modulus = moduli[entry.first]
                    if modulus:
                        residuals[entry.first] = (residuals[entry.first] % modulus + modulus) % modulus
                kind = kinds.at(mark)
                point[alike[kind].at(used[kind])] = self.values[columns.size() - 1 - layer][walker]
                used[kind] += 1
                for entry in caps[layer]:
                    if residuals[entry.first] > entry.second:
                        residuals[entry.first] = entry.second
                for c in range(classes[layer].size()):
                    rows = &classes[layer][c]
                    for k in range(1, rows.size()):
                        i, residual, owner = k, residuals[rows[0][k]], owners[rows[0][k]]
                        while i and residuals[rows[0][i - 1]] > residual:
                            residuals[rows[0][i]] = residuals[rows[0][i - 1]]
                            owners[rows[0][i]] = owners[rows[0][i - 1]]
                            i -= 1
                        residuals[rows[0][i]], owners[rows[0][i]] = residual, owner
                tick(clock, 100)
            found.append(point)
        return found
