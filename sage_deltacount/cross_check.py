"""A second opinion from LattE."""

import os
import subprocess
from contextlib import suppress
from functools import lru_cache
from shutil import which
from tempfile import TemporaryDirectory
from time import perf_counter
from typing import Any, NamedTuple

from sage.features import FeatureNotPresentError
from sage.features.latte import Latte_count
from sage.geometry.polyhedron.constructor import Polyhedron
from sage.rings.integer import Integer
from sage.rings.rational_field import QQ

from .interrupts import immediate_interrupts
from .storage import stored
from .system.description import Description

_NO_LATTE = (
    "the cross-check needs LattE's program `count`, which was not found. Install it with "
    '`pip install "passagemath-polyhedra[latte]"` for passagemath, with `conda install -c conda-forge '
    "latte-integrale` for conda-forge's Sage, or with `sage -i latte_int` for a Sage built from source"
)


class CrossCheckError(ArithmeticError):
    r"""
    LattE's count differs from ours.

    It has the attributes ``count``, ``latte_count``, and ``ieqs`` and ``eqns``, which are the
    system as :meth:`DeltaModularCounter.from_system` takes it.

    EXAMPLES::

        sage: from sage_deltacount import CrossCheckError
        sage: CrossCheckError(2, 3, [[0, 1], [1, -1]], [])
        CrossCheckError(2, 3, [[0, 1], [1, -1]], [])
        sage: print(_)
        we count 2 points but LattE counts 3, for ieqs=[[0, 1], [1, -1]], eqns=[]
    """

    def __init__(self, count: Any, latte_count: Any, ieqs: list[list[Any]], eqns: list[list[Any]]) -> None:
        super().__init__(count, latte_count, ieqs, eqns)
        self.count, self.latte_count, self.ieqs, self.eqns = count, latte_count, ieqs, eqns

    def __str__(self) -> str:
        return (
            f"we count {self.count} points but LattE counts {self.latte_count}, "
            f"for ieqs={self.ieqs}, eqns={self.eqns}"
        )


@stored("cross-check")
class CrossCheck(NamedTuple):
    """Both counts and both times. A notebook shows it as a table."""

    count: Any
    latte_count: Any
    seconds: float
    latte_seconds: float

    def _to_data(self) -> Any:
        return int(self.count), int(self.latte_count), self.seconds, self.latte_seconds

    @classmethod
    def _from_data(cls, data: Any) -> "CrossCheck":
        return cls(Integer(data[0]), Integer(data[1]), *data[2:])

    def _lines(self) -> list[tuple[str, str, str]]:
        return [
            ("", "count", "seconds"),
            ("sage_deltacount", str(self.count), f"{self.seconds:.4f}"),
            ("LattE", str(self.latte_count), f"{self.latte_seconds:.4f}"),
        ]

    def __repr__(self) -> str:
        width = max(len(line[1]) for line in self._lines())
        return "\n".join(
            f"{name:15}  {count:>{width}}  {seconds:>9}" for name, count, seconds in self._lines()
        )

    def _repr_html_(self) -> str:
        head, *body = self._lines()
        rows = ["".join(f"<th>{text}</th>" for text in head)]
        rows += [f"<th>{name}</th><td>{count}</td><td>{seconds}</td>" for name, count, seconds in body]
        return "<table>" + "".join(f"<tr>{row}</tr>" for row in rows) + "</table>"


@lru_cache(maxsize=8)
def _is_ours(program: str, modified: float) -> bool:
    """Ask it, since a link, a copy and a wrapper all look different."""
    with TemporaryDirectory() as folder:
        answer = subprocess.run([program, "--version"], input=b"", capture_output=True, cwd=folder)
    return answer.stdout.startswith(b"deltacount")


def _refuse_our_own_count() -> None:
    with suppress(FeatureNotPresentError, OSError):
        feature = Latte_count()
        # Older versions of Sage run whatever is on the path.
        program = feature.absolute_filename() if hasattr(feature, "absolute_filename") else which("count")
        if program and _is_ours(program, os.path.getmtime(program)):
            raise RuntimeError(
                f"the program {program} is this package and not LattE, so a cross-check would prove "
                "nothing; put LattE's own `count` in its place"
            )


def _count_with_latte(polyhedron: Any) -> Any:
    if not polyhedron.is_compact():
        raise ValueError("LattE counts only bounded polyhedra, so this one cannot be cross-checked")
    try:
        # By default, Sage would count small polytopes itself and never call LattE.
        return Integer(
            polyhedron.integral_points_count(
                explicit_enumeration_threshold=0, preprocess=False, use_Hrepresentation=True
            )
        )
    except FeatureNotPresentError as error:
        raise RuntimeError(_NO_LATTE) from error
    except (RuntimeError, OSError, TypeError, ValueError) as error:
        raise RuntimeError(f"LattE gave no count for the cross-check: {error}") from error


@immediate_interrupts()
def compare_with_latte(description: Description, count: Any, seconds: float) -> CrossCheck:
    """Have LattE count the same polyhedron, and raise if it disagrees."""
    _refuse_our_own_count()
    system = description.system.without_strict_rows()
    ieqs, eqns = ([[Integer(entry) for entry in row] for row in rows] for rows in system[1:3])
    polyhedron = description.polyhedron
    # Some backends have a method of the same name that lists the points instead.
    if polyhedron is None or polyhedron.backend() != "ppl":
        # Without any row, Sage would take the polyhedron to be empty.
        always = [1] + [0] * system.dimension
        polyhedron = Polyhedron(ieqs=[*ieqs, always], eqns=eqns, base_ring=QQ)
    start = perf_counter()
    latte_count = _count_with_latte(polyhedron)
    if latte_count != count:
        raise CrossCheckError(count, latte_count, ieqs, eqns)
    return CrossCheck(count, latte_count, seconds, perf_counter() - start)
