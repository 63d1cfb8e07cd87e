r"""
A box cut by a few rows, which has far too many vertices to walk.

The bound `y_j \le u_j` multiplies the generating function of the problem without it by
`1 - z^{(u_j + 1) a_j}`. Multiplied out, these factors give many right-hand sides for one matrix, with
multiplicities. One pass over the matrix's bases serves them all.
"""

from collections import Counter, defaultdict
from itertools import combinations
from math import comb, gcd, prod
from operator import mul, sub
from random import Random
from typing import Any, NamedTuple

from ..._kernels.linear import LinearProgram, echelon_form
from ..._kernels.running import Clock
from ...cones.residues.sums import Sums
from ...limits import check_memory
from ...running.job import Task
from ...running.method import Unsuited
from ...system.box import Box
from ...system.lattice import in_lattice
from ...system.polytope import Polytope
from ...system.rows import Row, Rows, System, unit_row
from .job import ConeJob
from .problem import Root
from .wide import Partitions, WideJob

MOST_BASES = 100_000
# A term of the numerator, on its way through Python to the kernel.
_SECONDS_A_TERM = 5e-6


def _most_sums(shifts: Counter[Row]) -> int:
    """Bound the number of different sums of some of the shifts."""
    spans = [
        sum(map(abs, map(mul, entries, shifts.values()))) // (gcd(*entries) or 1) + 1
        for entries in zip(*shifts)
    ]
    return min(prod([times + 1 for times in shifts.values()]), prod(spans))


class StandardForm(NamedTuple):
    """The points with ``sum y_j columns[j] = target`` and ``0 <= y_j <= largest[j]``. None is no bound."""

    columns: Rows
    target: Row
    largest: list[int | None]
    most_points: int
    factor: int

    def shifts(self) -> Counter[Row]:
        """Return the exponents of the numerator's factors."""
        return sum(self._shifts_by_bound(), Counter())

    def _shifts_by_bound(self) -> list[Counter[Row]]:
        groups: dict[int, Counter[Row]] = defaultdict(Counter)
        for column, u in zip(self.columns, self.largest):
            if u is not None and (u + 1) * column[0] <= self.target[0]:
                groups[u][tuple([(u + 1) * a for a in column])] += 1
        return list(groups.values())

    def most_terms(self) -> int:
        return min(_most_sums(self.shifts()), prod(map(_most_sums, self._shifts_by_bound())))

    def seconds(self) -> float:
        return _SECONDS_A_TERM * min(self.most_terms(), 10**100)


def standard_form(box: Box | None) -> StandardForm | None:
    """Return the form with slack variables, if one row can be made positive and the bases are few."""
    if box is None or not box.sums or any(row.modulus for row in box.sums):
        return None
    sums = sorted(box.sums, key=lambda row: -len(row.terms))
    variables, height = sorted({j for row in sums for j in row.terms}), len(sums)
    slacks = [i for i, row in enumerate(sums) if row.width != 0]
    if height > len(variables):  # the box is then not what makes the vertices many
        return None
    if len(sums[0].terms) < len(variables) or comb(len(variables) + len(slacks), height) > MOST_BASES:
        return None
    # Counting a variable down from its bound changes its signs.
    flipped = {j for j, a in sums[0].terms.items() if a < 0}
    columns = [tuple([row.terms.get(j, 0) * (-1 if j in flipped else 1) for row in sums]) for j in variables]
    target = [row.high - sum([row.terms.get(j, 0) * box.largest[j] for j in flipped]) for row in sums]
    return StandardForm(
        (*columns, *[unit_row(height, i)[1:] for i in slacks]),
        tuple(target),
        [*[box.largest[j] for j in variables], *[sums[i].width for i in slacks]],
        prod([box.largest[j] + 1 for j in variables]),
        prod([largest + 1 for j, largest in enumerate(box.largest) if j not in sums[0].terms]),
    )


def _right_hand_sides(form: StandardForm) -> dict[Row, int]:
    """Multiply the factors out, and drop the terms that pass the first row's bound."""
    check_memory("the numerator of the upper bounds", 600 * form.most_terms())
    terms, clock = {form.target: 1}, Clock()
    for shift, times in form.shifts().items():
        product: dict[Row, int] = {}
        for rhs, multiplicity in terms.items():
            for k in range(times + 1):
                if rhs[0] < 0:
                    break
                product[rhs] = product.get(rhs, 0) + multiplicity
                rhs, multiplicity = tuple(map(sub, rhs, shift)), -multiplicity * (times - k) // (k + 1)
            clock.report(500 * times)
        terms = {rhs: multiplicity for rhs, multiplicity in product.items() if multiplicity}
    return terms


class UpperBoundsJob(ConeJob):
    """The parameters are the coordinates of a right-hand side in the lattice of the columns."""

    def __init__(self, form: StandardForm) -> None:
        size, height = len(form.columns), len(form.target)
        rows, pivots = echelon_form(
            [column + unit_row(size, j)[1:] for j, column in enumerate(form.columns)], height
        )
        rank, basis = len(pivots), tuple([row[:height] for row in rows])
        found = {in_lattice(rhs, basis, pivots): times for rhs, times in _right_hand_sides(form).items()}
        terms = {point: times for point, times in found.items() if point is not None}
        if rank == size or not terms:
            raise Unsuited("the upper bounds leave nothing to sum")
        # Each y_j is a form in the parameters and in the coordinates of the kernel.
        forms = list(zip(*rows))[height:]
        system = System(size - rank, tuple([(0, *row[rank:]) for row in forms]))
        root = Root(Polytope(system, LinearProgram(system.inequalities, system.dimension)))
        root.cones = root.cones._replace(rhs=tuple(zip(*[forms[label][:rank] for label in root.labels])))
        sums = Sums()
        sums.points, sums.multiplicities = tuple(terms), tuple(terms.values())
        self._form, self._bases = form, list(combinations(range(size), rank))
        super().__init__(root, sums)
        self.basis = (
            f"{len(terms)} right-hand sides for the upper bounds, on at most {len(self._bases)} cones"
        )

    def count_bound(self) -> int:
        return self._form.most_points

    def first_task(self) -> Task:
        return "bases", self._bases

    def probe(self, paths: int, clock: Any) -> None:
        bases = Random(self.paths).choices(self._bases, k=min(paths, 100))
        cost = self.worker().cost_of_bases(bases, clock) * len(self._bases)
        self.work += (cost - len(bases) * self.work) / (self.paths + len(bases))
        self.paths, self.work = self.paths + len(bases), max(self.work, 1.0)
        self.seconds = 1e-9 * self.work

    def result(self) -> int:
        return self._form.factor * super().result()


def with_shared_series(form: StandardForm) -> WideJob:
    """Return the job for a single row, whose right-hand sides all lie in one chamber."""
    common, sums = gcd(*[a for (a,) in form.columns]), Sums()
    terms = {(b // common,): times for (b,), times in _right_hand_sides(form).items() if not b % common}
    if not terms:
        raise Unsuited("the upper bounds leave nothing to sum")
    sums.points, sums.multiplicities = tuple(terms), tuple(terms.values())
    copies = Counter([(a // common,) for (a,) in form.columns])
    job = WideJob(
        Partitions(tuple(copies), tuple(copies.values()), (1,)), form.most_points, sums, form.factor
    )
    job.basis = f"{len(terms)} right-hand sides for the upper bounds, on {job.basis}"
    return job
