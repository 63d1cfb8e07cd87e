"""Counts and sums over a set's cases. Independent blocks multiply, and equal ones are done once."""

from typing import Any

from ...limits import fits_in_memory
from ...model.nodes import as_system
from ...model.presolve import State
from ...running.job import Steps
from ...running.method import Ask
from ...running.questions import Count, Exponents, Moments
from ...system.part import Part
from ...system.polynomials import add_to, composed, of_affine
from .cases import SECONDS_A_CASE, Splitter, factors_of, without_tiles

_BYTES_A_NODE = 400
# A polyhedron's count takes roughly this long, times the square of its dimension.
_SECONDS_A_LEAF = 5e-5


def polyhedron_of(block: State) -> Part:
    return Part(as_system(block.rows, sorted(block.variables)))


class CaseSums(Splitter):
    """The walk that remembers its blocks. If a state is ``bounded``, that is known of its rows already."""

    def __init__(self, ask: Ask) -> None:
        super().__init__()
        self.ask, self._known, self._size = ask, dict[object, Any](), 0

    def count(self, state: State | None, bounded: bool = False) -> Steps:
        """Return None for infinity."""
        if state is None:
            return 0
        count, state = without_tiles(state)
        is_infinite = False
        for _, block in factors_of(state):
            if (factor := (yield from self._of_block(block, Count(), bounded))) == 0:
                return 0
            count, is_infinite = count * (factor or 1), is_infinite or factor is None
        return None if is_infinite else count

    def moments(self, state: State | None, question: Moments, bounded: bool = False) -> Steps:
        """Answer a question in the variables from before the state's steps."""
        if state is None or not (bounded or (yield self.count(state))):
            return question.of_count(0)
        factors, places = factors_of(state), sorted(state.variables)
        starts = {j: start for own, _ in factors for j, start in own.items()}
        used = sorted({j for m in question.monomials for j, k in enumerate(m, 1) if k})
        forms = {
            j: of_affine(add_to(form, {0: sum([a * starts.get(i, 0) for i, a in form.items()])}))
            for j, form in zip(used, state.forms(used))
        }
        terms: dict[Exponents, dict[Exponents, Any]] = {}
        for m in question.monomials:
            polynomial = composed({tuple([j for j in used for _ in range(m[j - 1])]): 1}, forms.__getitem__)
            terms[m] = {tuple(map(monomial.count, places)): c for monomial, c in polynomial.items()}
        inner, answers = Moments(frozenset().union(*terms.values())), []
        for own, block in factors:
            part = inner.of_block(where := [places.index(j) for j in own])
            asked = Count() if part.is_a_count() else Moments(frozenset(part.monomials))
            answer = yield from self._of_block(block, asked, bounded)
            answers.append((where, part.of_count(answer) if part.is_a_count() else answer))
        found = inner.of_product(answers)
        return {m: sum([c * found[monomial] for monomial, c in own.items()]) for m, own in terms.items()}

    def _of_block(self, block: State, question: Count | Moments, bounded: bool) -> Steps:
        key = len(block.variables), frozenset(block.rows), frozenset(block.rest), question[0]
        if key not in self._known:
            answer = yield self._by_cases(block, question, bounded)
            self._size += _BYTES_A_NODE * (len(block.rows) + sum([node.size for node in block.rest]))
            if not fits_in_memory(2 * self._size):
                self._known, self._size = {}, 0
            self._known[key] = answer
        return self._known[key]

    def _by_cases(self, block: State, question: Count | Moments, bounded: bool) -> Steps:
        yield SECONDS_A_CASE
        total: Any = 0 if isinstance(question, Count) else question.of_count(0)
        if (split := self.split(block, bounded)) is None:
            return total
        if not split.state.rest:
            yield _SECONDS_A_LEAF * len(block.variables) ** 2
            return (yield self.ask(polyhedron_of(split.state), question))
        for number, (sign, case) in enumerate(split.cases):
            if isinstance(question, Moments):
                sums = yield self.moments(case, question, split.bounded)
                total = {m: total[m] + sign * sums[m] for m in total}
                continue
            count = yield self.count(case, split.bounded)
            if count is None or (split.subtracts and not (count or number)):
                return count
            total += sign * count
        return total
