"""Conversions between Python's integers and those of ``integer.h``."""


cdef int fail(const char* message) except -1 with gil:
    """Raise from a loop without the GIL, which takes it only if it gets here."""
    raise ArithmeticError(message.decode())


cdef int read_integer(Int* out, object value) except -1:
    cdef int overflow
    cdef i64 word = PyLong_AsLongLongAndOverflow(value, &overflow)
    cdef vector[u64] words
    cdef bytes data
    cdef Py_ssize_t i
    if not overflow:
        out[0] = Int(word)
        return 0
    words.resize((value.bit_length() + 63) // 64)
    data = abs(value).to_bytes(8 * words.size(), "little")
    for i in range(len(data)):
        words[i // 8] |= <u64><unsigned char>(<char*>data)[i] << 8 * (i % 8)
    out[0] = Int.from_words(words.data(), words.size(), overflow)
    return 0


cdef int read_integers(vector[Int]* out, object values) except -1:
    """Append the values."""
    cdef size_t position = out.size()
    out.resize(position + len(values))
    for value in values:
        read_integer(out.data() + position, value)
        position += 1
    return 0


cdef object write_integer(Int* value):
    cdef bytearray data
    cdef size_t i
    if value.is_word():
        return value.word()
    data = bytearray(8 * value.size())
    for i in range(8 * value.size()):
        data[i] = value.digit(i // 8) >> 8 * (i % 8) & 255
    return value.sign() * int.from_bytes(data, "little")


cdef tuple write_integers(Int* values, Py_ssize_t size):
    return tuple([write_integer(values + i) for i in range(size)])


def arithmetic(first, second):
    """Return a + b, a - b, a * b, a // b, a % b, the gcd and whether a < b, for the tests."""
    cdef Int a, b
    cdef vector[Int] results
    read_integer(&a, first)
    read_integer(&b, second)
    results.resize(6)
    results[0] = a + b
    results[1] = a - b
    results[2] = a * b
    results[3] = a.over(b)
    results[4] = a.modulo(b)
    results[5] = gcd(a, b)
    return (*write_integers(results.data(), 6), a < b)
