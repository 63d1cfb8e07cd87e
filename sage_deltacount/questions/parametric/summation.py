"""
From a system and a weight to cases. Cones are made only for the variables that nothing simpler removes.

Most variables of a loop nest go away by an equation, by being a floor of the parameters, or by running
over one interval.
"""

from collections.abc import Callable, Iterator
from itertools import product
from math import gcd
from typing import NamedTuple

from ..._kernels.linear import LinearProgram
from ..._kernels.running import Clock
from ...running.runner import Runner
from ...system.polynomials import (
    Affine,
    Polynomial,
    add_to,
    by_powers,
    of_affine,
    power_sum,
    product_of,
    with_value,
)
from ...system.rows import System, negated
from .cases import Case, infinite_case
from .chambers import Chambers
from .domains import (
    Domain,
    Relaxation,
    bounds,
    dense,
    meet,
    restrict,
    restricted,
    short_floor,
    substituted,
    without_redundancy,
)
from .expansion import Expander
from .family import reduce_to_family
from .flats import integer_equations
from .symbols import Items, Symbols

# Summing over a variable raises the weight's degree in the others, which makes their cones dearer.
_MOST_VARIABLES_PEELED = 4
# Probing takes two linear programs a row and round.
_MOST_VARIABLES_PROBED, _ROUNDS_OF_PROBING = 6, 4
# From this many variables with larger coefficients than 1, hidden equations are worth a search.
_FEWEST_FOR_FLATS = 3
_NS_A_STEP = 2e4

# A bound on x, as the rest of the row and the absolute value of x's coefficient.
_Bound = tuple[Affine, int]


def _is_fixing(normal: Items, low: int | None, high: int | None) -> bool:
    """Return whether the range leaves the variables' sum one value at most."""
    return low is not None and high is not None and high - low < gcd(*[a for key, a in normal if key < 0])


class _Summand(NamedTuple):
    """
    The sum of the weight over the variables, times the ``factors``, which have no variable.

    The ``equations`` on the parameters are substituted in the domain, and return to it in the end.
    """

    domain: Domain
    variables: frozenset[int]
    weight: Polynomial
    equations: Domain
    factors: tuple[Polynomial, ...] = ()
    is_infinite: bool = False


def _has_variables(polynomial: Polynomial) -> bool:
    return any(monomial and monomial[0] < 0 for monomial in polynomial)


def _floors_of_parameters(system: System, parameters: int) -> set[int]:
    """Return the variables that two opposite rows tie to the parameters alone."""
    rows, found = {row[1:]: row[0] for row in system.inequalities}, set()
    for normal, constant in rows.items():
        own = [j for j in range(parameters, system.dimension) if normal[j]]
        if (
            len(own) == 1
            and (other := negated(normal)) in rows
            and constant + rows[other] < abs(normal[own[0]])
        ):
            found.add(own[0])
    return found


def unbounded_sum() -> ValueError:
    return ValueError("the polyhedron is unbounded, so the sum is not defined")


