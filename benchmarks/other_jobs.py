"""Optima, generating functions and integrals, beside LattE's programs for them."""

import re
from functools import partial
from pathlib import Path
from random import Random
from typing import Any

from sage.interfaces.latte import to_latte_polynomial
from sage.numerical.mip import MixedIntegerLinearProgram
from sage.rings.rational_field import QQ

from .comparison import Comparison, compare
from .instances import Instance, bounded_knapsack, cloud, contingency_tables, dense, knapsack
from .tools import OURS, Contestants, counter, latte_text, run_latte


def hard_knapsack(size: int) -> Instance:
    """Weights near multiples of one number, as by Aardal and Lenstra, defeat branch and bound."""
    random = Random(size)
    weights = [12223 * random.randint(1, 9) + random.randint(-9, 9) for _ in range(size)]
    total = sum(weight * random.randrange(300 // size) for weight in weights)
    signs = knapsack(size, 100, 1).ieqs
    return Instance(f"hard-knapsack-n{size}", "", signs, [[total, *[-weight for weight in weights]]])


def _latte_maximum(instance: Instance, c: list[int]) -> int:
    Path("input.cost").write_text(" ".join(map(str, [1, len(c), *c])) + "\n")
    *_, value = re.findall(
        r"optimal value is: (-?\d+)", run_latte("latte-maximize", latte_text(instance), errors=True)
    )
    return int(value)


def _glpk_maximum(instance: Instance, c: list[int]) -> int:
    program = MixedIntegerLinearProgram(solver="GLPK")
    x = program.new_variable(integer=True)
    for rows, most in ((instance.ieqs, None), (instance.eqns, 0)):
        for constant, *normal in rows:
            side = program.sum(a * x[j] for j, a in enumerate(normal) if a)
            program.add_constraint(side, min=-constant, max=None if most is None else -constant)
    program.set_objective(program.sum(a * x[j] for j, a in enumerate(c)))
    return round(program.solve())


def for_maximum(instance: Instance) -> Contestants:
    c = Random(0).choices(range(-10_000, 10_000), k=instance.dimension)
    return {
        OURS: [lambda: int(counter(instance).maximize(c, threads=1)[0])],
        "LattE": [partial(_latte_maximum, instance, c)],
        "GLPK": [partial(_glpk_maximum, instance, c)],
    }


def for_generating_function(instance: Instance) -> Contestants:
    """Both write the terms to a file. These differ, so only the time counts."""

    def ours() -> None:
        terms = counter(instance).generating_function(threads=1)._summands()
        Path("output").write_text("\n + ".join(terms))

    def latte() -> None:
        run_latte("count", latte_text(instance), "--multivariate-generating-function")

    return {OURS: [ours], "LattE": [latte]}


def _latte_integral(instance: Instance, f: Any, method: str) -> str:
    Path("monomials").write_text(to_latte_polynomial(f))
    flags = ["--valuation=integrate", method, "--monomials=monomials", *["--vrep"] * bool(instance.points)]
    return re.findall(r"Answer: (\S+)", run_latte("integrate", latte_text(instance), *flags))[
        -1
    ].removesuffix("/1")


def for_integral(instance: Instance, degree: int) -> Contestants:
    x = QQ[",".join(f"x{j}" for j in range(instance.dimension))].gens()
    f = x[0] ** (degree - degree // 2) * x[1] ** (degree // 2) + 3 * x[0] * x[1] * x[2] - x[-1]
    return {
        OURS: [lambda: str(counter(instance).integrate(f, "induced_rational", threads=1))],
        "LattE": [
            partial(_latte_integral, instance, f, way) for way in ("--cone-decompose", "--triangulate")
        ],
    }


def comparisons(given: list[Instance] | None, limit: float) -> list[Comparison]:
    """Of given instances, the knapsacks are taken."""
    if given is not None:
        knapsacks = [case for case in given if len(case.eqns) == 1 and case.question == "count"]
        return [compare(case.name, "maximize", for_maximum(case), limit) for case in knapsacks]
    optima = [*map(hard_knapsack, (5, 8, 10)), knapsack(6, 100, 10**6), bounded_knapsack(30, 1000, 1, "")]
    functions = [
        dense(3, 6, 9, 10**4, ""),
        knapsack(6, 100, 10**6),
        hard_knapsack(8),
        contingency_tables(4, 4, 100, ""),
    ]
    integrals = [
        (dense(3, 6, 9, 100, ""), 4),
        (dense(5, 10, 20, 100, ""), 10),
        (cloud(4, 30, 100), 6),
        (dense(8, 12, 9, 100, ""), 20),
    ]
    problems = [(case, "maximize", for_maximum(case)) for case in optima]
    problems += [(case, "generating function", for_generating_function(case)) for case in functions]
    problems += [
        (case, f"integral, degree {degree}", for_integral(case, degree)) for case, degree in integrals
    ]
    return [compare(case.name, kind, contestants, limit) for case, kind, contestants in problems]
