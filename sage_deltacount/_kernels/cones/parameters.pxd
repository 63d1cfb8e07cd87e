# Class c has members[starts[c]:starts[c + 1]]. Member m is the point bases[c] plus
# steps[j * size + m] times periods[j], in each parameter j.
cdef struct Classes:
    vector[Int] periods, steps
    vector[i64] starts, members, bases


@cython.final
cdef class Parameters:
    cdef int width
    cdef i64 size
    cdef list points
    cdef vector[Int] entries, spans
    cdef vector[Classes] known
    cdef Classes inside

    cdef Classes* classify(self, vector[Int]* periods, vector[Int]* walls) except NULL nogil
    cdef Classes* add_classes(self, vector[Int]* periods) except NULL with gil
    cdef Classes* within_walls(self, Classes* classes, vector[Int]* walls) except NULL nogil
    cdef int is_inside(self, i64 point, vector[Int]* walls) except -1 nogil
