"""A system of integer rows, and what can be simplified row by row."""

from collections.abc import Iterable, Sequence
from math import gcd, lcm
from operator import mul
from typing import NamedTuple

from .._kernels.linear import support as support

Row = tuple[int, ...]
Rows = tuple[Row, ...]


class System(NamedTuple):
    """
    The points ``x`` with ``b + a.x >= 0`` or ``= 0`` for rows ``(b, *a)``, as Sage writes them.

    ``strict`` rows mean ``b + a.x > 0``. ``coordinates`` are rows too: the user's coordinates as
    functions of ``x``. They follow each change of variables, and are left out where only the number
    of points matters.
    """

    dimension: int
    inequalities: Rows
    equations: Rows = ()
    coordinates: Rows = ()
    strict: Rows = ()

    def size(self) -> int:
        return len(self.inequalities) + len(self.equations) + len(self.strict)

    def with_coordinates(self) -> "System":
        units = tuple(unit_row(self.dimension, j) for j in range(self.dimension))
        return self._replace(coordinates=units)

    def closure(self) -> "System":
        return self._replace(inequalities=self.inequalities + self.strict, strict=())

    def without_strict_rows(self) -> "System":
        """Return a system with the same integer points, which its dilations do not share."""
        if not self.strict:
            return self
        closed = tuple([(row[0] - 1, *row[1:]) for row in self.strict])
        return self._replace(inequalities=self.inequalities + closed, strict=())

    def dilated(self, factor: int) -> "System":
        if factor == 1:
            return self
        groups = (tuple([(factor * row[0], *row[1:]) for row in rows]) for rows in self[1:])
        return System(self.dimension, *groups)

    def shrunk(self, factor: int) -> "System":
        """Return the dilation by ``1 / factor``. That would not scale coordinates rightly."""
        if factor == 1:
            return self
        groups = (tuple([(row[0], *[factor * a for a in row[1:]]) for row in rows]) for rows in self[1:])
        return System(self.dimension, *groups)

    def contains(self, point: Sequence[int]) -> bool:
        return all(value_at(row, point) >= 0 for row in self.without_strict_rows().inequalities) and not any(
            value_at(row, point) for row in self.equations
        )


def primitive(row: Row) -> Row:
    """Divide a row that is not zero by the gcd of its entries."""
    divisor = gcd(*row)
    return row if divisor == 1 else tuple([entry // divisor for entry in row])


def unit_row(dimension: int, variable: int, coefficient: int = 1, constant: int = 0) -> Row:
    return (constant, *[0] * variable, coefficient, *[0] * (dimension - variable - 1))


def negated(row: Iterable[int]) -> Row:
    return tuple([-entry for entry in row])


def value_at(row: Row, point: Sequence[int]) -> int:
    return row[0] + sum(map(mul, row[1:], point))


def tighten(system: System) -> System | None:
    """
    Divide each row by the gcd of its normal, round, and keep the strongest of parallel rows.

    The integer points stay the same. Return None if a single row shows that there are none.
    """
    constants: dict[Row, int] = {}
    for row in system.without_strict_rows().inequalities:
        constant, normal = row[0], row[1:]
        divisor = gcd(*normal)
        if divisor == 0:
            if constant < 0:
                return None
            continue
        if divisor > 1:
            constant, normal = constant // divisor, tuple([entry // divisor for entry in normal])
        if constant < constants.setdefault(normal, constant):
            constants[normal] = constant
    equations = []
    for row in system.equations:
        divisor = gcd(*row[1:])
        if row[0] % divisor if divisor else row[0]:
            return None
        if divisor:
            equations.append(tuple([entry // divisor for entry in row]))
    inequalities = tuple([(constant, *normal) for normal, constant in constants.items()])
    return System(system.dimension, inequalities, tuple(equations), system.coordinates)


def with_primitive_normals(system: System) -> tuple[int, System]:
    """Return a factor, and that dilation of the inequalities alone, with normals of gcd 1 or 0."""
    divisors = [gcd(*row[1:]) or 1 for row in system.inequalities]
    factor = lcm(*[divisor // gcd(divisor, row[0]) for row, divisor in zip(system.inequalities, divisors)])
    rows = [
        row if factor == divisor == 1 else (factor * row[0] // divisor, *[a // divisor for a in row[1:]])
        for row, divisor in zip(system.inequalities, divisors)
    ]
    return factor, system._replace(inequalities=tuple(rows))
