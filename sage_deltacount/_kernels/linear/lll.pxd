cdef int reduce_rows(Tableau* matrix, int first, Clock clock) except -1 nogil
