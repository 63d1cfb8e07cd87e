// Arithmetic on machine words and on arrays of them, least significant word first.
#pragma once

#include <cstddef>
#include <cstdint>

namespace deltacount {

using u64 = std::uint64_t;
using i64 = std::int64_t;
using u128 = unsigned __int128;
using i128 = __int128;

// The least n with x < 2^n.
inline int bit_length(u64 x) { return x ? 64 - __builtin_clzll(x) : 0; }

// Any a and b; modulus > 0.
inline u64 multiply_mod(u64 a, u64 b, u64 modulus) { return u64(u128(a) * b % modulus); }

// The inverse of an odd number modulo 2^64. Each Newton step doubles the 5 correct bits.
inline u64 inverse_of_odd(u64 odd) {
    u64 inverse = (3 * odd) ^ 2;
    for (int step = 0; step < 4; ++step) inverse *= 2 - odd * inverse;
    return inverse;
}

// Coprime a and modulus, both below 2^63.
inline u64 inverse_mod(u64 a, u64 modulus) {
    i64 factor = 0, next_factor = 1;
    for (u64 rest = modulus; a;) {
        const u64 quotient = rest / a, remainder = rest % a;
        const i64 new_factor = factor - i64(quotient) * next_factor;
        rest = a, a = remainder, factor = next_factor, next_factor = new_factor;
    }
    return factor < 0 ? u64(factor) + modulus : u64(factor);
}

// Raises each value to the exponent, by Montgomery's reduction; modulus is odd and below 2^63.
// There are no branches, and the multiplications for different values overlap.
template <int COUNT>
inline void raise_mod(u64* values, u64 exponent, u64 modulus) {
    const u64 inverse = inverse_of_odd(modulus);
    const auto reduce = [=](u128 x) {
        const u64 high = u64(x >> 64), carry = u64(u128(u64(x) * inverse) * modulus >> 64);
        return high - carry + (modulus & -u64(high < carry));
    };
    // Only the squares carry the factor 2^64, so the results come out without it.
    u64 squares[COUNT];
    for (int i = 0; i < COUNT; ++i) squares[i] = u64((u128(values[i]) << 64) % modulus), values[i] = 1;
    for (; exponent; exponent >>= 1) {
        for (int i = 0; i < COUNT; ++i) {
            const u64 product = reduce(u128(values[i]) * squares[i]);
            values[i] ^= (values[i] ^ product) & -(exponent & 1);
            squares[i] = reduce(u128(squares[i]) * squares[i]);
        }
    }
}

inline u64 power_mod(u64 base, u64 exponent, u64 modulus) {
    raise_mod<1>(&base, exponent, modulus);
    return base;
}

// a -= factor * b, unless that overflows.
inline bool try_subtract_product(i64& a, i64 factor, i64 b) {
    i64 product;
    return !__builtin_mul_overflow(factor, b, &product) && !__builtin_sub_overflow(a, product, &a);
}

// sum[0..size) += term[0..length) modulo 2^(64 size), for length <= size.
inline void add_words(u64* sum, size_t size, const u64* term, size_t length) {
    u128 carry = 0;
    for (size_t i = 0; i < size; ++i, carry >>= 64) {
        carry += u128(sum[i]) + (i < length ? term[i] : 0);
        sum[i] = u64(carry);
    }
}

// rest[0..size) -= term[0..length) modulo 2^(64 size), for length <= size.
inline void subtract_words(u64* rest, size_t size, const u64* term, size_t length) {
    i128 borrow = 0;
    for (size_t i = 0; i < size; ++i, borrow >>= 64) {
        borrow += i128(rest[i]) - (i < length ? term[i] : 0);
        rest[i] = u64(borrow);
    }
}

// sum[0..size) += factor * term[0..size); returns the word carried out.
inline u64 add_multiple(u64* sum, const u64* term, size_t size, u64 factor) {
    u128 carry = 0;
    for (size_t i = 0; i < size; ++i, carry >>= 64) {
        carry += u128(term[i]) * factor + sum[i];
        sum[i] = u64(carry);
    }
    return u64(carry);
}

// rest[0..size) -= factor * term[0..size); returns the word borrowed.
inline u64 subtract_multiple(u64* rest, const u64* term, size_t size, u64 factor) {
    u64 borrow = 0;
    for (size_t i = 0; i < size; ++i) {
        const u128 product = u128(term[i]) * factor + borrow;
        borrow = u64(product >> 64) + (rest[i] < u64(product));
        rest[i] -= u64(product);
    }
    return borrow;
}

// Knuth's algorithm D. The divisor has its top bit set, and rest[0..size) has a top word below
// the divisor's. Writes size - length words of the quotient and leaves the remainder in rest.
inline void divide_words(u64* quotient, u64* rest, size_t size, const u64* divisor, size_t length) {
    const u64 top = divisor[length - 1];
    for (size_t i = size - length; i-- > 0;) {
        u64* window = rest + i;
        u64 digit = window[length] >= top
                        ? ~u64(0)
                        : u64((u128(window[length]) << 64 | window[length - 1]) / top);
        window[length] -= subtract_multiple(window, divisor, length, digit);
        // The digit is at most 2 too large, which shows as a negative remainder.
        for (; window[length]; --digit) add_words(window, length + 1, divisor, length);
        quotient[i] = digit;
    }
}

}  // namespace deltacount
