// Lanes in two AVX2 registers, multiplied in halves of 26 bits. See field.h for the ranges.
#pragma once

#include <immintrin.h>

#include "field.h"

namespace deltacount::avx2 {

#define KERNEL __attribute__((target("avx2"), flatten))
typedef u64 Half __attribute__((vector_size(32)));
typedef i64 SignedHalf __attribute__((vector_size(32)));
struct Vector {
    Half low, high;
};

// Multiplies the low 32 bits of each lane.
KERNEL inline Half short_product(Half a, Half b) {
    return Half(_mm256_mul_epu32(__m256i(a), __m256i(b)));
}
// Brings a difference in [-2p, 2p) into [0, 2p).
KERNEL inline Half wrap(Half difference, Half p) {
    return difference + ((p + p) & Half(SignedHalf(difference) < 0));
}
// With m = a b / p mod 2^52, the number (a b - m p) / 2^52 is an integer in (-p, p).
KERNEL inline Half times(Half a, Half b, Half p, Half inverse) {
    constexpr u64 mask = (u64(1) << 26) - 1;
    const Half a0 = a & mask, a1 = a >> 26, b0 = b & mask, b1 = b >> 26;
    const Half p0 = p & mask, p1 = p >> 26;
    // The digits of m come one at a time, each cancelling the lowest digit that is left.
    const Half low = short_product(a0, b0);
    const Half m0 = short_product(low, inverse) & mask;
    const Half middle = short_product(a0, b1) + short_product(a1, b0) + (low >> 26);
    const Half taken = short_product(m0, p1) + (short_product(m0, p0) >> 26);
    const Half m1 = short_product(middle - taken, inverse) & mask;
    return short_product(a1, b1) + (middle >> 26) + p - short_product(m1, p1) -
           ((taken + short_product(m1, p0)) >> 26);
}

KERNEL inline Vector load(const Lanes& a) {
    const __m256i* halves = reinterpret_cast<const __m256i*>(&a);
    return {Half(_mm256_loadu_si256(halves)), Half(_mm256_loadu_si256(halves + 1))};
}
KERNEL inline void store(Lanes& out, Vector a) {
    __m256i* halves = reinterpret_cast<__m256i*>(&out);
    _mm256_storeu_si256(halves, __m256i(a.low));
    _mm256_storeu_si256(halves + 1, __m256i(a.high));
}
KERNEL inline Vector broadcast(u64 word) { return {Half{} + word, Half{} + word}; }
KERNEL inline Vector choose(Vector flags, int bit, Vector set, Vector clear) {
    const Half low = -(flags.low >> bit & 1), high = -(flags.high >> bit & 1);
    return {(set.low & low) | (clear.low & ~low), (set.high & high) | (clear.high & ~high)};
}
KERNEL inline Vector plus(Vector a, Vector b, Vector p) {
    return {wrap(a.low + b.low - 2 * p.low, p.low), wrap(a.high + b.high - 2 * p.high, p.high)};
}
KERNEL inline Vector minus(Vector a, Vector b, Vector p) {
    return {wrap(a.low - b.low, p.low), wrap(a.high - b.high, p.high)};
}
KERNEL inline Vector times(Vector a, Vector b, Vector p, Vector inverse) {
    return {times(a.low, b.low, p.low, inverse.low), times(a.high, b.high, p.high, inverse.high)};
}

#include "field_loops.h"
#undef KERNEL

}  // namespace deltacount::avx2
