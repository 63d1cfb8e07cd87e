r"""
Few equations in many variables, where all cones would compute much the same long series.

The count of `Ay = b`, `y \ge 0` is a sum of residues in the dimension of `b`, one for each orbit of
characters (Szenes and Vergne). Each is a weighted sum of the values of one series at some *nodes*.
"""

from collections import Counter
from collections.abc import Iterator
from itertools import accumulate, combinations, product
from math import comb, gcd, log2, prod
from operator import mul
from typing import Any, NamedTuple

from ..._kernels.characters import PoleSum, orbits_of
from ..._kernels.linear import echelon_form
from ..._kernels.running import Clock
from ...cones.residues.job import ResidueJob
from ...cones.residues.primes import PRIMES_A_BLOCK
from ...cones.residues.problem import ModularSums, chosen_kernel, multiplication_ns
from ...cones.residues.sums import Draw, Sums
from ...running.job import Outcome, Task
from ...running.method import Unsuited
from ...system.lattice import dual_basis, in_lattice
from ...system.rows import Row, Rows, unit_row
from .problem import Root

# With entries below the first, no prime divides a minor of two rows. More bases take too long to list.
_LARGEST_INDEX, _MOST_BASES = 2**24, 30_000
# From profiles: listing the orbits of a basis; a node's way through Python.
_SECONDS_A_BASIS, _NS_A_NODE = 1e-4, 20_000


def _dot(first: Row, second: Row) -> int:
    return sum(map(mul, first, second))


def _dots(vector: Row, rows: Rows) -> list[int]:
    """Return the vector's product with each column of the first rows."""
    total = [vector[0] * entry for entry in rows[0]]
    for a, row in zip(vector[1:], rows[1:]):
        total = [known + a * entry for known, entry in zip(total, row)]
    return total


class Partitions(NamedTuple):
    """
    The ways to write the ``target`` as a sum of ``columns``, each of which comes in some ``copies``.

    The first entries are those of the equations. The others count modulo the ``relations``.
    """

    columns: Rows
    copies: Row
    target: Row
    relations: Rows = ()

    @property
    def rows(self) -> int:
        return len(self.target) - len(self.relations)

    def seconds_to_list(self) -> float:
        return _SECONDS_A_BASIS * (5 + min(comb(len(self.columns), self.rows), 10**100))


def partitions_of(root: Root) -> Partitions:
    """Return the slacks of a polytope, with the equations and the congruences that they satisfy."""
    cones, size = root.cones, len(root.cones.loose_rows) + len(root.cones.characters)
    units = [unit_row(size, i, cones.det)[1:] for i in range(size)]
    tight = zip(*[[-a for a in row[1:]] for row in cones.loose_rows], *[row[1:] for row in cones.characters])
    columns, relations = [*units[: len(cones.loose_rows)], *tight], units[len(cones.loose_rows) :]
    target, copies = tuple([_dot(row, cones.rhs[0]) for row in zip(*columns)]), Counter(columns)
    basis, pivots = echelon_form([*copies, *relations], size)
    vectors: Any = [in_lattice(vector, basis, pivots) for vector in (target, *copies, *relations)]
    if len(cones.loose_rows) == 2:  # a shear, so that each column's form has a root on the line of nodes
        shear = next(
            k for k in range(len(copies) + 1) if all(a + k * b for a, b, *_ in vectors[1 : len(copies) + 1])
        )
        vectors = [(a + shear * b, b, *rest) for a, b, *rest in vectors]
    return Partitions(
        tuple(vectors[1 : len(copies) + 1]),
        tuple(copies.values()),
        vectors[0],
        tuple(vectors[len(copies) + 1 :]),
    )


class Residue(NamedTuple):
    """
    An orbit of characters, by its ``order``, the ``primes`` of that, and one ``character``.

    With three rows or more, it is only the part of one ``basis``, with that ``det`` and these dual ``forms``.
    """

    order: int
    primes: Row
    character: Row
    basis: Row
    det: int
    forms: list[Row]


