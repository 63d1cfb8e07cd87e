// Residues as doubles in four NEON registers. See field_doubles.h.
#pragma once

#include <arm_neon.h>

#include "field.h"

namespace deltacount::neon {

#define KERNEL __attribute__((flatten))
struct Half {
    float64x2_t low, high;
};

inline Half operator+(Half a, Half b) { return {a.low + b.low, a.high + b.high}; }
inline Half operator-(Half a, Half b) { return {a.low - b.low, a.high - b.high}; }
inline Half operator*(Half a, Half b) { return {a.low * b.low, a.high * b.high}; }

// The words are integers to the rest of the program, and only memcpy may alias them.
inline Half load_half(const double* words) {
    Half a;
    std::memcpy(&a, words, sizeof a);
    return a;
}
inline void store_half(double* words, Half a) { std::memcpy(words, &a, sizeof a); }
inline Half all_of(double value) { return {vdupq_n_f64(value), vdupq_n_f64(value)}; }
inline Half product_plus(Half a, Half b, Half c) {
    return {vfmaq_f64(c.low, a.low, b.low), vfmaq_f64(c.high, a.high, b.high)};
}
inline Half product_less(Half a, Half b, Half c) { return product_plus(a, b, {-c.low, -c.high}); }
inline Half less_product(Half a, Half b, Half c) {
    return {vfmsq_f64(c.low, a.low, b.low), vfmsq_f64(c.high, a.high, b.high)};
}
inline Half choose(Half flags, int bit, Half set, Half clear) {
    const uint64x2_t mask = vdupq_n_u64(u64(1) << bit);
    return {vbslq_f64(vtstq_u64(vreinterpretq_u64_f64(flags.low), mask), set.low, clear.low),
            vbslq_f64(vtstq_u64(vreinterpretq_u64_f64(flags.high), mask), set.high, clear.high)};
}

#include "field_doubles.h"
#include "field_loops.h"
#undef KERNEL

}  // namespace deltacount::neon
