// Every operation of each kernel against the portable one, and products against 128-bit arithmetic.
// It needs no Python, so `make arm` can run it under an emulator.
#include <cstdio>
#include <random>

#include "field_choice.h"

using namespace deltacount;

constexpr int SIZE = 12;
// The eight largest primes below 2^50, where rounding errors are largest too.
constexpr u64 TOP = u64(1) << 50;
constexpr u64 PRIMES[LANES] = {TOP - 27, TOP - 35, TOP - 51, TOP - 71, TOP - 113, TOP - 117, TOP - 131, TOP - 161};

std::vector<u64> results(const std::string& kernel, int seed) {
    const auto field = make_field(kernel, PRIMES);
    std::mt19937_64 random(seed);
    std::vector<u64> found;
    Lanes plain[2 * SIZE], a[2 * SIZE], out[5 * SIZE] = {}, *b = a + SIZE;
    u64 exponents[SIZE];
    const auto note = [&](int size) {
        for (int i = 0; i < size; ++i) {
            Lanes words;
            field->to_plain(words, out[i]);
            found.insert(found.end(), words.word, words.word + LANES);
        }
    };
    for (int i = 0; i < 2 * SIZE; ++i) {
        for (int k = 0; k < LANES; ++k) {
            const u64 p = PRIMES[k], extremes[] = {0, 1, p - 1, p / 2, p / 2 + 1};
            plain[i].word[k] = random() % 3 ? random() % p : extremes[random() % 5];
        }
        field->from_plain(a[i], plain[i]);
        exponents[i / 2] = random() >> 14;
    }
    field->multiply(*out, *a, *b), note(1);
    for (int k = 0; k < LANES; ++k)
        if (found[k] != u128(plain[0].word[k]) * plain[SIZE].word[k] % PRIMES[k]) return {};
    const Int large = Int(i64(random())) * Int(i64(random()));
    field->from_integers(out, &large, 1), note(1);
    field->from_word(*out, i64(random())), note(1);
    field->add(*out, *a, *b), note(1);
    field->subtract(*out, *a, *b), note(1);
    field->invert(*out, *a), note(1);
    field->scale(out, a, *b, SIZE), note(SIZE);
    field->add_scaled(out, a, *b, SIZE), note(SIZE);
    field->multiply_each(out, a, b, SIZE), note(SIZE);
    field->add_products(out, a, b, SIZE), note(SIZE);
    field->multiply_reversed(out, a, b, SIZE), note(SIZE);
    field->powers(out, *a, exponents, SIZE), note(SIZE);
    field->product(*out, a, nullptr, SIZE), note(1);
    int copies[SIZE] = {3, 0, 0, 1, 2};
    field->power_sums(out, SIZE, a, nullptr, SIZE, nullptr), note(SIZE);
    field->power_sums(out, SIZE, a, nullptr, SIZE, copies), note(SIZE);
    field->convolve(*out, a, b, SIZE), note(1);
    field->exponentiate(out, a, b, SIZE), note(SIZE);
    field->evaluate(out, SIZE, a, SIZE), note(SIZE);
    field->add_fractions({3, 4, a, a + 5, b, out}, "\1\0\1\1\1", 5), note(SIZE);
    return found;
}

int main() {
    for (const std::string& kernel : kernel_names()) {
        for (int seed = 0; seed < 300; ++seed) {
            const std::vector<u64> found = results(kernel, seed);
            if (found.empty() || found != results("portable", seed))
                return std::printf("%s is wrong for the seed %d\n", kernel.c_str(), seed), 1;
        }
        std::printf("%s is right\n", kernel.c_str());
    }
}
