"""Measurements of this package alone: threads, a cluster, the inner loop, small calls, growth."""

import gc
import os
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from time import perf_counter
from typing import Any
from unittest.mock import patch

from sage.geometry.polyhedron.constructor import Polyhedron
from sage.geometry.polyhedron.library import polytopes

from sage_deltacount import DeltaModularCounter
from sage_deltacount._kernels.arithmetic import available_kernels
from sage_deltacount._kernels.characters import ConeSum
from sage_deltacount._kernels.running import Clock
from sage_deltacount.cones.residues.sums import Sums
from sage_deltacount.machine import usable_cores
from sage_deltacount.methods.characters.job import CensusJob, ConeJob
from sage_deltacount.methods.characters.problem import Root
from sage_deltacount.running.runner import Runner
from sage_deltacount.system.polytope import reduce_to_polytope

from .instances import Instance, cloud, knapsack, magic_square, path, permutahedron, square
from .isolation import measure
from .tools import counter

Line = tuple[str, str]

_LONG_JOBS = {
    "many cones": square(6, 1000, "walk"),
    "simplices": cloud(4, 60, 10**4),
    "a table": square(9, 14, "symmetric"),
    "long sums of characters": knapsack(20, 2 * 10**6, 10**20),
    "deep splitting": knapsack(8, 10**11, 10**20),
}
_ALGORITHMS = {"vertices": "triangulation", "symmetric": "table"}


def _best_times(*calls: Callable[[], Any], rounds: int = 5) -> list[float]:
    """Time the calls in turn, so that a slow spell of the machine hits all alike."""
    best = [float("inf")] * len(calls)
    for _ in range(rounds):
        for number, call in enumerate(calls):
            start = perf_counter()
            call()
            best[number] = min(best[number], perf_counter() - start)
    return best


def _count(instance: Instance, threads: int = 1, executor: Any = None) -> int:
    return int(
        counter(instance).count(
            _ALGORITHMS.get(instance.kind, "characters"), threads=threads, executor=executor, progress=False
        )
    )


def threads() -> Iterator[Line]:
    with ProcessPoolExecutor(2, mp_context=get_context("fork")) as pool:
        for name, instance in _LONG_JOBS.items():
            one, two, both = _best_times(
                partial(_count, instance),
                partial(_count, instance, 2),
                partial(lambda job: list(pool.map(_count, [job] * 2)), instance),
                rounds=3,
            )
            yield (
                f"Two threads against one, {name}",
                f"{one / two:.2f} times as fast ({one:.2f} s, {two:.2f} s); "
                f"two separate processes get {2 * one / both:.2f}",
            )


def cluster() -> Iterator[Line]:
    from distributed import Client, LocalCluster

    instance, tiny = magic_square(6, 100), knapsack(3, 10, 100)
    times: dict[str, list[float]] = {"many cones": [], "the dilations of Birkhoff's B8": []}
    scheduler = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    options = {"host": "127.0.0.1", "dashboard_address": None, "scheduler_kwargs": scheduler}
    for workers in (1, 2):
        with (
            LocalCluster(n_workers=workers, threads_per_worker=1, **options) as local,
            Client(local) as client,
        ):
            executor = client.get_executor()
            cones, dilations = times.values()
            cones += _best_times(partial(_count, instance, executor=executor), rounds=2)
            birkhoff = partial(counter(square(8, 1, "")).ehrhart_polynomial, threads=1, executor=executor)
            dilations += _best_times(birkhoff, rounds=1)
            task, alone = _best_times(
                partial(_count, tiny, executor=executor), partial(_count, tiny), rounds=20
            )
    for name, (one, two) in times.items():
        yield (
            f"Two Dask workers against one, {name}",
            f"{one / two:.2f} times as fast ({one:.2f} s, {two:.2f} s)",
        )
    yield "One Dask task, there and back", f"{1000 * (task - alone):.1f} ms"


def inner_loop() -> Iterator[Line]:
    """Time one cone of prime index, unsplit, whose sum takes one block of primes."""
    index, dimension = 1_000_003, 12
    simplex = DeltaModularCounter.from_equations([[index, *range(1, dimension + 1)]], [10**7])
    polytope = reduce_to_polytope(simplex._description.system)
    assert polytope is not None
    job = ConeJob(Root(polytope), Sums())
    problem = job.problem._replace(longest_range=float("inf"))
    for kernel in available_kernels():
        worker = ConeSum(problem, kernel, 1e18, 0)
        (seconds,) = _best_times(lambda run=worker.run: run(job.batches[0], Clock()))  # type: ignore[misc]
        # Of two conjugate characters only one is visited, and only that one is counted here.
        steps = index // 2 * dimension * 8
        yield (
            f"Pole-free loop, kernel {kernel}",
            f"{1e9 * seconds / steps:.2f} ns a character, generator and prime",
        )


def cones() -> Iterator[Line]:
    for instance in (path(18, "walk"), square(5, 1000, "walk"), permutahedron(8)):
        polytope = reduce_to_polytope(counter(instance)._description.system)
        assert polytope is not None
        with Runner(threads=1, progress=False) as runner:
            number = sum(runner.finish(CensusJob(Root(polytope).cones, float("inf"))).values())
        times = []
        for kernel in available_kernels():
            with patch.dict(os.environ, DELTACOUNT_KERNEL=kernel):
                (seconds,) = _best_times(partial(_count, instance))
            times.append(f"{1e6 * seconds / number:.2f} µs with {kernel}")
        yield f"A cone of {instance.name}, which has {number}", ", ".join(times)


def small_calls() -> Iterator[Line]:
    triangle = Polyhedron([(0, 0), (1000, 3), (17, 2000)])
    for name, polytope in (("A triangle", triangle), ("A cube", polytopes.cube())):
        (seconds,) = _best_times(lambda call=polytope.delta_count: [call() for _ in range(200)])  # type: ignore[misc]
        yield f"{name}, by ``P.delta_count()``", f"{1000 * seconds / 200:.2f} ms a call"


def growth() -> Iterator[Line]:
    # A full collection would touch 5 MB of Sage's own pages, in one run and not in the other.
    gc.freeze()
    small, large = (measure(partial(_count, knapsack(25, 10**k, 10**12)), 60) for k in (4, 5))
    yield "Ten times the index, in dimension 24", f"{large.seconds / small.seconds:.1f} times the time"
    small, large = (measure(partial(_count, path(n, "walk")), 60) for n in (16, 20))
    yield "Over ten times the cones", f"{small.megabytes:.1f} MB, then {large.megabytes:.1f} MB"
    small, large = (measure(partial(_count, cloud(4, 12, 10**k)), 60) for k in (3, 4))
    yield (
        "Ten times the coordinates of a hull in dimension 4",
        f"{large.seconds / small.seconds:.1f} times the time",
    )


def all_lines() -> Iterator[Line]:
    for section in (small_calls, inner_loop, cones, growth):
        yield from section()
    if usable_cores() > 1:
        yield from threads()
        yield from cluster()
