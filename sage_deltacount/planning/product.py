"""The count of independent pieces: a race for each, and the product."""

from collections.abc import Callable
from time import perf_counter

from ..running.job import Job
from ..running.method import Count
from ..running.runner import Runner
from ..system.part import Piece, Simplified
from .race import Race


class Product(Job):
    """
    The number of integer points of the product of the pieces, or None for infinitely many.

    If ``one_is_enough``, any positive number may stand for some.
    """

    def __init__(
        self,
        pieces: list[Piece] | None,
        race_for: Callable[[Piece, Count], Race],
        one_is_enough: bool = False,
    ) -> None:
        self._race_for, self._one_is_enough = race_for, one_is_enough
        self._count, self._unbounded = 1, False
        self._last: Job | None = None
        self.races: dict[Piece, Race] = {}
        self._add(pieces)

    def _add(self, pieces: list[Piece] | None) -> None:
        if pieces is None:
            self._count, self.races = 0, {}
            return
        question = Count(self._one_is_enough or self._unbounded)
        self.races |= {piece: self._race_for(piece, question) for piece in pieces}

    def _replace(self, piece: Piece, simplified: Simplified) -> None:
        del self.races[piece]
        if simplified.unbounded and not self._unbounded:
            self._unbounded = True
            self._add(list(self.races))
        self._add(simplified.factors)

    def _take_up_offers(self) -> None:
        """Look at every piece before one is counted: another may be empty or unbounded."""
        while waiting := [piece for piece, race in self.races.items() if not race.jobs]:
            for piece in waiting:
                try:
                    if piece in self.races:
                        self.races[piece].take_up_offers()
                except Simplified as simplified:
                    self._replace(piece, simplified)

    def estimate(self, seconds: float) -> None:
        self._take_up_offers()
        for piece, race in self.races.items():
            try:
                race.estimate(seconds / len(self.races))
            except Simplified as simplified:
                self._replace(piece, simplified)
                return self.estimate(seconds)

    def seconds_left(self) -> float:
        return sum([race.seconds_left() for race in self.races.values()], 1e-6)

    def leader(self) -> Job:
        race = max(self.races.values(), key=lambda race: race.seconds_left(), default=self._last)
        return self if race is None else race.leader()

    def advance(self, runner: Runner, seconds: float) -> bool:
        deadline = perf_counter() + seconds
        self._take_up_offers()
        # Quick pieces come first: one without points saves counting the others.
        for piece, race in sorted(self.races.items(), key=lambda item: item[1].seconds_left()):
            try:
                if not runner.advance(race, deadline - perf_counter()):
                    return False
            except Simplified as simplified:
                self._replace(piece, simplified)
                break
            self._last = self.races.pop(piece)
            self._count *= race.result()
            if self._count == 0:
                self.races = {}
                break
        return not self.races

    def result(self) -> int | None:
        return None if self._unbounded and self._count else self._count
