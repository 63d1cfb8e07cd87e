cdef enum:
    INFEASIBLE = -1


cdef enum Goal:
    OPTIMUM
    POSITIVE
    NON_NEGATIVE


cdef int start_tableau(Tableau* tableau, object rows, int dimension, Clock clock) except -1
cdef int blocking_row(Tableau* tableau, int column, int direction) except -2 nogil
cdef int increase(Tableau* tableau, int row, Goal goal, int columns, Clock clock) except -1 nogil
cdef int solve(Tableau* tableau, int row, Goal goal, Clock clock) except -2 nogil
cdef int make_feasible(Tableau* tableau, int columns, Clock clock) except -1 nogil
