cdef int triangular_basis(Tableau* tableau, int first, Clock clock) except -1 nogil
