// An integer that is one machine word until an operation overflows, and then a word array.
//
// GMP would do, but its headers are not part of a Sage installed from wheels, and Python's own
// integers need the GIL. The algorithms are the schoolbook ones: large values are the exception.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <cstring>
#include <new>
#include <numeric>
#include <stdexcept>
#include <utility>

#include "words.h"

namespace deltacount {

class Int {
  public:
    Int() = default;
    Int(i64 value) : word_(value) {
        if (value == INT64_MIN) word_ = 0, *this = from_double_word(value);
    }
    Int(const Int& other) : word_(other.word_) {
        if (other.heap_) copy_heap(other);
    }
    Int(Int&& other) noexcept : word_(other.word_), heap_(std::exchange(other.heap_, nullptr)) {}
    Int& operator=(const Int& other) {
        if (heap_ || other.heap_) return *this = Int(other);
        word_ = other.word_;
        return *this;
    }
    Int& operator=(Int&& other) noexcept {
        swap(other);
        return *this;
    }
    ~Int() {
        if (heap_) std::free(heap_);
    }
    void swap(Int& other) noexcept {
        std::swap(word_, other.word_);
        std::swap(heap_, other.heap_);
    }

    static Int from_words(const u64* words, size_t size, int sign) {
        Int result = zeros(size);
        std::copy_n(words, size, result.heap_ + 1);
        result.finish(sign);
        return result;
    }
    static Int from_double_word(i128 value) {
        if (fits(value)) return from_fitting(i64(value));
        const u128 magnitude = value < 0 ? -u128(value) : u128(value);
        const u64 words[2] = {u64(magnitude), u64(magnitude >> 64)};
        return from_words(words, 2, value < 0 ? -1 : 1);
    }

    // Whether the absolute value is below 2^63, so that word() is the value.
    bool is_word() const { return !heap_; }
    i64 word() const { return word_; }
    int sign() const { return (word_ > 0) - (word_ < 0); }
    void negate() { word_ = -word_; }

    // The absolute value has size() words, which digit(i) reads.
    size_t size() const { return heap_ ? heap_[0] : 1; }
    u64 digit(size_t i) const { return heap_ ? heap_[1 + i] : u64(std::abs(word_)); }
    i64 bits() const { return 64 * i64(size() - 1) + bit_length(digit(size() - 1)); }

    // Approximate, for cost estimates alone. The value is not zero.
    double log2() const { return 64.0 * double(size() - 1) + std::log2(double(digit(size() - 1))); }

    // The least non-negative residue; modulus > 0.
    u64 residue(u64 modulus) const {
        if (is_word() && i64(modulus) > 0) {  // without a branch on the sign
            const i64 rest = word_ % i64(modulus);
            return u64(rest) + (modulus & u64(rest >> 63));
        }
        u64 rest = digit(size() - 1) % modulus;
        for (size_t i = size() - 1; i-- > 0;) rest = u64((u128(rest) << 64 | digit(i)) % modulus);
        return word_ < 0 && rest ? modulus - rest : rest;
    }

    friend int compare_magnitudes(const Int& a, const Int& b) {
        if (a.size() != b.size()) return a.size() < b.size() ? -1 : 1;
        for (size_t i = a.size(); i-- > 0;)
            if (a.digit(i) != b.digit(i)) return a.digit(i) < b.digit(i) ? -1 : 1;
        return 0;
    }
    friend int compare(const Int& a, const Int& b) {
        if (a.is_word() && b.is_word()) return (a.word_ > b.word_) - (a.word_ < b.word_);
        if (a.sign() != b.sign()) return a.sign() < b.sign() ? -1 : 1;
        return a.sign() * compare_magnitudes(a, b);
    }
    bool operator==(const Int& other) const { return compare(*this, other) == 0; }
    bool operator!=(const Int& other) const { return compare(*this, other) != 0; }
    bool operator<(const Int& other) const { return compare(*this, other) < 0; }
    bool operator>(const Int& other) const { return compare(*this, other) > 0; }

