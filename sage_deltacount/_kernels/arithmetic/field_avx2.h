// Residues as doubles in two AVX2 registers. See field_doubles.h.
#pragma once

#include <immintrin.h>

#include "field.h"

namespace deltacount::avx2 {

#define KERNEL __attribute__((target("avx2,fma"), flatten))
using Half = __m256d;

KERNEL inline Half load_half(const double* words) { return _mm256_loadu_pd(words); }
KERNEL inline void store_half(double* words, Half a) { _mm256_storeu_pd(words, a); }
KERNEL inline Half all_of(double value) { return _mm256_set1_pd(value); }
KERNEL inline Half product_plus(Half a, Half b, Half c) { return _mm256_fmadd_pd(a, b, c); }
KERNEL inline Half product_less(Half a, Half b, Half c) { return _mm256_fmsub_pd(a, b, c); }
KERNEL inline Half less_product(Half a, Half b, Half c) { return _mm256_fnmadd_pd(a, b, c); }
KERNEL inline Half choose(Half flags, int bit, Half set, Half clear) {
    return _mm256_blendv_pd(clear, set, Half(_mm256_slli_epi64(__m256i(flags), 63 - bit)));
}

#include "field_doubles.h"
#include "field_loops.h"
#undef KERNEL

}  // namespace deltacount::avx2
