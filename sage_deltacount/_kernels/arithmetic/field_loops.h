// The operations of field.h. A kernel includes this file inside its own namespace, after defining
// KERNEL (its target attribute), the type Vector, and load, store, broadcast, choose (by a bit of
// each lane), plus, minus and times.

class KernelField final : public Field {
    // Keeps the primes in registers for the length of a loop.
    struct Ring {
        Vector p, inverse;
        KERNEL Vector add(Vector a, Vector b) const { return plus(a, b, p); }
        KERNEL Vector sub(Vector a, Vector b) const { return minus(a, b, p); }
        KERNEL Vector mul(Vector a, Vector b) const { return times(a, b, p, inverse); }
    };
    KERNEL Ring ring() const { return {load(primes), load(inverses_)}; }

    KERNEL Vector residue(const Ring& f, const Int& integer) const {
        Vector value = broadcast(integer.digit(0));
        if (integer.bits() > 50) {
            const Vector shift = load(half_word_);
            value = broadcast(0);
            for (size_t i = integer.size(); i-- > 0;) {
                value = f.add(f.mul(value, shift), broadcast(integer.digit(i) >> 32));
                value = f.add(f.mul(value, shift), broadcast(integer.digit(i) & 0xffffffff));
            }
        }
        value = f.mul(value, load(radix_));
        return integer.sign() < 0 ? f.sub(broadcast(0), value) : value;
    }

    KERNEL static Vector convolution(const Ring& f, const Lanes* a, const Lanes* b, int size) {
        Vector sum = broadcast(0);
        for (int i = 0; i < size; ++i) sum = f.add(sum, f.mul(load(a[i]), load(b[size - 1 - i])));
        return sum;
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
                values[k] = f.add(f.mul(values[k], load(points[k])), load(coefficients[i]));
        for (int k = 0; k < COUNT; ++k) store(points[k], values[k]);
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
        Vector product = f.sub(unit, advance(f, sum, 0)), other = unit;
        int i = 1;
        for (; i + 1 < sum.generators; i += 2) {
            other = f.mul(other, f.sub(unit, advance(f, sum, i)));
            product = f.mul(product, f.sub(unit, advance(f, sum, i + 1)));
        }
        if (i < sum.generators) other = f.mul(other, f.sub(unit, advance(f, sum, i)));
        product = f.mul(product, other);
        const Vector denominator = load(sum.series[0]);
        for (int k = 0; k < 2; ++k) {
            const Vector term = f.mul(advance(f, sum, sum.generators + k), denominator);
            store(sum.series[1 + k], f.add(f.mul(load(sum.series[1 + k]), product), term));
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
    using Field::Field;

    KERNEL void from_plain(Lanes& out, const Lanes& plain) const override {
        multiply(out, plain, radix_);
    }
    KERNEL void to_plain(Lanes& plain, const Lanes& a) const override {
        store(plain, ring().mul(load(a), broadcast(1)));
        for (int i = 0; i < LANES; ++i)
            if (plain.word[i] >= primes.word[i]) plain.word[i] -= primes.word[i];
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
        const Vector exponents = f.sub(f.p, broadcast(2));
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
        for (int i = 0; i < size; ++i) store(out[i], f.add(load(out[i]), f.mul(load(a[i]), c)));
    }
    KERNEL void multiply_each(Lanes* out, const Lanes* a, const Lanes* b, int size) const override {
        const Ring f = ring();
        for (int i = 0; i < size; ++i) store(out[i], f.mul(load(a[i]), load(b[i])));
    }
    KERNEL void add_products(Lanes* out, const Lanes* a, const Lanes* b, int size) const override {
        const Ring f = ring();
        for (int i = 0; i < size; ++i)
            store(out[i], f.add(load(out[i]), f.mul(load(a[i]), load(b[i]))));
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
        Vector result = size % 2 ? load(a[chosen[size - 1]]) : load(one);
        for (int i = 0; i + 1 < size; i += 2)
            result = f.mul(result, f.mul(load(a[chosen[i]]), load(a[chosen[i + 1]])));
        store(out, result);
    }
    KERNEL void power_sums(Lanes* out, int length, const Lanes* a, const int* chosen,
                           int size) const override {
        const Ring f = ring();
        for (int k = 0; k < length; ++k) store(out[k], broadcast(0));
        for (int i = 0; i < size; i += 2) {
            const Vector x = load(a[chosen ? chosen[i] : i]);
            const Vector y = i + 1 < size ? load(a[chosen ? chosen[i + 1] : i + 1]) : broadcast(0);
            Vector x_power = x, y_power = y;
            for (int k = 0; k < length; ++k) {
                if (k) x_power = f.mul(x_power, x), y_power = f.mul(y_power, y);
                store(out[k], f.add(load(out[k]), f.add(x_power, y_power)));
            }
        }
    }
    KERNEL void convolve(Lanes& out, const Lanes* a, const Lanes* b, int size) const override {
        store(out, convolution(ring(), a, b, size));
    }
    KERNEL void evaluate(Lanes* points, int count, const Lanes* coefficients,
                         int size) const override {
        const Ring f = ring();
        int i = 0;
        for (; i + 3 <= count; i += 3) horner<3>(f, points + i, coefficients, size);
        for (; i < count; ++i) horner<1>(f, points + i, coefficients, size);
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
