"""A cone's exponential series (the paper's Theorem 5) and its constant term (Section 3.3)."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from sage.misc.misc_c import prod
from sage.modules.free_module import FreeModule
from sage.modules.free_module_element import vector
from sage.rings.integer_ring import ZZ
from sage.rings.power_series_ring import PowerSeriesRing
from sage.rings.rational_field import QQ

from ...cones.cone import SimpleCone
from ...limits import check_memory
from ...storage import stored
from .recurrence import RING, group_numerator

_SERIES = PowerSeriesRing(QQ, "tau")


@stored("series")
class ExponentialSeries(NamedTuple):
    r"""
    The sum of `e^{\tau \langle c, x \rangle}` over the integer points of a cone. For `z = e^\tau` it is

    .. MATH::

        z^{shift} \cdot numerator(z) / \prod_i (1 - z^{-\beta_i}).

    The shift stands apart because it grows with the right-hand side, past what the exponents of a
    Laurent polynomial can hold. The betas have either sign, where the paper has them positive.
    """

    numerator: Any
    betas: tuple[Any, ...]
    shift: Any

    def _to_data(self) -> Any:
        terms = {int(k): int(value) for k, value in self.numerator.dict().items()}
        return terms, list(map(int, self.betas)), int(self.shift)

    @classmethod
    def _from_data(cls, data: Any) -> "ExponentialSeries":
        return cls(RING(data[0]), tuple(map(ZZ, data[1])), ZZ(data[2]))


def check_size(cone: SimpleCone, c: Any) -> None:
    r"""Refuse a cone whose numerators, of about `\sum_i |r_i w_i|` terms each, would not fit."""
    edges = cone._inverse.columns()
    terms = 1 + sum(abs(edge.denominator() * (c * edge)) for edge in edges)
    bytes_a_term = 8 if len(edges) * cone.index.nbits() < 62 else 48 + len(edges) * cone.index.nbits() // 8
    check_memory('algorithm "laurent"', int(2 * cone.index * (500 + terms * bytes_a_term)))


def exponential_series(cone: SimpleCone, c: Any) -> ExponentialSeries:
    r"""Return the series of Theorem 5, through the slacks `y = \lfloor b \rfloor - Bx`."""
    weights = c * cone._inverse
    if 0 in weights:
        raise ValueError(f"c is orthogonal to an edge of the cone with apex {cone.apex}")
    check_size(cone, c)
    floors = vector(ZZ, [entry.floor() for entry in cone.rhs])
    generators = [cone._class_of(unit) for unit in FreeModule(ZZ, len(floors)).basis()]
    offset, numerator = group_numerator(generators, weights, cone._class_of(floors))
    betas = tuple(ZZ(generator.order() * weight) for generator, weight in zip(generators, weights))
    return ExponentialSeries(numerator, betas, ZZ(weights * floors + offset))


def _exponential(rate: Any, precision: int) -> Any:
    return _SERIES([QQ(rate) ** j / ZZ(j).factorial() for j in range(precision)], precision)


def todd_series(betas: Sequence[Any]) -> Any:
    r"""
    Return `\prod_i \beta_i \tau / (1 - e^{-\beta_i \tau})`, whose coefficients are the Todd polynomials.

    EXAMPLES::

        sage: from sage_deltacount.methods.laurent.series import todd_series
        sage: todd_series([1, -3])
        1 - tau + 1/12*tau^2 + O(tau^3)
    """
    precision = len(betas) + 1
    factors = (beta / (1 - _exponential(-beta, precision + 1)).shift(-1) for beta in betas)
    return prod(factors, _SERIES(1, precision))


def constant_term(series: ExponentialSeries) -> Any:
    r"""Return the constant term in `\tau`, by the Todd formula of the paper's Section 3.3."""
    dimension = len(series.betas)
    # The sums of epsilon_i alpha_i^j / j!, by applying z d/dz again and again.
    moments, polynomial = [], series.numerator
    for j in range(dimension + 1):
        moments.append(sum(polynomial.coefficients()) / ZZ(j).factorial())
        polynomial = RING.gen() * polynomial.derivative()
    numerator = _SERIES(moments, dimension + 1) * _exponential(series.shift, dimension + 1)
    return (numerator * todd_series(series.betas))[dimension] / prod(series.betas)
