"""
Lattice basis reduction (Lenstra, Lenstra, Lovasz).

Floating point only chooses the row operations. They are done in exact integers, so the rows span
the same lattice whatever the rounding was. PARI's LLL is not used because it needs the GIL, and
works in the main thread alone.
"""


cdef int reduce_words(i64* basis, int size, int width, Clock clock) except -1 nogil:
    """Schnorr and Euchner's variant. Return False if words overflow or doubles lose track."""
    cdef vector[double] storage = vector[double](2 * size * size)
    cdef double* mu = storage.data()
    cdef double* inner = mu + size * size  # of each row with the orthogonalised ones
    cdef double value, quotient
    cdef i64 steps_left = 400 * <i64>size * size
    cdef int i, j, k = 0
    cdef bint inexact
    while k < size:
        steps_left -= 1
        if steps_left < 0:
            return False
        tick(clock, (k + 1) * width)
        for j in range(k + 1):
            value = 0
            for i in range(width):
                value += <double>basis[k * width + i] * <double>basis[j * width + i]
            for i in range(j):
                value -= mu[j * size + i] * inner[k * size + i]
            inner[k * size + j] = value
            mu[k * size + j] = value / inner[j * size + j] if j < k else 1
        inexact = False
        for j in range(k - 1, -1, -1):
            if fabs(mu[k * size + j]) <= 0.51:
                continue
            quotient = rint(mu[k * size + j])
            if not fabs(quotient) < 4e18:
                return False
            inexact |= fabs(quotient) > 64
            for i in range(width):
                if not try_subtract_product(basis[k * width + i], <i64>quotient, basis[j * width + i]):
                    return False
            for i in range(j + 1):
                mu[k * size + i] -= quotient * mu[j * size + i]
        if inexact:
            continue
        if k and inner[k * size + k] < (0.9 - mu[k * size + k - 1] ** 2) * inner[(k - 1) * (size + 1)]:
            for i in range(k * width, (k + 1) * width):
                basis[i], basis[i - width] = basis[i - width], basis[i]
            k -= 1
        else:
            k += 1
    return True


cdef int reduce_exactly(Tableau* matrix, int first, Clock clock) except -1 nogil:
    """De Weger's integral variant: gram[k] is the Gram determinant of the first k rows."""
    cdef int i, j, k, size = matrix.height - first
    cdef vector[Int] gram, storage
    cdef Int value, quotient, corner, old
    gram.resize(size + 1)
    storage.resize(size * size)
    cdef Int* scaled_mu = storage.data()
    gram[0] = Int(1)
    for k in range(size):
        for j in range(k + 1):
            value = dot(cell(matrix, first + k, 0), cell(matrix, first + j, 0), matrix.width)
            for i in range(j):
                value = gram[i + 1] * value - scaled_mu[k * size + i] * scaled_mu[j * size + i]
                value = value.over(gram[i])
            scaled_mu[k * size + j] = value
            tick(clock, 50.0 * size * value.size() * value.size())
        gram[k + 1] = value
    k = 1
    while k < size:
        tick(clock, 50.0 * size * gram[k].size() * gram[k].size())
        for j in range(k - 1, -1, -1):
            quotient = scaled_mu[k * size + j].rounded_over(gram[j + 1])
            if quotient.sign():
                subtract_row(cell(matrix, first + k, 0), quotient, cell(matrix, first + j, 0), matrix.width)
                subtract_row(scaled_mu + k * size, quotient, scaled_mu + j * size, j)
                scaled_mu[k * size + j] = scaled_mu[k * size + j] - quotient * gram[j + 1]
        corner = scaled_mu[k * size + k - 1]
        value = (gram[k - 1] * gram[k + 1] + corner * corner).over(gram[k])
        if not Int(10) * value < Int(9) * gram[k]:
            k += 1
            continue
        swap_rows(matrix, first + k, first + k - 1)
        for j in range(k - 1):
            scaled_mu[k * size + j].swap(scaled_mu[(k - 1) * size + j])
        for i in range(k + 1, size):
            old = scaled_mu[i * size + k]
            scaled_mu[i * size + k] = (gram[k + 1] * scaled_mu[i * size + k - 1] - corner * old).over(gram[k])
            scaled_mu[i * size + k - 1] = (value * old + corner * scaled_mu[i * size + k]).over(gram[k + 1])
        gram[k] = value
        k = max(1, k - 1)
    return 0


cdef int reduce_rows(Tableau* matrix, int first, Clock clock) except -1 nogil:
    """Reduce the rows from ``first`` on, which are linearly independent."""
    cdef int size = matrix.height - first
    cdef Int* entries = cell(matrix, first, 0)
    cdef vector[i64] words
    cdef size_t i
    words.resize(size * matrix.width)
    for i in range(words.size()):
        if entries[i].bits() > 62:
            return reduce_exactly(matrix, first, clock)
        words[i] = entries[i].word()
    if not reduce_words(words.data(), size, matrix.width, clock):
        return reduce_exactly(matrix, first, clock)
    for i in range(words.size()):
        entries[i] = Int(words[i])
    return 0


def reduced_basis(rows):
    """Return an LLL-reduced basis of the lattice with these linearly independent rows."""
    cdef Tableau matrix
    read_tableau(&matrix, rows, len(rows[0]))
    reduce_rows(&matrix, 0, Clock())
    return write_rows(&matrix, 0, matrix.height)