    Int operator+(const Int& other) const {
        if (is_word() && other.is_word()) return from_double_word(i128(word_) + other.word_);
        return long_sum(other, other.sign());
    }
    Int operator-(const Int& other) const {
        if (is_word() && other.is_word()) return from_double_word(i128(word_) - other.word_);
        return long_sum(other, -other.sign());
    }
    Int operator*(const Int& other) const {
        if (is_word() && other.is_word()) return from_double_word(i128(word_) * other.word_);
        return long_product(other);
    }
    // The floor of the quotient.
    Int over(const Int& divisor) const {
        if (!divisor.word_) throw std::domain_error("division by zero");
        if (!is_word() || !divisor.is_word()) return long_quotient(divisor);
        const bool round_down = word_ % divisor.word_ && (word_ ^ divisor.word_) < 0;
        return from_fitting(word_ / divisor.word_ - round_down);
    }
    // The remainder of over(), which has the divisor's sign.
    Int modulo(const Int& divisor) const { return *this - over(divisor) * divisor; }
    // The quotient rounded to the nearest integer.
    Int rounded_over(const Int& divisor) const {
        return (*this + *this + divisor).over(divisor + divisor);
    }

    // The value is not INT64_MIN.
    void assign(i64 value) {
        if (heap_) std::free(std::exchange(heap_, nullptr));
        word_ = value;
    }

    static bool fits(i128 value) { return value == i64(value) && i64(value) != INT64_MIN; }
    // The caller has checked is_word() and fits(value).
    void set_word(i64 value) { word_ = value; }

  private:
    i64 word_ = 0;         // the value, or its sign if heap_ is set
    u64* heap_ = nullptr;  // the number of words, then the words of the absolute value

    struct Magnitude {
        explicit Magnitude(const Int& x)
            : own(x.digit(0)), words(x.heap_ ? x.heap_ + 1 : &own), size(x.size()) {}
        const u64 own;
        const u64* const words;
        const size_t size;
    };

    static Int from_fitting(i64 value) {
        Int result;
        result.word_ = value;
        return result;
    }
    static u64* allocate(size_t size) {
        u64* heap = static_cast<u64*>(std::malloc((size + 1) * sizeof(u64)));
        if (!heap) throw std::bad_alloc();
        heap[0] = size;
        return heap;
    }
    // Room for a magnitude; finish() then makes it a valid Int.
    static Int zeros(size_t size) {
        Int result;
        result.heap_ = allocate(size);
        std::fill_n(result.heap_ + 1, size, 0);
        return result;
    }
    void finish(int sign) {
        while (heap_[0] > 1 && !heap_[heap_[0]]) --heap_[0];
        word_ = sign;
        if (heap_[0] > 1 || heap_[1] >> 63) return;
        word_ *= i64(heap_[1]);
        std::free(std::exchange(heap_, nullptr));
    }
    [[gnu::noinline]] void copy_heap(const Int& other) {
        heap_ = allocate(other.size());
        std::copy_n(other.heap_ + 1, other.size(), heap_ + 1);
    }

