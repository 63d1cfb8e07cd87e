"""A set with parameters as a counting function: the signed sum of the functions of its cases."""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from typing import Any

from ...methods.splitting.cases import Splitter
from ...model.nodes import as_system
from ...model.presolve import State, presolved
from ...model.regions import Region
from ...planning.planner import ask
from ...running.questions import Count
from ...running.runner import Runner
from ...system.polynomials import Affine, Polynomial, add_to, composed, of_affine
from ...system.rows import Row, System
from ..measures.sums import polynomial_sum
from ..projection.quantifiers import explicit_part, without_quantifiers
from .cases import Case, shortened, total, value_at
from .domains import (
    Domain,
    bounds,
    dense,
    holds,
    meet,
    restricted,
    violated,
    walls_around,
    without_redundancy,
)
from .overlay import overlaid
from .sources import Cell, Source, Value, fixed
from .summation import Summation
from .symbols import Bracket, Cycle, Evaluation, Symbols
from .witnesses import has_point


def _decided(symbols: Symbols, cases: list[Case], bound: Affine, truth: bool | None) -> list[Case]:
    """Return the cases where a bound is known to hold or to fail. None leaves it open."""
    kept = []
    for case in cases:
        if truth is None or bound not in (own := list(bounds(case.domain))):
            kept.append(case)
        elif truth and (domain := restricted(symbols, {}, [b for b in own if b != bound])) is not None:
            kept.append(case._replace(domain=domain))
    return kept


def _meets(symbols: Symbols, case: Case, domain: Domain) -> bool:
    return (part := restricted(symbols, domain, bounds(case.domain))) is not None and has_point(symbols, part)


