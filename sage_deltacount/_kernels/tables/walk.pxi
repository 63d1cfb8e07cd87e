"""
From indices to points, by walking a table's layers backwards, all indices at once.

The paths into a state are numbered in the order in which a scan of the layer before meets them.
"""


cdef class Walk:
    """Starts in the last state, with indices below its count."""

    cdef vector[Int] indices
    cdef vector[u64] keys
    cdef vector[vector[i64]] values  # of each layer's variable, the last layer first

    def __init__(self, indices):
        read_integers(&self.indices, indices)
        self.keys.resize(self.indices.size())

    def step_back(self, Table before, step):
        cdef Clock clock = Clock()
        cdef Records wanted  # for each state, one of its walkers plus 1
        cdef size_t i, j, walker, size = self.indices.size(), stride = before.key_words + before.count_words
        cdef int k, words = step.key_words
        cdef vector[u64] following = vector[u64](size), keys = vector[u64](size * before.key_words)
        cdef vector[u64] line = vector[u64](words), key = vector[u64](words)
        cdef vector[i64] numbers = vector[i64](before.slots.size() + len(step.slots) + 2)
        cdef i64* old = &numbers[1]
        cdef i64 x, first, last
        cdef u64* link
        cdef u64* record
        cdef Int count
        read_step(&before.step, step, &before.slots)
        open_records(&wanted, words, words + 1, size, &before.budget, clock)
        self.values.push_back(vector[i64](size))
        for walker in range(size):
            link = find_record(&wanted, &self.keys[walker * words], clock)
            following[walker] = link[0]
            link[0] = walker + 1
        for i in range(before.shards.size()):
            for j in range(before.shards[i].size() // stride):
                record = &before.shards[i][j * stride]
                unpack_for(&before.step, old, record, before.slots.data())
                if not find_range(&first, &last, &before.step, old):
                    continue
                count = Int.from_words(record + before.key_words, before.count_words, 1)
                line_key(line.data(), &before.step, record, first)
                for x in range(first, last + 1):
                    for k in range(words):
                        key[k] = line[k]
                        line[k] += before.step.move[k]
                    tick(clock, 30)
                    if not before.complete_key(key.data(), old + before.slots.size(), old, x):
                        continue
                    link = find_record(&wanted, key.data(), clock)
                    while link[0]:
                        walker = link[0] - 1
                        tick(clock, 10)
                        if self.indices[walker] < count:
                            self.values.back()[walker] = x
                            for k in range(before.key_words):
                                keys[walker * before.key_words + k] = record[k]
                            link[0] = following[walker]
                        else:
                            self.indices[walker] = self.indices[walker] - count
                            link = &following[walker]
        self.keys.swap(keys)

    def points(self, vector[i64] bounds, vector[u64] marks, variables, size_t dimension,
               vector[vector[pair[int, i64]]] columns, vector[u64] own_marks,
               vector[vector[pair[int, i64]]] caps, vector[vector[vector[int]]] classes):
        """
        Return the points, with the sorting undone: a row of the table stands for the row whose need it holds.

        ``variables`` has those of each column, by the sum of its own mark and of its entries times their rows'.
        The last four arguments have an entry for each layer.
        """
        cdef Clock clock = Clock()
        cdef vector[vector[int]] alike = list(variables.values())
        cdef unordered_map[u64, int] kinds = dict(zip(variables, range(len(variables))))
        cdef vector[int] owners, used
        cdef vector[int]* rows
        cdef vector[i64] needs, point = vector[i64](dimension)
        cdef pair[int, i64] entry
        cdef size_t walker, layer, c, i, k
        cdef u64 mark
        cdef int kind, owner
        cdef i64 need
        found = []
        for walker in range(self.indices.size()):
            needs = bounds
            used.assign(alike.size(), 0)
            owners.clear()
            for i in range(bounds.size()):
                owners.push_back(i)
            for layer in range(columns.size()):
                mark = own_marks[layer]
                for entry in columns[layer]:
                    mark += entry.second * marks[owners[entry.first]]
                    needs[entry.first] -= entry.second * self.values[columns.size() - 1 - layer][walker]
                kind = kinds.at(mark)
                point[alike[kind].at(used[kind])] = self.values[columns.size() - 1 - layer][walker]
                used[kind] += 1
                for entry in caps[layer]:
                    if needs[entry.first] > entry.second:
                        needs[entry.first] = entry.second
                for c in range(classes[layer].size()):
                    rows = &classes[layer][c]
                    for k in range(1, rows.size()):
                        i, need, owner = k, needs[rows[0][k]], owners[rows[0][k]]
                        while i and needs[rows[0][i - 1]] > need:
                            needs[rows[0][i]] = needs[rows[0][i - 1]]
                            owners[rows[0][i]] = owners[rows[0][i - 1]]
                            i -= 1
                        needs[rows[0][i]], owners[rows[0][i]] = need, owner
                tick(clock, 100)
            found.append(point)
        return found
