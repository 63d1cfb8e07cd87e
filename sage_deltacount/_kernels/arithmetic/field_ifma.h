// Lanes in one AVX-512 register, with its 52-bit multipliers. See field_montgomery.h.
#pragma once

#include <immintrin.h>

#include "field.h"

namespace deltacount::ifma {

#define KERNEL __attribute__((target("avx512f,avx512ifma"), flatten))
using Vector = __m512i;

KERNEL inline Vector load(const Lanes& a) { return _mm512_loadu_si512(&a); }
KERNEL inline void store(Lanes& out, Vector a) { _mm512_storeu_si512(&out, a); }
KERNEL inline Vector broadcast(u64 word) { return _mm512_set1_epi64(i64(word)); }
KERNEL inline Vector choose(Vector flags, int bit, Vector set, Vector clear) {
    const __mmask8 mask = _mm512_test_epi64_mask(flags, broadcast(u64(1) << bit));
    return _mm512_mask_blend_epi64(mask, clear, set);
}
// Of the two candidates, a negative one is huge as an unsigned number.
KERNEL inline Vector plus(Vector a, Vector b, Vector p) {
    return _mm512_maskz_min_epu64(0xff, a + b, a + b - (p + p));
}
KERNEL inline Vector minus(Vector a, Vector b, Vector p) {
    return _mm512_maskz_min_epu64(0xff, a - b, a - b + (p + p));
}
// With m = a b / p mod 2^52, the number (a b - m p) / 2^52 is an integer in (-p, p).
KERNEL inline Vector times(Vector a, Vector b, Vector p, Vector inverse) {
    const Vector zero = _mm512_setzero_si512();
    const Vector m = _mm512_madd52lo_epu64(zero, _mm512_madd52lo_epu64(zero, a, b), inverse);
    return _mm512_madd52hi_epu64(p, a, b) - _mm512_madd52hi_epu64(zero, m, p);
}

#include "field_montgomery.h"
#include "field_loops.h"
#undef KERNEL

}  // namespace deltacount::ifma
