"""One problem, all tools: their measurements, whether they agree, and the ratio."""

from typing import Any, NamedTuple

from .isolation import Measurement, measure
from .tools import OURS, Contestants


class Comparison(NamedTuple):
    name: str
    kind: str
    results: dict[str, Measurement]
    dissenters: list[str]

    def ratio(self) -> str:
        """Return the fastest peer's time over ours: a lower bound if no peer finished."""
        ours = self.results[OURS]
        peers = [
            result for tool, result in self.results.items() if tool != OURS and tool not in self.dissenters
        ]
        finished = [result.seconds for result in peers if result.status == "ok"]
        stopped = [result.seconds for result in peers if result.status == "timeout"]
        if ours.status != "ok" or not (finished or stopped):
            return ""
        ratio = min(finished or stopped) / ours.seconds
        return ("" if finished else ">") + (f"{ratio:.2g}" if ratio < 10 else f"{ratio:.0f}")

    def cell(self, tool: str) -> str:
        result = self.results.get(tool)
        if result is None:
            return ""
        if result.status != "ok":
            return f">{result.seconds:g} s" if result.status == "timeout" else result.status
        time = f"{result.seconds:.3g} s" if result.seconds >= 1 else f"{1000 * result.seconds:.3g} ms"
        return f"{time}, {result.megabytes:.0f} MB" + " (differs)" * (tool in self.dissenters)


def compare(name: str, kind: str, contestants: Contestants, limit: float, known: Any = None) -> Comparison:
    """Measure each tool at its best setting, and print the result as a line."""
    results = {}
    for tool, calls in contestants.items():
        best = measure(calls[0], limit)
        for call in calls[1:]:
            other = measure(call, best.seconds if best.status == "ok" else limit)
            best = min(
                best,
                other,
                key=lambda result: (result.status != "ok", result.status != "timeout", result.seconds),
            )
        results[tool] = best
    expected = results[OURS].answer if known is None else known
    dissenters = [
        tool
        for tool, result in results.items()
        if None not in (expected, result.answer) and str(result.answer) != str(expected)
    ]
    comparison = Comparison(name, kind, results, dissenters)
    cells = "".join(f"{tool} {comparison.cell(tool):20}" for tool in results)
    print(f"{name:40}{kind:17}{cells}ratio {comparison.ratio()}", flush=True)
    return comparison
