// The operations of field.h. A kernel includes this file inside its own namespace, after defining
// KERNEL (its target attribute), the type Vector with load, store, broadcast and choose (by a bit of each
// lane), and a Ring, which keeps the primes in registers for the length of a loop. Besides add, sub, mul
// and mul_add, the ring has
//
//   pile        a sum of up to PILE results, which must be settled before it is used;
//   complement  1 - a for a result a, which may only be multiplied;
//   small       the residue of an integer below 2^48 in absolute value.

constexpr int PILE = 8;

class KernelField final : public Field {
    const Ring::Constants constants_;
    Lanes half_word_;  // 2^32, as a residue
    Lanes exponents_;  // p - 2, as plain words

    KERNEL Ring ring() const { return Ring(constants_); }

    KERNEL Vector residue(const Ring& f, const Int& integer) const {
        const Vector shift = load(half_word_);
        if (integer.is_word()) {
            const i64 word = integer.word();
            if (u64(word + (i64(1) << 48) - 1) < (u64(1) << 49) - 1) return f.small(constants_, word);
            return f.mul_add(f.small(constants_, word >> 32), shift, f.small(constants_, word & 0xffffffff));
        }
        const i64 sign = integer.sign();
        Vector value = broadcast(0);
        for (size_t i = integer.size(); i-- > 0;) {
            value = f.mul_add(value, shift, f.small(constants_, sign * i64(integer.digit(i) >> 32)));
            value = f.mul_add(value, shift, f.small(constants_, sign * i64(integer.digit(i) & 0xffffffff)));
        }
        return value;
    }

    KERNEL static Vector convolution(const Ring& f, const Lanes* a, const Lanes* b, int size) {
        Vector sum = broadcast(0);
        for (int i = 0; i < size; sum = f.settle(sum))
            for (const int end = std::min(size, i + PILE - 1); i < end; ++i)
                sum = f.pile(sum, f.mul(load(a[i]), load(b[size - 1 - i])));
        return sum;
    }

    // Several at once, since one would wait for its own latency.
    template <int COUNT>
    KERNEL void add_powers(const Ring& f, Lanes* out, int length, const Lanes* a, const int* chosen,
                           const int* copies) const {
        const Lanes* bases[COUNT];
        Vector powers[COUNT];
#pragma GCC unroll 8
        for (int i = 0; i < COUNT; ++i) {
            bases[i] = a + chosen[i], powers[i] = load(*bases[i]);
            if (copies) powers[i] = f.mul(powers[i], f.small(constants_, copies[chosen[i]]));
        }
        for (int k = 0;;) {
            Vector sum = load(out[k]);
#pragma GCC unroll 8
            for (int i = 0; i < COUNT; ++i) sum = f.pile(sum, powers[i]);
            store(out[k], f.settle(sum));
            if (++k == length) return;
#pragma GCC unroll 8
            for (int i = 0; i < COUNT; ++i) powers[i] = f.mul(powers[i], load(*bases[i]));
        }
    }

    // a *= b as series. From the top down, no coefficient is needed after it is overwritten.
    KERNEL static void multiply_series(const Ring& f, Lanes* a, const Lanes* b, int length) {
        for (int k = length; k > 0; --k) store(a[k - 1], convolution(f, a, b, k));
    }

    // Several points at once, since one would wait for its own latency.
    template <int COUNT>
    KERNEL static void horner(const Ring& f, Lanes* points, const Lanes* coefficients, int size) {
        Vector values[COUNT];
        for (int k = 0; k < COUNT; ++k) values[k] = load(coefficients[0]);
        for (int i = 1; i < size; ++i)
#pragma GCC unroll 4
            for (int k = 0; k < COUNT; ++k)
                values[k] = f.mul_add(values[k], load(points[k]), load(coefficients[i]));
        for (int k = 0; k < COUNT; ++k) store(points[k], values[k]);
    }

    // One point, as a polynomial in its fourth power whose coefficients are independent cubics.
    KERNEL static void split_horner(const Ring& f, Lanes& point, const Lanes* coefficients, int size) {
        const Vector x = load(point), square = f.mul(x, x), fourth = f.mul(square, square);
        Vector value = load(coefficients[0]);
        int i = 1;
        for (; (size - i) % 4; ++i) value = f.mul_add(value, x, load(coefficients[i]));
        for (; i < size; i += 4) {
            const Vector high = f.mul_add(load(coefficients[i]), x, load(coefficients[i + 1]));
            const Vector low = f.mul_add(load(coefficients[i + 2]), x, load(coefficients[i + 3]));
            value = f.mul_add(value, fourth, f.mul_add(high, square, low));
        }
        store(point, value);
    }

