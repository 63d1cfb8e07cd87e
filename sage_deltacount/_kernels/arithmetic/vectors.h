// Loops over arrays of small words that gain from SIMD.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstring>

#include "words.h"

// Compiles a function twice, and lets the loader choose.
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__)
#define WITH_AVX2 __attribute__((target_clones("avx2", "default")))
#else
#define WITH_AVX2
#endif

namespace deltacount {

// List which of `count` bit sets, `stride` words apart, share at least `least` bits with `mine`.
WITH_AVX2 inline int sets_that_share(int* found, const u64* sets, int count, int stride,
                                     const u64* mine, int words, int least) {
    int size = 0;
    for (int i = 0; i < count; ++i, sets += stride) {
        int shared = 0;
        for (int k = 0; k < words; ++k) shared += __builtin_popcountll(sets[k] & mine[k]);
        found[size] = i;
        size += shared >= least;
    }
    return size;
}

constexpr int RUN_LANES = 8, LONGEST_RUN = 2048;

// For i < count <= LONGEST_RUN, let h be `height` plus i * `rise`, minus the sum over j of
// weights[j] * floor((starts[j] + i * steps[j]) / modulus). Add 1 to tally[RUN_LANES * h + i % RUN_LANES].
// Starts and steps are below the modulus, which is below 2^30; all heights, and rise, are at most 2^12.
WITH_AVX2 inline void tally_heights(u64* tally, int count, int height, int rise, const u64* starts,
                                    const u64* steps, const int* weights, int size, int modulus) {
    typedef int Ints __attribute__((vector_size(4 * RUN_LANES)));
    const Ints lane = {0, 1, 2, 3, 4, 5, 6, 7};
    const int rounds = (count + RUN_LANES - 1) / RUN_LANES;
    Ints places[LONGEST_RUN / RUN_LANES];
    for (int i = 0; i < rounds; ++i) places[i] = (height + (lane + RUN_LANES * i) * rise) * RUN_LANES + lane;
    for (int j = 0; j < size; ++j) {
        const int weight = RUN_LANES * weights[j];
        Ints rests, drops;
        int rest = int(starts[j]), drop = 0;
        for (int k = 0; k < RUN_LANES; ++k) {
            rests[k] = rest, drops[k] = drop, rest += int(steps[j]);
            const int wraps = -(rest >= modulus);
            rest -= modulus & wraps, drop += weight & wraps;
        }
        // What eight steps add, with a remainder that is not negative.
        const int borrows = -(rest < rests[0]);
        const int step = rest - rests[0] + (modulus & borrows), fall = drop - (weight & borrows);
        for (int i = 0; i < rounds; ++i) {
            places[i] -= drops;
            const Ints wraps = rests > modulus - step - 1;
            rests += step - (modulus & wraps), drops += fall + (weight & wraps);
        }
    }
    for (int i = 0; i < count / RUN_LANES; ++i)
#pragma GCC unroll 8
        for (int k = 0; k < RUN_LANES; ++k) ++tally[places[i][k]];
    for (int k = 0; k < count % RUN_LANES; ++k) ++tally[places[rounds - 1][k]];
}

}  // namespace deltacount
