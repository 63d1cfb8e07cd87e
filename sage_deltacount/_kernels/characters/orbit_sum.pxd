cimport cython
from libcpp.vector cimport vector

from ..arithmetic.field cimport Lanes
from ..arithmetic.primes cimport Block
from ..running.clock cimport Clock
from .by_fractions cimport ByFractions
from .by_logarithms cimport ByLogarithms
from .orbits cimport Orbit
from .half_orbit cimport HalfOrbit


@cython.final
cdef class OrbitSum:
    cdef HalfOrbit half
    cdef ByLogarithms by_logarithms
    cdef ByFractions by_fractions
    cdef vector[Lanes] sums

    cdef int prepare(self, Orbit* orbit, int length) except -1 nogil
    cdef bint uses_table(self) noexcept nogil
    cdef double multiplications(self) noexcept nogil
    cdef int evaluate(self, Lanes* out, Block* block, Lanes* weights, Clock clock) except -1 nogil
