// Arithmetic modulo eight primes at once, one a SIMD lane.
//
// Each prime p lies between 2^49 and 2^50. How a residue is held is up to the kernel, except that
// words of zeros are the residue 0.
#pragma once

#include "integer.h"

namespace deltacount {

constexpr int LANES = 8;

struct alignas(64) Lanes {
    u64 word[LANES];
};

// The state of a sum over characters. With z_i the value of a character on generator i, it adds
// a / F(s) and b / F(s) to two fractions, where F = prod_i (exp(W_i s) - z_i exp(-W_i s)).
struct FractionSum {
    int generators;       // at least 1
    int length;           // series are truncated to this many terms
    Lanes* values;        // the z_i, then a and b
    const Lanes* steps;   // what the values are multiplied by from one character to the next
    const Lanes* taylor;  // W_i^k / k! at [i * length + k]
    Lanes* series;        // the common denominator, the two numerators, and room for two more
};

class Field {
  public:
    Lanes primes, one;

    explicit Field(const u64* moduli) { std::copy_n(moduli, LANES, primes.word); }
    virtual ~Field() = default;

    // Conversions. Plain residues go in below 2p and come out below p.
    virtual void from_plain(Lanes& out, const Lanes& plain) const = 0;
    virtual void to_plain(Lanes& plain, const Lanes& a) const = 0;
    virtual void from_integers(Lanes* out, const Int* integers, int size) const = 0;
    virtual void from_word(Lanes& out, i64 integer) const = 0;

    // An output may be one of the inputs, unless a comment says otherwise.
    virtual void add(Lanes& out, const Lanes& a, const Lanes& b) const = 0;
    virtual void subtract(Lanes& out, const Lanes& a, const Lanes& b) const = 0;
    virtual void multiply(Lanes& out, const Lanes& a, const Lanes& b) const = 0;
    // 0 has the inverse 0.
    virtual void invert(Lanes& out, const Lanes& a) const = 0;

    // out[i] = a[i] * factor, and so on, for i < size.
    virtual void scale(Lanes* out, const Lanes* a, const Lanes& factor, int size) const = 0;
    virtual void add_scaled(Lanes* out, const Lanes* a, const Lanes& factor, int size) const = 0;
    virtual void multiply_each(Lanes* out, const Lanes* a, const Lanes* b, int size) const = 0;
    virtual void add_products(Lanes* out, const Lanes* a, const Lanes* b, int size) const = 0;
    // out[i] = a[i] * b[size - 1 - i]; out is not b.
    virtual void multiply_reversed(Lanes* out, const Lanes* a, const Lanes* b, int size) const = 0;
    // out[i] = base^exponents[i].
    virtual void powers(Lanes* out, const Lanes& base, const u64* exponents, int size) const = 0;

    // The product of the a[chosen[i]] for i < size. Without `chosen`, all are.
    virtual void product(Lanes& out, const Lanes* a, const int* chosen, int size) const = 0;
    // out[k] = the sum of the a[chosen[i]]^(k + 1), for k < length; out is not a.
    // With `copies`, a[j] counts copies[j] times, and costs nothing if that is 0.
    virtual void power_sums(Lanes* out, int length, const Lanes* a, const int* chosen, int size,
                            const int* copies) const = 0;
    // The sum of the a[i] * b[size - 1 - i].
    virtual void convolve(Lanes& out, const Lanes* a, const Lanes* b, int size) const = 0;
    // The series E with E(0) = 1 and E' = derivative * E, given inverses[k] = 1 / k.
    virtual void exponentiate(Lanes* out, const Lanes* derivative, const Lanes* inverses,
                              int length) const = 0;
    // Replace each of `count` points by the value there of the polynomial with size >= 1
    // coefficients, the highest first.
    virtual void evaluate(Lanes* points, int count, const Lanes* coefficients, int size) const = 0;

    // Step through `count` characters, and add those whose flag in `wanted` is set.
    virtual void add_fractions(const FractionSum& sum, const char* wanted, int count) const = 0;
};

}  // namespace deltacount
