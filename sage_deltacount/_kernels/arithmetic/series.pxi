"""Truncated power series modulo a block of primes, and the few fixed series that cones need."""


cdef void divide_series(
    Field* field, Lanes* numerator, Lanes* denominator, Lanes* inverse, int length
) noexcept nogil:
    """Divide in place, given the inverse of the denominator's constant term."""
    cdef Lanes known
    cdef int k
    for k in range(length):
        field.convolve(known, numerator, denominator + 1, k)
        field.subtract(numerator[k], numerator[k], known)
        field.multiply(numerator[k], numerator[k], inverse[0])


cdef void exponentiate(Lanes* out, Block* block, Lanes* derivative, int length) noexcept nogil:
    """Find E with E(0) = 1 and E' = derivative * E. The block has inverses below the length."""
    block.field.get().exponentiate(out, derivative, block.inverses.data(), length)


cdef int provide_pole_logs(Block* block, int length) except -1 nogil:
    """Expand -f' / f for f(v) = sinh(x) / x = sum v^k / (2k + 1)!, where v = x^2."""
    cdef Field* field = block.field.get()
    cdef vector[Lanes] sinh
    cdef int k
    provide_factorials(block, 2 * length + 2)
    sinh.resize(length)
    block.pole_logs.resize(length)
    for k in range(length):
        sinh[k] = block.inverse_factorials[2 * k + 1]
        field.from_word(block.pole_logs[k], -k - 1)
        field.multiply(block.pole_logs[k], block.pole_logs[k], block.inverse_factorials[2 * k + 3])
    divide_series(field, block.pole_logs.data(), sinh.data(), &field.one, length)
    return 0


cdef int fill_roots(RootTable* table, Block* block, int order) except -1 nogil:
    cdef Field* field = block.field.get()
    cdef Lanes root, running, factor
    cdef int j
    root_of_unity(&root, block, order)
    table.roots.resize(order)
    table.inverses.resize(order)
    table.roots[0] = running = field.one
    # One inversion serves all: each place first holds the product of the earlier factors.
    for j in range(1, order):
        field.multiply(table.roots[j], table.roots[j - 1], root)
        field.subtract(factor, field.one, table.roots[j])
        table.inverses[j] = running
        field.multiply(running, running, factor)
    field.invert(running, running)
    for j in range(order - 1, 0, -1):
        field.multiply(table.inverses[j], table.inverses[j], running)
        field.subtract(factor, field.one, table.roots[j])
        field.multiply(running, running, factor)
    return 0


cdef RootTable* root_table(Block* block, int order, int length) except NULL nogil:
    """Return the table for this order, with at least this many terms of each logarithm."""
    cdef Field* field = block.field.get()
    cdef RootTable* table = &block.tables[order]
    cdef Lanes* h
    cdef int j, k
    if table.roots.empty():
        fill_roots(table, block, order)
    if table.length >= length:
        return table
    table.length = length = max(length, table.length + table.length // 2)
    table.logs.resize(order * length)
    provide_factorials(block, length)
    # h = -(exp(x) + z exp(-x)) / (exp(x) - z exp(-x)) has h(0) = 1 - 2 / (1 - z) and h' = h^2 - 1.
    for j in range(1, order):
        h = &table.logs[j * length]
        field.subtract(h[0], field.one, table.inverses[j])
        field.subtract(h[0], h[0], table.inverses[j])
        for k in range(1, length):
            field.convolve(h[k], h, h, k)
            if k == 1:
                field.subtract(h[k], h[k], field.one)
            field.multiply(h[k], h[k], block.inverses[k])
    return table