class CasesCell:
    """
    A polyhedron of parameters, on which conditions with floors may still part several cases.

    If it ``is_periodic``, a residue class has the same case all over it.
    """

    def __init__(self, symbols: Symbols, domain: Domain, cases: list[Case], is_periodic: bool) -> None:
        self._symbols, self.domain, self._cases, self.is_periodic = symbols, domain, cases, is_periodic

    def _zones(self) -> list[tuple[Affine, Affine, Affine]]:
        """Return the bounds whose truth is not periodic, each with the walls around it."""
        found = {frozenset(bound.items()): bound for case in self._cases for bound in bounds(case.domain)}
        return [(b, *walls) for b in found.values() if (walls := walls_around(self._symbols, b))]

    def periodic_cells(self, point: Evaluation | None = None) -> list["CasesCell"]:
        """Cut it into periodic cells that have an integer point, or return only that which has the point."""
        symbols, cells = self._symbols, [(self.domain, self._cases)]
        for bound, inner, outer in self._zones():
            sides = (
                ([inner], True),
                ([violated(inner), outer], None),
                ([violated(inner), violated(outer)], False),
            )
            cells = [
                (part, own)
                for domain, cases in cells
                for walls, truth in (sides if any(bound in bounds(c.domain) for c in cases) else [([], None)])
                if (part := meet(symbols, domain, walls)) is not None
                and (point is None or holds(part, point))
                if (own := _decided(symbols, cases, bound, truth))
            ]
        found = [(without_redundancy(symbols, domain), cases) for domain, cases in cells]
        return [
            CasesCell(symbols, domain, own, True)
            for domain, cases in found
            if domain is not None and (own := [case for case in cases if _meets(symbols, case, domain)])
        ]

    def rows(self) -> tuple[list[Row], list[Row]]:
        rows = sorted(
            [dense(bound, list(range(1, self._symbols.parameters + 1))) for bound in bounds(self.domain)]
        )
        paired = [row for row in rows if tuple([-a for a in row]) in rows]
        return [row for row in rows if row not in paired], paired[len(paired) // 2 :]

    def to_data(self) -> Any:
        """It is stored whole, so that it does not depend on how a later release cuts the parameters."""
        cases = list(map(tuple, self._cases))
        return {
            "symbols": self._symbols.to_data(),
            "domain": self.domain,
            "cases": cases,
            "is_periodic": self.is_periodic,
        }

    def value(self, p: Sequence[int]) -> Value:
        return value_at(self._symbols, self._cases, p)

    def constituent(self, p: Sequence[int]) -> Polynomial | None:
        if not self.is_periodic and self._zones():
            raise ValueError(
                "a residue class has several polynomials on this stored piece; call piece_at anew"
            )
        values = Evaluation(self._symbols, p)

        def on_class(symbol: int) -> Polynomial:
            if (definition := self._symbols.definitions.get(symbol)) is None:
                return {(symbol,): 1}
            if isinstance(definition, Cycle):
                return {(): values[symbol]}
            if isinstance(definition, Bracket):
                return composed(dict(definition.terms), on_class)
            exact = add_to(dict(definition.form), {0: values.form(definition.form) % definition.divisor}, -1)
            return add_to({}, composed(of_affine(exact), on_class), Fraction(1, definition.divisor))

        own = [case.polynomial for case in self._cases if holds(case.domain, values) and not case.is_infinite]
        return None if self.value(p) is None else composed(own[0] if own else {}, on_class)

    def cases(self) -> tuple[Symbols, list[Case]]:
        return self._symbols, self._cases


def _wide_cells(
    symbols: Symbols, cases: list[Case], add_up: Callable[[Symbols, list[Case]], list[Case]]
) -> list[CasesCell]:
    """Return the polyhedra that the bounds without floors make."""
    plain, rests = [], []
    for number, case in enumerate(cases):
        domain = {normal: ends for normal, ends in case.domain.items() if normal[-1][0] <= symbols.parameters}
        # Each case adds a term of its own, so the sum tells which ones meet in a cell.
        plain.append(Case(domain, {(-1 - number,): 1}))
        rests.append(case._replace(domain={n: ends for n, ends in case.domain.items() if n not in domain}))
    return [
        CasesCell(symbols, c.domain, [rests[-1 - k] for (k,) in sorted(c.polynomial, reverse=True)], False)
        for c in add_up(symbols, plain)
    ]


def _cell_with(cells: list[CasesCell], point: Evaluation) -> CasesCell | None:
    return next((cell for cell in cells if holds(cell.domain, point)), None)


def _weighted_systems(
    root: State | None, weight: Polynomial | None, parameters: int
) -> Iterator[tuple[int, System, Polynomial | None]]:
    """Yield signs, systems and their weights. The parameters stay the first variables."""
    used = sorted({j for monomial in weight or () for j in monomial})
    for sign, leaf in Splitter(parameters).leaves(root):
        places = {j: place for place, j in enumerate([0, *sorted(leaf.variables)])}
        forms = {
            j: of_affine({places[i]: a for i, a in form.items()}) for j, form in zip(used, leaf.forms(used))
        }
        yield (
            sign,
            as_system(leaf.rows, sorted(leaf.variables)),
            weight and composed(weight, forms.__getitem__),
        )


class ParametricSet(Source):
    """The first names of the ``region`` are the parameters. It includes the context."""

    def __init__(self, region: Region, context: System, weight: Polynomial | None = None) -> None:
        super().__init__(
            context, region.names[: context.dimension], region.names[context.dimension :], weight
        )
        self._region = region
        self._cells: list[CasesCell] | None = None

    def weighted(self, weight: Polynomial) -> "ParametricSet":
        return ParametricSet(self._region, self.context, self.times_weight(weight))

    def key(self) -> object:
        return self._region, self.context, self.weight_key()

    def to_data(self) -> Any:
        return "set", self._region.to_data(), self.context._asdict(), self.weight

    def value(self, p: list[int], algorithm: str, runner: Runner) -> Value:
        part = explicit_part(self._region.at(p), runner)
        if self.weight is None:
            return runner.finish(ask(part, Count(), algorithm))
        weight = composed(self.weight, lambda j: {(): p[j - 1]} if j <= len(p) else {(j,): 1})
        return polynomial_sum(part, weight, runner, algorithm)

    def _with_fixed(self, values: dict[int, int], names: list[str], weight: Polynomial | None) -> Source:
        region = self._region.with_values({self.names[j]: value for j, value in values.items()})
        return ParametricSet(region, fixed(self.context, values), weight)

    def find_cases(self, symbols: Symbols, new_runner: Callable[[], Runner]) -> list[Case]:
        return overlaid(symbols, self._summands(symbols, new_runner, True))

    def _summands(
        self, symbols: Symbols, new_runner: Callable[[], Runner], may_overlap: bool
    ) -> Iterator[Case]:
        with new_runner() as runner:
            region = without_quantifiers(self._region, runner)
        root, summation = (
            presolved(frozenset(region.variables()), [region.whole()], (), len(self.names)),
            Summation(symbols, new_runner, may_overlap),
        )
        factors: dict[tuple[System, object], int] = {}
        for sign, system, weight in _weighted_systems(root, self.weight, len(self.names)):
            key = (
                system._replace(inequalities=tuple(sorted(system.inequalities))),
                None if weight is None else frozenset(weight.items()),
            )
            factors[key] = factors.get(key, 0) + sign
        return (
            case if case.is_infinite else case._replace(polynomial=add_to({}, case.polynomial, factor))
            for (system, terms), factor in factors.items()
            if factor
            for case in summation.cases(system, None if terms is None else dict(terms))  # type: ignore[call-overload]
        )

    def _all_cells(self, new_runner: Callable[[], Runner]) -> list[CasesCell]:
        if self._cells is None:
            whole = self.cases(new_runner)
            self._cells = _wide_cells(whole.symbols, whole.cases, overlaid)
        return self._cells

    def cell_at(self, point: Row, runner: Runner) -> Cell | None:
        whole = self.cases(lambda: Runner(runner.threads, False, runner.executor))
        cell = _cell_with(self._all_cells(Runner), values := Evaluation(whole.symbols, point[1:]))
        return next(iter(cell.periodic_cells(values)), None) if cell else None

    def stored_cell(self, data: Any, runner: Runner) -> Cell | None:
        if isinstance(data, dict):
            cases = [Case(*case) for case in data["cases"]]
            return CasesCell(Symbols.from_data(data["symbols"]), data["domain"], cases, data["is_periodic"])
        # Format 3 names a cell by a point, so its cells must be cut as they were.
        symbols = Symbols(len(self.names))
        cases = shortened(
            symbols, total(symbols, self._summands(symbols, lambda: Runner(progress=False), False))
        )
        return _cell_with(_wide_cells(symbols, cases, total), Evaluation(symbols, data[1:]))

    def cells(self, new_runner: Callable[[], Runner]) -> Iterator[Cell]:
        for wide in self._all_cells(new_runner):
            yield from wide.periodic_cells()


Source.kinds["set"] = lambda region, context, weight: ParametricSet(
    Region.from_data(region), System(**context), weight
)
