from libcpp.vector cimport vector

from ..arithmetic.integer cimport Int
from ..running.clock cimport Clock
from ..running.worker cimport Worker
from .cone cimport Cone
from .walk cimport Walk


cdef class Walker(Worker):
    cdef Walk walk
    cdef tuple root
    cdef vector[Int] rhs  # for each parameter, by label
    cdef vector[int] rows
    cdef Int denominator
    cdef int forms
    cdef Cone cone
    cdef bint has_walls

    cdef int find_walls(self) except -1 nogil
    cdef int take_cone(self) except -1 nogil
    cdef double cost(self, Int* index) except -1 nogil
    cdef int visit(self, Clock clock) except -1 nogil
