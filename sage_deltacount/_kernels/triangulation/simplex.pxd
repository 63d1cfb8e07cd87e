# The carried rows of a cone at a vertex. A simplex has only the first.
cdef enum:
    VIEWPOINT, APEX


@cython.final
cdef class Simplex:
    cdef int d, forms
    cdef vector[Int] points, values, edge, edge_lengths
    cdef Cone cone
    cdef vector[int] corners
    cdef vector[char] is_wanted, is_corner

    cdef Int* point(self, int corner) noexcept nogil
    cdef Int* value(self, int corner, int form) noexcept nogil
    cdef int move_to(self, const int* corners, Clock clock) except -1 nogil
    cdef void order_corners(self, const int* corners) noexcept nogil
    cdef int measure_edges(self) except -1 nogil
    cdef int index_at(self, Int* out, int corner) except -1 nogil
    cdef int cone_at(self, Cone* out, int corner) except -1 nogil
