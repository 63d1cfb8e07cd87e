"""Count a few real polytopes beside LattE: what ``make demo`` runs."""

import sys
from functools import partial

from .instances import Instance, contingency_tables, knapsack
from .isolation import Measurement, measure
from .tools import counter, latte_count

LIMIT = 5


def _unbounded_sum(name: str, weights: list[int], total: int) -> Instance:
    return knapsack(len(weights), 10, total)._replace(name=name, eqns=[[total, *[-w for w in weights]]])


def _our_count(instance: Instance) -> int:
    return int(counter(instance).count())


def _describe(result: Measurement) -> str:
    if result.status != "ok":
        return f"no answer in {LIMIT} s" if result.status == "timeout" else result.status
    return f"{result.seconds:.4f} s  {result.answer}"


def main() -> int:
    agreed = True
    for instance in (
        _unbounded_sum("Ways to pay a million euros in coins", [1, 2, 5, 10, 20, 50, 100, 200], 10**8),
        contingency_tables(4, 5, 1000, "")._replace(name="4 by 5 contingency tables with given margins"),
        knapsack(10, 100, 10**9)._replace(name="A knapsack with 10 weights up to 100"),
        _unbounded_sum("Partitions of 10000 into parts up to 40", list(range(1, 41)), 10**4),
    ):
        ours = measure(partial(_our_count, instance), 60)
        theirs = measure(partial(latte_count, instance, ()), LIMIT)
        print(
            f"{instance.name}\n  sage_deltacount  {_describe(ours)}\n  LattE            {_describe(theirs)}",
            flush=True,
        )
        agreed &= ours.status == "ok" and theirs.answer in (None, ours.answer)
    return 0 if agreed else 1


if __name__ == "__main__":
    sys.exit(main())
