"""What a counting function is made from, and the cells of parameters on which it has one formula."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any, ClassVar, Protocol

from ...planning.planner import count_points
from ...running.runner import Runner
from ...system.lattice import fix_leading_variables, solve_equations
from ...system.part import Part
from ...system.polynomials import Polynomial, composed, times
from ...system.rows import Row, System, primitive
from ...system.validation import exact_integer, exact_vector
from ..measures.sums import polynomial_sum
from .cases import Case, infinite_case, shortened
from .chambers import Chamber, Chambers
from .domains import restricted
from .expansion import Expander, constituent, weighted
from .export import Cases
from .family import reduce_to_family
from .summation import Summation, unbounded_sum
from .symbols import Symbols
from .terms import value_of
from .witnesses import has_integer_vertices, has_point

# None is infinity.
Value = int | Fraction | None


class Cell(Protocol):
    """A polyhedron of parameters with its formula."""

    def rows(self) -> tuple[list[Row], list[Row]]:
        """Return the inequalities and the equations."""

    def value(self, p: Sequence[int]) -> Value: ...

    def constituent(self, p: Sequence[int]) -> Polynomial | None: ...

    def cases(self) -> tuple[Symbols, list[Case]]:
        """Return the formula, without the rows."""

    def to_data(self) -> Any: ...


class Source(ABC):
    """
    The function is defined within the ``context``, which constrains the parameters alone.

    The keys of a ``weight`` count from 1, through the parameters and then the ``variables``.
    """

    kinds: ClassVar[dict[str, Any]] = {}

    def __init__(
        self, context: System, names: Sequence[str], variables: Sequence[str], weight: Polynomial | None
    ) -> None:
        self.context, self.names, self.variables, self.weight = (
            context,
            tuple(names),
            tuple(variables),
            weight,
        )
        self._cases: Cases | None = None

    def places(self, named: Iterable[Any]) -> list[int]:
        if unknown := [name for name in named if name not in self.names]:
            raise TypeError(f"{unknown[0]!r} is not among the parameters ({', '.join(self.names)})")
        return [self.names.index(name) for name in named]

    def checked(self, arguments: Sequence[Any], named: Mapping[str, Any]) -> list[int]:
        """Return the parameters' values. The first come singly or as one sequence, the rest by name."""
        if len(arguments) == 1 and hasattr(arguments[0], "__len__") and not isinstance(arguments[0], str):
            arguments = arguments[0]
        names = self.names
        if named:
            if (first := min(self.places(named))) < len(arguments):
                raise TypeError(f"the parameter {names[first]} is given twice")
            if missing := [name for name in names[len(arguments) :] if name not in named]:
                raise TypeError(f"the parameter {missing[0]} has no value")
            arguments = [*arguments, *[named[name] for name in names[len(arguments) :]]]
        values = exact_vector(arguments, "the point", len(names), f"the parameters are ({', '.join(names)})")
        return [exact_integer(value, name) for value, name in zip(values, names)]

    def times_weight(self, weight: Polynomial) -> Polynomial:
        return weight if self.weight is None else times(self.weight, weight)

    def weight_key(self) -> object:
        return None if self.weight is None else frozenset(self.weight.items())

    def weight_at(self, p: Sequence[int]) -> Polynomial:
        """Return the weight in the variables alone."""
        k = len(p)
        return composed(self.weight or {}, lambda j: {(): p[j - 1]} if j <= k else {(j - k,): 1})

    def as_cases(self, symbols: Symbols, cases: list[Case]) -> Cases:
        return Cases(
            symbols, self.names, cases, all(c.denominator == 1 for c in (self.weight or {}).values())
        )

    def cases(self, new_runner: Callable[[], Runner]) -> Cases:
        """Return the whole function, as short as we can make it."""
        if self._cases is None:
            symbols = Symbols(len(self.names))
            self._cases = self.as_cases(symbols, shortened(symbols, self.find_cases(symbols, new_runner)))
        return self._cases

    @abstractmethod
    def find_cases(self, symbols: Symbols, new_runner: Callable[[], Runner]) -> list[Case]: ...

    @abstractmethod
    def value(self, p: list[int], algorithm: str, runner: Runner) -> Value:
        """Count or sum at one point, without a formula."""

    @abstractmethod
    def cell_at(self, point: Row, runner: Runner) -> Cell | None:
        """The point is a multiple of ``(1, *p)``."""

    def stored_cell(self, data: Any, runner: Runner) -> Cell | None:
        return self.cell_at(data, runner)

    def at(self, values: dict[int, int]) -> "Source":
        """Return the function of the other parameters. The keys count from 0."""
        order = [*values, *[j for j in range(len(self.names)) if j not in values]]
        numbers = {j + 1: place + 1 - len(values) for place, j in enumerate(order)}
        weight = self.weight and composed(
            self.weight,
            lambda j: {(): values[j - 1]} if j - 1 in values else {(numbers.get(j, j - len(values)),): 1},
        )
        return self._with_fixed(values, [self.names[j] for j in order[len(values) :]], weight)

    @abstractmethod
    def _with_fixed(
        self, values: dict[int, int], names: list[str], weight: Polynomial | None
    ) -> "Source": ...

    @abstractmethod
    def cells(self, new_runner: Callable[[], Runner]) -> Iterator[Cell]: ...

    @abstractmethod
    def weighted(self, weight: Polynomial) -> "Source": ...

    @abstractmethod
    def key(self) -> object: ...

    @abstractmethod
    def to_data(self) -> Any: ...


