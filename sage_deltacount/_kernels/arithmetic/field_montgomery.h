// The ring of a kernel that works on integers. A residue x is kept as x 2^52 mod p (Montgomery's form);
// operands and results are in the range [0, 2p). The kernel includes this file inside its own namespace,
// after defining plus, minus and times.

struct Ring {
    Vector p, inverse;

    struct Constants {
        Lanes primes, inverses;  // p, and 1 / p modulo 2^52
        Lanes radix[2];          // 2^52 and its negative, as residues
        explicit Constants(const Lanes& moduli) : primes(moduli) {
            for (int i = 0; i < LANES; ++i) {
                const u64 prime = moduli.word[i], unit = (u64(1) << 52) % prime;
                inverses.word[i] = inverse_of_odd(prime) & ((u64(1) << 52) - 1);
                radix[0].word[i] = multiply_mod(unit, unit, prime);
                radix[1].word[i] = prime - radix[0].word[i];
            }
        }
    };
    KERNEL explicit Ring(const Constants& constants)
        : p(load(constants.primes)), inverse(load(constants.inverses)) {}

    KERNEL Vector add(Vector a, Vector b) const { return plus(a, b, p); }
    KERNEL Vector sub(Vector a, Vector b) const { return minus(a, b, p); }
    KERNEL Vector pile(Vector a, Vector b) const { return add(a, b); }
    KERNEL Vector settle(Vector a) const { return a; }
    KERNEL Vector complement(Vector one, Vector a) const { return sub(one, a); }
    KERNEL Vector mul(Vector a, Vector b) const { return times(a, b, p, inverse); }
    KERNEL Vector mul_add(Vector a, Vector b, Vector c) const { return add(mul(a, b), c); }

    KERNEL Vector small(const Constants& constants, i64 word) const {
        return mul(broadcast(u64(std::abs(word))), load(constants.radix[word < 0]));
    }
    KERNEL Vector from_plain(const Constants& constants, const Lanes& plain) const {
        return mul(load(plain), load(constants.radix[0]));
    }
    KERNEL void to_plain(Lanes& plain, Vector a, const Lanes& primes) const {
        store(plain, mul(a, broadcast(1)));
        for (int i = 0; i < LANES; ++i)
            if (plain.word[i] >= primes.word[i]) plain.word[i] -= primes.word[i];
    }
};
