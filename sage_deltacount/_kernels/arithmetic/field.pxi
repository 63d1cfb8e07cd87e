"""The SIMD kernels for arithmetic modulo primes. They are compiled here, and only here."""

cdef extern from "arithmetic/field_choice.h" namespace "deltacount" nogil:
    vector[string] kernel_names() except +
    shared_ptr[Field] make_field(const string& kernel, const u64* primes) except +


def available_kernels():
    """Return the names of the kernels that this processor can run, the fastest first."""
    return [name.decode() for name in kernel_names()]


cdef int open_field(shared_ptr[Field]* out, string* kernel, const u64* primes) except -1 nogil:
    out[0] = make_field(kernel[0], primes)
    return 0


def raw_arithmetic(str kernel, primes, first, second):
    """Return the words of a + b, a - b, a * b, 1 / a, a b + b and 20 a b, for the tests."""
    cdef Lanes moduli, a, b
    cdef Lanes results[6]
    cdef vector[Lanes] left, right
    if kernel not in available_kernels():
        raise ValueError(f"this processor cannot run the kernel {kernel!r}")
    moduli.word, a.word, b.word = primes, first, second
    cdef shared_ptr[Field] field = make_field(kernel.encode(), moduli.word)
    field.get().add(results[0], a, b)
    field.get().subtract(results[1], a, b)
    field.get().multiply(results[2], a, b)
    field.get().invert(results[3], a)
    results[4] = b
    field.get().add_products(&results[4], &a, &b, 1)
    left.assign(20, a)
    right.assign(20, b)
    field.get().convolve(results[5], left.data(), right.data(), 20)
    return [list(results[i].word) for i in range(6)]
