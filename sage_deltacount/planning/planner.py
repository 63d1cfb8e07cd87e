"""The planner, which takes every question: it splits a part into blocks, and races the methods on each."""

from collections.abc import Callable, Iterator, Sequence
from functools import cache, partial
from math import prod
from typing import Any

from ..methods.characters.method import CHARACTERS
from ..methods.counts.method import by_counts
from ..methods.enumeration.method import ENUMERATE
from ..methods.interpolation.method import interpolation
from ..methods.laurent.method import LAURENT
from ..methods.splitting.method import splitting
from ..methods.table.method import TABLE
from ..methods.triangulation.method import TRIANGULATION
from ..running.job import Job, KnownResult, Routine, Steps
from ..running.method import Ask, Method, Offer, last_resort
from ..running.questions import Count, Distribution, Draw, Ehrhart, Moments, Optimum, Question
from ..running.runner import Runner
from ..system.part import Part, parts_of
from ..system.rows import System
from .intervals import answer_on_intervals
from .product import Product
from .race import Race, SteadyRace

INFINITELY_MANY = "there are infinitely many integer points"
# The method that has won a similar count comes first, unless others are this many times cheaper to start.
_SURCHARGE = 10


class Planner:
    """
    Answers questions by these methods, and by the ``reductions``, which ask it other questions.

    If it ``takes_intervals``, a block of one variable needs no method.
    """

    def __init__(
        self,
        methods: Sequence[Method],
        reductions: Sequence[Callable[[Ask], Method]] = (),
        takes_intervals: bool = True,
    ) -> None:
        self._methods = [*methods, *[make(self.ask) for make in reductions]]
        self._takes_intervals = takes_intervals

    def count(self, factors: list[Part] | None, one_is_enough: bool = False) -> Product:
        return Product(factors, self.race, one_is_enough, self._takes_intervals)

    def ask(self, part: Part, question: Question) -> Job:
        """Return the job that answers the question."""
        if isinstance(question, Count):
            return self.count(part.factors(), question.one_is_enough)
        return Routine(
            self._draw(part, question) if isinstance(question, Draw) else self._by_blocks(part, question)
        )

    def _by_blocks(self, part: Part, question: Any) -> Steps:
        if (blocks := part.blocks()) is None:
            return question.of_count(0)
        # Beside a block without points, another may have infinitely many.
        may_be_infinite = (
            len(blocks) > 1 and not isinstance(question, Optimum) and part.evident_bounds is None
        )
        if may_be_infinite and (yield self.count(part.factors(), one_is_enough=True)) == 0:
            return question.of_count(0)
        answers = []
        for places, block in blocks:
            if (own := question.of_block(places)).is_a_count():
                answers.append((places, own.of_count((yield self.count(block.factors())))))
            elif self._takes_intervals and (intervals := block.intervals()) is not None:
                answers.append((places, answer_on_intervals(intervals, own)))
            else:
                answers.append((places, (yield self.race(block, own))))
        return question.of_product(answers)

    def _draw(self, part: Part, question: Draw) -> Steps:
        totals, answers = [], []
        for places, block in (blocks := part.blocks()) or ():
            if weights := question.of_block(places).weights:
                totals.append((yield self.ask(block, Distribution((0,) * len(places), weights))).get(0, 0))
            else:
                totals.append((yield self.count(block.factors())))
        if blocks is None or 0 in totals:
            raise ValueError(
                f"there is no integer point{' of positive weight' * bool(question.weights)} to choose"
            )
        if None in totals:
            raise ValueError(f"{INFINITELY_MANY}, so none is uniform")
        for (places, block), total in zip(blocks if question.number else (), totals):
            own = question.of_block(places)._replace(total=total)
            if self._takes_intervals and (intervals := block.intervals()) is not None:
                answers.append((places, answer_on_intervals(intervals, own)))
                continue
            # A new part has no cached reductions, whose presence would depend on who won the count.
            block, methods = block.with_rows(), self._methods
            samplers = [Routine(steps, m.name, "draws") for m in methods for steps in m.samplers(block, own)]
            # The draws begin only after the choice, which they must not sway.
            draw = yield SteadyRace(samplers)
            answers.append((places, draw() if callable(draw) else (yield draw)))
        return question.of_product(answers)

    def race(self, part: Part, question: Question) -> Race:
        """Return the race of the methods on one block."""
        is_sum = isinstance(question, Moments) and not part.keeps_shape
        takes_cones = not (part.has_choices or is_sum) and isinstance(question, (Count, Ehrhart, Moments))
        offers = [
            offer
            for m in self._methods
            if takes_cones or not m.of_cones
            for offer in m.offers(part, question)
        ]
        if isinstance(question, Moments) and is_sum and not (part.has_choices or question.weights):
            offers.append(
                Offer(
                    partial(self._sums_by_cones, part, question),
                    part.seconds_to_reduce if part.has_rows else float,
                )
            )
        return Race(offers)

    def _sums_by_cones(self, part: Part, question: Moments) -> Job | list[Offer]:
        if isinstance(reduced := part.with_coordinates(), Part):
            return [offer for m in self._methods if m.of_cones for offer in m.offers(reduced, question)]
        sums = {m: sum([prod(map(pow, point, m)) for point in reduced]) for m in question.monomials}
        return KnownResult("characters", "the equations leave at most one point", sums)


def _repriced(method: Method, change: Callable[[Offer], Offer]) -> Method:
    def offers(part: Part, question: Question) -> Iterator[Offer]:
        return map(change, method.offers(part, question))

    return method._replace(offers=offers)


def _surcharged(offer: Offer) -> Offer:
    return Offer(offer.take, lambda: _SURCHARGE * offer.seconds())


def _small_dilation(system: System, favourite: str) -> Job:
    methods = [m if m.name == favourite else _repriced(m, _surcharged) for m in DIRECT_METHODS if m.automatic]
    return Planner(methods).count(parts_of(system))


def _fallback(ask: Ask) -> Method:
    return _repriced(by_counts(ask), lambda offer: last_resort(offer.take))


DIRECT_METHODS = (LAURENT, CHARACTERS, TABLE, ENUMERATE, TRIANGULATION)
METHODS = (*DIRECT_METHODS, interpolation(_small_dilation))
ALGORITHMS = ("auto", *[method.name for method in METHODS])


def checked_algorithm(algorithm: Any) -> str:
    if not isinstance(algorithm, str) or algorithm not in ALGORITHMS:
        raise ValueError(f"unknown algorithm {algorithm!r}; choose from {', '.join(ALGORITHMS)}")
    return algorithm


@cache
def planner_for(algorithm: str = "auto", *reductions: Callable[[Ask], Method]) -> Planner:
    """A named algorithm also gets a set's cases, and counts for any question that it cannot answer itself."""
    if algorithm == "auto":
        return Planner(
            [method for method in METHODS if method.automatic], [splitting, by_counts, *reductions]
        )
    return Planner([method for method in METHODS if method.name == algorithm], [splitting, _fallback], False)


def ask(part: Part, question: Question, algorithm: str = "auto") -> Job:
    return planner_for(algorithm).ask(part, question)


def count_points(system: System, algorithm: str, runner: Runner, one_is_enough: bool = False) -> int | None:
    return runner.finish(planner_for(algorithm).count(parts_of(system), one_is_enough))
