"""Echelon forms of integer lattices, by Euclid's algorithm on rows."""


cdef int smallest_in_column(Tableau* matrix, int first, int column) noexcept nogil:
    cdef int row, best = -1
    for row in range(first, matrix.height):
        if cell(matrix, row, column).sign() and (
            best < 0 or compare_magnitudes(cell(matrix, row, column)[0], cell(matrix, best, column)[0]) < 0
        ):
            best = row
    return best


cdef int clear_column(Tableau* matrix, int top, int column, bint modular, Clock clock) except -1 nogil:
    """
    Leave the gcd of the column's entries from row ``top`` down in that row, and zeros below it.

    Return whether it is not zero. If ``modular``, later columns are reduced modulo det.
    """
    cdef int row, j, best = smallest_in_column(matrix, top, column)
    cdef int rest = matrix.width - column
    cdef Int quotient
    if best < 0:
        return False
    while best >= 0:
        swap_rows(matrix, top, best)
        for row in range(top + 1, matrix.height):
            if not cell(matrix, row, column).sign():
                continue
            quotient = cell(matrix, row, column).rounded_over(cell(matrix, top, column)[0])
            subtract_row(cell(matrix, row, column), quotient, cell(matrix, top, column), rest)
            for j in range(column + 1, matrix.width if modular else 0):
                if compare_magnitudes(cell(matrix, row, j)[0], matrix.det) >= 0:
                    cell(matrix, row, j)[0] = cell(matrix, row, j).modulo(matrix.det)
            tick(clock, 5.0 * rest * cell(matrix, top, column).size())
        best = smallest_in_column(matrix, top + 1, column)
    if cell(matrix, top, column).sign() < 0:
        negate_row(matrix, top)
    return True


cdef int triangular_basis(Tableau* tableau, int first, Clock clock) except -1 nogil:
    """
    Replace the rows from ``first`` on by a triangular basis of what they and det * Z^d generate.

    Column 0 is zero in these rows, and is no coordinate.
    """
    cdef int column
    for column in range(1, tableau.width):
        set_height(tableau, tableau.height + 1)
        cell(tableau, tableau.height - 1, column)[0] = tableau.det
        clear_column(tableau, first + column - 1, column, True, clock)
    return set_height(tableau, first + tableau.width - 1)


def group_generators(rows, det):
    """Return few rows that generate, modulo det, what these do. The first entries are ignored."""
    cdef Tableau matrix
    if det == 1:
        return ()
    read_tableau(&matrix, [(0, *row[1:]) for row in rows], len(rows[0]))
    read_integer(&matrix.det, det)
    triangular_basis(&matrix, 0, Clock())
    return tuple([
        tuple([entry % det for entry in row])
        for column, row in enumerate(write_rows(&matrix, 0, matrix.height), 1)
        if row[column] != det
    ])


def echelon_form(rows, int columns):
    """
    Bring the first columns to echelon form with positive pivots, by unimodular row operations.

    Return the new rows and the columns of the pivots.
    """
    cdef Tableau matrix
    cdef Clock clock = Clock()
    cdef int column
    read_tableau(&matrix, rows, len(rows[0]) if rows else 0)
    pivots = []
    for column in range(columns):
        if clear_column(&matrix, len(pivots), column, False, clock):
            pivots.append(column)
    return write_rows(&matrix, 0, matrix.height), pivots
