cdef u64 denominator_exponent(Orbit* orbit, u64 prime, int length) noexcept nogil
cdef i64 numerator_bits(Orbit* orbit, int length, i64 weight_bits) except -1 nogil
