"""A distribution over a long range, from one formula that has the statistic as its parameter."""

from collections.abc import Iterator
from contextlib import suppress
from math import lcm

from ..._kernels.running import OutOfPatience, patience
from ...limits import VALUES
from ...methods.counts.ranking import range_of
from ...model.choices import Choices
from ...model.nodes import TRUE, all_of, of_system, renumbered, within
from ...model.regions import Region
from ...running.job import Driver, Job, Routine, Steps
from ...running.method import Ask, Method, Offer, Unsuited
from ...running.questions import Distribution, Question
from ...running.runner import Runner
from ...system.part import Part
from ...system.polynomials import Polynomial
from ...system.rows import Row, System
from ..parametric.domains import holds
from ..parametric.export import Cases
from ..parametric.sets import ParametricSet
from ..parametric.symbols import Evaluation

# A formula takes about this long for each variable, and its value for each term.
_SECONDS_A_VARIABLE, _SECONDS_A_TERM = 2e-3, 1e-6
# A shorter range is done as soon by counts. One that is this many times the limit on values is hopeless.
_SHORTEST_RANGE, _LONGEST_RANGE = 32, 100
# What is left is taken to be this many times the time so far.
_GROWTH = 5


class _Derivation(Job):
    """A derivation cannot pause, so it is tried again and again, with twice the time."""

    def __init__(self, source: ParametricSet, seconds: float) -> None:
        self._source, self._seconds = source, seconds

    def least_seconds(self) -> float:
        return 2 * self._seconds

    def advance(self, runner: Driver, seconds: float) -> bool:
        self._seconds *= 2
        with suppress(OutOfPatience), patience(self._seconds):
            self._cases = self._source.cases(lambda: Runner(runner.threads, False, runner.executor))
            return True
        return False

    def result(self) -> Cases:
        return self._cases


def _distribution(ask: Ask, part: Part, form: Row) -> Steps:
    low, high = yield range_of(ask, part, form)
    if not _SHORTEST_RANGE <= high - low <= _LONGEST_RANGE * VALUES.value():
        raise Unsuited("the range of the statistic is too short or too long for a formula")
    size, node = part.dimension + 1, part.node if isinstance(part, Choices) else of_system(part.system)
    level = within(dict(enumerate((-1, *form), 1)), 0, 0)
    formula = all_of([renumbered(node, {j: j + 1 for j in range(1, size)}), level])
    source = ParametricSet(Region(tuple(map(str, range(size))), TRUE, formula), System(1, ()))
    function, found = (yield _Derivation(source, _SECONDS_A_VARIABLE * size)), {}
    for domain, polynomial, _ in function.cases:
        first, last = domain.get(((1, 1),), (None, None))
        denominator = lcm(*[c.denominator for c in polynomial.values()])
        terms: Polynomial = {monomial: int(c * denominator) for monomial, c in polynomial.items()}
        for value in range(low if first is None else max(first, low), 1 + (high if last is None else last)):
            values = Evaluation(function.symbols, [value])
            if holds(domain, values) and (count := values.polynomial(terms) // denominator):
                found[value] = count
            if value % 64 == 0:
                VALUES.check("the number of values is at least", len(found))
                yield 64 * _SECONDS_A_TERM * len(terms)
    return found


def by_formula(ask: Ask) -> Method:
    def offers(part: Part, question: Question) -> Iterator[Offer]:
        if isinstance(question, Distribution) and not question.weights:
            job = Routine(_distribution(ask, part, question.form), "formula", "a formula", _GROWTH)
            yield Offer(lambda: job, lambda: _SECONDS_A_VARIABLE * part.dimension)

    return Method("formula", offers)
