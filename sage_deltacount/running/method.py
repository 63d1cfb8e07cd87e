"""What a method is to the planner: for a question about a part, it offers jobs."""

from collections.abc import Callable, Iterable
from math import inf
from typing import NamedTuple

from ..system.part import Part, Replacement
from .job import Job, Steps
from .questions import Draw, Question

# How to ask the planner, for the methods that reduce a question to others.
Ask = Callable[[Part, Question], Job]
# An offer is taken up once the favourite needs, or the race has had, this many times its price.
OFFER_HANDICAP = 3.0


class Unsuited(ValueError):
    """A method cannot take this input."""


class Offer(NamedTuple):
    """
    A job that is not made yet, since even that takes ``seconds()``.

    ``take`` gives the job; or what the reduction of the part has shown; or other offers, if a first look
    has shown the real price. It may raise ``Unsuited``.
    """

    take: Callable[[], "Job | Replacement | Offer | list[Offer]"]
    seconds: Callable[[], float] = float


def last_resort(take: Callable[[], Job | Replacement | Offer | list[Offer]]) -> Offer:
    """Return the offer of a job that is made only for want of another."""
    return Offer(take, lambda: inf)


class Method(NamedTuple):
    """
    A way to answer questions. Its ``offers`` must be quick.

    If not ``automatic``, it runs only when it is named. A method ``of_cones`` takes only polyhedra, and of
    these counts, Ehrhart functions and moments.

    Its ``samplers`` prepare in a ``SteadyRace``, and then return the steps or the function that draws.
    """

    name: str
    offers: Callable[[Part, Question], Iterable[Offer]]
    samplers: Callable[[Part, Draw], Iterable[Steps]] = lambda *_: ()
    automatic: bool = True
    of_cones: bool = False
