"""Opening a file and telling its format."""

import os
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import PurePath
from typing import Any, BinaryIO, NamedTuple

from .._kernels.linear import LinearProgram
from ..limits import MEGABYTE, MEMORY, LimitError
from ..system.description import Description
from ..system.rows import Rows
from .cdd import read_cdd
from .constraints import Reading
from .highs import read_model
from .isl import is_isl
from .latte import read_inequalities, read_vertices
from .normaliz.blocks import TYPES, without_comments
from .normaliz.meaning import read_normaliz
from .opb import OpbReading
from .palp import read_palp
from .polylib import has_context, read_polylib
from .relations import NoPolyhedronError
from .smtlib import is_smtlib
from .text import Words, decode_lines, warn
from .zsolve import read_zsolve

_READERS: dict[str, Callable[[str, list[str]], Description]] = {
    "latte": read_inequalities,
    "vrep": read_vertices,
    "cdd": read_cdd,
    "normaliz": read_normaliz,
    "polylib": read_polylib,
    "lp": partial(read_model, ending="lp"),
    "mps": partial(read_model, ending="mps"),
    "opb": lambda name, lines: OpbReading(name, lines).description(),
    "4ti2": lambda name, lines: read_zsolve(Words(name, lines), partial(_beside, name)),
}
FORMATS = (*_READERS, "palp", "constraints", "isl", "smtlib")
_ENDINGS = {
    ".polylib": "polylib",
    ".palp": "palp",
    ".isl": "isl",
    ".smt": "smtlib",
    ".smt2": "smtlib",
    ".opb": "opb",
}

# The words of a file take many times its size.
_MEMORY_A_BYTE, _BYTES_A_READ = 16, 2**16
_CDD_KEYWORD = re.compile(r"\s*(begin|[hv]-representation)(\s|$)", re.IGNORECASE)
_NUMBERS_FIRST = re.compile(r"\s*(/\*|[0-9]+\s+[0-9]+\s)")
_RELATION = re.compile(r"[<>=≤≥≠≡⩽⩾∈∉]|distinct *\(|\sin\s+([{\[]|range *\(|.{0,200}\.\.)")
_OPB = re.compile(r"\s*(\*|(min|max):|(([+-]?[0-9]+( +~?x[0-9]+)+\s+)+[<>]?= *[+-]?[0-9]+ *;\s*)+$)")
_LP = re.compile(
    r"(?is)(\s|\\[^\n]*\n)*(min|max)(imi[sz]e|imum)?\b"
    r".*?\n[ \t]*(subject +to|such +that|(st|s\.t\.|end)[ \t]*(\n|$))"
)
_MPS = re.compile(r"(?ms)^ROWS *$.*?^COLUMNS *$")
_NOT_OURS = {
    r"(?m)^p\s+w?p?cnf\s": "DIMACS, which is not read; for clauses, use a counter such as Ganak",
    r"(?m)^[ \t]*solve\s*(::|satisfy\s*;|m(in|ax)imize\s)": "MiniZinc or FlatZinc, which is not read",
    r"(?is)^(\s|/\*[^*]*\*/)*(min|max)\w*:.*;\s*int\s": "lp_solve's LP, which is not read; write it as MPS",
}
_PALP_HEADER = re.compile(r"\s*[0-9]+\s+[0-9]+\s.*\b[MNH]:[0-9]")


class File(NamedTuple):
    """``format`` is None for two numbers and a matrix, where nothing tells whose they are."""

    name: str
    lines: list[str]
    format: str | None

    @contextmanager
    def named_errors(self) -> Iterator[None]:
        try:
            yield
        except ValueError as error:
            line = f", line {error.line}" if hasattr(error, "line") else ""
            raise type(error)(f"{self.name}{line}: {error}") from None


def _beside(name: str, ending: str) -> Words | None:
    path = f"{os.path.splitext(name)[0]}.{ending}"
    return Words(path, read_file(path, "4ti2").lines) if os.path.exists(path) else None


