# What the characters of one small order r need, for z = zeta^j at [j].
cdef struct RootTable:
    vector[Lanes] roots     # z
    vector[Lanes] inverses  # 1 / (1 - z)
    vector[Lanes] logs      # `length` terms of the derivative of -log(exp(x) - z exp(-x))
    int length


# Eight primes, with the constants that have been needed modulo them.
cdef struct Block:
    shared_ptr[Field] field
    u64 step                           # each prime is 1 modulo this
    Lanes root                         # of that order; zero until it is needed
    vector[Lanes] inverses             # 1 / k
    vector[Lanes] inverse_factorials   # 1 / k!
    vector[Lanes] pole_logs            # the derivative of log(x / sinh x) by x^2
    unordered_map[u64, Lanes] reciprocals
    unordered_map[u64, RootTable] tables


# The largest primes below 2^50 that are 1 modulo the step, in descending order.
cdef struct Moduli:
    u64 step
    vector[u64] primes
    vector[u64] prefix_inverses  # of the product of the earlier primes, modulo each
    vector[Block] blocks


cdef int prime_factors(vector[u64]* primes, u64 n) except -1 nogil
cdef int provide_blocks(Moduli* moduli, int count, string* kernel, Clock clock) except -1 nogil
cdef int provide_factorials(Block* block, int size) except -1 nogil
cdef Lanes* reciprocal(Block* block, u64 n) except NULL nogil
cdef int recall_root(Block* block) except -1
cdef int root_of_unity(Lanes* out, Block* block, u64 order) except -1 nogil
cdef int lift(Int* out, Moduli* moduli, u64* residues, int count) except -1 nogil
