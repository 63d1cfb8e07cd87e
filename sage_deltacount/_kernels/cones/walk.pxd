@cython.final
cdef class Walk:
    cdef Tableau tableau
    cdef int objective                # the row after the constraints; the carried rows follow it
    cdef vector[int] column_of        # by label; 0 for a loose row
    cdef vector[pair[int, int]] path  # the pivots that lead here from the subtree's root
    cdef vector[Int] moves            # by label; may be empty

    cdef int find_move(self, Int* out, int row) except -1 nogil
    cdef int exchange(self, int row, int column, Clock clock) except -1 nogil
    cdef int is_nearer(self, int row, int other, int column) except -1 nogil
    cdef int child_row(self, int column) except -2 nogil
    cdef int start(self, object basis, Clock clock) except -1
    cdef int advance(self, Clock clock) except -1 nogil
    cdef tuple basis(self)
    cdef list remaining_subtrees(self, Clock clock)
