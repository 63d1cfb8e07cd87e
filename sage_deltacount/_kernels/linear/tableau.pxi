"""The integer tableau and its pivot, which the simplex method, the walk and splitting share."""


cdef int read_tableau(Tableau* tableau, object rows, int width) except -1:
    """Fill the tableau with the rows, as a plain matrix: no constraints, no labels, det 1."""
    tableau.cells.clear()
    tableau.cells.reserve(len(rows) * width)
    for row in rows:
        if len(row) != width:
            raise ValueError("ragged rows")
        read_integers(&tableau.cells, row)
    tableau.det = Int(1)
    tableau.height = len(rows)
    tableau.width = tableau.stride = width
    tableau.constraints = tableau.affine = 0
    return 0


cdef tuple write_rows(Tableau* tableau, int first, int last):
    return tuple([write_integers(cell(tableau, i, 0), tableau.width) for i in range(first, last)])


cdef int set_height(Tableau* tableau, int height) except -1 nogil:
    """Drop rows from the end, or append rows of zeros."""
    tableau.cells.resize(<size_t>height * tableau.stride)
    tableau.height = height
    return 0


cdef int copy_tableau(Tableau* out, Tableau* tableau, int height) except -1 nogil:
    """Copy the first rows."""
    cdef int i, j
    out.width, out.stride = tableau.width, tableau.stride
    out.constraints, out.affine = tableau.constraints, tableau.affine
    out.det = tableau.det
    out.basic = tableau.basic
    out.cobasic = tableau.cobasic
    set_height(out, height)
    for i in range(height):
        for j in range(tableau.width):
            cell(out, i, j)[0] = cell(tableau, i, j)[0]
    return 0


cdef void swap_rows(Tableau* tableau, int a, int b) noexcept nogil:
    cdef int j
    for j in range(tableau.width):
        cell(tableau, a, j).swap(cell(tableau, b, j)[0])


cdef void negate_row(Tableau* tableau, int row) noexcept nogil:
    cdef int j
    for j in range(tableau.width):
        cell(tableau, row, j).negate()


cdef int pivot(Tableau* tableau, int row, int column, Clock clock) except -1 nogil:
    """Exchange the row's function with the column's variable. A second call undoes it."""
    cdef Int* pivot_row = cell(tableau, row, 0)
    cdef int sign = pivot_row[column].sign()
    cdef int i, first
    cdef Int factor, new_det
    cdef RowUpdate update

    # With its own cell at zero, the pivot row leaves the pivot column of the others alone.
    new_det.swap(pivot_row[column])
    if sign > 0:
        negate_row(tableau, row)
    else:
        new_det.negate()
    cdef bint same_det = new_det == tableau.det
    cdef double row_work = new_det.size() * (2.0 * tableau.width * new_det.size() + pivot_row.size())
    update.prepare(new_det, tableau.det)
    for i in range(tableau.height):
        if i == row or (same_det and cell(tableau, i, column).sign() == 0):
            continue
        first = i >= tableau.affine
        factor.swap(cell(tableau, i, column)[0])
        update.apply(cell(tableau, i, first), factor, pivot_row + first, tableau.width - first)
        if sign < 0:
            factor.negate()
        factor.swap(cell(tableau, i, column)[0])
        tick(clock, row_work)

    pivot_row[column].swap(tableau.det)
    if sign < 0:
        pivot_row[column].negate()
    tableau.det.swap(new_det)
    if row < tableau.constraints:
        tableau.basic[row], tableau.cobasic[column] = tableau.cobasic[column], tableau.basic[row]
    return tick(clock, row_work + tableau.height)
