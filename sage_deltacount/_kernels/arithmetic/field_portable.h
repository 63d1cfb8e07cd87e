// Lanes one by one, in plain C++. See field_montgomery.h.
#pragma once

#include "field.h"

namespace deltacount::portable {

#define KERNEL
using Vector = Lanes;

template <class Function>
inline Vector each_lane(Function lane) {
    Vector result;
#pragma GCC unroll 8
    for (int i = 0; i < LANES; ++i) result.word[i] = lane(i);
    return result;
}

inline Vector load(const Lanes& a) { return a; }
inline void store(Lanes& out, const Vector& a) { out = a; }
inline Vector broadcast(u64 word) {
    return each_lane([&](int) { return word; });
}
inline Vector choose(const Vector& flags, int bit, const Vector& set, const Vector& clear) {
    return each_lane([&](int i) { return flags.word[i] >> bit & 1 ? set.word[i] : clear.word[i]; });
}
// Brings a difference in [-2p, 2p) into [0, 2p), without a branch.
inline u64 wrap(u64 difference, u64 p) { return difference + (2 * p & u64(i64(difference) >> 63)); }
inline Vector plus(const Vector& a, const Vector& b, const Vector& p) {
    return each_lane([&](int i) { return wrap(a.word[i] + b.word[i] - 2 * p.word[i], p.word[i]); });
}
inline Vector minus(const Vector& a, const Vector& b, const Vector& p) {
    return each_lane([&](int i) { return wrap(a.word[i] - b.word[i], p.word[i]); });
}
// With m = a b / p mod 2^52, the number (a b - m p) / 2^52 is an integer in (-p, p).
inline Vector times(const Vector& a, const Vector& b, const Vector& p, const Vector& inverse) {
    return each_lane([&](int i) {
        // Shifting one factor by 12 puts the boundary at 2^52 between the two words of a product.
        const u128 product = u128(a.word[i] << 12) * b.word[i];
        const u64 m = u64(product) * inverse.word[i];
        return u64(product >> 64) + p.word[i] - u64(u128(m) * p.word[i] >> 64);
    });
}

#include "field_montgomery.h"
#include "field_loops.h"
#undef KERNEL

}  // namespace deltacount::portable
