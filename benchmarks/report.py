"""Tables as CSV and plots as SVG, which the manual includes as they are."""

import csv
from collections.abc import Iterable, Sequence
from pathlib import Path

from .comparison import Comparison


def write_table(path: Path, header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    with open(path, "w", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows([header, *rows])


def write_comparisons(path: Path, comparisons: list[Comparison]) -> None:
    tools = list({tool: None for comparison in comparisons for tool in comparison.results})
    rows = [[c.name, c.kind, *map(c.cell, tools), c.ratio()] for c in comparisons]
    write_table(path, ["Instance", "Class", *tools, "Ratio"], rows)


def draw_sweeps(path: Path, sweeps: dict[str, dict[int, Comparison]], limit: float) -> None:
    from matplotlib import rc_context
    from matplotlib.figure import Figure

    figure = Figure(figsize=(11, 3.6), layout="constrained")
    panels = figure.subplots(1, len(sweeps), sharey=True)
    for panel, (parameter, comparisons) in zip(panels, sweeps.items()):
        for tool in next(iter(comparisons.values())).results:
            results = {x: c.results[tool] for x, c in comparisons.items() if tool in c.results}
            done = {x: result.seconds for x, result in results.items() if result.status == "ok"}
            (line,) = panel.loglog(list(done), list(done.values()), "o-", label=tool)
            stopped = [x for x, result in results.items() if result.status == "timeout"]
            panel.plot(stopped, [limit] * len(stopped), "^", color=line.get_color(), fillstyle="none")
        panel.axhline(limit, color="grey", linewidth=0.5)
        panel.set_xlabel(parameter)
    panels[0].set_ylabel("seconds (triangle: out of time)")
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside upper center", ncols=5, frameon=False)
    with rc_context({"svg.fonttype": "none", "svg.hashsalt": "sweeps"}):
        figure.savefig(path, metadata={"Date": None})
