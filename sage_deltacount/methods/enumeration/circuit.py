"""Sums, distributions, optima and draws on the circuit that the search with a cache records."""

from collections.abc import Mapping, Sequence
from itertools import accumulate, pairwise
from random import Random
from typing import Any

from ..._host import long_integer
from ..._kernels.running import Clock
from ...limits import check_memory
from ...model.boxes import form_in, marginals_of, named_variables, values_of, with_weights
from ...running.job import Job, KnownResult, Steps
from ...running.questions import Distribution, Draw, Marginals, Moments, Optimum
from ...system.box import Box, reach
from ...system.part import Part
from ...system.polynomials import digits_of
from .branching import BranchingJob, constraints, short_box
from .listing import SECONDS_A_BATCH

# From profiles: one coordinate of a drawn point.
_SECONDS_A_COORDINATE = 1e-6
# Nobody knows beforehand how long a search takes, so it announces this many times its time.
_HANDICAP = 2


class CircuitJob(BranchingJob):
    def __init__(
        self, part: Part, box: Box, question: Moments | Distribution | Marginals | Optimum | Draw
    ) -> None:
        self._box, self._question = box, question
        is_any = isinstance(question, Optimum) and not any(question.objective)
        super().__init__(*constraints(box, is_any, records=True), is_hopeful=part.has_choices)
        if isinstance(question, Distribution):
            least, most = reach(form_in(box, question.form)[1], box.largest)
            check_memory("the distribution", 100 * (most - least))

    def _leaves(self, tables: Mapping[int, Sequence[int]], default: int) -> list[int]:
        return [
            v
            for j, largest in enumerate(self._box.largest)
            for v in tables.get(j) or [default] * (largest + 1)
        ]

    def _joined(self) -> tuple[Any, int]:
        """Return one circuit for all tasks, and its root."""
        (circuit, nodes), *others = self.roots.items()
        leaves = sum(self._box.largest) + len(self._box.largest)
        for other, own in others:
            shift = circuit.absorb(other)
            nodes += [node + shift * (node >= leaves) for node in own]
        return circuit, circuit.add_sum(nodes)

    def result(self) -> Any:
        box, question = self._box, self._question
        if not self.roots:
            assert not isinstance(question, Draw)
            return question.of_count(0)
        circuit, root = self._joined()
        if isinstance(question, Optimum):
            gains = self._leaves(values_of(box, form_in(box, question.objective)[1]), 0)
            return box.points([circuit.point(circuit.maxima(gains), root)])[0]
        if isinstance(question, Moments):
            tables = {m: with_weights(box, question.weights, m).weights for m in question.monomials}
            return {m: circuit.sums(self._leaves(own, 1))[root] for m, own in tables.items()}
        values = circuit.sums(weights := self._leaves(with_weights(box, question.weights).weights, 1))
        if isinstance(question, Draw):
            below, clock, points = Random(question.seed).randrange, Clock(), []
            for _ in range(question.number):
                points.append(circuit.point(values, root, below(values[root])))
                clock.report(1e9 * _SECONDS_A_COORDINATE * len(box.largest))
            return box.points(points)
        if isinstance(question, Marginals):
            flows, ends = circuit.marginals(values, root), accumulate([n + 1 for n in box.largest], initial=0)
            by_base = {j: flows[start:end] for j, (start, end) in enumerate(pairwise(ends))}
            return values[root], marginals_of(box, question.places, by_base)
        (constant, terms), size = form_in(box, question.form), values[root].bit_length() // 8 + 1
        leaves = list(zip(self._leaves(values_of(box, terms), 0), map(long_integer(), weights)))
        shift, packed = circuit.polynomials(leaves, 8 * size)[root]
        return digits_of(int(packed), size, constant + reach(terms, box.largest)[0] + shift)


def circuit_job(part: Part, question: Moments | Distribution | Marginals | Optimum) -> Job:
    if (box := short_box(part, named_variables(question))) is None:
        return KnownResult("enumerate", "the bounds on the variables leave no point", question.of_count(0))
    return CircuitJob(part, box, question)


def from_a_circuit(part: Part, question: Draw, seconds_to_start: float) -> Steps:
    """Search in this thread, in slices of work instead of time, so that the circuit is always the same."""
    yield seconds_to_start + _SECONDS_A_COORDINATE * part.dimension * question.number
    box = short_box(part, named_variables(question))
    assert box
    job, seconds = CircuitJob(part, box, question), SECONDS_A_BATCH
    while job.batches:
        yield _HANDICAP * seconds
        job.absorb(job.worker().run(job.batches.pop(), Clock(budget=1e9 * seconds)), 1)
        seconds = min(1.2 * seconds, 0.2)
    return job.result
