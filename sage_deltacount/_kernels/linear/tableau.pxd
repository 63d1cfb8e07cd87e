# A fraction-free dictionary. Row i says
#
#     det * (its function) = cell(i, 0) + sum_j cell(i, j) * (the variable of column j).
#
# Every cell is a minor of the system, so pivots divide exactly and cells stay small if Delta is.
cdef struct Tableau:
    vector[Int] cells
    Int det               # positive: the index of the cone whose slacks label the columns
    int height, width
    int stride            # the distance between rows in cells; at least the width
    int constraints       # this many rows come first and are slacks, which must not be negative
    int affine            # only this many rows keep their constant, column 0, up to date
    vector[int] basic     # the label of each constraint row
    vector[int] cobasic   # the label of each column


cdef inline Int* cell(Tableau* tableau, int row, int column) noexcept nogil:
    return tableau.cells.data() + <size_t>row * tableau.stride + column


cdef int read_tableau(Tableau* tableau, object rows, int width) except -1
cdef tuple write_rows(Tableau* tableau, int first, int last)
cdef int set_height(Tableau* tableau, int height) except -1 nogil
cdef int copy_tableau(Tableau* out, Tableau* tableau, int height) except -1 nogil
cdef void swap_rows(Tableau* tableau, int a, int b) noexcept nogil
cdef void negate_row(Tableau* tableau, int row) noexcept nogil
cdef int pivot(Tableau* tableau, int row, int column, Clock clock) except -1 nogil
