cdef extern from "arithmetic/field.h" namespace "deltacount" nogil:
    const int LANES

    cdef cppclass Lanes:
        u64 word[8]

    cdef cppclass FractionSum:
        int generators, length
        Lanes* values
        const Lanes* steps
        const Lanes* taylor
        Lanes* series

    cdef cppclass Field:
        Lanes primes, one
        void from_plain(Lanes& out, const Lanes& plain)
        void to_plain(Lanes& plain, const Lanes& a)
        void from_integers(Lanes* out, const Int* integers, int size)
        void from_word(Lanes& out, i64 integer)
        void add(Lanes& out, const Lanes& a, const Lanes& b)
        void subtract(Lanes& out, const Lanes& a, const Lanes& b)
        void multiply(Lanes& out, const Lanes& a, const Lanes& b)
        void invert(Lanes& out, const Lanes& a)
        void scale(Lanes* out, const Lanes* a, const Lanes& factor, int size)
        void add_scaled(Lanes* out, const Lanes* a, const Lanes& factor, int size)
        void multiply_each(Lanes* out, const Lanes* a, const Lanes* b, int size)
        void add_products(Lanes* out, const Lanes* a, const Lanes* b, int size)
        void multiply_reversed(Lanes* out, const Lanes* a, const Lanes* b, int size)
        void powers(Lanes* out, const Lanes& base, const u64* exponents, int size)
        void product(Lanes& out, const Lanes* a, const int* chosen, int size)
        void power_sums(Lanes* out, int length, const Lanes* a, const int* chosen, int size, const int* copies)
        void convolve(Lanes& out, const Lanes* a, const Lanes* b, int size)
        void exponentiate(Lanes* out, const Lanes* derivative, const Lanes* inverses, int length)
        void evaluate(Lanes* points, int count, const Lanes* coefficients, int size)
        void add_fractions(const FractionSum& state, const char* wanted, int count)


cdef inline void set_zero(Lanes* values, size_t size) noexcept nogil:
    memset(values, 0, size * sizeof(Lanes))


cdef inline Lanes* room(vector[Lanes]* buffer, size_t size) except NULL nogil:
    """Return the buffer's storage, grown to at least this size."""
    if buffer.size() <= size:
        buffer.resize(size + 1)
    return buffer.data()


cdef int open_field(shared_ptr[Field]* out, string* kernel, const u64* primes) except -1 nogil
