# What a cone's term has besides its series, for one form and one class of points.
cdef struct Term:
    int form
    Classes* classes
    i64 point_class
    int skipped         # first terms of A that are known to be 0
    Int index, divisor
    Int exponent        # a, at the base of the class
    vector[Int] growth  # of a, with a step of each parameter


@cython.final
cdef class Totals:
    cdef ConeSeries series
    cdef int blocks, forms
    cdef i64 points, outputs
    cdef bint is_weighted
    cdef vector[int] powers
    cdef vector[Int] constants
    cdef vector[Lanes] totals, denominators, multiplicities, polynomial, growth, values, steps

    cdef int add(self, Term* term, Clock clock) except -1 nogil
    cdef int share_denominator(self, Lanes* factor, Term* term, int block) except -1 nogil
    cdef int add_values(self, Term* term, int block, int place, Lanes* exponent, Lanes* factor,
                        Clock clock) except -1 nogil
    cdef list take(self)