    [[gnu::noinline]] Int long_sum(const Int& other, int other_sign) const {
        const bool this_is_larger = compare_magnitudes(*this, other) >= 0;
        const Magnitude large(this_is_larger ? *this : other), small(this_is_larger ? other : *this);
        Int result = zeros(large.size + 1);
        std::copy_n(large.words, large.size, result.heap_ + 1);
        (sign() == other_sign ? add_words : subtract_words)(result.heap_ + 1, large.size + 1,
                                                            small.words, small.size);
        result.finish(this_is_larger ? sign() : other_sign);
        return result;
    }
    [[gnu::noinline]] Int long_product(const Int& other) const {
        if (!word_ || !other.word_) return Int();
        const bool this_is_longer = size() >= other.size();
        const Magnitude a(this_is_longer ? *this : other), b(this_is_longer ? other : *this);
        Int result = zeros(a.size + b.size);
        u64* product = result.heap_ + 1;
        for (size_t i = 0; i < b.size; ++i)
            product[i + a.size] = add_multiple(product + i, a.words, a.size, b.words[i]);
        result.finish(sign() * other.sign());
        return result;
    }
    [[gnu::noinline]] Int long_quotient(const Int& divisor) const {
        const int result_sign = sign() * divisor.sign();
        if (size() < divisor.size()) return from_fitting(result_sign < 0 ? -1 : 0);
        const Magnitude a(*this), b(divisor);
        const u64 scale = u64(1) << (64 - bit_length(b.words[b.size - 1]));
        Int scratch = zeros(a.size + 1 + b.size), result = zeros(a.size + 2 - b.size);
        u64 *rest = scratch.heap_ + 1, *scaled_divisor = rest + a.size + 1;
        rest[a.size] = add_multiple(rest, a.words, a.size, scale);
        add_multiple(scaled_divisor, b.words, b.size, scale);
        divide_words(result.heap_ + 1, rest, a.size + 1, scaled_divisor, b.size);
        const u64 one = 1;
        if (result_sign < 0 && std::any_of(rest, rest + b.size, [](u64 word) { return word; }))
            add_words(result.heap_ + 1, result.size(), &one, 1);
        result.finish(result_sign);
        return result;
    }
};

// Friends are only found through their arguments, and Cython names the namespace.
int compare_magnitudes(const Int& a, const Int& b);

inline Int gcd(Int a, Int b) {
    if (a.is_word() && b.is_word()) return std::gcd(a.word(), b.word());
    while (b.sign()) {
        a = a.modulo(b);
        a.swap(b);
    }
    if (a.sign() < 0) a.negate();
    return a;
}

// The sign of a * b - c * d.
inline int compare_products(const Int& a, const Int& b, const Int& c, const Int& d) {
    if (!(a.is_word() && b.is_word() && c.is_word() && d.is_word())) return compare(a * b, c * d);
    const i128 left = i128(a.word()) * b.word(), right = i128(c.word()) * d.word();
    return (left > right) - (left < right);
}

inline Int dot(const Int* a, const Int* b, int size) {
    Int sum;
    i128 short_sum = 0, next;
    for (int i = 0; i < size; ++i) {
        if (a[i].is_word() && b[i].is_word() &&
            !__builtin_add_overflow(short_sum, i128(a[i].word()) * b[i].word(), &next))
            short_sum = next;
        else
            sum = sum + a[i] * b[i];
    }
    return sum.sign() ? sum + Int::from_double_word(short_sum) : Int::from_double_word(short_sum);
}

// Divide the entries by their gcd, and return it. They are not all zero.
inline Int make_primitive(Int* row, int size) {
    Int divisor;
    for (int i = 0; i < size && divisor != 1; ++i) divisor = gcd(divisor, row[i]);
    for (int i = 0; i < size && divisor != 1; ++i) row[i] = row[i].over(divisor);
    return divisor;
}

// row -= factor * other. The factor is no entry of row.
inline void subtract_row(Int* row, const Int& factor, const Int* other, int size) {
    for (int i = 0; i < size; ++i)
        if (other[i].sign()) row[i] = row[i] - factor * other[i];
}

// The step of fraction-free elimination, row = (scale * row + factor * other) / divisor, where
// the divisor is positive and the division is known to be exact.
class RowUpdate {
  public:
    void prepare(const Int& scale, const Int& divisor) {
        scale_ = scale, divisor_ = divisor;
        shift_ = __builtin_ctzll(u64(divisor.word()));
        inverse_ = inverse_of_odd(u64(divisor.word()) >> shift_);
    }
    void apply(Int* row, const Int& factor, const Int* other, int size) const {
        const bool words = scale_.is_word() && divisor_.is_word() && factor.is_word();
        const i64 scale = scale_.word(), divisor = divisor_.word(), multiplier = factor.word();
        const u64 inverse = inverse_;
        const int shift = shift_ & 63;
        for (int i = 0; i < size; ++i) {
            if (words && row[i].is_word() && other[i].is_word()) {
                const i128 sum = i128(scale) * row[i].word() + i128(multiplier) * other[i].word();
                // This is the quotient modulo 2^64; multiplying back shows whether it is all of it.
                const i64 quotient = i64(u64(sum >> shift) * inverse);
                if (i128(quotient) * divisor == sum && quotient != INT64_MIN) {
                    row[i].set_word(quotient);
                    continue;
                }
            }
            apply_long(row[i], factor, other[i]);
        }
    }

  private:
    Int scale_, divisor_;
    u64 inverse_ = 1;
    int shift_ = 0;

    [[gnu::noinline]] void apply_long(Int& entry, const Int& factor, const Int& other) const {
        entry = scale_ * entry + factor * other;
        if (divisor_ != 1) entry = entry.over(divisor_);
    }
};

}  // namespace deltacount
