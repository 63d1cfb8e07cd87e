"""Run this package beside its peers, check that the answers agree, and write tables and plots."""

import argparse
import sys
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from pathlib import Path

from . import (
    commit,
    desk,
    distributions,
    instances,
    loop_nests,
    other_jobs,
    parametric,
    planner,
    questions,
    records,
    report,
    scaling,
    sets,
    sparse,
    tools,
    wide,
)
from .comparison import Comparison, compare
from .instances import Instance, dense, knapsack

SECTIONS = (
    "counts",
    "sweeps",
    "wide",
    "beyond",
    "jobs",
    "parametric",
    "loop_nests",
    "sets",
    "sparse",
    "questions",
    "distributions",
    "boxes",
    "desk",
    "scaling",
    "planner",
)


def run_counts(cases: list[Instance], limit: float) -> list[Comparison]:
    return [
        compare(
            case.name,
            f"{case.kind} {case.question}".removesuffix(" count"),
            tools.for_question(case),
            limit,
            case.known,
        )
        for case in cases
    ]


def run_sweep(cases: dict[int, Instance], limit: float) -> dict[int, Comparison]:
    """A peer that gives no answer at one size is not asked at the larger ones."""
    comparisons, beaten = {}, set[str]()
    for value, case in cases.items():
        contestants = {tool: calls for tool, calls in tools.for_count(case).items() if tool not in beaten}
        if wide.HALVING not in beaten:
            contestants[wide.HALVING] = [partial(wide.by_halving, case)]
        comparisons[value] = compare(case.name, "sweep", contestants, limit)
        beaten |= {tool for tool, result in comparisons[value].results.items() if result.status != "ok"} - {
            tools.OURS
        }
    return comparisons


def run_beyond(limit: float) -> list[Comparison]:
    lattice_polytopes = [instances.contingency_tables(*shape, 9, "") for shape in ((4, 4), (4, 5), (5, 6))]
    problems = [(case, "Ehrhart", tools.for_ehrhart(case, integral=True)) for case in lattice_polytopes]
    denumerants = [knapsack(4, 30, 1), knapsack(6, 30, 1), knapsack(8, 30, 1), knapsack(21, 100, 1)]
    problems += [(case, "Ehrhart", tools.for_ehrhart(case, integral=False)) for case in denumerants]
    weighted = [knapsack(4, 30, 10**6), knapsack(5, 30, 10**6), knapsack(21, 100, 10**6)]
    problems += [(case, "sum", tools.for_sum(case, "x0^2 * x1 + 3 * x2")) for case in weighted]
    ranked = [dense(3, 6, 9, 10**4, ""), knapsack(6, 30, 10**6), knapsack(21, 100, 10**6)]
    problems += [(case, "unrank", tools.for_unrank(case)) for case in ranked]
    return [compare(case.name, kind, contestants, limit) for case, kind, contestants in problems]


def write_lines(path: Path, header: Sequence[str], lines: Iterable[Sequence[str]]) -> None:
    shown = []
    for line in lines:
        print(*line, sep=": ", flush=True)
        shown.append(line)
    report.write_table(path, header, shown)


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("--only", nargs="+", choices=(*SECTIONS, "records", "commit"), default=SECTIONS)
    parser.add_argument(
        "--folder", type=Path, help="count its LattE files instead of the generated instances"
    )
    parser.add_argument("--classes", nargs="+", help="only the instances of these classes")
    parser.add_argument("--limit", type=float, default=15, help="seconds for one run (default: 15)")
    parser.add_argument("--commit", default="HEAD", help="what the section commit compares with")
    parser.add_argument("--output", type=Path, default=Path("build/benchmarks"))
    options = parser.parse_args()
    sys.set_int_max_str_digits(0)
    output, limit = options.output, options.limit
    output.mkdir(parents=True, exist_ok=True)
    comparisons = []
    cases = list(instances.from_folder(options.folder)) if options.folder else instances.generated()
    cases = [case for case in cases if case.kind in (options.classes or [case.kind])]
    if "counts" in options.only:
        comparisons += (counts := run_counts(cases, limit))
        report.write_comparisons(output / "counts.csv", counts)
    if "sweeps" in options.only:
        sweeps = {parameter: run_sweep(cases, limit) for parameter, cases in instances.sweeps().items()}
        comparisons += [comparison for sweep in sweeps.values() for comparison in sweep.values()]
        report.draw_sweeps(output / "sweeps.svg", sweeps, limit)
        print(f"Our time grows with the power {wide.exponent(sweeps['dimension']):.1f} of the dimension")
    beside_peers: dict[str, Callable[[float], Iterable[Comparison]]] = {
        "wide": wide.comparisons,
        "beyond": run_beyond,
        "jobs": partial(other_jobs.comparisons, cases if options.folder else None),
        "parametric": partial(parametric.comparisons, options.folder),
        "sets": sets.comparisons,
        "sparse": sparse.comparisons,
        "distributions": distributions.comparisons,
    }
    for section, run in beside_peers.items():
        if section in options.only:
            comparisons += (found := list(run(limit)))
            report.write_comparisons(output / f"{section}.csv", found)
    if "questions" in options.only:
        write_lines(output / "questions.csv", questions.HEADER, questions.lines(cases, limit))
    alone = {
        "boxes": sparse.lines(),
        "desk": desk.lines(),
        "loop_nests": loop_nests.lines(limit),
        "scaling": scaling.all_lines(),
        "planner": planner.lines(cases, limit),
        "commit": commit.lines(cases, options.commit, output, limit),
    }
    for section, lines in alone.items():
        if section in options.only:
            write_lines(output / f"{section}.csv", ["Measurement", "Result"], lines)
    if "records" in options.only:
        write_lines(output / "records.csv", records.HEADER, records.lines())
    disputed = [comparison for comparison in comparisons if comparison.dissenters]
    for comparison in disputed:
        print(f"ANSWERS DIFFER on {comparison.name}: {', '.join(comparison.dissenters)}")
    return 1 if disputed else 0


if __name__ == "__main__":
    sys.exit(main())