def _guess_format(name: str, lines: list[str]) -> str | None:
    endings = PurePath(name.lower()).suffixes
    if known := _ENDINGS.get("".join(endings[-1:])):
        return known
    whole = "\n".join(lines)
    for pattern, what in _NOT_OURS.items() if not _NUMBERS_FIRST.match(whole) or whole[0] == "/" else ():
        if re.search(pattern, whole):
            raise ValueError(f"{name}: the format is {what}")
    if (is_lp := _LP.match(whole)) or ("\nCOLUMNS" in whole and _MPS.search(whole)):
        return "lp" if is_lp else "mps"
    text = "\n".join(without_comments(lines)).lower()
    first_word = [*text.split(maxsplit=1), ""][0]
    if first_word in ("amb_space", "/*"):
        return "normaliz"
    if any(map(_CDD_KEYWORD.match, lines)):
        return "cdd"
    if _OPB.match("\n".join(lines[:1000])):
        return "opb"
    if is_isl(whole):
        return "isl"
    if is_smtlib(whole):
        return "smtlib"
    if not _NUMBERS_FIRST.match(plain := re.sub("#.*", "", whole)) and _RELATION.search(plain):
        return "constraints"
    if _PALP_HEADER.match(next(line for line in lines if line.strip()).partition("#")[0]):
        return "palp"
    if first_word == "vertices" or has_context(lines):
        return "polylib"
    first_type = re.search(r"(?<!\S)[a-z_]+(?!\S)", text) if "#" not in text else None
    if "".join(lines).lstrip().startswith("/*") or (first_type and first_type[0] in TYPES):
        return "normaliz"
    if not first_word.isdigit():
        # Nothing fits, so the ending only picks the reader that will explain it best.
        return {".in": "normaliz", ".ine": "cdd", ".ext": "cdd", ".lp": "lp", ".mps": "mps"}.get(
            "".join(endings[-1:])
        )
    if endings[-1:] == [".mat"]:
        return "4ti2"
    return "vrep" if ".vrep" in endings else "latte" if ".latte" in endings else None


def _is_polytope(rows: Rows, dimension: int) -> bool:
    program = LinearProgram(rows, dimension)
    return program.feasible and not program.growing_rows()


def _read_bare_matrix(name: str, lines: list[str]) -> Description:
    """Read it as LattE's. A polytope of PolyLib or PALP hardly ever is one then, so that is their mark."""
    try:
        described = read_inequalities(name, lines)
    except LimitError:
        raise
    except ValueError as error:
        raise ValueError(f"{error}; if the file is not LattE's, give its format") from None
    rows, dimension = described.system.inequalities, described.dimension
    if rows and dimension and not re.search("[a-zA-Z]", "".join(lines)) and not _is_polytope(rows, dimension):
        others = ["polylib"] * all(row[0] in (0, 1) for row in rows) + ["palp"] * (len(rows) != dimension + 1)
        if others:
            advice = " or ".join(f'format="{other}" (--format={other})' for other in others)
            warn(f"{name}: as LattE's, the rows give no polytope; if they are not, give {advice}")
    return described


def describe_all(file: File) -> list[Description]:
    """Only a file of PALP may hold several polytopes."""
    if file.format in ("isl", "smtlib"):
        raise NoPolyhedronError(
            f"{file.name}: the format {file.format} gives no polyhedron; use IntegerSet.from_file"
        )
    if file.format == "constraints":
        with file.named_errors():
            return [Reading("\n".join(file.lines)).description()]
    if file.format == "palp":
        return list(read_palp(file.name, file.lines))
    return [(_READERS[file.format] if file.format else _read_bare_matrix)(file.name, file.lines)]


def describe_file(file: File, index: int | None = None) -> Description:
    found = describe_all(file)
    if (len(found) > 1) if index is None else not -len(found) <= index < len(found):
        number = f"{len(found)} polytopes" if len(found) > 1 else "one polyhedron"
        raise ValueError(f"{file.name}: the file holds {number}; give an index from 0 to {len(found) - 1}")
    return found[index or 0]


def read_data(data: bytes, name: str, format: str | None = None) -> File:
    if format is not None and (not isinstance(format, str) or format not in FORMATS):
        raise ValueError(f"unknown format {format!r}; choose from {', '.join(FORMATS)}")
    lines = decode_lines(data, name)
    if not any(line.strip() for line in lines):
        raise ValueError(f"{name}, line 1: the file is empty")
    return File(name, lines, format or _guess_format(name, lines))


def read_stream(stream: BinaryIO, name: str, format: str | None = None) -> File:
    data = bytearray()
    while chunk := stream.read(_BYTES_A_READ):
        data += chunk
        if len(data) * _MEMORY_A_BYTE > MEMORY.value() * MEGABYTE:
            MEMORY.refuse(f"{name}: reading the file would need memory")
    return read_data(bytes(data), name, format)


def read_file(path: Any, format: str | None = None) -> File:
    if not isinstance(path, (str, bytes, os.PathLike)):
        raise TypeError(f"path must be a string or a Path, not {type(path).__name__}")
    with open(path, "rb", buffering=0) as stream:
        return read_stream(stream, os.fsdecode(path), format)
