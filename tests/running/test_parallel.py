"""Tasks give the same total however they are cut up and wherever they run."""

import os
import pickle
import signal
import sys
import threading
from concurrent.futures import Executor, ProcessPoolExecutor, ThreadPoolExecutor
from itertools import accumulate
from multiprocessing import get_context
from random import Random

import pytest
from oracles import (
    METHODS,
    PicklingExecutor,
    denumerant,
    enumerated_count,
    knapsack,
    random_system,
    run_python,
)
from sage.matrix.constructor import matrix
from sage.parallel.decorate import parallel
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ

import sage_deltacount
from sage_deltacount import DeltaModularCounter
from sage_deltacount.running import executors

WEIGHTS = [1009, 2018, 1201, 733, 1500, 911, 1777, 640, 1321, 1999, 857, 1103]


def zigzags(length, largest):
    """Return a counter for x_i + x_(i+1) <= largest, which has many cones, and its count by running sums."""
    ways = [1] * (largest + 1)
    for _ in range(length - 1):
        ways = list(accumulate(ways))[::-1]
    rows = [[largest, *[-(j in (i, i + 1)) for j in range(length)]] for i in range(length - 1)]
    rows += [[0, *[int(i == j) for j in range(length)]] for i in range(length)]
    return DeltaModularCounter.from_system(rows), sum(ways)


@pytest.mark.parametrize("threads", [1, 3])
@pytest.mark.parametrize("algorithm", ["characters", "enumerate", "triangulation"])
def test_the_shortest_slices_match_enumeration(algorithm, threads, short_slices):
    random = Random(1)
    for _ in range(80):
        ieqs, eqns = random_system(random)
        count = DeltaModularCounter.from_system(ieqs, eqns).count(algorithm, threads=threads)
        assert count == enumerated_count(ieqs, eqns), (ieqs, eqns)


def test_every_kind_of_task_travels(short_slices):
    executor = PicklingExecutor()
    for weights in (WEIGHTS, [1009, 2011, 3011]):
        assert knapsack(weights, 10**9).count("characters", executor=executor) == denumerant(weights, 10**9)
    assert executor.kinds == {"subtree", "cone", "items", "characters", "total"}


def test_sums_and_dilations_in_short_slices(short_slices):
    weights = [3, 4, 134, 67, 9, 201]
    q = knapsack(weights, 1).ehrhart_quasipolynomial(threads=2)
    assert q(10**9 + 1) == denumerant(weights, 10**9 + 1)
    x = PolynomialRing(QQ, 6, "x").gens()
    # Marking one of the x_2 coins gives one more factor in the generating function.
    assert knapsack(weights, 10**9).sum(x[2], threads=2) == denumerant([*weights, 134], 10**9 - 134)


def test_threads_share_a_walk_and_leave_nothing_behind():
    counter, expected = zigzags(15, 1000)
    before = threading.active_count()
    assert counter.count("characters", threads=4) == expected
    assert threading.active_count() == before


@pytest.mark.parametrize("algorithm", METHODS)
def test_several_python_threads_count_at_once(algorithm):
    totals = range(400, 408)
    with ThreadPoolExecutor(4) as pool:
        counts = list(pool.map(lambda total: knapsack([3, 4, 10, 14], total).count(algorithm), totals))
    assert counts == [denumerant([3, 4, 10, 14], total) for total in totals]


def test_the_other_functions_work_in_a_side_thread():
    def work():
        counter = knapsack([4, 6, 9, 35], 70)
        q = counter.ehrhart_quasipolynomial()
        return q(1), counter.rank(counter.unrank(5)), counter.delta(), len(list(counter.points()))

    with ThreadPoolExecutor(1) as pool:
        expected = denumerant([4, 6, 9, 35], 70)
        assert pool.submit(work).result() == (expected, 5, 35, expected)


def test_threads_work_after_fork():
    counter, expected = zigzags(14, 1000)
    assert counter.count("characters", threads=2) == expected
    forked = parallel(2)(lambda _: counter.count("characters", threads=2))
    assert [count for _, count in forked([0, 1])] == [expected] * 2


def test_a_process_pool():
    counter, expected = zigzags(14, 1000)
    with ProcessPoolExecutor(2, mp_context=get_context("spawn")) as pool:
        assert counter.count("characters", executor=pool) == expected
        assert knapsack([3, 4, 10, 14], 9000).count("enumerate", executor=pool) == denumerant(
            [3, 4, 10, 14], 9000
        )