class Summation:
    """
    The keys of the variables are negative, and those of the symbols positive.

    Cases that ``may_overlap`` are summands, which saves cones. Otherwise they are disjoint.
    """

    def __init__(self, symbols: Symbols, new_runner: Callable[[], Runner], may_overlap: bool = False) -> None:
        self._may_overlap = may_overlap
        self._symbols, self._new_runner, self._clock = symbols, new_runner, Clock()

    def cases(self, system: System, weight: Polynomial | None) -> list[Case]:
        """The parameters are the first variables. The weight's keys are the columns, from 1."""
        k, domain = self._symbols.parameters, Domain()
        keys = [0, *range(1, k + 1), *range(-1, k - system.dimension - 1, -1)]
        steep = [column for column in list(zip(*system.inequalities))[k + 1 :] if max(map(abs, column)) > 1]
        if len(steep) >= _FEWEST_FOR_FLATS and self._may_overlap:  # less the floors of parameters
            steep = steep[len(_floors_of_parameters(system, k)) :]
        if len(steep) >= _FEWEST_FOR_FLATS and system.dimension <= 2 * _MOST_VARIABLES_PROBED:
            system = system._replace(equations=(*system.equations, *integer_equations(system)))
        for rows, low, high in (
            (system.inequalities, 0, None),
            (system.equations, 0, 0),
            (system.strict, 1, None),
        ):
            for row in rows:
                if not restrict(self._symbols, domain, {key: a for key, a in zip(keys, row) if a}, low, high):
                    return []
        whole = _Summand(domain, frozenset(keys[k + 1 :]), {(): 1}, {})
        if weight is None:
            return list(self._cases(whole))
        # A weight may cancel, so only the count tells where there are infinitely many points.
        if not _is_bounded(domain, whole.variables):
            if any(without_redundancy(self._symbols, case.domain) is not None for case in self._cases(whole)):
                raise unbounded_sum()
            return []
        terms = {tuple(sorted([keys[j] for j in m])): c for m, c in weight.items()}
        return list(self._cases(whole._replace(weight=terms)))

    def _cases(self, whole: _Summand) -> Iterator[Case]:
        symbols, stack = self._symbols, [iter([whole])]
        while stack:
            if (given := next(stack[-1], None)) is None:
                stack.pop()
            elif not given.weight or (summand := self._without_equations(given)) is None:
                continue
            elif summand.variables:
                stack.append(self._eliminate(summand))
            else:
                domain, value = dict(summand.domain), symbols.product([*summand.factors, summand.weight])
                if all(restrict(symbols, domain, dict(n), *ends) for n, ends in summand.equations.items()):
                    yield from (
                        infinite_case(symbols, domain, value)
                        if summand.is_infinite
                        else [Case(domain, value)]
                    )

    def _solved(self, domain: Domain, normal: Items) -> tuple[int, Affine, bool]:
        """Return a substitution for a fixing row, and whether it removes the variable."""
        high, variables = domain[normal][1] or 0, [(abs(a), key, a) for key, a in normal if key < 0]
        if len(variables) == 1 == variables[0][0]:
            sign = normal[0][1]
            return normal[0][0], {k: -sign * b for k, b in ((0, -high), *normal[1:]) if b}, True
        common = gcd(*[a for a, _, _ in variables])
        least, key, a = min(variables)
        if least > common:  # a step of Euclid's algorithm
            return (
                key,
                add_to({key: 1}, {k: (2 * b + a) // (2 * a) for _, k, b in variables if k != key}, -1),
                False,
            )
        level = short_floor(
            self._symbols, domain, add_to({0: high}, {k: b for k, b in normal if k > 0}, -1), common
        )
        return (
            key,
            add_to({}, add_to(level, {k: b // common for _, k, b in variables if k != key}, -1), a // least),
            True,
        )

    def _without_equations(self, summand: _Summand) -> _Summand | None:
        """Substitute what the rows fix. Return None if that leaves no point."""
        symbols, (domain, variables, weight, equations, *_) = self._symbols, summand
        while True:
            self._clock.report(_NS_A_STEP)
            step, is_plain = None, False
            for normal, (low, high) in domain.items():
                if normal[0][0] < 0:
                    if not step and _is_fixing(normal, low, high):
                        step = self._solved(domain, normal)
                elif variables and low == high and normal[-1][0] <= symbols.parameters and normal[-1][1] == 1:
                    # A floor can bring a parameter back, and with it a second equation on the same form.
                    if equations.get(normal, (low, high)) != (low, high):
                        return None
                    equations, is_plain = {**equations, normal: (low, high)}, True
                    step = normal[-1][0], add_to({0: low} if low else {}, dict(normal[:-1]), -1), False
                    break
            if step is None:
                return _Summand(domain, variables, weight, equations, *summand[4:])
            key, value, removes = step
            if (rest := substituted(symbols, domain, key, value)) is None:
                return None
            domain, variables = rest, variables - {key} if removes else variables
            weight = weight if is_plain else with_value(weight, key, of_affine(value))

    def _eliminate(self, summand: _Summand) -> Iterator[_Summand]:
        """Yield summands with fewer variables or shorter ranges that add up to this one."""
        domain, variables, weight = summand[:3]
        rows_of: dict[int, list[Items]] = {variable: [] for variable in variables}
        for normal in domain:
            for key, _ in normal:
                if key < 0:
                    rows_of[key].append(normal)
        for variable, normals in sorted(rows_of.items(), key=lambda item: len(item[1])):
            rest = {normal: ends for normal, ends in domain.items() if normal not in normals}
            lower, upper = list[_Bound](), list[_Bound]()
            for bound in bounds({normal: domain[normal] for normal in normals}):
                a = bound.pop(variable)
                (lower if a > 0 else upper).append((bound, abs(a)))
            others = summand._replace(domain=rest, variables=variables - {variable})
            if not (lower and upper):
                yield others._replace(is_infinite=True)
                return
            if len(normals) == 1 and not any(variable in monomial for monomial in weight):
                length, remainder = divmod(add_to(dict(lower[0][0]), upper[0][0]).get(0, 0) + 1, upper[0][1])
                if not remainder:  # the number of a tile, for instance
                    yield others._replace(weight=add_to({}, weight, length))
                    return
            linked = [a for bound, a in lower + upper if min(bound, default=0) < 0]
            is_simple = len(lower) == len(upper) == 1 and len(variables) <= _MOST_VARIABLES_PEELED
            if len(variables) == 2 and self._may_overlap:  # the other one then brings few floors
                is_simple = is_simple or any(abs(a) > 1 for normal in domain for key, a in normal if key < 0)
            if not linked or (is_simple and max(linked) == 1 and _is_bounded(domain, variables)):
                yield from self._over_interval(others, variable, lower, upper)
                return
        if (narrowed := self._narrowed(domain, variables)) is not domain:
            yield from () if narrowed is None else [summand._replace(domain=narrowed)]
            return
        yield from self._by_cones(summand, _block_of(min(variables), rows_of))

    def _narrowed(self, domain: Domain, variables: frozenset[int]) -> Domain | None:
        """Look for ranges that fix a sum of variables, by rounding bounds; or else drop redundant rows."""
        symbols, cut = self._symbols, dict(domain)
        if len(variables) > _MOST_VARIABLES_PROBED or all(None in ends for ends in domain.values()):
            return domain
        normals = [normal for normal in domain if normal[0][0] < 0] + [((key, 1),) for key in variables]
        for _ in range(_ROUNDS_OF_PROBING if any(abs(a) > 1 for normal in normals for _, a in normal) else 0):
            if (relaxation := Relaxation(symbols, cut, normals)).is_empty:
                return None
            before = dict(cut)
            for normal, ends in zip(normals, relaxation.ranges()):
                if not restrict(symbols, cut, dict(normal), *ends):
                    return None
            if fixing := {
                normal: cut[normal]
                for normal in normals
                if normal in cut and _is_fixing(normal, *cut[normal])
            }:
                return domain | fixing
            if cut == before:
                break
        pruned = without_redundancy(symbols, domain)
        return (
            domain
            if pruned is not None and len(list(bounds(pruned))) >= len(list(bounds(domain)))
            else pruned
        )

    def _with_sums(self, rest: _Summand, pairs: list[tuple[Polynomial, Polynomial]]) -> _Summand:
        """Return the summand with a new weight, given each monomial's coefficient and its sum."""
        if len(pairs) == 1 and not _has_variables(pairs[0][1]):
            return rest._replace(weight=pairs[0][1] and pairs[0][0], factors=(*rest.factors, pairs[0][1]))
        total: Polynomial = {}
        for pair in pairs:
            closed = self._symbols.product([factor for factor in pair if not _has_variables(factor)])
            add_to(total, product_of([closed, *filter(_has_variables, pair)]))
        return rest._replace(weight=total)

    def _over_interval(
        self, rest: _Summand, variable: int, lower: list[_Bound], upper: list[_Bound]
    ) -> Iterator[_Summand]:
        """Each pair of bounds makes a case, where they are the tightest ones as real numbers."""
        for (i, (below, a)), (j, (above, b)) in product(enumerate(lower), enumerate(upper)):
            conditions = [add_to(add_to({}, below, b), above, a)]
            for side, place, own, c in ((lower, i, below, a), (upper, j, above, b)):
                conditions += [
                    add_to(add_to({0: -1} if k < place else {}, other, c), own, -d)
                    for k, (other, d) in enumerate(side)
                    if k != place
                ]
            part = (meet if len(conditions) > 1 else restricted)(self._symbols, rest.domain, conditions)
            if part is None:
                continue
            first = add_to({}, short_floor(self._symbols, part, below, a) if a > 1 else below, -1)
            last = short_floor(self._symbols, part, above, b) if b > 1 else above
            pairs = [(c, power_sum(k, first, last)) for k, c in by_powers(rest.weight, variable).items()]
            yield self._with_sums(rest._replace(domain=part), pairs)

    def _by_cones(self, summand: _Summand, block: list[int]) -> Iterator[_Summand]:
        domain, variables, weight = summand[:3]
        own = {normal: ends for normal, ends in domain.items() if normal[0][0] in block}
        rest = {normal: ends for normal, ends in domain.items() if normal not in own}
        used = sorted({key for normal in own for key, _ in normal if key > 0})
        context = {
            n: ends for n, ends in rest.items() if ends[0] != ends[1] and all(key in used for key, _ in n)
        }
        keys = used + block
        system = System(len(keys), tuple([dense(bound, keys) for bound in bounds(own | context)]))
        coefficients: dict[tuple[int, ...], Polynomial] = {}
        for monomial, value in weight.items():
            inside = tuple([keys.index(key) + 1 for key in monomial if key in block])
            coefficients.setdefault(inside, {})[tuple([key for key in monomial if key not in block])] = value
        family = reduce_to_family(system, len(used), [{monomial: 1} for monomial in coefficients])
        if family is None or family.lattice.is_void:
            return
        others = summand._replace(
            variables=variables.difference(block), is_infinite=summand.is_infinite or family.unbounded
        )
        chambers, expander = Chambers(family), Expander(self._symbols, family, used)
        for chamber in chambers.all(self._new_runner):
            part = meet(
                self._symbols, rest, [*expander.on_lattice, *map(expander.form, chambers.half_open(chamber))]
            )
            if part is not None:
                pairs = list(zip(coefficients.values(), expander.polynomials(chamber)))
                yield self._with_sums(others._replace(domain=part), pairs)


def _block_of(first: int, rows_of: dict[int, list[Items]]) -> list[int]:
    block = [first]
    for variable in block:
        block += {key for normal in rows_of[variable] for key, _ in normal if key < 0}.difference(block)
    return block


def _is_bounded(domain: Domain, variables: frozenset[int]) -> bool:
    """Return whether the variables are bounded. Only then may a weight depend on them."""
    keys = list(variables)
    program = LinearProgram([(0, *dense(bound, keys)[1:]) for bound in bounds(domain)], len(keys))
    return program.pointed and not program.growing_rows()
