cdef void divide_series(
    Field* field, Lanes* numerator, Lanes* denominator, Lanes* inverse, int length
) noexcept nogil
cdef void exponentiate(Lanes* out, Block* block, Lanes* derivative, int length) noexcept nogil
cdef int provide_pole_logs(Block* block, int length) except -1 nogil
cdef RootTable* root_table(Block* block, int order, int length) except NULL nogil