def _residues(given: Partitions) -> Iterator[Residue]:
    """The target is perturbed lexicographically, so that it lies on no wall."""
    rows, seen, clock = given.rows, set[object](), Clock()
    for basis in combinations(range(len(given.columns)), rows):
        vectors = [given.columns[j] for j in basis]
        clock.report(1e9 * _SECONDS_A_BASIS)
        if len(echelon_form(vectors, rows)[1]) < rows:
            continue
        index, forms = dual_basis([*vectors, *given.relations])
        if index >= _LARGEST_INDEX:
            raise Unsuited("the minors are too large for shared series")
        if not all((_dot(form, given.target), *form) > (0,) * (len(form) + 1) for form in forms[:rows]):
            continue
        for order, primes, character in orbits_of(forms, index):
            # Modulo each power of a prime, one character of the orbit has 1 as its first unit.
            powers = [(gcd(order, p**24), next(e for e in character if e % p)) for p in primes]
            key = tuple([(q, *[e * pow(unit, -1, q) % q for e in character]) for q, unit in powers])
            if rows > 2 or key not in seen:
                seen.add(key)
                yield Residue(order, primes, character, basis, index, forms[:rows])


class WideProblem(NamedTuple):
    """A task is the number of a residue, the range of its nodes, and the work of each."""

    given: Partitions
    residues: list[Residue]
    shifts: Row  # a random number for each column, which doubles from copy to copy
    sums: ModularSums

    def worker(self) -> Any:
        return _Nodes(self)


class _Nodes:
    def __init__(self, problem: WideProblem) -> None:
        given, self._residues, self._shifts, sums = problem
        self._given, self._kernel = given, PoleSum(given.copies, given.rows, sums, chosen_kernel())
        self._firsts, self._matrix = [0, *accumulate(given.copies)], tuple(zip(*given.columns))
        self._torsion = prod([relation[k] for k, relation in enumerate(given.relations, given.rows)])
        copies = [(j, k) for j, number in enumerate(given.copies) for k in range(number)]
        if given.rows == 2:
            self._kernel.set_columns(*zip(*[given.columns[j][:2] for j, _ in copies]))
        elif given.rows > 2:
            self._kernel.set_columns((), [self._shifts[j] << k for j, k in copies])

    def _go_to(self, node: Row, clock: Any) -> int:
        self._kernel.go_to_node(_dots(node, self._matrix), clock)
        return _dot(node, self._given.target)

    def _at_a_point(self, residue: Residue, numbers: range, clock: Any) -> Iterator[None]:
        yield self._kernel.add(
            self._go_to((1 if self._given.target[0] > 0 else -1,), clock), self._torsion, clock
        )

    def _on_a_line(self, residue: Residue, numbers: range, clock: Any) -> Iterator[None]:
        columns, (x, y, *_) = self._given.columns, self._given.target
        start = 1 + max([abs(column[1]) for column in columns])
        self._kernel.go_to_line([(a * y - b * x, -b, a) > (0, 0, 0) for a, b, *_ in columns], start, clock)
        for number in numbers:
            level = self._go_to((start + number, 1), clock)
            self._kernel.weigh_on_line(start, number)
            yield self._kernel.add(level, self._torsion, clock)

    def _at_vertices(self, residue: Residue, numbers: range, clock: Any) -> Iterator[None]:
        """A node stands for the copies of a basis in which at least one is the last, and for those before."""
        sizes, forms = (
            [self._given.copies[j] for j in residue.basis],
            list(zip(*residue.forms))[: len(residue.basis)],
        )
        choices = [
            choice
            for k, size in enumerate(sizes)
            for choice in product(*[range(n - 1) for n in sizes[:k]], [size - 1], *map(range, sizes[k + 1 :]))
        ]
        for choice in choices[numbers.start : numbers.stop]:
            shifts = tuple([self._shifts[j] << k for j, k in zip(residue.basis, choice)])
            level = self._go_to(tuple([_dot(shifts, entries) for entries in forms]), clock)
            places = [self._firsts[j] + k for j, k in zip(residue.basis, choice)]
            self._kernel.weigh_cones(residue.det, places, min(choice) + 1)
            yield self._kernel.add(level, residue.det, clock)

    def run(self, tasks: list[Task], clock: Any) -> Outcome:
        tasks, work, given = list(tasks), 0.0, self._given
        add_nodes = (self._at_a_point, self._on_a_line, self._at_vertices)[min(given.rows, 3) - 1]
        while tasks and not (work and clock.expired):
            number, first, last, cost = tasks.pop()
            order, primes, character, *_ = residue = self._residues[number]
            exponents = [e % order for e in _dots(character, self._matrix)]
            self._kernel.go_to_orbit(order, primes, exponents, _dot(character, given.target) % order)
            for done, _ in enumerate(add_nodes(residue, range(first, last), clock), first + 1):
                work += cost
                if clock.expired:
                    ends = done, (done + last) // 2, last
                    tasks += [(number, *ends[k : k + 2], cost) for k in (1, 0) if ends[k] < ends[k + 1]]
                    break
        return tasks, work, self._kernel.take()