    // Multiply a value by its step, and return what it was.
    KERNEL static Vector advance(const Ring& f, const FractionSum& sum, int i) {
        const Vector value = load(sum.values[i]);
        store(sum.values[i], f.mul(value, load(sum.steps[i])));
        return value;
    }

    KERNEL void add_pole_free(const Ring& f, const FractionSum& sum) const {
        const Vector unit = load(one);
        // Two running products, since one would wait for its own latency.
        Vector product = f.complement(unit, advance(f, sum, 0)), other = unit;
        int i = 1;
        for (; i + 1 < sum.generators; i += 2) {
            other = f.mul(other, f.complement(unit, advance(f, sum, i)));
            product = f.mul(product, f.complement(unit, advance(f, sum, i + 1)));
        }
        if (i < sum.generators) other = f.mul(other, f.complement(unit, advance(f, sum, i)));
        product = f.mul(product, other);
        const Vector denominator = load(sum.series[0]);
        for (int k = 0; k < 2; ++k) {
            const Vector term = f.mul(advance(f, sum, sum.generators + k), denominator);
            store(sum.series[1 + k], f.mul_add(load(sum.series[1 + k]), product, term));
        }
        store(sum.series[0], f.mul(denominator, product));
    }

    KERNEL void add_series(const Ring& f, const FractionSum& sum) const {
        const int length = sum.length;
        Lanes *denominator = sum.series, *product = sum.series + 3 * length;
        for (int i = 0; i < sum.generators; ++i) {
            Lanes* factor = i ? product + length : product;
            const Vector z = advance(f, sum, i);
            const Vector even = f.sub(load(one), z), odd = f.add(load(one), z);
            store(factor[0], even);
            for (int k = 1; k < length; ++k)
                store(factor[k], f.mul(load(sum.taylor[i * length + k]), k % 2 ? odd : even));
            if (i) multiply_series(f, product, factor, length);
        }
        for (int k = 0; k < 2; ++k) {
            Lanes *numerator = sum.series + (1 + k) * length, weight;
            store(weight, advance(f, sum, sum.generators + k));
            multiply_series(f, numerator, product, length);
            add_scaled(numerator, denominator, weight, length);
        }
        multiply_series(f, denominator, product, length);
    }

  public:
    KERNEL explicit KernelField(const u64* moduli) : Field(moduli), constants_(primes) {
        store(one, ring().small(constants_, 1));
        store(half_word_, ring().small(constants_, i64(1) << 32));
        for (int i = 0; i < LANES; ++i) exponents_.word[i] = primes.word[i] - 2;
    }

    KERNEL void from_plain(Lanes& out, const Lanes& plain) const override {
        store(out, ring().from_plain(constants_, plain));
    }
    KERNEL void to_plain(Lanes& plain, const Lanes& a) const override {
        ring().to_plain(plain, load(a), primes);
    }
    KERNEL void from_integers(Lanes* out, const Int* integers, int size) const override {
        const Ring f = ring();
        for (int i = 0; i < size; ++i) store(out[i], residue(f, integers[i]));
    }
    KERNEL void from_word(Lanes& out, i64 integer) const override {
        store(out, residue(ring(), integer));
    }

    KERNEL void add(Lanes& out, const Lanes& a, const Lanes& b) const override {
        store(out, ring().add(load(a), load(b)));
    }
    KERNEL void subtract(Lanes& out, const Lanes& a, const Lanes& b) const override {
        store(out, ring().sub(load(a), load(b)));
    }
    KERNEL void multiply(Lanes& out, const Lanes& a, const Lanes& b) const override {
        store(out, ring().mul(load(a), load(b)));
    }
    KERNEL void invert(Lanes& out, const Lanes& a) const override {
        const Ring f = ring();
        // Fermat's a^(p - 2), where the exponent differs from lane to lane.
        const Vector exponents = load(exponents_);
        Vector square = load(a), result = load(one);
        for (int bit = 0; bit < 50; ++bit, square = f.mul(square, square))
            result = f.mul(result, choose(exponents, bit, square, load(one)));
        store(out, result);
    }

