"""What a method is to the planner: for a question about a part, it offers jobs."""

from collections.abc import Callable, Collection, Iterable
from math import inf
from typing import NamedTuple

from ..system.part import Part, Replacement
from .job import Job

Exponents = tuple[int, ...]
# How often each cyclotomic polynomial divides the denominator of a generating series. With an
# order, all its divisors are keys.
Multiplicities = dict[int, int]


class Count(NamedTuple):
    """The number of integer points. If ``one_is_enough``, any positive number stands for some."""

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
    """For each monomial in the coordinates, its sum over the points or, if ``continuous``, its integral."""

    monomials: Collection[Exponents]
    continuous: bool = False


Question = Count | Ehrhart | Moments


class Unsuited(ValueError):
    """A method cannot take this input."""


class Offer(NamedTuple):
    """
    A job that is not made yet, since even that takes ``seconds()``.

    ``take`` gives the job; or what the reduction of the part has shown; or another offer, if a first look
    has shown the real price. It may raise ``Unsuited``.
    """

    take: Callable[[], "Job | Replacement | Offer"]
    seconds: Callable[[], float] = float


def last_resort(take: Callable[[], Job | Replacement]) -> Offer:
    """Return the offer of a job that is made only for want of another."""
    return Offer(take, lambda: inf)


class Method(NamedTuple):
    """``offers`` must be quick. If not ``automatic``, the method runs only when it is named."""

    name: str
    offers: Callable[[Part, Question], Iterable[Offer]]
    automatic: bool = True
