"""A distribution over a long range, from one formula that has the statistic as its parameter."""

from collections.abc import Iterator
from contextlib import suppress
from time import perf_counter

from ..._kernels.running import Clock, OutOfPatience, patience
from ...limits import VALUES
from ...methods.counts.ranking import range_of
from ...methods.counts.values import marginals
from ...model.choices import Choices
from ...model.nodes import TRUE, all_of, of_system, renumbered, within
from ...model.regions import Region
from ...running.job import Driver, Job, Routine, Steps
from ...running.method import Ask, Method, Offer, Unsuited
from ...running.questions import Distribution, Marginals, Question
from ...running.runner import Runner
from ...system.part import Part
from ...system.polynomials import Polynomial
from ...system.rows import Row, System
from ..parametric.domains import holds
from ..parametric.export import Cases
from ..parametric.normal_form import common_denominator
from ..parametric.sets import ParametricSet
from ..parametric.symbols import Evaluation

# A formula takes about this long for each variable, and its value for each term.
_SECONDS_A_VARIABLE, _SECONDS_A_TERM = 2e-3, 1e-6
# A shorter range is done as soon by counts. One that is this many times the limit on values is hopeless.
_SHORTEST_RANGE, _LONGEST_RANGE = 32, 100
# What is left is taken to be this many times the time so far.
_GROWTH = 5
_VALUES_A_STEP = 256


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


class _Values(Job):
    """The values of a formula between two ends. The work is in terms."""

    def __init__(self, function: Cases, low: int, high: int) -> None:
        self._symbols, self._found, self._left = function.symbols, dict[int, int](), []
        for case in function.cases:
            rest = dict(case.domain)
            first, last = rest.pop(((1, 1),), (None, None))
            values = range(low if first is None else max(first, low), 1 + (high if last is None else last))
            self._left.append((case._replace(domain=rest), values))
        self.work = 1 + sum([len(case.polynomial) * len(values) for case, values in self._left])
        self.seconds = _SECONDS_A_TERM * self.work

    def advance(self, runner: Driver, seconds: float) -> bool:
        deadline, clock = perf_counter() + seconds, Clock()
        while self._left:
            case, values = self._left.pop()
            self._left += [(case, values[_VALUES_A_STEP:])] * (len(values) > _VALUES_A_STEP)
            denominator = common_denominator([case])
            terms: Polynomial = {m: int(c * denominator) for m, c in case.polynomial.items()}
            for value in values[:_VALUES_A_STEP]:
                point = Evaluation(self._symbols, [value])
                if (not case.domain or holds(case.domain, point)) and (count := point.polynomial(terms)):
                    self._found[value] = count // denominator
            VALUES.check("the number of values is at least", len(self._found))
            self.work_done += (work := len(terms) * len(values[:_VALUES_A_STEP]))
            clock.report(1e9 * _SECONDS_A_TERM * work)
            if perf_counter() > deadline:
                break
        return not self._left

    def result(self) -> dict[int, int]:
        return self._found


class _ByFormula(Routine):
    """Once the formula is there, what is left is known."""

    def seconds_left(self) -> float:
        return self._job.seconds_left() if isinstance(self._job, _Values) else super().seconds_left()


def _distribution(ask: Ask, part: Part, form: Row) -> Steps:
    low, high = yield range_of(ask, part, form)
    if not _SHORTEST_RANGE <= high - low <= _LONGEST_RANGE * VALUES.value():
        raise Unsuited("the range of the statistic is too short or too long for a formula")
    size, node = part.dimension + 1, part.node if isinstance(part, Choices) else of_system(part.system)
    level = within(dict(enumerate((-1, *form), 1)), 0, 0)
    formula = all_of([renumbered(node, {j: j + 1 for j in range(1, size)}), level])
    source = ParametricSet(Region(tuple(map(str, range(size))), TRUE, formula), System(1, ()))
    function = yield _Derivation(source, _SECONDS_A_VARIABLE * size)
    return (yield _Values(function, low, high))


def _is_long(part: Part) -> bool:
    return any(high - low >= _SHORTEST_RANGE for low, high in part.evident_bounds or [(0, _SHORTEST_RANGE)])


def by_formula(ask: Ask) -> Method:
    def offers(part: Part, question: Question) -> Iterator[Offer]:
        if isinstance(question, Distribution) and not question.weights:
            job = _ByFormula(_distribution(ask, part, question.form), "formula", "a formula", _GROWTH)
            yield Offer(lambda: job, lambda: _SECONDS_A_VARIABLE * part.dimension)
        elif isinstance(question, Marginals) and question.places and not question.weights and _is_long(part):
            each = Routine(marginals(ask, part, question), "formula", "a distribution a variable", _GROWTH)
            yield Offer(lambda: each, lambda: _SECONDS_A_VARIABLE * part.dimension * len(question.places))

    return Method("formula", offers)
