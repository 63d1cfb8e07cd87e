// The two loops of the walk on a tableau of doubles; see cones/narrow_walk.pxi.
//
// All entries are integers. Each product has a factor of size at most A, from the coefficients of the
// constraints and the objective or the determinant, and one of size at most M. The caller keeps
// A M <= 2^49, so products and their sums are exact. An exact quotient is then below 2^50, and
// multiplying by the rounded inverse misses it by less than 1 / 4: rounding finds it.
#pragma once

#include <memory>
#include <vector>

#include "vectors.h"

namespace deltacount {

// Rows have `stride` entries, a multiple of 4: the coefficients, the constant, its perturbation, zeros.
// The constraints come first, then the objective, then rows without constants.
struct Shape {
    int dimension, stride, constraints, height;
};

typedef double Four __attribute__((vector_size(32), aligned(8), may_alias));
typedef i64 FourFlags __attribute__((vector_size(32), aligned(8), may_alias));
#define FOUR(address) (*reinterpret_cast<Four*>(const_cast<double*>(address)))
#define RAISE(largest, x)                          \
    do {                                           \
        const Four value = x;                      \
        largest = value > largest ? value : largest; \
    } while (false)

[[gnu::always_inline]] inline bool any(const FourFlags& flags) {
    typedef i64 Two __attribute__((vector_size(16)));
    const Two halves = Two{flags[0], flags[1]} | Two{flags[2], flags[3]};
    return halves[0] | halves[1];
}

// Keeps a row's vectors from straddling the lines of the cache.
template <class T>
struct Aligned : std::allocator<T> {
    template <class Other>
    struct rebind {
        using other = Aligned<Other>;
    };
    T* allocate(size_t size) { return static_cast<T*>(::operator new(size * sizeof(T), std::align_val_t(64))); }
    void deallocate(T* address, size_t) { ::operator delete(address, std::align_val_t(64)); }
};
using Doubles = std::vector<double, Aligned<double>>;

struct Sizes {
    double small, large;  // A and M
};

// Pivot on a negative entry, from one tableau into another. The scratch has room for two rows, and
// `is_coefficient` is 1 on those columns and else 0.
WITH_AVX2 inline Sizes pivot_doubles(double* out, const double* in, Shape shape, double det, int row,
                                     int column, double* scratch, const double* is_coefficient) {
    const int stride = shape.stride;
    const double scale = -in[row * stride + column], inverse = 1 / det, shift = 0x3p51;
    double *whole = scratch, *homogeneous = scratch + stride;
    std::memcpy(whole, in + row * stride, stride * sizeof(double));
    whole[column] = -det - scale;  // which negates that column
    for (int j = 0; j < stride; ++j) homogeneous[j] = whole[j] * is_coefficient[j];
    Four small = {scale, det}, large = small;
    for (int i = 0; i < shape.height; ++i, in += stride, out += stride) {
        const double *other = i < shape.constraints ? whole : homogeneous;
        const double factor = i == row ? 0 : in[column], own = i == row ? det : scale;
        Four coefficients = {};
        for (int j = 0; j < stride; j += 4) {
            Four entry = own * FOUR(in + j) + factor * FOUR(other + j);
            if (det != 1) entry = (entry * inverse + shift) - shift;
            FOUR(out + j) = entry;
            entry = Four(FourFlags(entry) & INT64_MAX);
            if (j + 4 > shape.dimension) {
                RAISE(large, entry);
                entry *= FOUR(is_coefficient + j);
            }
            RAISE(coefficients, entry);
        }
        if (i == row) out[column] = -det;
        if (i <= shape.constraints) RAISE(small, coefficients);
        RAISE(large, coefficients);
    }
    return {std::max({small[0], small[1], small[2], small[3]}),
            std::max({large[0], large[1], large[2], large[3]})};
}

// For four columns, find the row that an edge meets first, or -1. Return whether there is no tie.
// Two different quotients of entries differ by 2^-49 of their size at least, so rounding keeps their
// order. With UNITS, all coefficients are 0, 1 or -1, and there is nothing to divide.
template <bool UNITS>
[[gnu::always_inline]] inline bool find_nearest(double* rows, const double* cells, Shape shape, int j) {
    const Four none = Four{} - INFINITY;
    const int d = shape.dimension, stride = shape.stride;
#define QUOTIENT(x) (UNITS ? Four{} - (x) : (x) / slope)
    const bool is_tall = shape.constraints > 64;
    Four first = none, second = none, row = Four{} - 1, number = {}, tied = Four{} + INFINITY;
    const double* entries = cells;
    for (int i = 0; i < shape.constraints; ++i, entries += stride) {
        const Four slope = FOUR(entries + j);
        RAISE(first, slope < 0 ? QUOTIENT(entries[d]) : none);
    }
    entries = cells;
    for (int i = 0; i < shape.constraints; ++i, entries += stride, number += 1) {
        const Four slope = FOUR(entries + j);
        const FourFlags is_first = (slope < 0) & (QUOTIENT(entries[d]) == first);
        // Among many rows few are first, and the branch is well predicted.
        if (is_tall && !any(is_first)) continue;
        const Four key = is_first ? QUOTIENT(entries[d + 1]) : none;
        tied = key == second ? key : tied;
        row = key > second ? number : row;
        RAISE(second, key);
    }
#undef QUOTIENT
    FOUR(rows + j) = row;
    const FourFlags is_tie = (tied == second) & (row >= 0) & (Four{0, 1, 2, 3} < double(d - j));
    return !any(is_tie);
}

// List the pairs (row, column) of the pivots that Bland's rule would undo, and return their number, or
// -1 if the perturbation leaves a tie. The labels of the columns are padded with infinity.
// `rows` is scratch for one row.
WITH_AVX2 inline int find_children(int* pivots, const double* cells, Shape shape, double small,
                                   const double* basic, const double* cobasic, double* rows) {
    const int stride = shape.stride, d = shape.dimension;
    const double* costs = cells + shape.constraints * stride;
    int children = 0;
    for (int j = 0; j < d; j += 4) {
        const FourFlags falls = FOUR(costs + j) < 0;
        if (any(falls) &&
            !(small == 1 ? find_nearest<true>(rows, cells, shape, j) : find_nearest<false>(rows, cells, shape, j)))
            return -1;
    }
    int candidates = 0;
    for (int column = 0; column < d; ++column) {
        pivots[2 * candidates + 1] = column;
        candidates += (costs[column] < 0) & (rows[column] >= 0);
    }
    for (int k = 0; k < candidates; ++k) {
        const int column = pivots[2 * k + 1], row = int(rows[column]);
        const double* entries = cells + row * stride;
        FourFlags improves = {};
        for (int j = 0; j < d; j += 4)
            improves |= (FOUR(cobasic + j) < basic[row]) &
                        (FOUR(costs + j) * entries[column] < costs[column] * FOUR(entries + j));
        pivots[2 * children] = row, pivots[2 * children + 1] = column;
        children += !any(improves);
    }
    return children;
}

#undef FOUR
#undef RAISE

}  // namespace deltacount
