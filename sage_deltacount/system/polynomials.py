"""Sparse polynomials and affine forms, over any keys that can be sorted."""

from collections.abc import Callable, Iterable, Mapping
from fractions import Fraction
from functools import cache
from math import comb, gcd
from operator import sub
from typing import Any

from .._host import long_integer
from .._kernels.running import Clock
from ..limits import VALUES, check_memory

# A monomial lists its keys in order, each as often as its exponent says.
Polynomial = dict[tuple[Any, ...], int | Fraction]
# The constant has the key 0. No coefficient is 0.
Affine = dict[int, int]
# The terms of a linear form, sorted by their keys.
Normal = tuple[tuple[int, int], ...]

_BYTES_A_TERM, _MANY_PRODUCTS = 300, 10_000
# Packing one count into an integer and back takes about as long as this many products.
_PRODUCTS_A_DIGIT = 6


def add_to(total: dict[Any, Any], other: dict[Any, Any], factor: int | Fraction = 1) -> dict[Any, Any]:
    """Add a multiple of a polynomial or a form in place, and return the sum."""
    for key, value in other.items():
        value = value if factor == 1 else factor * value  # fractions are slow
        if value := total.pop(key) + value if key in total else value:
            total[key] = value
    return total


def normal_range(form: Affine, low: int | None, high: int | None) -> tuple[Normal, int | None, int | None]:
    """
    Return ``low <= form <= high`` without its constant, primitive, and with a positive last coefficient.

    Without a variable, it holds if 0 is in the range.
    """
    constant, normal = form.get(0, 0), sorted([item for item in form.items() if item[0] and item[1]])
    common = abs(normal[0][1]) if len(normal) == 1 else gcd(*[a for _, a in normal]) or 1
    low = None if low is None else -((constant - low) // common)
    high = None if high is None else (high - constant) // common
    if normal and normal[-1][1] < 0:
        low, high, common = None if high is None else -high, None if low is None else -low, -common
    return tuple(normal if common == 1 else [(j, a // common) for j, a in normal]), low, high


def of_affine(form: Affine) -> Polynomial:
    return {(key,) if key else (): value for key, value in form.items()}


def times(first: Polynomial, second: Polynomial) -> Polynomial:
    if first == {(): 1} or second == {(): 1}:
        return add_to({}, second if first == {(): 1} else first)
    product: Polynomial = {}
    clock = Clock() if len(first) * len(second) > _MANY_PRODUCTS else None
    for left, a in first.items():
        for right, b in second.items():
            monomial = tuple(sorted(left + right)) if left and right else left or right
            product[monomial] = product.get(monomial, 0) + a * b
        if clock:
            clock.report(1000 * len(second))
            check_memory("the polynomial", _BYTES_A_TERM * len(product))
    return {monomial: value for monomial, value in product.items() if value}


def product_of(factors: Iterable[Polynomial]) -> Polynomial:
    product: Polynomial = {(): 1}
    for factor in factors:
        product = times(product, factor)
    return product


def by_powers(polynomial: Polynomial, key: Any) -> dict[int, Polynomial]:
    """Return the coefficient of each power of the key."""
    parts: dict[int, Polynomial] = {}
    for monomial, value in polynomial.items():
        power = monomial.count(key)
        parts.setdefault(power, {})[tuple([k for k in monomial if k != key]) if power else monomial] = value
    return parts


def horner(coefficients: dict[int, Polynomial], argument: Polynomial) -> Polynomial:
    total: Polynomial = {}
    for power in range(max(coefficients, default=0), -1, -1):
        total = add_to(times(total, argument), coefficients.get(power, {}))
    return total


def with_value(polynomial: Polynomial, key: Any, value: Polynomial) -> Polynomial:
    if not any(key in monomial for monomial in polynomial):
        return polynomial
    return horner(by_powers(polynomial, key), value)


def composed(polynomial: Polynomial, value_of: Callable[[Any], Polynomial]) -> Polynomial:
    """Substitute for all keys at once."""
    total: Polynomial = {}
    for monomial, value in polynomial.items():
        add_to(total, product_of(map(value_of, monomial)), value)
    return total


def convolved(first: Mapping[int, int], second: Mapping[int, int]) -> dict[int, int]:
    """Return the distribution of the sum of two independent values. All counts are positive."""
    if not (first and second):
        return {}
    lows, total = (min(first), min(second)), dict[int, int]()
    length = max(first) + max(second) - sum(lows) + 1
    if len(first) * len(second) < _PRODUCTS_A_DIGIT * length:
        clock = Clock()
        for left, a in first.items():
            for right, b in second.items():
                total[left + right] = total.get(left + right, 0) + a * b
            clock.report(100 * len(second))
            VALUES.check("the number of values is at least", len(total))
        return total
    # Each distribution is the digits of one integer, whose products are fast.
    size = (sum(first.values()) * sum(second.values())).bit_length() // 8 + 1
    check_memory("the distribution", 6 * size * length)
    texts = [
        b"".join([own.get(v, 0).to_bytes(size, "little") for v in range(low, max(own) + 1)])
        for own, low in zip((first, second), lows)
    ]
    a, b = (long_integer()(int.from_bytes(text, "little")) for text in texts)
    return digits_of(int(a * b), size, sum(lows))


def digits_of(packed: int, size: int, first: int) -> dict[int, int]:
    """Return the digits of so many bytes that are not 0, by their places from ``first`` on."""
    text = packed.to_bytes(packed.bit_length() // 8 + 1, "little")
    digits = (int.from_bytes(text[k : k + size], "little") for k in range(0, len(text), size))
    return {place: digit for place, digit in enumerate(digits, first) if digit}


def differences_of_power(k: int, start: int) -> list[int]:
    """Return the ``d_i`` with ``(start + y)^k = sum d_i binomial(y, i)``: Newton's forward differences."""
    values, found = [(start + y) ** k for y in range(k + 1)], []
    while values:
        found.append(values[0])
        values = list(map(sub, values[1:], values))
    return found


@cache
def _power_sum(k: int) -> dict[int, Polynomial]:
    """Return the coefficients of the sum of ``x^k`` for ``0 <= x < n``, a polynomial in ``n``."""
    total: dict[int, Any] = {k + 1: 1}
    for lower in range(k):
        add_to(total, {power: c[()] for power, c in _power_sum(lower).items()}, -comb(k + 1, lower))
    return {power: {(): Fraction(value, k + 1) if k else value} for power, value in total.items()}


def power_sum(k: int, first: Affine, last: Affine) -> Polynomial:
    """Return the sum of ``x^k`` from first to last, which is right down to ``last = first - 1``."""
    end = add_to({0: 1}, last)
    if not k:
        return of_affine(add_to(end, first, -1))
    return add_to(horner(_power_sum(k), of_affine(end)), horner(_power_sum(k), of_affine(first)), -1)
