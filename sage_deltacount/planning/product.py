"""The count of independent parts: a race for each, and the product."""

from collections.abc import Callable
from time import perf_counter

from ..running.job import Driver, Job
from ..running.questions import Count
from ..system.part import Part, Replacement
from .race import Race


class Product(Job):
    """
    The number of integer points of the product of the parts, or None for infinitely many.

    If ``one_is_enough``, any positive number may stand for some.
    If it ``takes_intervals``, evident counts need no method.
    """

    def __init__(
        self,
        parts: list[Part] | None,
        race_for: Callable[[Part, Count], Race],
        one_is_enough: bool = False,
        takes_intervals: bool = True,
    ) -> None:
        self._race_for, self._one_is_enough = race_for, one_is_enough
        self._count, self._unbounded, self._takes_intervals = 1, False, takes_intervals
        self._last: Job | None = None
        self.races: dict[Part, Race] = {}
        self._add(parts)

    def _add(self, parts: list[Part] | None) -> None:
        if parts is None:
            self._count, self.races = 0, {}
            return
        question = Count(self._one_is_enough or self._unbounded)
        for part in parts:
            if not self._takes_intervals or (count := part.evident_count()) is None:
                self.races[part] = self._race_for(part, question)
            elif count:
                self._count *= count
            else:
                return self._add(None)

    def _replace(self, part: Part, replacement: Replacement) -> None:
        del self.races[part]
        if replacement.unbounded and not self._unbounded:
            self._unbounded = True
            self._add(list(self.races))
        self._add(replacement.factors)

    def _start_races(self) -> None:
        """Let each part have a job, or be replaced: one may be empty or unbounded."""
        while waiting := [part for part, race in self.races.items() if race.replacement or not race.jobs]:
            for part in waiting:
                if race := self.races.get(part):
                    race.take_up_offers()
                    if race.replacement:
                        self._replace(part, race.replacement)

    def estimate(self, seconds: float) -> None:
        self._start_races()
        for race in self.races.values():
            race.estimate(seconds / len(self.races))
            if race.replacement:
                return self.estimate(seconds)

    def seconds_left(self) -> float:
        return sum([race.seconds_left() for race in self.races.values()], 1e-6)

    def leader(self) -> Job:
        race = max(self.races.values(), key=lambda race: race.seconds_left(), default=self._last)
        return self if race is None else race.leader()

    def advance(self, runner: Driver, seconds: float) -> bool:
        deadline = perf_counter() + seconds
        self._start_races()
        # Quick parts come first: one without points saves counting the others.
        for part in sorted(
            self.races, key=lambda part: len(self.races) > 1 and self.races[part].seconds_left()
        ):
            if not runner.advance(race := self.races[part], deadline - perf_counter()):
                return False
            if race.replacement:
                self._replace(part, race.replacement)
                break
            self._last = self.races.pop(part)
            self._unbounded |= (count := race.result()) is None
            self._count *= 1 if count is None else count
            if self._count == 0:
                self.races = {}
                break
        return not self.races

    def result(self) -> int | None:
        return None if self._unbounded and self._count else self._count
