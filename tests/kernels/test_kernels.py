"""The compiled building blocks against Python's integers and Sage's matrices."""

from math import comb, gcd, prod
from random import Random
from struct import pack, unpack

import pytest
from oracles import denumerant, enumerated_count, floor_sum, knapsack, random_system
from sage.matrix.constructor import matrix
from sage.rings.integer_ring import ZZ

from sage_deltacount import DeltaModularCounter
from sage_deltacount._kernels.arithmetic import arithmetic, available_kernels, find_primes, raw_arithmetic
from sage_deltacount._kernels.linear import reduced_basis
from sage_deltacount.cones.residues import job
from sage_deltacount.cones.residues.lifting import lift
from sage_deltacount.cones.residues.primes import shared_primes
from sage_deltacount.methods.characters import problem


def test_integers_at_the_edges_of_words():
    random = Random(1)
    words = [0, 1, 2, 2**63 - 1, 2**63, 2**63 + 1, 2**64 - 2, 2**64 - 1]

    def draw():
        digits = [
            random.choice([*words, random.getrandbits(64)]) for _ in range(random.choice([1, 1, 2, 3, 6]))
        ]
        return random.choice([1, -1]) * sum(digit << 64 * k for k, digit in enumerate(digits))

    for _ in range(30000):
        a, b = draw(), draw() or 1
        assert arithmetic(a, b) == (a + b, a - b, a * b, a // b, a % b, gcd(a, b), a < b), (a, b)


def primes_at_the_edges():
    return [*find_primes(2, 4), *[int(ZZ(2**49 + 1000 * k).next_prime()) for k in range(4)]]


@pytest.mark.parametrize("kernel", sorted(set(available_kernels()) - {"avx2", "neon"}))
def test_montgomery_s_kernels_at_the_edges_of_their_ranges(kernel):
    random, primes = Random(2), primes_at_the_edges()
    for _ in range(2000):
        edges = [
            [0, 1, p - 1, p, p + 1, 2 * p - 1, 2**26 - 1, 2**50 - 1, random.randrange(2 * p)] for p in primes
        ]
        a, b = ([random.choice(choices) for choices in edges] for _ in range(2))
        for p, x, y, *words in zip(primes, a, b, *raw_arithmetic(kernel, primes, a, b)):
            xy = x * y * pow(2, -52, p)
            expected = [x + y, x - y, xy, 2**104 * pow(x, p - 2, p), xy + y, 20 * xy]
            assert [word % p for word in words] == [value % p for value in expected], (p, x, y)
            assert max(words) < 2 * p


@pytest.mark.skipif("avx2" not in available_kernels(), reason="this processor has no AVX2 with FMA")
def test_doubles_at_the_edges_of_their_ranges():
    random, primes = Random(2), primes_at_the_edges()

    def operand(p):
        size = random.choice(
            [0, 1, p // 2, p // 2 + 1, p - 1, p, p - random.getrandbits(20), random.randrange(p)]
        )
        return random.choice([1, -1]) * size

    for _ in range(5000):
        a, b = ([operand(p) for p in primes] for _ in range(2))
        words = raw_arithmetic("avx2", primes, *[unpack("8Q", pack("8d", *values)) for values in (a, b)])
        for p, x, y, *results in zip(primes, a, b, *[unpack("8d", pack("8Q", *row)) for row in words]):
            expected = [x + y, x - y, x * y, pow(x, p - 2, p), x * y + y, 20 * x * y]
            assert [int(result) % p for result in results] == [value % p for value in expected], (p, x, y)
            assert all(result.is_integer() and 10 * abs(int(result)) <= 9 * p for result in results), (
                p,
                x,
                y,
            )


@pytest.mark.parametrize("kernel", available_kernels())
def test_each_kernel_counts(kernel, monkeypatch):
    monkeypatch.setenv("DELTACOUNT_KERNEL", kernel)
    random = Random(3)
    for items, largest in [(3, 3000), (8, 500), (25, 100)]:
        weights = random.choices(range(2, largest), k=items)
        assert knapsack(weights, 10**9).count("characters") == denumerant(weights, 10**9)


def test_an_unknown_kernel_is_refused(monkeypatch):
    monkeypatch.setenv("DELTACOUNT_KERNEL", "abacus")
    with pytest.raises(ValueError, match=r"abacus.*portable"):
        knapsack([2, 3], 100).count("characters")


@pytest.mark.parametrize("step", [3, 29, 997, 2**32 - 5, shared_primes(8)[0]])
def test_primes_are_prime_and_have_the_roots(step):
    primes = find_primes(step, 40)
    assert len(set(primes)) == 40
    assert all(ZZ(p).is_prime() and p % step == 1 and 2**49 < p < 2**50 for p in primes)


@pytest.mark.parametrize("count", [8, 200])
def test_the_spare_prime_catches_a_wrong_residue(count):
    _, primes = shared_primes(count)
    bound = prod(primes[:-1]) // 2
    residues = [-bound % p for p in primes]
    assert lift(residues, primes, bound) == -bound
    with pytest.raises(ArithmeticError, match="spare prime"):
        lift([residues[0] + 1, *residues[1:]], primes, bound)


def test_a_direction_that_vanishes_on_an_edge_is_drawn_again(monkeypatch):
    monkeypatch.setattr(job, "DIRECTION_BITS", 0)
    assert knapsack([1] * 6, 50).count("characters") == comb(55, 5)


@pytest.mark.parametrize("bits", [8, 55, 62, 200])
def test_lll_keeps_the_lattice_and_finds_a_short_vector(bits):
    random = Random(bits)
    for size in range(2, 9):
        det = random.getrandbits(bits) + 2
        rows = [[1, *[random.randrange(det) for _ in range(size - 1)]]]
        rows += [[det * (i == j) for j in range(size)] for i in range(1, size)]
        reduced = matrix(ZZ, reduced_basis(rows))
        assert reduced.hermite_form() == matrix(ZZ, rows).hermite_form()
        assert (reduced[0] * reduced[0]) ** size <= 2 ** comb(size, 2) * det ** (2 * size - 2)


def test_tableaus_that_overflow_words():
    """Tilting the rows by a hair keeps the points, and makes the minors hundreds of bits long."""
    random = Random(4)
    for _ in range(40):
        ieqs, _ = random_system(random, bounded=True, largest_dimension=2)
        scale = 2 ** random.choice([28, 31, 60, 63, 100])
        tilted = [
            [scale * row[0] + scale // 2, *[scale * a + random.randint(0, 1) for a in row[1:]]]
            for row in ieqs
        ]
        expected = enumerated_count(ieqs)
        if 0 < expected < 10**6:
            for algorithm in ("characters", "enumerate"):
                assert DeltaModularCounter.from_system(tilted).count(algorithm) == expected, (
                    algorithm,
                    tilted,
                )


@pytest.mark.parametrize("primes", [1, 8, 200])
def test_entries_that_our_own_primes_divide(primes):
    p = prod(shared_primes(200)[1][:primes])
    n = 10**40 if primes == 1 else 1000 * p + 5
    counter = DeltaModularCounter.from_system([[0, 1, 0], [0, 1, p], [n, -2, -p]])
    # For each y, x runs from max(0, -p y) to (n - p y) / 2.
    last = n // p
    expected = floor_sum(last + 1, 2, p, n % p + 2) + floor_sum(last, 2, p, n % p + 2)
    assert counter.count("characters") == expected
    assert primes > 1 or expected == 44471809377117507614393313107678573994644097566299442012247063141


def test_retries_come_to_an_end(monkeypatch):
    monkeypatch.setattr(job.Random, "getrandbits", lambda *_: 0)
    with pytest.raises(ArithmeticError, match="no direction"):
        knapsack([1] * 6, 50).count("characters")


@pytest.mark.parametrize(("entries", "bits"), [(0, 28), (50_000, 28), (50_000, 1), (0, 1)])
def test_the_walk_in_doubles_and_in_integers_with_many_ties_and_few(entries, bits, monkeypatch):
    monkeypatch.setattr(problem, "MOST_NARROW_ENTRIES", entries)
    monkeypatch.setattr(problem, "MOVE_BITS", bits)
    random = Random(5)
    for _ in range(150):
        ieqs, eqns = random_system(random, bounded=True)
        # Rows that are tilted a little keep the points, and have minors on both sides of 2^53.
        scale = 2 ** random.choice([0, 12, 24, 26, 50])
        tilted = [
            [scale * row[0] + scale // 2, *[scale * a + random.randint(-1, 1) * (scale > 1) for a in row[1:]]]
            for row in ieqs
        ]
        counter = DeltaModularCounter.from_system(ieqs + tilted, eqns)
        assert counter.count("characters") == enumerated_count(ieqs, eqns), (ieqs + tilted, eqns)
