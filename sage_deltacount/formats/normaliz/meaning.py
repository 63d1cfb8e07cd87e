"""What the blocks mean: a polyhedron and a lattice, or the slice of a cone at the degree 1."""

from fractions import Fraction

from ...system.description import Congruence, Description
from ...system.given import describe_generators, describe_rows
from ...system.lattice import lattice_constraints
from ...system.rows import Row, unit_row
from ...system.validation import RationalRow, integer_rows
from ..text import warn
from .blocks import Blocks
from .goals import WITHOUT_DENOMINATOR
from .grading import BadGrading, denominator_of, implicit_grading, sliced, with_implicit_grading

_CONES = {"cone", "cone_and_lattice", "polytope", "rees_algebra", "polyhedron"}
_GENERATORS = {*_CONES, "vertices", "subspace"}
_LATTICES = {"lattice", "saturation", "cone_and_lattice"}
_INEQUALITIES = {
    *("inequalities", "inhom_inequalities", "strict_inequalities", "signs", "strict_signs"),
    *("excluded_faces", "inhom_excluded_faces", "no_pos_orth_def"),
}
_INHOMOGENEOUS = {
    *("inhom_inequalities", "inhom_equations", "inhom_congruences", "inhom_excluded_faces"),
    *("strict_inequalities", "strict_signs", "vertices", "polyhedron", "offset"),
}
_ABSENT_IF_EMPTY = {*_GENERATORS, *_LATTICES, "excluded_faces", "inhom_excluded_faces"}
_GRADINGS = {"grading", "total_degree"}
_CLASHES = [
    ({"polytope"}, {*_INHOMOGENEOUS, *_GRADINGS, "dehomogenization"}),
    ({"rees_algebra"}, {*_INHOMOGENEOUS, "dehomogenization"}),
    ({"dehomogenization"}, _INHOMOGENEOUS),
    (_CONES, _CONES),
    (_LATTICES, _LATTICES),
    (_GRADINGS, _GRADINGS),
]


