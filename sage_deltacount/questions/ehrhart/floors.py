"""Ehrhart functions as counting functions of one parameter, whose floors need no table of the period."""

from functools import cached_property
from math import inf, lcm
from random import Random
from typing import Any, NoReturn

from sage.rings.integer import Integer
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ

from ...interrupts import guarded_class
from ...limits import PERIOD, LimitError
from ...methods.characters.job import CensusJob
from ...methods.characters.problem import Root
from ...running.runner import Runner
from ...storage import stored
from ...system.polytope import reduce_to_polytope
from ...system.rows import System
from ...system.validation import exact_integer
from ..parametric.export import Cases
from ..parametric.periods import primes_of
from ..parametric.pieces import in_ring
from .quasipolynomial import QuasiPolynomial, cell_of_dilations

_WITNESSES = 30


@stored("quasi-polynomial by floors")
@guarded_class
class LongQuasiPolynomial(QuasiPolynomial):
    """A quasi-polynomial whose waves would be too long."""

    def __init__(self, system: System, variable: str = "t", runner: Runner | None = None) -> None:
        self._system, self._ring = system, PolynomialRing(QQ, variable)
        self._cell = cell_of_dilations(system, runner or Runner(threads=1, progress=False))

    def _in_variable(self, variable: str) -> "LongQuasiPolynomial":
        self._ring = PolynomialRing(QQ, variable)
        return self

    @property
    def _waves(self) -> NoReturn:  # type: ignore[override]
        PERIOD.refuse("a wave of this function would have a period")

    @cached_property
    def _shape(self) -> tuple[int, int, list[int]]:
        """The dimension, the stride and the denominators of the vertices."""
        assert self._system is not None
        polytope = reduce_to_polytope(self._system.closure(), keep_shape=True)
        assert polytope is not None
        with Runner(progress=False) as runner:
            return (
                polytope.system.dimension,
                polytope.stride,
                list(runner.finish(CensusJob(Root(polytope).cones, inf))),
            )

    @cached_property
    def _cases(self) -> Cases:
        symbols, cases = self._cell.cases()
        return Cases(symbols, self._ring.variable_names(), cases)

    def __call__(self, t: Any) -> Any:
        return Integer(self._cell.value([exact_integer(t, "t")]))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, QuasiPolynomial):
            return NotImplemented
        if self._system == other._system or self._cases.lines(names="t") == other._cases.lines(names="t"):
            return True
        if any(self.constituent(t) != other.constituent(t) for t in self._samples()):
            return False
        raise LimitError(
            "the functions agree where they were compared, but the period is too long for a proof"
        )

    def __hash__(self) -> int:
        return QuasiPolynomial.__hash__(self)

    def _samples(self) -> list[int]:
        _, stride, denominators = self._shape
        random = Random(0)
        return [
            stride * t for t in (0, 1, -1, *[random.randrange(lcm(*denominators)) for _ in range(_WITNESSES)])
        ]

    def degree(self) -> Any:
        return Integer(self._shape[0])

    def period(self) -> Any:
        """It divides that of the vertices, and each proper divisor is refuted by two constituents."""
        _, stride, denominators = self._shape
        period = stride * lcm(*denominators)
        for prime in {prime for denominator in denominators for prime in primes_of(denominator)}:
            if all(self.constituent(t) == self.constituent(t + period // prime) for t in self._samples()):
                PERIOD.refuse(f"the least period divides {period}; to find it, a wave would have a period")
        return Integer(period)

    def constituent(self, r: Any) -> Any:
        return in_ring(self._cell.constituent([exact_integer(r, "r")]) or {}, self._ring)

    def _is_short(self) -> bool:
        return False

    def _title(self) -> str:
        return f"Quasi-polynomial of degree {self.degree()}"

    def _to_data(self) -> Any:
        assert self._system is not None
        return self._system._asdict(), self._ring.variable_name()

    @classmethod
    def _from_data(cls, data: Any) -> "LongQuasiPolynomial":
        return cls(System(**data[0]), data[1])
