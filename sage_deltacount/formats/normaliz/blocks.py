"""The syntax: ``amb_space d``, typed blocks in several layouts, and goals; or the old syntax."""

import re
from collections.abc import Callable

from ...system.rows import unit_row
from ...system.validation import Number, RationalRow
from ..text import Words, parse_number, quoted
from .constraints import read_symbolic, read_tabular
from .goals import GOALS, PARAMETERS, SWITCHES


def _with_columns(extra: int, types: str) -> dict[str, int]:
    return dict.fromkeys(types.split(), extra)


# How many columns each type has beyond the dimension.
_MATRICES = {
    **_with_columns(-1, "polytope rees_algebra"),
    **_with_columns(0, "inequalities equations strict_inequalities excluded_faces support_hyperplanes"),
    **_with_columns(0, "cone integral_closure extreme_rays subspace maximal_subspace hilbert_basis_rec_cone"),
    **_with_columns(0, "lattice saturation generated_lattice cone_and_lattice normalization"),
    **_with_columns(
        1, "inhom_inequalities inhom_equations inhom_excluded_faces congruences vertices polyhedron"
    ),
    **_with_columns(2, "inhom_congruences"),
}
_VECTORS = _with_columns(
    0, "signs strict_signs grading dehomogenization offset projection_coordinates gb_weight"
)
TYPES = _MATRICES | _VECTORS
_OTHER_NAMES = {
    "integral_closure": "cone",
    "normalization": "cone_and_lattice",
    "extreme_rays": "cone",
    "maximal_subspace": "subspace",
    "generated_lattice": "lattice",
    "support_hyperplanes": "inequalities",
}
_INTEGRAL = {
    *("congruences", "inhom_congruences", "lattice", "cone_and_lattice", "offset", "rees_algebra"),
    *("grading", "dehomogenization", "strict_inequalities"),
}
_FLAGS = ("nonnegative", "total_degree", "no_pos_orth_def", "convert_equations")
_LAYOUTS = ("[", "sparse", "transpose", "unit_matrix", "unit_vector")
_WORD = re.compile(r"[<>]=?|[=~\[\](),;:]|[^\s<>=~\[\](),;:]+")
_OCTAL = re.compile(r"(?<![\w.])(?<![eE][+-])0+(?:[89]|[1-9][0-9])")
_RANGE = re.compile(r"([0-9]{1,9})(?:\.\.([0-9]{1,9}))?")


def without_comments(lines: list[str]) -> list[str]:
    """Blank out ``/* ... */``. One that is not closed leaves its ``/*`` and nothing after it."""
    text, kept, position = "\n".join(lines), [], 0
    while (start := text.find("/*", position)) >= 0:
        end = text.find("*/", start + 2)
        if end < 0:
            text = text[:start] + " /*"
            break
        kept += [text[position:start], " " + "\n" * text.count("\n", start, end)]
        position = end + 2
    return "".join([*kept, text[position:]]).split("\n")


class _Words(Words):
    def take(self, expected: str) -> str:
        word = super().take(expected)
        if "0" in word and _OCTAL.search(word):
            self.fail(f"Normaliz reads {quoted(word)} as an octal number; leave out the leading zero")
        return word


