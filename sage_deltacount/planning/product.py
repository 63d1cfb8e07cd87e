"""The count of independent parts: a race for each, and the product."""

from collections.abc import Callable
from time import perf_counter

from ..running.job import Job
from ..running.method import Count
from ..running.runner import Runner
from ..system.part import Part, Simplified
from .race import Race


class Product(Job):
    """
    The number of integer points of the product of the parts, or None for infinitely many.

    If ``one_is_enough``, any positive number may stand for some.
    """

    def __init__(
        self,
        parts: list[Part] | None,
        race_for: Callable[[Part, Count], Race],
        one_is_enough: bool = False,
    ) -> None:
        self._race_for, self._one_is_enough = race_for, one_is_enough
        self._count, self._unbounded = 1, False
        self._last: Job | None = None
        self.races: dict[Part, Race] = {}
        self._add(parts)

    def _add(self, parts: list[Part] | None) -> None:
        if parts is None:
            self._count, self.races = 0, {}
            return
        question = Count(self._one_is_enough or self._unbounded)
        self.races |= {part: self._race_for(part, question) for part in parts}

    def _replace(self, part: Part, simplified: Simplified) -> None:
        del self.races[part]
        if simplified.unbounded and not self._unbounded:
            self._unbounded = True
            self._add(list(self.races))
        self._add(simplified.factors)

    def _take_up_offers(self) -> None:
        """Look at every part before one is counted: another may be empty or unbounded."""
        while waiting := [part for part, race in self.races.items() if not race.jobs]:
            for part in waiting:
                try:
                    if part in self.races:
                        self.races[part].take_up_offers()
                except Simplified as simplified:
                    self._replace(part, simplified)

    def estimate(self, seconds: float) -> None:
        self._take_up_offers()
        for part, race in self.races.items():
            try:
                race.estimate(seconds / len(self.races))
            except Simplified as simplified:
                self._replace(part, simplified)
                return self.estimate(seconds)

    def seconds_left(self) -> float:
        return sum([race.seconds_left() for race in self.races.values()], 1e-6)

    def leader(self) -> Job:
        race = max(self.races.values(), key=lambda race: race.seconds_left(), default=self._last)
        return self if race is None else race.leader()

    def advance(self, runner: Runner, seconds: float) -> bool:
        deadline = perf_counter() + seconds
        self._take_up_offers()
        # Quick parts come first: one without points saves counting the others.
        for part, race in sorted(self.races.items(), key=lambda item: item[1].seconds_left()):
            try:
                if not runner.advance(race, deadline - perf_counter()):
                    return False
            except Simplified as simplified:
                self._replace(part, simplified)
                break
            self._last = self.races.pop(part)
            self._count *= race.result()
            if self._count == 0:
                self.races = {}
                break
        return not self.races

    def result(self) -> int | None:
        return None if self._unbounded and self._count else self._count
