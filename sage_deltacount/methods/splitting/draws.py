"""Uniform points of a set: a case is chosen by its count, and holes are avoided by rejection."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Sequence
from itertools import accumulate
from random import Random
from typing import Any

from ...model.nodes import all_of, holds_at
from ...model.presolve import State
from ...running.job import Steps
from ...running.method import Ask
from ...running.questions import Draw
from .cases import SECONDS_A_CASE, factors_of
from .sums import CaseSums, polyhedron_of

# Holes that leave fewer than one in this many points are cut around instead.
_MOST_TRIALS = 100


class CaseDraws(CaseSums):
    def __init__(self, ask: Ask, random: Random) -> None:
        super().__init__(ask)
        self._random = random
        self._choices: dict[State, Any] = {}
        # For each polyhedron: how many points have been drawn, and those that are not used yet.
        self._stocks: dict[State, tuple[int, list[Sequence[int]]]] = {}

    def points(self, state: State, dimension: int, number: int, bounded: bool = False) -> Steps:
        """Return points in the variables from before the state's steps. There must be some."""
        columns: dict[int, Sequence[int]] = {0: [1] * number}
        for starts, block in factors_of(state):
            found = yield self._drawn(block, number, bounded)
            for (j, start), column in zip(starts.items(), zip(*found)):
                columns[j] = [start + value for value in column] if start else column
        coordinates = []
        for form in state.forms(range(1, dimension + 1)):
            terms = [columns[j] if a == 1 else [a * v for v in columns[j]] for j, a in form.items()]
            coordinates.append(terms[0] if len(terms) == 1 else map(sum, zip([0] * number, *terms)))
        return list(zip(*coordinates))

    def _choice(self, block: State, bounded: bool) -> Steps:
        """Return the split, and the cases to choose among with their running counts; none for rejection."""
        split = self.split(block, bounded)
        if split and split.subtracts and split.state.rest:
            whole = yield self.count(split.state._replace(rest=()), True)
            if whole > _MOST_TRIALS * (yield self.count(split.state, True)):
                split = self.split(split.state, True, may_subtract=False)
        assert split
        cases, counts = [], []
        for _, case in split.cases if split.state.rest and not split.subtracts else ():
            cases.append(case)
            counts.append((yield self.count(case, split.bounded)))
        return split, cases, list(accumulate(counts))

    def _drawn(self, block: State, number: int, bounded: bool) -> Steps:
        yield SECONDS_A_CASE
        if block not in self._choices:
            self._choices[block] = yield self._choice(block, bounded)
        split, cases, counts = self._choices[block]
        if cases:
            picks = [bisect_right(counts, self._random.randrange(counts[-1])) for _ in range(number)]
            found = {}
            for k, times in Counter(picks).items():
                found[k] = yield self.points(cases[k], len(block.variables), times, split.bounded)
            return [found[k].pop() for k in picks]
        rest, points = all_of(split.state.rest), list[Sequence[int]]()
        while len(points) < number:
            trials = yield self._of_polyhedron(split.state._replace(rest=()), number - len(points))
            points += [p for p in trials if not split.state.rest or holds_at(rest, dict(enumerate(p, 1)))]
        return points

    def _of_polyhedron(self, block: State, number: int) -> Steps:
        """Take points from a stock. Starting to draw is dear, so each batch is larger than all before it."""
        drawn, stock = self._stocks.get(block, (0, []))
        if len(stock) < number:
            question = Draw(max(number, 3 * drawn, 8), self._random.getrandbits(256))
            stock += yield self.ask(polyhedron_of(block), question)
            self._stocks[block] = drawn + question.number, stock
        return [stock.pop() for _ in range(number)]
