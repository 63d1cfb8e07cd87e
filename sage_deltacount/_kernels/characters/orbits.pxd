# The characters X^k for k prime to the order of X. They are conjugate over Q and share their poles.
cdef struct Orbit:
    u64 order
    u64 size               # Euler's phi of the order
    vector[u64] primes     # of the order
    vector[u64] exponents  # X(g_i) = zeta^exponents[i], for zeta of that order
    u64 target             # the same for g_0
    vector[int] poles      # the i with X(g_i) = 1
    vector[int] regular    # the others
    const int* copies      # as for a ``ConeSeries``


# The cyclic subgroups of one order whose generator has its first entry of that order at `lead`.
cdef struct Family:
    u64 order, size
    int lead


# The part of the group for one prime, as a direct sum of the cyclic groups basis[first:last].
cdef struct PrimaryPart:
    u64 prime, orbits
    int first, last, first_family


@cython.final
cdef class CharacterGroup(Group):
    cdef u64 orbits
    cdef vector[PrimaryPart] parts
    cdef vector[Family] families

    cdef int number_orbits(self, Cone* cone) except -1 nogil
    cdef int add_part(self, u64 prime, int first, int last) except -1 nogil
    cdef u64 choices(self, PrimaryPart* part, Family* family, int generator) noexcept nogil
    cdef int find_orbit(self, Orbit* orbit, u64 number, u64* rhs) except -1 nogil