def test_an_executor_that_fails_is_reported():
    pool = ThreadPoolExecutor(1)
    pool.shutdown()
    with pytest.raises(RuntimeError, match="shutdown"):
        knapsack(WEIGHTS, 10**9).count("characters", executor=pool)


@pytest.mark.parametrize(("algorithm", "fatal"), [("characters", 4), ("table", 1)])
def test_a_dask_cluster_that_loses_a_worker(algorithm, fatal, monkeypatch):
    monkeypatch.setattr("sage_deltacount.methods.table.job.SECONDS_AT_HOME", -1)
    monkeypatch.setattr(executors, "SLICE_SECONDS", 0.01)
    distributed = pytest.importorskip("distributed")
    counter, expected = zigzags(19, 1000)
    options = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1, "processes": True}
    options["scheduler_kwargs"] = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(n_workers=2, **options) as cluster, distributed.Client(cluster) as client:
        victim = min(client.run(os.getpid).values())
        executor, submitted = client.get_executor(), []

        class Killing(Executor):
            def submit(self, *arguments):
                submitted.append(executor.submit(*arguments))
                if len(submitted) == fatal:
                    os.kill(victim, signal.SIGKILL)
                return submitted[-1]

        assert counter.count(algorithm, executor=Killing()) == expected
        assert len(submitted) >= fatal
        assert victim not in client.run(os.getpid, on_error="ignore").values()


def _paper_s_route(_):
    counter = knapsack([6, 10, 15], 1001)
    return int(counter.count("laurent")), sorted(
        int(cone.group.order()) for cone in knapsack([2, 3, 5], 9).cones()
    )


def test_workers_that_are_forked_from_a_side_thread():
    with get_context("fork").Pool(2, maxtasksperchild=1) as pool:
        results = pool.map_async(_paper_s_route, range(6), chunksize=1).get(60)
    assert results == [(denumerant([6, 10, 15], 1001), [2, 3, 5])] * 6


def test_a_group_has_its_invariant_factors_in_every_thread():
    random = Random(2)
    matrices = [matrix.diagonal([2, 3, 4])] + [
        matrix(3, 3, [random.choice([0, 2, 3, -4, 6, 1]) for _ in range(9)]) for _ in range(100)
    ]
    matrices = [B for B in matrices if B.det()]

    def groups():
        cones = [DeltaModularCounter.from_inequalities(B, [1, 1, 1]).cones()[0] for B in matrices]
        return [(cone.rows, list(cone.group.gens_orders())) for cone in cones]

    with ThreadPoolExecutor(1) as pool:
        assert pool.submit(groups).result() == groups()
    for rows, orders in groups():
        assert orders == [n for n in rows.elementary_divisors() if n > 1]


class MergingExecutor(Executor):
    """Like Dask's default, it answers an equal call with the very same future."""

    def __init__(self):
        self.futures, self.calls = {}, 0

    def submit(self, function, *arguments):
        self.calls += 1
        key = pickle.dumps((function, arguments))
        return self.futures.setdefault(key, PicklingExecutor().submit(function, *arguments))


def test_no_two_tasks_look_equal(short_slices):
    executor = MergingExecutor()
    for _ in range(2):
        assert knapsack(WEIGHTS[:5], 10**9).count("characters", executor=executor) == denumerant(
            WEIGHTS[:5], 10**9
        )
    assert len(executor.futures) == executor.calls


def _pretend_to_be_later():
    sage_deltacount.__version__ = "99.0"


def _pretend_to_be_earlier():
    sys.modules["sage_deltacount.running.remote"] = None


@pytest.mark.parametrize(
    ("pretend", "found"), [(_pretend_to_be_later, "version 99.0"), (_pretend_to_be_earlier, "an earlier one")]
)
def test_a_worker_of_another_version_is_named(pretend, found):
    with (
        ProcessPoolExecutor(1, get_context("fork"), pretend) as pool,
        pytest.raises(RuntimeError, match=f"{found}.*version {sage_deltacount.__version__}"),
    ):
        knapsack(WEIGHTS, 10**9).count("characters", executor=pool)


def test_a_spawned_worker_needs_no_sage(tmp_path):
    (script := tmp_path / "script.py").write_text("""
import sys
if __name__ != "__main__":
    sys.modules["sage"] = None
else:
    from concurrent.futures import ProcessPoolExecutor
    from multiprocessing import get_context
    from sage_deltacount import DeltaModularCounter
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        print(DeltaModularCounter.from_equations([[3, 4, 10]], [900]).count("characters", executor=pool))
""")
    output = run_python(f"import runpy; runpy.run_path({str(script)!r}, run_name='__main__')")
    assert int(output) == denumerant([3, 4, 10], 900)
