// Residues as doubles, multiplied by fused multiply-adds
// (van der Hoeven, Lecerf and Quintin, arXiv:1407.3383).
//
// A residue is an integer of either sign. Operands are at most p in absolute value, and results at
// most 0.9 p. The compiler must not contract or reorder, and rounding must be to nearest.
//
// Proof. Let t = a b + c for operands a, b, c. The double h is a b rounded, and l = a b - h is exact,
// with |l| <= 2^47. The quotient q is (h + c) * (1 / p) rounded to an integer. Three roundings, of
// relative size 2^-53, lie between that product and t / p, which is at most p + 1 <= 2^50. So
// |q - t / p| < 1 / 2 + 3 / 8 + 2^-50, and |t - q p| < 0.9 p. Then h - q p = (t - q p) - l - c is an
// integer below 2^52, so the fused operation gives it exactly, and so do the two additions after it.
//
// A kernel includes this file inside its own namespace. It has defined Half, for four doubles, with its loads and
// stores and the fused a b + c (product_plus), a b - c (product_less) and c - a b (less_product).

struct Vector {
    Half low, high;
};

KERNEL inline Vector load(const Lanes& a) {
    const double* words = reinterpret_cast<const double*>(&a);
    return {load_half(words), load_half(words + 4)};
}
KERNEL inline void store(Lanes& out, Vector a) {
    double* words = reinterpret_cast<double*>(&out);
    store_half(words, a.low), store_half(words + 4, a.high);
}
KERNEL inline Vector broadcast(i64 word) {
    const Half half = all_of(double(word));
    return {half, half};
}
KERNEL inline Vector choose(Vector flags, int bit, Vector set, Vector clear) {
    return {choose(flags.low, bit, set.low, clear.low), choose(flags.high, bit, set.high, clear.high)};
}

struct HalfRing {
    Half p, inverse;

    // Adding 3 * 2^51 leaves no bits below the point, if the product is at most 2^51.
    KERNEL Half quotient(Half x) const {
        const Half shift = all_of(0x3p51);
        return product_plus(x, inverse, shift) - shift;
    }
    KERNEL Half settle(Half x) const { return less_product(quotient(x), p, x); }
    KERNEL Half mul(Half a, Half b) const {
        const Half h = a * b;
        return less_product(quotient(h), p, h) + product_less(a, b, h);
    }
    KERNEL Half mul_add(Half a, Half b, Half c) const {
        const Half h = a * b;
        return less_product(quotient(h + c), p, h) + (product_less(a, b, h) + c);
    }
};

struct Ring {
    HalfRing low, high;

    struct Constants {
        Lanes primes, inverses;
        explicit Constants(const Lanes& moduli) {
            for (int i = 0; i < LANES; ++i) {
                const double p = double(moduli.word[i]), inverse = 1 / p;
                std::memcpy(&primes.word[i], &p, 8), std::memcpy(&inverses.word[i], &inverse, 8);
            }
        }
    };
    KERNEL explicit Ring(const Constants& constants) {
        const Vector p = load(constants.primes), inverse = load(constants.inverses);
        low = {p.low, inverse.low}, high = {p.high, inverse.high};
    }

    // Eight results add up to less than 2^53.
    KERNEL Vector pile(Vector a, Vector b) const { return {a.low + b.low, a.high + b.high}; }
    KERNEL Vector settle(Vector a) const { return {low.settle(a.low), high.settle(a.high)}; }
    KERNEL Vector add(Vector a, Vector b) const { return settle(pile(a, b)); }
    KERNEL Vector sub(Vector a, Vector b) const { return settle(complement(a, b)); }
    KERNEL Vector complement(Vector one, Vector a) const { return {one.low - a.low, one.high - a.high}; }
    KERNEL Vector mul(Vector a, Vector b) const {
        return {low.mul(a.low, b.low), high.mul(a.high, b.high)};
    }
    KERNEL Vector mul_add(Vector a, Vector b, Vector c) const {
        return {low.mul_add(a.low, b.low, c.low), high.mul_add(a.high, b.high, c.high)};
    }

    KERNEL Vector small(const Constants&, i64 word) const { return broadcast(word); }
    KERNEL Vector from_plain(const Constants&, const Lanes& plain) const {
        double words[LANES];
        for (int i = 0; i < LANES; ++i) words[i] = double(plain.word[i]);
        return settle({load_half(words), load_half(words + 4)});
    }
    KERNEL void to_plain(Lanes& plain, Vector a, const Lanes& primes) const {
        double words[LANES];
        a = settle(a);
        store_half(words, a.low), store_half(words + 4, a.high);
        for (int i = 0; i < LANES; ++i)
            plain.word[i] = u64(i64(words[i])) + (words[i] < 0 ? primes.word[i] : 0);
    }
};
