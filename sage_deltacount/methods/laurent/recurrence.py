r"""
The recurrence over a finite Abelian group (the paper's Section 3.1).

The solutions `y \ge 0` of `\sum_{i \le k} y_i g_i = g` have the generating function
`N_k(g) / \prod_{i \le k} (1 - q_i^{r_i})`, where `r_i` is the order of `g_i` and

.. MATH::

    N_k(g) = \sum_{j < r_k} q_k^j N_{k-1}(g - j g_k).

Here `q_i = z^{-w_i}` for `z = e^\tau`. Sage writes its Abelian groups multiplicatively.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.laurent_polynomial_ring import LaurentPolynomialRing
from sage.rings.rational_field import QQ

RING = LaurentPolynomialRing(ZZ, "z")


class Numerator(NamedTuple):
    r"""
    The sum `z^{offset} \cdot polynomial`, with a rational offset in `[0, 1)`.

    The exponents within one `N_k(g)` differ by integers, since two solutions for the same `g`
    differ by some `Bx`. So the polynomial steps in units of 1, not of `1 / \Delta`.
    """

    offset: Any
    polynomial: Any

    def times_power(self, exponent: Any) -> "Numerator":
        whole = (self.offset + exponent).floor()
        return Numerator(self.offset + exponent - whole, self.polynomial.shift(whole))

    def plus(self, polynomial: Any) -> "Numerator":
        return Numerator(self.offset, self.polynomial + polynomial)


def _by_definition(previous: dict[Any, Numerator], g: Any, generator: Any, weight: Any) -> Numerator:
    """Return `N_k(g)` by the sum above, given the `N_{k-1}` that are not zero."""
    total = Numerator(QQ.zero(), RING.zero())
    backwards = ~generator
    for j in range(generator.order()):
        if g in previous:
            total = previous[g].times_power(-j * weight).plus(total.polynomial)
        g *= backwards
    return total


def _next_level(previous: dict[Any, Numerator], generator: Any, weight: Any) -> dict[Any, Numerator]:
    r"""
    Return the `N_k` that are not zero. Only one in each coset of `g_k` needs the whole sum:

    .. MATH::

        N_k(g + g_k) = q_k N_k(g) + (1 - q_k^{r_k}) N_{k-1}(g + g_k).
    """
    order = generator.order()
    level: dict[Any, Numerator] = {}
    for g in previous:
        if g in level:
            continue
        current = level[g] = _by_definition(previous, g, generator, weight)
        for _ in range(order - 1):
            g *= generator
            current = current.times_power(-weight)
            if g in previous:
                old = previous[g].polynomial
                current = current.plus(old - old.shift(ZZ(-order * weight)))
            level[g] = current
    return level


def group_numerator(generators: Sequence[Any], weights: Sequence[Any], target: Any) -> Numerator:
    r"""
    Return `N_d(g_0)`.

    EXAMPLES:

    The solutions of `y_1 + y_2 = 0` modulo 2 are `(0, 0)` and `(1, 1)`, plus even vectors::

        sage: from sage_deltacount.methods.laurent.recurrence import group_numerator
        sage: from sage.groups.abelian_gps.abelian_group import AbelianGroup
        sage: g = AbelianGroup([2]).gen()
        sage: group_numerator([g, g], [1/2, 5/2], g^0)
        Numerator(offset=0, polynomial=z^-3 + 1)
    """
    level = {target.parent().one(): Numerator(QQ.zero(), RING.one())}
    for generator, weight in zip(generators[:-1], weights):
        level = _next_level(level, generator, weight)
    return _by_definition(level, target, generators[-1], weights[-1]) if generators else level[target]
