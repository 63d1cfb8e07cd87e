cdef extern from "arithmetic/words.h" namespace "deltacount" nogil:
    ctypedef unsigned long long u128
    ctypedef long long i128
    int bit_length(u64 x)
    u64 multiply_mod(u64 a, u64 b, u64 modulus)
    u64 inverse_mod(u64 a, u64 modulus)
    u64 power_mod(u64 base, u64 exponent, u64 modulus)
    void raise_eight_mod "deltacount::raise_mod<8>"(u64* values, u64 exponent, u64 modulus)
    bint try_subtract_product(i64& a, i64 factor, i64 b)
    void add_words(u64* total, size_t size, const u64* term, size_t length)
    void subtract_words(u64* rest, size_t size, const u64* term, size_t length)
    u64 add_multiple(u64* total, const u64* term, size_t size, u64 factor)


cdef extern from "arithmetic/integer.h" namespace "deltacount" nogil:
    cdef cppclass Int:
        Int()
        Int(i64 value)
        Int& operator=(const Int&) except +
        @staticmethod
        Int from_words(const u64* words, size_t size, int sign) except +
        void swap(Int& other)
        bint is_word()
        i64 word()
        void assign(i64 value)
        void set_word(i64 value)
        int sign()
        void negate()
        size_t size()
        u64 digit(size_t i)
        i64 bits()
        double log2()
        u64 residue(u64 modulus)
        bint operator==(const Int&)
        bint operator!=(const Int&)
        bint operator<(const Int&)
        bint operator>(const Int&)
        Int operator+(const Int&) except +
        Int operator-(const Int&) except +
        Int operator*(const Int&) except +
        Int over(const Int& divisor) except +
        Int modulo(const Int& divisor) except +
        Int rounded_over(const Int& divisor) except +

    cdef cppclass RowUpdate:
        void prepare(const Int& scale, const Int& divisor) except +
        void apply(Int* row, const Int& factor, const Int* other, int size) except +

    Int gcd(const Int& a, const Int& b) except +
    int compare_magnitudes(const Int& a, const Int& b)
    int compare_products(const Int& a, const Int& b, const Int& c, const Int& d) except +
    Int dot(const Int* a, const Int* b, int size) except +
    Int make_primitive(Int* row, int size) except +
    void subtract_row(Int* row, const Int& factor, const Int* other, int size) except +


cdef int fail(const char* message) except -1 with gil
cdef int read_integer(Int* out, object value) except -1
cdef int read_integers(vector[Int]* out, object values) except -1
cdef object write_integer(Int* value)
cdef tuple write_integers(Int* values, Py_ssize_t size)