def fixed(system: System, values: dict[int, int]) -> System:
    """Substitute for the variables at these places, which count from 0."""
    columns = [0, *[j + 1 for j in (*values, *[j for j in range(system.dimension) if j not in values])]]
    groups = [tuple([tuple([row[j] for j in columns]) for row in rows]) for rows in system[1:]]
    return fix_leading_variables(System(system.dimension, *groups), list(values.values()))


class ChamberCell:
    def __init__(self, chambers: Chambers, chamber: Chamber) -> None:
        self._family, self._chamber = chambers.family, chamber

    def rows(self) -> tuple[list[Row], list[Row]]:
        lattice = self._family.lattice
        return sorted([primitive(lattice.in_parameters(wall)) for wall in self._chamber.facets]), list(
            lattice.equations
        )

    def to_data(self) -> Row:
        """Return a multiple of ``(1, *p)`` that names the chamber, whatever a later reduction looks like."""
        lattice, (multiple, *q) = self._family.lattice, self._chamber.inner_point
        rows = [
            (multiple * row[0] - lattice.scale * value, *[multiple * a for a in row[1:]])
            for row, value in zip(lattice.coordinates[1:], q)
        ]
        size = len(lattice.coordinates[0]) - 1
        solved = solve_equations(System(size, (), (*rows, *lattice.equations)).with_coordinates())
        assert solved is not None
        return (solved[0], *[row[0] for row in solved[1].coordinates])

    def _combined(self, of_terms: Callable[[Any], Polynomial], coordinates: list[Polynomial]) -> Polynomial:
        sums = [{m: of_terms(terms) for m, terms in block.items()} for block in self._chamber.sums]
        return weighted(self._family, sums, coordinates)[0]

    def value(self, p: Sequence[int]) -> Value:
        if (point := self._family.lattice.locate(p)) is None:
            return 0
        value = self._combined(lambda terms: {(): value_of(terms, point)}, [{(): q} for q in point]).get(
            (), 0
        )
        return None if value and self._family.unbounded else value

    def constituent(self, p: Sequence[int]) -> Polynomial | None:
        lattice = self._family.lattice
        if (point := lattice.locate(p)) is None or self._family.unbounded:
            return None if self.value(p) is None else {}
        coordinates: list[Polynomial] = [
            {(j,) if j else (): Fraction(a, lattice.scale) for j, a in enumerate(row)}
            for row in lattice.coordinates
        ]
        return self._combined(lambda terms: constituent(terms, lattice, point), coordinates)

    def cases(self) -> tuple[Symbols, list[Case]]:
        family = self._family
        symbols = Symbols(len(family.lattice.coordinates[0]) - 1)
        expander = Expander(
            symbols,
            family._replace(lattice=family.lattice._replace(equations=())),
            range(1, symbols.parameters + 1),
        )
        domain = None if family.lattice.is_void else restricted(symbols, {}, expander.on_lattice)
        if domain is None or not (polynomial := expander.polynomials(self._chamber)[0]):
            return symbols, []
        return symbols, infinite_case(symbols, domain, polynomial) if family.unbounded else [
            Case(domain, polynomial)
        ]


class ParametricSystem(Source):
    """A ``system`` whose first variables are the parameters. It includes the context."""

    def __init__(
        self,
        system: System,
        context: System,
        names: Sequence[str],
        variables: Sequence[str] | None = None,
        weight: Polynomial | None = None,
    ) -> None:
        unnamed = (f"x{j}" for j in range(system.dimension - len(names)))
        super().__init__(context, names, tuple(unnamed) if variables is None else variables, weight)
        self.system = system

    def weighted(self, weight: Polynomial) -> "ParametricSystem":
        return ParametricSystem(
            self.system, self.context, self.names, self.variables, self.times_weight(weight)
        )

    def _with_fixed(self, values: dict[int, int], names: list[str], weight: Polynomial | None) -> Source:
        return ParametricSystem(
            fixed(self.system, values), fixed(self.context, values), names, self.variables, weight
        )

    def key(self) -> object:
        return self.system, self.context, self.names, self.variables, self.weight_key()

    def to_data(self) -> Any:
        return self.system._asdict(), self.context._asdict(), self.names, self.variables, self.weight

    def find_cases(self, symbols: Symbols, new_runner: Callable[[], Runner]) -> list[Case]:
        cases = Summation(symbols, new_runner).cases(self.system, self.weight)
        return [c for c in cases if has_integer_vertices(symbols, c.domain) or has_point(symbols, c.domain)]

    def value(self, p: list[int], algorithm: str, runner: Runner) -> Value:
        system = fix_leading_variables(self.system, p)
        if self.weight is None:
            return count_points(system, algorithm, runner)
        return polynomial_sum(Part(system), self.weight_at(p), runner, algorithm)

    @cached_property
    def chambers(self) -> Chambers | None:
        family = reduce_to_family(
            self.system, len(self.names), [{(): 1} if self.weight is None else self.weight]
        )
        if family and family.unbounded and self.weight is not None:
            raise unbounded_sum()
        return Chambers(family) if family else None

    def cell_at(self, point: Row, runner: Runner) -> Cell | None:
        chambers = self.chambers
        scaled = chambers and chambers.family.lattice.scaled(point)
        chamber = chambers.containing(scaled, runner) if chambers and scaled else None
        return ChamberCell(chambers, chamber) if chambers and chamber else None

    def cells(self, new_runner: Callable[[], Runner]) -> Iterator[Cell]:
        if chambers := self.chambers:
            for chamber in chambers.all(new_runner):
                yield ChamberCell(chambers, chamber)


def source_from_data(data: Any) -> Source:
    """A system is stored as a tuple, which format 2 ends after the names. Other kinds name themselves."""
    if isinstance(data[0], str):
        return Source.kinds[data[0]](*data[1:])
    return ParametricSystem(System(**data[0]), System(**data[1]), *data[2:])