    KERNEL void scale(Lanes* out, const Lanes* a, const Lanes& factor, int size) const override {
        const Ring f = ring();
        const Vector c = load(factor);
        for (int i = 0; i < size; ++i) store(out[i], f.mul(load(a[i]), c));
    }
    KERNEL void add_scaled(Lanes* out, const Lanes* a, const Lanes& factor,
                           int size) const override {
        const Ring f = ring();
        const Vector c = load(factor);
        for (int i = 0; i < size; ++i) store(out[i], f.mul_add(load(a[i]), c, load(out[i])));
    }
    KERNEL void multiply_each(Lanes* out, const Lanes* a, const Lanes* b, int size) const override {
        const Ring f = ring();
        for (int i = 0; i < size; ++i) store(out[i], f.mul(load(a[i]), load(b[i])));
    }
    KERNEL void add_products(Lanes* out, const Lanes* a, const Lanes* b, int size) const override {
        const Ring f = ring();
        for (int i = 0; i < size; ++i)
            store(out[i], f.mul_add(load(a[i]), load(b[i]), load(out[i])));
    }
    KERNEL void multiply_reversed(Lanes* out, const Lanes* a, const Lanes* b,
                                  int size) const override {
        const Ring f = ring();
        for (int i = 0; i < size; ++i) store(out[i], f.mul(load(a[i]), load(b[size - 1 - i])));
    }
    KERNEL void powers(Lanes* out, const Lanes& base, const u64* exponents,
                       int size) const override {
        const Ring f = ring();
        Vector square = load(base);
        u64 used_bits = 0;
        for (int i = 0; i < size; ++i) used_bits |= exponents[i], store(out[i], load(one));
        // Two bits at a time, by a table, since a branch on each bit could not be predicted.
        for (int bit = 0; bit < bit_length(used_bits); bit += 2) {
            const Vector next = f.mul(square, square);
            const Vector table[4] = {load(one), square, next, f.mul(next, square)};
            for (int i = 0; i < size; ++i)
                store(out[i], f.mul(load(out[i]), table[exponents[i] >> bit & 3]));
            square = f.mul(next, next);
        }
    }

    KERNEL void product(Lanes& out, const Lanes* a, const int* chosen, int size) const override {
        const Ring f = ring();
        const auto at = [=](int i) -> const Lanes& { return a[chosen ? chosen[i] : i]; };
        Vector result = size % 2 ? load(at(size - 1)) : load(one);
        int i = 0;
        for (; i + 3 < size; i += 4) {
            const Vector first = f.mul(load(at(i)), load(at(i + 1)));
            result = f.mul(result, f.mul(first, f.mul(load(at(i + 2)), load(at(i + 3)))));
        }
        if (i + 1 < size) result = f.mul(result, f.mul(load(at(i)), load(at(i + 1))));
        store(out, result);
    }
    KERNEL void power_sums(Lanes* out, int length, const Lanes* a, const int* chosen, int size,
                           const int* copies) const override {
        const Ring f = ring();
        int group[5], count = 0;
        for (int k = 0; k < length; ++k) store(out[k], broadcast(0));
        for (int i = length ? 0 : size; i < size; ++i) {
            group[count] = chosen ? chosen[i] : i;
            count += !copies || copies[group[count]];
            if (count == 5) add_powers<5>(f, out, length, a, group, copies), count = 0;
        }
        if (count == 4) add_powers<4>(f, out, length, a, group, copies);
        if (count == 3) add_powers<3>(f, out, length, a, group, copies);
        if (count == 2) add_powers<2>(f, out, length, a, group, copies);
        if (count == 1) add_powers<1>(f, out, length, a, group, copies);
    }
    KERNEL void exponentiate(Lanes* out, const Lanes* derivative, const Lanes* inverses,
                             int length) const override {
        const Ring f = ring();
        Vector last = load(one);
        out[0] = one;
        // Only one product of each sum waits for the coefficient before it.
        for (int k = 1; k < length; ++k) {
            const Vector inverse = load(inverses[k]);
            const Vector earlier = f.mul(convolution(f, derivative + 1, out, k - 1), inverse);
            store(out[k], last = f.mul_add(last, f.mul(load(derivative[0]), inverse), earlier));
        }
    }
    KERNEL void convolve(Lanes& out, const Lanes* a, const Lanes* b, int size) const override {
        store(out, convolution(ring(), a, b, size));
    }
    KERNEL void evaluate(Lanes* points, int count, const Lanes* coefficients,
                         int size) const override {
        const Ring f = ring();
        int i = 0;
        for (; i + 4 <= count; i += 4) horner<4>(f, points + i, coefficients, size);
        for (; i < count; ++i) split_horner(f, points[i], coefficients, size);
    }

    KERNEL void add_fractions(const FractionSum& state, const char* wanted,
                              int count) const override {
        const Ring f = ring();
        const FractionSum sum = state;
        for (int k = 0; k < count; ++k) {
            if (!wanted[k])
                for (int i = 0; i < sum.generators + 2; ++i) advance(f, sum, i);
            else if (sum.length == 1)
                add_pole_free(f, sum);
            else
                add_series(f, sum);
        }
    }
};
