// Arithmetic modulo eight primes at once, one a SIMD lane.
//
// Each prime p lies between 2^49 and 2^50. A residue x is kept as x 2^52 mod p (Montgomery's form)
// in the range [0, 2p); every operand is in that range, and so is every result. The kernels differ
// only in how they multiply, add and subtract lanes, and give the same words.
#pragma once

#include "integer.h"

namespace deltacount {

constexpr int LANES = 8;
constexpr u64 MASK_52 = (u64(1) << 52) - 1;

struct Lanes {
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

    explicit Field(const u64* moduli) {
        for (int i = 0; i < LANES; ++i) {
            const u64 p = primes.word[i] = moduli[i];
            inverses_.word[i] = inverse_of_odd(p) & MASK_52;
            one.word[i] = (MASK_52 + 1) % p;
            radix_.word[i] = multiply_mod(one.word[i], one.word[i], p);
            half_word_.word[i] = multiply_mod(one.word[i], u64(1) << 32, p);
        }
    }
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

    // The product of the a[chosen[i]] for i < size.
    virtual void product(Lanes& out, const Lanes* a, const int* chosen, int size) const = 0;
    // out[k] = the sum of the a[chosen[i]]^(k + 1), for k < length; out is not a. Without
    // `chosen`, all are.
    virtual void power_sums(Lanes* out, int length, const Lanes* a, const int* chosen,
                            int size) const = 0;
    // The sum of the a[i] * b[size - 1 - i].
    virtual void convolve(Lanes& out, const Lanes* a, const Lanes* b, int size) const = 0;
    // Replace each of `count` points by the value there of the polynomial with size >= 1
    // coefficients, the highest first.
    virtual void evaluate(Lanes* points, int count, const Lanes* coefficients, int size) const = 0;

    // Step through `count` characters, and add those whose flag in `wanted` is set.
    virtual void add_fractions(const FractionSum& sum, const char* wanted, int count) const = 0;

  protected:
    Lanes inverses_;   // 1 / p modulo 2^52
    Lanes radix_;      // 2^52, as a residue
    Lanes half_word_;  // 2^32, as a residue
};

}  // namespace deltacount
