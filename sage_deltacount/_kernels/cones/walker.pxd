cdef class Walker(SplittingWorker):
    cdef Walk walk
    cdef NarrowWalk narrow  # or None
    cdef vector[Node] path
    cdef Node* node         # where the narrow walk stands, or NULL if the other is at work
    cdef double narrow_steps, failed_steps
    cdef vector[Int] rhs  # for each parameter, by label
    cdef Int denominator
    cdef int forms
    cdef bint has_walls

    cdef int walk_narrow(self, Clock clock) except -2 nogil
    cdef int hand_back_child(self, Node* parent) except -1 with gil
    cdef bint is_unimodular(self) noexcept nogil
    cdef int copy_narrow_rows(self) except -1 nogil
    cdef int copy_wide_rows(self) except -1 nogil
    cdef int find_walls(self) except -1 nogil
    cdef int take_cone(self) except -1 nogil
    cdef double cost(self, Int* index) except -1 nogil
    cdef int visit(self, Clock clock) except -1 nogil