class WideJob(ResidueJob):
    """The counts for multiples of the target, each at most the ``bound``, times the ``factor``."""

    algorithm = "characters"

    def __init__(self, given: Partitions, bound: int, sums: Sums, factor: int = 1) -> None:
        largest = max([abs(entry) for column in given.columns for entry in column[: given.rows]])
        if comb(len(given.columns), given.rows) > _MOST_BASES or largest >= _LARGEST_INDEX:
            raise Unsuited("the columns are too many or too large for shared series")
        self._given, self._most, self._factor, self._listed = given, bound, factor, sorted(_residues(given))
        self._matrix = tuple(zip(*given.columns))
        super().__init__(sums, sum(given.copies), given.columns)

    def _task(self, number: int, sums: ModularSums) -> Task:
        """The cost counts the multiplications of the kernel's loops."""
        (order, primes, character, basis, *_), (_, copies, target, _) = (
            self._listed[number],
            self._given,
        )
        poles = sum([k for e, k in zip(_dots(character, self._matrix), copies) if not e % order])
        size, length, sizes = self.dimension, poles - len(basis) + 1, [copies[j] for j in basis]
        nodes = [1, length, prod(sizes) - prod([k - 1 for k in sizes])][min(len(basis), 3) - 1]
        blocks, regular, kinds = len(sums.primes) // PRIMES_A_BLOCK, size - poles, len(copies)
        series = blocks * (12 * size + (kinds + length / 4) * length / 2 + (order > 1) * length**2 / 4)
        if order > 1:
            own = 1 + (40 * length + regular * log2(order)) / 400  # the blocks of its own primes
            own, lift = (
                (blocks, 0) if blocks <= own + 4 and not sums.step % order else (own, 100 * length * own)
            )
            by_table = regular + (min(kinds, order) + length / 2) * length
            one = (
                by_table
                if order <= (256 if length > 3 else 64)
                else regular * (2 + length * (length + 3) / 4)
            )
            series += own * (order * prod([1 - 1 / p for p in primes]) / 2 * one + kinds * length + lift)
        classes = min(len(sums.points), order // gcd(order, _dot(character, target)))
        values = blocks * len(sums.points) * (length + 10)
        return number, 0, nodes, _NS_A_NODE + multiplication_ns() * (classes * series + values)

    def pose(self, forms: Rows | None, draw: Draw) -> None:
        sums = self.modular_sums((0,), self._most)
        tasks = [self._task(number, sums) for number in range(len(self._listed))]
        self.start(WideProblem(self._given, self._listed, draw(len(self._given.columns)), sums), *tasks)
        self.work, self._longest = (
            sum([nodes * cost for _, _, nodes, cost in tasks]),
            max([t[3] for t in tasks]),
        )
        self.seconds = 1e-9 * self.work
        self.basis = f"{sum([task[2] for task in tasks])} series, which all cones share"

    def probe(self, paths: int, clock: Any) -> None:
        """Nothing is sampled, since all orbits are listed."""

    def estimate(self, seconds: float) -> None:
        pass

    def least_seconds(self) -> float:
        return 1e-9 * self._longest

    def record(self, findings: Any) -> list[Task]:
        self.add_residues(findings)
        return []

    def result(self) -> Any:
        return super().result() if self._factor == 1 else self._factor * super().result()