class Blocks:
    """The ``rows`` of each type that occurs, with the constant last, and the ``goals``."""

    def __init__(self, name: str, lines: list[str]) -> None:
        self.words = words = _Words(name, without_comments(lines), _WORD.findall)
        self.rows: dict[str, list[RationalRow]] = {}
        self.goals: set[str] = set()
        self._dimension: int | None = None
        if words.accept("amb_space"):
            if not words.accept("auto"):
                self._set_dimension(words.size("the dimension"))
            while words.left():
                self._read_item(words.take("a keyword"))
            return
        if not words.peek().isdigit():
            self._refuse(words.take("amb_space"), "expected amb_space, found {}")
        while words.peek().isdigit():
            self._read_old_block()
        while words.left():  # Normaliz stops here
            if (word := words.take("a word")).lower() in (*TYPES, *_FLAGS, "amb_space", "constraints"):
                words.fail(
                    f"found {quoted(word)}, but a file without amb_space has each type after its matrix"
                )

    @property
    def dimension(self) -> int:
        if self._dimension is None:
            self.words.fail("with amb_space auto, the first block must be in brackets")
        return self._dimension

    def _set_dimension(self, dimension: int) -> None:
        self.words.check_shape(0, dimension)
        self._dimension = dimension

    def _refuse(self, word: str, cause: str) -> None:
        self.words.fail("this comment is never closed" if word == "/*" else cause.format(quoted(word)))

    def _add(self, keyword: str, rows: list[RationalRow]) -> None:
        keyword, fail = _OTHER_NAMES.get(keyword, keyword), self.words.fail
        known = self.rows.setdefault(keyword, [])
        known += rows
        self.words.check_shape(len(known), self.dimension)
        if keyword in _VECTORS and len(known) != 1:
            fail(f"{keyword} must be one vector, given once")
        if keyword in _INTEGRAL and any(entry.denominator > 1 for row in rows for entry in row):
            fail(f"the entries of {keyword} must be integers")
        if keyword.endswith("signs") and not set(rows[0]) <= {-1, 0, 1}:
            fail(f"the entries of {keyword} must be -1, 0 or 1")
        if keyword.endswith("congruences") and not all(row[-1] for row in rows):
            fail("a modulus cannot be 0")
        if keyword in ("vertices", "polyhedron") and any(
            row[-1] < 0 or (not row[-1] and keyword == "vertices") for row in rows
        ):
            fail("a vertex must end with a positive denominator")

    def _fit(self, keyword: str, width: int) -> None:
        """The first row fixes an automatic dimension."""
        if self._dimension is None and width >= TYPES[keyword]:
            self._set_dimension(width - TYPES[keyword])
        if width != (needed := self.dimension + TYPES[keyword]):
            self.words.fail(f"a row of {keyword} has {width} entries, but needs {needed}")

    def _read_old_block(self) -> None:
        words = self.words
        height, width = words.size("the number of rows"), words.size("the number of columns", 1)
        rows = words.matrix(height, width, words.number)
        if (keyword := words.take("the type of the matrix").lower()) not in TYPES:
            self._refuse(keyword, "expected amb_space first, or a type after the matrix, but found {}")
        self._fit(keyword, width)
        self._add(keyword, rows)

    def _read_item(self, word: str) -> None:
        words, keyword = self.words, word.lower()
        has_data = words.peek() in _LAYOUTS or parse_number(words.peek()) is not None
        # As a goal, the name of a type begins with a capital and has no data.
        if keyword in GOALS | SWITCHES and not has_data and (keyword not in TYPES or word == word.title()):
            self.goals.add(keyword)
        elif keyword in _MATRICES:
            self._add(keyword, self._read_matrix(keyword))
        elif keyword in _VECTORS:
            self._add(keyword, [self._read_vector(keyword)])
        elif keyword in _FLAGS:
            self.rows[keyword] = []
        elif keyword in PARAMETERS:
            words.integer()
        elif keyword == "polynomial":  # a weight, for integrals
            while words.take("the ';' that ends the polynomial") != ";":
                pass
        elif keyword in ("constraints", "hom_constraints"):
            self._read_constraints(keyword == "hom_constraints")
        elif parse_number(word) is not None:
            words.fail(f"found {quoted(word)}: there are more numbers than were announced")
        else:
            self._refuse(
                word, "{} is not supported: it is no input type that is read here, and no known goal"
            )

    def _until_bracket(self, read: Callable[[], None]) -> None:
        while not self.words.accept("]"):
            read()
            _ = self.words.accept(",") or self.words.accept(";")

    def _bracketed_row(self) -> RationalRow:
        row: list[Number] = []
        self._until_bracket(lambda: row.append(self.words.number()))
        return tuple(row)

    def _sparse_row(self, width: int) -> RationalRow:
        words, row = self.words, list[Number]([0] * width)
        while (word := words.take("the ';' that ends a sparse row")) != ";":
            match = _RANGE.fullmatch(word)
            first, last = (int(match[1]), int(match[2] or match[1])) if match else (0, 0)
            if not (1 <= first <= last <= width and words.accept(":")):
                words.fail(f"expected a place from 1 to {width} and a colon, as in 2:5, found {quoted(word)}")
            row[first - 1 : last] = [words.number()] * (last - first + 1)
        return tuple(row)

    def _read_vector(self, keyword: str) -> RationalRow:
        words = self.words
        if words.accept("["):
            self._fit(keyword, len(row := self._bracketed_row()))
            return row
        if words.accept("unit_vector"):
            if (place := words.size("the place of the 1", 1)) > self.dimension:
                words.fail(f"there is no unit vector {place} in dimension {self.dimension}")
            return unit_row(self.dimension, place - 1)[1:]
        if words.accept("sparse"):
            return self._sparse_row(self.dimension)
        return words.matrix(1, self.dimension, words.number)[0]

    def _bracketed_matrix(self, keyword: str, is_transposed: bool) -> list[RationalRow]:
        words, rows = self.words, list[RationalRow]()

        def read_row() -> None:
            if (word := words.take("'['")) != "[":
                words.fail(f"expected a row in brackets, found {quoted(word)}")
            rows.append(self._bracketed_row())
            if not is_transposed:
                self._fit(keyword, len(rows[-1]))
            elif len(rows[-1]) != len(rows[0]):
                words.fail(f"this row has {len(rows[-1])} entries, but the first has {len(rows[0])}")

        self._until_bracket(read_row)
        if is_transposed and rows:
            self._fit(keyword, len(rows))
        return list(zip(*rows)) if is_transposed else rows

    def _read_matrix(self, keyword: str) -> list[RationalRow]:
        words = self.words
        is_transposed = words.accept("transpose")
        if words.accept("["):
            return self._bracketed_matrix(keyword, is_transposed)
        if (width := self.dimension + TYPES[keyword]) < 0:
            words.fail(f"{keyword} needs a dimension of at least 1")
        if words.accept("unit_matrix"):
            return [unit_row(width, j)[1:] for j in range(width)]
        height = words.size(f"the number of rows of {keyword}")
        lines, length = (width, height) if is_transposed else (height, width)
        is_sparse = words.accept("sparse")
        words.promise(lines, 1 if is_sparse else length, is_matrix=False)
        words.check_shape(height, self.dimension)
        rows = [
            self._sparse_row(length) if is_sparse else tuple([words.number() for _ in range(length)])
            for _ in range(lines)
        ]
        return list(zip(*rows)) if is_transposed else rows

    def _read_constraints(self, is_homogeneous: bool) -> None:
        """The constant of a homogeneous constraint is the coefficient of the last coordinate."""
        words, dimension = self.words, self.dimension - is_homogeneous
        height = words.size("the number of constraints")
        read = read_symbolic if words.accept("symbolic") else read_tabular
        if dimension < 0:
            words.fail("hom_constraints needs a dimension of at least 1")
        words.promise(height, 4 if read is read_symbolic else dimension + 2, is_matrix=False)
        words.check_shape(height, dimension)
        for _ in range(height):
            (constant, *normal), relation, modulus = read(words, dimension)
            is_strict = relation in ("<", ">")
            if is_strict and is_homogeneous:
                words.fail("hom_constraints cannot be strict")
            keyword = {"=": "equations", "~": "congruences"}.get(relation, "inequalities")
            if is_homogeneous or constant or is_strict:
                normal.append(constant - is_strict)
                keyword = keyword if is_homogeneous else f"inhom_{keyword}"
            self._add(keyword, [(*normal, modulus) if relation == "~" else tuple(normal)])
