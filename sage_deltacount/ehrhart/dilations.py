r"""
From the counts of the first dilations to the Ehrhart function.

A triangulation shows that the series `\sum_t L(t) z^t` has the denominator
`\prod_r \Phi_r(z)^{m_r}`, where `m_r` is at most `d + 1`, and at most the number of vertices whose
denominator `r` divides. So as many counts as that product has degree determine `L`. That is at
most the sum of the vertices' denominators, however large their least common multiple is.
"""

from collections import Counter
from math import comb, isqrt, lcm, prod
from typing import Any

from ..characters.job import CountJob
from ..limits import PERIOD
from ..planning.race import race
from ..running.runner import Runner
from ..system.blocks import split_blocks
from ..system.polytope import Polytope, reduce_to_polytope
from ..system.rows import System
from .quasipolynomial import QuasiPolynomial
from .waves import RING, Multiplicities, Waves, cyclotomic_polynomials, split_into_waves

_NOT_A_POLYNOMIAL = "the Ehrhart function of this polytope is not a polynomial; use ehrhart_quasipolynomial()"


def _factors(system: System) -> tuple[int, list[Polytope]] | None:
    """Return the stride, and the independent factors of that dilation; None if it is empty."""
    whole = reduce_to_polytope(system, keep_shape=True)
    if whole is None:
        return None
    if whole.unbounded:
        raise ValueError("the polyhedron is unbounded, so it has no Ehrhart function")
    blocks = [block for _, block in split_blocks(whole.facets()) if block.dimension]
    if len(blocks) == 1:
        return whole.stride, [whole]
    factors = [reduce_to_polytope(block, keep_shape=True) for block in blocks]
    return whole.stride, [factor._replace(denominator=whole.denominator) for factor in factors if factor]


def _denominators(polytope: Polytope, largest: int) -> Counter[int]:
    """Count the cones by the denominator of their apex, but stop at one past ``largest``."""
    cones: Counter[int] = Counter()
    for denominator in CountJob(polytope).worker().apex_denominators():
        cones[denominator] += 1
        if denominator > largest:
            break
    return cones


def _multiplicities(factors: list[Polytope]) -> Multiplicities:
    product = {1: 1}
    for polytope in factors:
        vertices: Counter[int] = Counter()
        for denominator, cones in _denominators(polytope, PERIOD.value()).items():
            PERIOD.check("the denominator of a vertex is", denominator)
            small = [e for e in range(1, isqrt(denominator) + 1) if denominator % e == 0]
            vertices.update(dict.fromkeys([*small, *[denominator // e for e in small]], cones))
        # In a product of waves the periods combine and the degrees add.
        earlier, product = product, {}
        for order, count in vertices.items():
            for other, multiplicity in earlier.items():
                period = lcm(order, other)
                PERIOD.check("the denominator of a vertex is", period)
                degree = multiplicity - 1 + min(count - 1, polytope.system.dimension)
                product[period] = max(product.get(period, 0), degree + 1)
    return product


def _counts(factors: list[Polytope], length: int, runner: Runner) -> list[int]:
    """Return the counts of the dilations below ``length``, in one walk of each factor."""
    jobs = [CountJob(polytope, range(length)) for polytope in factors]
    for job in jobs:
        race([job], runner)
    return [prod(counts) for counts in zip([1] * length, *[job.sums() for job in jobs])]


def _waves(factors: list[Polytope], multiplicities: Multiplicities, runner: Runner) -> Waves:
    cyclotomic = cyclotomic_polynomials(multiplicities)
    length = sum(int(cyclotomic[order].degree()) * power for order, power in multiplicities.items())
    return split_into_waves(_counts(factors, length, runner), multiplicities, cyclotomic)


def ehrhart_quasipolynomial(system: System, runner: Runner) -> QuasiPolynomial:
    reduced = _factors(system)
    if reduced is None:
        return QuasiPolynomial({})
    stride, factors = reduced
    return QuasiPolynomial(_waves(factors, _multiplicities(factors), runner), stride)


def ehrhart_polynomial(system: System, runner: Runner) -> Any:
    reduced = _factors(system)
    if reduced is None:
        return RING.zero()
    stride, factors = reduced
    if stride > 1:
        raise ValueError(_NOT_A_POLYNOMIAL)
    order = 1 + sum(polytope.system.dimension for polytope in factors)
    multiplicities = {1: order}
    if any(max(_denominators(polytope, 1)) > 1 for polytope in factors):
        # A few counts nearly always tell, also where the period is too large to work with.
        counts = _counts(factors, 2 * order, runner)
        signs = [(-1) ** k * comb(order, k) for k in range(order + 1)]
        if any(sum(sign * count for sign, count in zip(signs, counts[start:])) for start in range(order)):
            raise ValueError(_NOT_A_POLYNOMIAL)
        multiplicities = _multiplicities(factors)
    waves = _waves(factors, multiplicities, runner)
    if len(waves) > 1:
        raise ValueError(_NOT_A_POLYNOMIAL)
    return waves[1][0]
