"""
What the planner can be asked about a part. Variables go by their places, from 0.

A question that passes through independent blocks says what it asks of each, and how the answers combine.
"""

from collections import deque
from collections.abc import Collection, Mapping, Sequence
from math import inf, prod
from random import Random
from typing import Any, NamedTuple

from ..system.polynomials import convolved
from ..system.rows import Row

Exponents = tuple[int, ...]
# How often each cyclotomic polynomial divides the denominator of a generating series. With an
# order, all its divisors are keys.
Multiplicities = dict[int, int]
# For some variables, the positive weight of each value that has one. A point weighs their product.
Weights = Mapping[int, Mapping[int, int]]
_NONE: Weights = {}
# The places of each block, with its answer.
BlockAnswers = Sequence[tuple[Sequence[int], Any]]


def _picked(row: Row, places: Sequence[int]) -> Row:
    return tuple([row[j] for j in places])


def _weights_at(weights: Weights, places: Sequence[int]) -> Weights:
    return weights and {k: weights[j] for k, j in enumerate(places) if j in weights}


def _joined(parts: BlockAnswers) -> list[int]:
    """Return the point that has these coordinates at these places."""
    return [value for _, value in sorted([pair for places, point in parts for pair in zip(places, point)])]


class Count(NamedTuple):
    """The number of integer points, or None for infinity. If ``one_is_enough``, any positive one will do."""

    one_is_enough: bool = False


class Ehrhart(NamedTuple):
    """Enough ``Values`` to determine the Ehrhart function, or else ``LargeDenominator``."""

    largest_denominator: int


class Values(NamedTuple):
    """A quasi-polynomial: the denominator of its series, and as many values as that has degree."""

    multiplicities: Multiplicities
    first: int
    values: list[int]


class LargeDenominator(Exception):
    """The argument is a vertex's denominator that is larger than the question allows."""


class Moments(NamedTuple):
    """For each monomial, its sum over the finitely many points or, if ``continuous``, its integral."""

    monomials: Collection[Exponents]
    continuous: bool = False
    weights: Weights = _NONE

    def is_a_count(self) -> bool:
        return not (self.weights or any(map(any, self.monomials)))

    def of_count(self, count: int) -> dict[Exponents, int]:
        """Return the answer, given the count, if the question ``is_a_count`` or the count is 0."""
        return dict.fromkeys(self.monomials, count)

    def of_block(self, places: Sequence[int]) -> "Moments":
        return self._replace(
            monomials={_picked(m, places) for m in self.monomials}, weights=_weights_at(self.weights, places)
        )

    def of_product(self, blocks: BlockAnswers) -> dict[Exponents, Any]:
        return {m: prod([own[_picked(m, places)] for places, own in blocks]) for m in self.monomials}


class Distribution(NamedTuple):
    """For each value of a linear form, the positive weight of the points at which it has that."""

    form: Row
    weights: Weights = _NONE

    def is_a_count(self) -> bool:
        return not (self.weights or any(self.form))

    def of_count(self, count: int) -> dict[int, int]:
        return {0: count} if count else {}

    def of_block(self, places: Sequence[int]) -> "Distribution":
        return Distribution(_picked(self.form, places), _weights_at(self.weights, places))

    def of_product(self, blocks: BlockAnswers) -> dict[int, int]:
        # In pairs, so that few products are long.
        waiting = deque([own for _, own in blocks] or [{0: 1}])
        while len(waiting) > 1:
            waiting.append(convolved(waiting.popleft(), waiting.popleft()))
        return waiting[0]


class Marginals(NamedTuple):
    """The weight of all points, and the distribution of each of these variables by its place."""

    places: Sequence[int]
    weights: Weights = _NONE

    def is_a_count(self) -> bool:
        return not (self.weights or self.places)

    def of_count(self, count: int) -> tuple[int, dict[int, dict[int, int]]]:
        return count, {j: {} for j in self.places}

    def of_block(self, places: Sequence[int]) -> "Marginals":
        return Marginals(
            [k for k, j in enumerate(places) if j in self.places], _weights_at(self.weights, places)
        )

    def of_product(self, blocks: BlockAnswers) -> tuple[int, dict[int, dict[int, int]]]:
        if not (total := prod([own for _, (own, _) in blocks])):
            return self.of_count(0)
        return total, {
            places[k]: {value: weight * others for value, weight in marginal.items()}
            for places, (own, marginals) in blocks
            for others in [total // own]
            for k, marginal in marginals.items()
        }


# The answer to an ``Optimum`` that has points with ever larger values.
UNBOUNDED = inf


class Optimum(NamedTuple):
    """A point with the largest value of the objective; or None if there is no point; or ``UNBOUNDED``."""

    objective: Row

    def is_a_count(self) -> bool:
        return False

    def of_count(self, count: int) -> None:
        return None

    def of_block(self, places: Sequence[int]) -> "Optimum":
        return Optimum(_picked(self.objective, places))

    def of_product(self, blocks: BlockAnswers) -> list[int] | float | None:
        points = [point for _, point in blocks]
        return None if None in points else UNBOUNDED if UNBOUNDED in points else _joined(blocks)


class Draw(NamedTuple):
    """So many independent points, as likely as their weights. The planner fills in the ``total`` weight."""

    number: int
    seed: int
    weights: Weights = _NONE
    total: int = 0

    def of_block(self, places: Sequence[int]) -> "Draw":
        seed = Random(f"{self.seed} {places[0]}").getrandbits(256)
        return Draw(self.number, seed, _weights_at(self.weights, places))

    def of_product(self, blocks: BlockAnswers) -> list[Sequence[int]]:
        columns = {j: column for places, points in blocks for j, column in zip(places, zip(*points))}
        return list(zip(*map(columns.get, sorted(columns)))) if columns else [()] * self.number


Question = Count | Ehrhart | Moments | Distribution | Marginals | Optimum | Draw
