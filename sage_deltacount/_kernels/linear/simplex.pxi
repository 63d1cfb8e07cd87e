"""The exact primal simplex method."""

# Dantzig's rule is faster, Bland's cannot cycle: it takes over after this many idle pivots.
cdef int STALLS_BEFORE_BLAND = 12
# From this many rows a column on, it pays to leave most of them out at first.
cdef int TALL = 30


cdef int start_tableau(Tableau* tableau, object rows, int dimension, Clock clock) except -1:
    """
    Set up the system b + a.x >= 0 at some basis; return False if its rank is below the dimension.

    The constraints are labelled by their places in ``rows``. A row for each coordinate follows.
    """
    cdef int column, row, best
    read_tableau(tableau, rows, dimension + 1)
    tableau.constraints = tableau.affine = tableau.height
    tableau.basic = range(tableau.height)
    tableau.cobasic = [-1] * tableau.width
    with nogil:
        for column in range(dimension, 0, -1):
            best = -1
            for row in range(tableau.constraints):
                if cell(tableau, row, column).sign() and (
                    best < 0
                    or compare_magnitudes(cell(tableau, row, column)[0], cell(tableau, best, column)[0]) < 0
                ):
                    best = row
            if best < 0:
                return False
            pivot(tableau, best, column, clock)
            tableau.constraints -= 1
            swap_rows(tableau, best, tableau.constraints)
            tableau.basic[best] = tableau.basic[tableau.constraints]
    return True


cdef int blocking_row(Tableau* tableau, int column, int direction) except -2 nogil:
    """Return the satisfied constraint that first stops the column's variable, or -1."""
    cdef int row, order, best = -1
    for row in range(tableau.constraints):
        if cell(tableau, row, column).sign() != -direction or cell(tableau, row, 0).sign() < 0:
            continue
        if best >= 0:
            order = direction * compare_products(
                cell(tableau, row, 0)[0], cell(tableau, best, column)[0],
                cell(tableau, best, 0)[0], cell(tableau, row, column)[0],
            )
            if order < 0 or (order == 0 and tableau.basic[row] > tableau.basic[best]):
                continue
        best = row
    return best


cdef int entering_column(Tableau* tableau, int row, int columns, bint bland) noexcept nogil:
    cdef int column, best = 0
    for column in range(1, columns):
        if cell(tableau, row, column).sign() <= 0:
            continue
        if not best or (
            tableau.cobasic[column] < tableau.cobasic[best] if bland
            else cell(tableau, row, column)[0] > cell(tableau, row, best)[0]
        ):
            best = column
    return best


cdef int increase(Tableau* tableau, int row, Goal goal, int columns, Clock clock) except -1 nogil:
    """
    Raise the row's function until it meets the goal or is at its maximum, and return 0.

    If it grows without bound, return the column along which it does. Only the first ``columns``
    columns move, and no satisfied constraint gets violated.
    """
    cdef int column, leaving, stalls = 0
    while goal == OPTIMUM or cell(tableau, row, 0).sign() < (goal == POSITIVE):
        column = entering_column(tableau, row, columns, stalls >= STALLS_BEFORE_BLAND)
        if not column:
            break
        leaving = blocking_row(tableau, column, 1)
        if leaving < 0:
            return column
        stalls = 0 if cell(tableau, leaving, 0).sign() else stalls + 1
        pivot(tableau, leaving, column, clock)
    return 0


cdef int make_feasible(Tableau* tableau, int columns, Clock clock) except -1 nogil:
    """Pivot to a vertex, one violated constraint after the other; return False if there is none."""
    cdef int row, ray
    for row in range(tableau.constraints):
        if cell(tableau, row, 0).sign() < 0:
            ray = increase(tableau, row, NON_NEGATIVE, columns, clock)
            if ray:
                pivot(tableau, row, ray, clock)
            elif cell(tableau, row, 0).sign() < 0:
                return False
    return True


cdef int admit_violated(Tableau* tableau, int rows, int ray) noexcept nogil:
    """Add an even sample of the further rows that the vertex or the ray violates to the constraints."""
    cdef int i, seen, step = 0, admitted = 0, first = tableau.constraints
    cdef bint is_counted
    for is_counted in range(2):
        seen = 0
        for i in range(first, rows):
            if cell(tableau, i, 0).sign() < 0 or (ray and cell(tableau, i, ray).sign() < 0):
                if is_counted and seen % step == step // 2:
                    swap_rows(tableau, i, first + admitted)
                    tableau.basic[i], tableau.basic[first + admitted] = tableau.basic[first + admitted], tableau.basic[i]
                    admitted += 1
                seen += 1
        step = seen // (2 * tableau.width) + 1
    tableau.constraints += admitted
    return admitted


cdef int solve(Tableau* tableau, int row, Goal goal, Clock clock) except -2 nogil:
    """
    Find a vertex and ``increase`` the row, unless that is -1. Return INFEASIBLE, 0 or the ray's column.

    Among very many rows, the way along the edges is long. So most rows count only once they are violated.
    """
    cdef int ray, rows = tableau.constraints
    if rows > TALL * tableau.width:
        tableau.constraints = 0
    while True:
        if not make_feasible(tableau, tableau.width, clock):
            ray = INFEASIBLE
            break
        ray = increase(tableau, row, goal, tableau.width, clock) if row >= 0 else 0
        if not admit_violated(tableau, rows, ray):
            break
    tableau.constraints = rows
    return ray
