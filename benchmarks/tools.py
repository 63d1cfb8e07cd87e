"""Each tool, from the rows to the answer, on one thread."""

import subprocess
import threading
from collections.abc import Callable
from fractions import Fraction
from functools import partial
from pathlib import Path
from typing import Any

from sage.features.latte import Latte_count
from sage.geometry.polyhedron.constructor import Polyhedron
from sage.rings.rational_field import QQ

from sage_deltacount import DeltaModularCounter

from . import barvinok, isolation
from .instances import Instance

# For each tool, the calls of which its best counts.
Contestants = dict[str, list[Callable[[], Any]]]

OURS = "deltacount"
LATTE_SETTINGS = (
    (),
    ("--irrational-primal", "--exponential"),
    ("--irrational-all-primal", "--maxdet=500", "--exponential"),
)
# Ehrhart functions are compared by their value here.
PROBE = 1000


def counter(instance: Instance) -> DeltaModularCounter:
    if instance.points:
        points = [p[1:] if p[0] == 1 else [Fraction(a, p[0]) for a in p[1:]] for p in instance.points]
        return DeltaModularCounter.from_vertices(points)
    return DeltaModularCounter.from_system(instance.ieqs, instance.eqns)


def run_latte(program: str, text: str, *flags: str, errors: bool = False) -> str:
    Path("input").write_text(text)
    command = [str(Path(Latte_count().absolute_filename()).with_name(program)), *flags, "input"]
    stderr = subprocess.STDOUT if errors else None
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=stderr, text=True) as process:
        done = threading.Event()

        # The system's own figure for a child would include the Sage that started it.
        def watch() -> None:
            while not done.wait(0.004):
                isolation.program_peaks[:] = [
                    max([isolation.megabytes("VmHWM", process.pid), *isolation.program_peaks])
                ]

        threading.Thread(target=watch).start()
        output, _ = process.communicate()
        done.set()
    if process.returncode:
        raise RuntimeError(f"{program} failed")
    return output


def latte_text(instance: Instance) -> str:
    rows = instance.points or instance.eqns + instance.ieqs
    lines: list[list[Any]] = [[len(rows), instance.dimension + 1], *rows]
    if instance.eqns:
        lines.append(["linearity", len(instance.eqns), *range(1, len(instance.eqns) + 1)])
    return "".join(" ".join(map(str, line)) + "\n" for line in lines)


def latte_count(instance: Instance, flags: tuple[str, ...]) -> int:
    run_latte("count", latte_text(instance), *flags)
    return int(Path("numOfLatticePoints").read_text())


def _latte_ehrhart(instance: Instance, flags: tuple[str, ...]) -> int:
    output = run_latte("count", latte_text(instance), "--ehrhart-polynomial", *flags)
    return int(QQ["t"](output.strip().splitlines()[-1])(PROBE))


def _latte_denumerant(instance: Instance) -> None:
    """Its output is a Maple program, so only the time counts."""
    weights = [instance.dimension, *[-a for a in instance.eqns[0][1:]]]
    flags = ["--all-k", str(instance.dimension), "-o", "output", "-f"]
    run_latte("top-ehrhart-knapsack", " ".join(map(str, weights)), *flags)


def _isl_set(instance: Instance, scale: str = "", value: str = "") -> str:
    def side(row: list[int]) -> str:
        return f"{row[0]}{scale}" + "".join(f" {a:+}x{j}" for j, a in enumerate(row[1:]) if a)

    conditions = [f"{side(row)} >= 0" for row in instance.ieqs] + [
        f"{side(row)} = 0" for row in instance.eqns
    ]
    variables = ", ".join(f"x{j}" for j in range(instance.dimension))
    return f"{{ [{variables}] {value} : {' and '.join(conditions)} }}"


def _isl_number(constant: Any) -> int:
    return int(str(constant).strip("{ }"))