class _Input:
    """Rows here are ``(b, *a)``."""

    def __init__(self, blocks: Blocks) -> None:
        self._blocks, self._dimension = blocks, blocks.dimension
        self._given = {name for name, rows in blocks.rows.items() if rows or name not in _ABSENT_IF_EMPTY}
        # Even an empty block makes the input inhomogeneous.
        self._is_cone = not blocks.rows.keys() & _INHOMOGENEOUS or self._given & {
            "polytope",
            "dehomogenization",
        }
        for some, others in _CLASHES:
            for name in sorted(self._given & some):
                if clash := self._given & others - {name}:
                    blocks.words.fail(f"{name} cannot be combined with {min(clash)}")

    def _all(self, *names: str) -> list[RationalRow]:
        return [row for name in names for row in self._blocks.rows.get(name, ())]

    def _rows(self, name: str) -> list[RationalRow]:
        return [(0, *row) for row in self._all(name)] + [(r[-1], *r[:-1]) for r in self._all(f"inhom_{name}")]

    def _inequalities(self) -> list[RationalRow]:
        d = self._dimension
        is_orthant = "nonnegative" in self._given or not self._given & (_INEQUALITIES | _GENERATORS)
        rows = self._rows("inequalities") + self._rows("excluded_faces")
        rows += [(-1, *row) for row in self._all("strict_inequalities")]
        for constant, signs in (
            (0, [(1,) * d] * is_orthant + self._all("signs")),
            (-1, self._all("strict_signs")),
        ):
            rows += [unit_row(d, j, int(s), constant) for row in signs for j, s in enumerate(row) if s]
        return rows

    def _lattice(self) -> tuple[list[RationalRow], list[Congruence]]:
        equations = self._rows("equations")
        congruences = [((0, *row[:-1]), abs(int(row[-1]))) for row in self._all("congruences")]
        congruences += [((row[-2], *row[:-2]), abs(int(row[-1]))) for row in self._all("inhom_congruences")]
        if not self._given & {*_LATTICES, "offset"}:
            return equations, congruences
        (offset,) = integer_rows(self._all("offset") or [(0,) * self._dimension])
        lines = self._all("subspace") * ("cone_and_lattice" in self._given)
        span, finer = lattice_constraints(offset, integer_rows(self._all(*_LATTICES) + lines))
        return [*equations, *span], [*congruences, *([] if "saturation" in self._given else finer)]

    def _rays(self) -> list[RationalRow]:
        d = self._dimension
        rays = self._all("cone", "cone_and_lattice") + [
            (*row, 1) for row in self._all("polytope", "rees_algebra")
        ]
        return rays + [unit_row(d, j)[1:] for j in range(d - 1) if "rees_algebra" in self._given]

    def _hull(self) -> Description:
        d, rows = self._dimension, self._all("vertices", "polyhedron")
        rays = self._rays() + [row[:-1] for row in rows if not row[-1]]
        points: list[RationalRow] = [tuple([Fraction(a, r[-1]) for a in r[:-1]]) for r in rows if r[-1]]
        return describe_generators(d, points or [(0,) * d] * (not rows), rays, self._all("subspace"))

    def _polyhedron(self) -> Description:
        inequalities, (equations, congruences) = self._inequalities(), self._lattice()
        hull = self._hull() if self._given & _GENERATORS else None
        if hull and not (inequalities or equations):
            return hull.with_congruences(congruences)
        if hull:
            inequalities += hull.system.inequalities
            equations += hull.system.equations
        described = describe_rows(self._dimension, inequalities, equations)
        return described._replace(excluded=integer_rows(self._rows("excluded_faces"))).with_congruences(
            congruences
        )

    def _grading_before_the_cut(self) -> Row | None:
        """If inequalities cut a cone of generators, Normaliz prefers the grading of the whole."""
        if not (self._given & _GENERATORS and self._inequalities()):
            return None
        if self._all("equations", "congruences", "lattice", "saturation"):
            raise BadGrading("give a grading: with generators, inequalities and a lattice, it is ambiguous")
        return implicit_grading(self._hull().with_congruences(self._lattice()[1]))[0]

    def _by_extreme_rays(self, cone: Description) -> Description:
        if self._blocks.goals & WITHOUT_DENOMINATOR and any(self._lattice()):
            warn(
                f"{self._blocks.words.name}: with these goals, Normaliz may take a multiple of the "
                "implicit grading and find no point; give a grading to be sure"
            )
        return with_implicit_grading(cone)

    def _slice(self, cone: Description) -> Description:
        d = self._dimension
        if "dehomogenization" in self._given:
            return sliced(cone, integer_rows(self._all("dehomogenization"))[0], is_grading=False)
        if "polytope" in self._given:
            return sliced(cone, unit_row(d, d - 1)[1:], drop_last=True)
        gradings = integer_rows(self._all("grading") + [(1,) * d] * ("total_degree" in self._given))
        if not (grading := gradings[0] if gradings else self._grading_before_the_cut()):
            return self._by_extreme_rays(cone)
        polytope = sliced(cone, grading)
        if self._blocks.goals & WITHOUT_DENOMINATOR or (denominator := denominator_of(polytope)) == 1:
            return polytope
        warn(
            f"{self._blocks.words.name}: as in Normaliz, the grading is divided by its denominator "
            f"{denominator}; the word NoGradingDenom in the file prevents that"
        )
        return polytope.dilated(denominator)

    def description(self) -> Description:
        described = self._polyhedron()
        if described.excluded:
            warn(
                f"{self._blocks.words.name}: as in Normaliz, excluded faces are left out of Ehrhart "
                "functions, but not of the count"
            )
        try:
            return self._slice(described) if self._is_cone else described
        except BadGrading as cause:
            self._blocks.words.fail(str(cause))


def read_normaliz(name: str, lines: list[str]) -> Description:
    return _Input(Blocks(name, lines)).description()
