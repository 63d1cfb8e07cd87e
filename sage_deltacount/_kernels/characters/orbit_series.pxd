@cython.final
cdef class OrbitSeries:
    cdef string kernel
    cdef Moduli shared
    cdef unordered_map[u64, Moduli] own
    cdef OrbitSum summer
    cdef Moduli* moduli     # in use for this orbit
    cdef int blocks         # how many of them
    cdef int lift_primes    # how many primes the lift takes; 0 with the shared primes
    cdef Int* weights
    cdef vector[Lanes] series, own_weights
    cdef vector[Int] numerators
    cdef vector[u64] residues

    cdef int choose_primes(self, Orbit* orbit, int length, Int* weights, Clock clock) except -1 nogil
    cdef int evaluate(self, Lanes* shared_weights, Clock clock) except -1 nogil
    cdef int move_to_shared(self, Clock clock) except -1 nogil
    cdef list write_residues(self)
    cdef int read_residues(self, list residues) except -1