def _normaliz(instance: Instance, goal: str) -> Any:
    import PyNormaliz

    PyNormaliz.NmzSetNumberOfNormalizThreads(1)
    if instance.points:
        vertices = [[*point[1:], point[0]] for point in instance.points]
        grading = [[0] * instance.dimension + [1]]
        cone = PyNormaliz.NmzCone(cone=vertices, grading=grading)
        return PyNormaliz.NmzResult(cone, goal.replace("Ehrhart", "Hilbert"))
    # Without an inequality, Normaliz would assume the non-negative orthant. The equations imply these.
    groups = {"inhom_inequalities": instance.ieqs or instance.eqns, "inhom_equations": instance.eqns}
    cone = PyNormaliz.NmzCone(**{key: [[*r[1:], r[0]] for r in rows] for key, rows in groups.items() if rows})
    return PyNormaliz.NmzResult(cone, goal)


def _normaliz_ehrhart(instance: Instance) -> int:
    *constituents, denominator = _normaliz(instance, "EhrhartQuasiPolynomial")
    return sum(c * PROBE**k for k, c in enumerate(constituents[PROBE % len(constituents)])) // denominator


def _latte_settings(instance: Instance) -> list[tuple[str, ...]]:
    return [("--vrep", *flags) for flags in LATTE_SETTINGS[1:]] if instance.points else list(LATTE_SETTINGS)


def _without_barvinok_for_points(instance: Instance, contestants: Contestants) -> Contestants:
    return {
        tool: calls for tool, calls in contestants.items() if not (instance.points and tool == "barvinok")
    }


def for_question(instance: Instance) -> Contestants:
    if instance.question == "volume":
        return for_volume(instance)
    if instance.question == "count":
        return _without_barvinok_for_points(instance, for_count(instance))
    return _without_barvinok_for_points(instance, for_ehrhart(instance, integral=True))


def for_volume(instance: Instance) -> Contestants:
    return {
        OURS: [lambda: str(counter(instance).volume("induced_lattice", threads=1))],
        "Normaliz": [lambda: str(Fraction(*_normaliz(instance, "Volume")))],
    }


def for_count(instance: Instance) -> Contestants:
    islpy = barvinok.islpy()
    return {
        OURS: [lambda: int(counter(instance).count(threads=1))],
        "LattE": [partial(latte_count, instance, flags) for flags in _latte_settings(instance)],
        "barvinok": [lambda: _isl_number(islpy.Set(_isl_set(instance)).card())],
        "Normaliz": [partial(_normaliz, instance, "NumberLatticePoints")],
    }


def for_ehrhart(instance: Instance, integral: bool) -> Contestants:
    islpy = barvinok.islpy()

    def by_barvinok() -> int:
        function = islpy.Set("[t] -> " + _isl_set(instance, "t")).card()
        return _isl_number(function.eval(islpy.Set(f"[t] -> {{ : t = {PROBE} }}").sample_point()))

    latte: list[Callable[[], Any]] = [
        partial(_latte_ehrhart, instance, flags) for flags in _latte_settings(instance)
    ]
    return {
        OURS: [lambda: int(counter(instance).ehrhart_quasipolynomial(threads=1)(PROBE))],
        "LattE": latte if integral else [partial(_latte_denumerant, instance)],
        "barvinok": [by_barvinok],
        "Normaliz": [partial(_normaliz_ehrhart, instance)],
    }


def for_sum(instance: Instance, polynomial: str) -> Contestants:
    islpy = barvinok.islpy()
    f = QQ[",".join(f"x{j}" for j in range(instance.dimension))](polynomial)
    return {
        OURS: [lambda: int(counter(instance).sum(f, threads=1))],
        "barvinok": [
            lambda: _isl_number(islpy.PwQPolynomial(_isl_set(instance, value=f"-> {polynomial}")).sum())
        ],
    }


def for_unrank(instance: Instance) -> Contestants:
    index = int(counter(instance).count()) // 3
    rows = {"ieqs": instance.ieqs, "eqns": instance.eqns}
    return {
        OURS: [lambda: list(map(int, counter(instance).unrank(index)))],
        "Sage": [lambda: list(map(int, Polyhedron(**rows).get_integral_point(index)))],
    }
