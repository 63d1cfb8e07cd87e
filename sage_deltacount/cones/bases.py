"""The simple cones of a polyhedron one by one, for results that keep a term for each."""

from collections.abc import Callable, Iterator
from math import inf
from typing import Any, NamedTuple

from .._kernels.cones import Bases, Splitter, Walk
from .._kernels.linear import LinearProgram
from ..limits import check_memory
from ..running.job import Outcome, StepJob, Task, TaskJob
from ..running.runner import Runner
from ..system.rows import Row, Rows

# The places of the tight rows.
Basis = frozenset[int]

_BASES_A_STEP = 1000


def feasible_bases(rows: Rows, dimension: int, runner: Runner) -> list[Basis]:
    """Return the bases of the perturbed polyhedron, which is pointed: none if it is empty."""
    if not dimension:
        return [frozenset()] * all(row[0] >= 0 for row in rows)
    program = LinearProgram(rows, dimension)
    if not program.feasible:
        return []
    det, loose_rows, _ = program.dictionary()
    place, walk = (program.loose + program.tight).__getitem__, iter(Walk(dimension, det, loose_rows, ()))
    bases: list[Basis] = []

    def step(seconds: float) -> bool:
        check_memory("the list of cones", len(bases) * (300 + 50 * dimension))
        before = len(bases)
        bases.extend([frozenset(map(place, basis)) for _, basis in zip(range(_BASES_A_STEP), walk)])
        return len(bases) < before + _BASES_A_STEP

    if not step(inf):
        runner.finish(StepJob(step, "the cones are still being found"))
    return bases


class Leaf(NamedTuple):
    """
    The points whose slacks ``s_j`` are at least 0, for rows whose constants ``u_j`` are the floors of
    ``constants[.][j] / denominator`` at the parameters.

    For each form, the index ``det`` times its value is ``sum forms[.][j] (s_j - u_j)``. Such sums for the
    ``characters`` are multiples of the index exactly at the integer points. Their first entry is unused.
    """

    sign: int
    det: int
    forms: Rows
    characters: Rows
    constants: Rows
    denominator: int


class Splitting(NamedTuple):
    """A vertex cone past ``largest_unsplit`` is split down to ``largest_leaf``, if these costs say so."""

    largest_unsplit: int
    largest_leaf: int = 1
    cone_ns: float = 1.0
    character_ns: float = 1e100  # with which it always pays


class BasesProblem(NamedTuple):
    """
    Rows ``constants[i] . parameters / denominator + normals[i] . x >= 0``, and forms in ``x``.

    ``term`` makes the result for a leaf, and says how many bytes that takes.
    """

    normals: Rows
    constants: Rows
    denominator: int
    forms: Rows
    splitting: Splitting
    term: Callable[[Leaf, Any], tuple[Any, int]]

    def worker(self) -> Any:
        return _Worker(self)


class _Worker:
    def __init__(self, problem: BasesProblem) -> None:
        self._problem, dimension = problem, len(problem.normals[0])
        program = LinearProgram([(0, *normal) for normal in problem.normals], dimension)
        det, loose_rows, coordinates = program.dictionary()
        places, columns = program.loose + program.tight, list(zip(*coordinates))
        forms = [[sum([a * b for a, b in zip(form, column)]) for column in columns] for form in problem.forms]
        self._label = {place: label for label, place in enumerate(places)}.__getitem__
        self._bases = Bases(
            Walk(dimension, det, loose_rows, [*forms, *coordinates]),
            len(forms),
            [problem.constants[place] for place in places],
            problem.denominator,
            Splitter(dimension, *problem.splitting[2:]),
            problem.splitting,
        )

    def _leaves(self, clock: Any) -> Iterator[Leaf]:
        for rows, index, values, denominator, _, carried, _, sign, _ in self._bases.leaves(clock):
            d = len(rows[0]) - 1
            constants = tuple([values[first : first + d] for first in range(0, len(values), d)])
            yield Leaf(
                sign,
                index,
                tuple([row[1:] for row in rows[:carried]]),
                rows[carried:],
                constants,
                denominator,
            )

    def run(self, tasks: list[Task], clock: Any) -> Outcome:
        left, findings, size = list(tasks), list[Any](), 0
        while left and not (findings and clock.expired):
            (basis,) = left.pop()
            self._bases.move_to(map(self._label, basis), clock)
            walls, terms = self._bases.walls(), []
            for leaf in self._leaves(clock):
                term, term_size = self._problem.term(leaf, clock)
                terms.append(term)
                size += term_size
                clock.report(term_size)
                check_memory("the terms of the cones", size)
            findings.append((basis, Cone(walls, terms)))
        return left, len(findings), (findings, size)


class Cone(NamedTuple):
    """A basis is feasible where its ``walls``, which are forms in the parameters, are at least 0."""

    walls: set[Row]
    terms: list[Any]


class BasesJob(TaskJob):
    """Has the cone of each basis. ``size`` is the memory that these and earlier ones take."""

    algorithm = "characters"

    def __init__(self, problem: BasesProblem, bases: list[Basis], size: int = 0) -> None:
        self.start(problem, *[(basis,) for basis in bases])
        self.work, self.size, self.basis = len(bases), size, f"{len(bases)} cones"
        self._cones: dict[Basis, Cone] = {}

    def probe(self, paths: int, clock: Any) -> None:
        """It has no rival, and its speed so far tells the rest."""

    def record(self, findings: Any) -> list[Task]:
        self._cones.update(findings[0])
        self.size += findings[1]
        check_memory("the terms of the cones", self.size)
        return []

    def result(self) -> dict[Basis, Cone]:
        return self._cones
