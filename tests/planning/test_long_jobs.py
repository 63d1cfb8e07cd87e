"""The planner's choices, progress, interrupts and limits."""

import os
import pty
import subprocess
import sys
import threading
from math import comb
from random import Random
from types import SimpleNamespace

import pytest
from cysignals.alarm import AlarmInterrupt, alarm, cancel_alarm
from oracles import denumerant, knapsack, needs_linux, run_python

from sage_deltacount import DeltaModularCounter, IntegerSet, LimitError
from sage_deltacount.methods.characters.job import ConeJob
from sage_deltacount.planning import estimate
from sage_deltacount.planning.race import Race
from sage_deltacount.running.job import KnownResult

RANDOM = Random(1)
ZERO_ONE = RANDOM.choices(range(1, 1000), k=120)
ENDLESS = {
    "characters": knapsack(RANDOM.choices(range(10**8, 10**9), k=30), 10**30),
    "enumerate": knapsack([3, 5, 7, 11, 13], 10**9),
    "table": knapsack(RANDOM.choices(range(10**4, 10**5), k=900), 10**6),
    "laurent": knapsack(RANDOM.choices(range(100, 200), k=22), 10**9),
    "triangulation": DeltaModularCounter.from_vertices(
        [Random(k).choices(range(10**6), k=9) for k in range(12)]
    ),
    "interpolation": DeltaModularCounter.from_equations(
        [[int(k in (cell // 10, 10 + cell % 10)) for cell in range(100)] for k in range(20)], [10**6] * 20
    ),
    "auto": knapsack(
        RANDOM.choices(range(1, 100), k=60), 10**12, upper=RANDOM.choices(range(10**8, 10**9), k=60)
    ),
}


def subset_sums(weights, total):
    ways = [1] + [0] * total
    for weight in weights:
        ways = [a + b for a, b in zip(ways, [0] * weight + ways)]
    return ways[total]


def test_the_planner_picks_by_the_kind_of_input():
    assert knapsack(ZERO_ONE, 20000, upper=[1] * 120).estimate().algorithm == "table"
    assert knapsack(ZERO_ONE[:20], 10**15).estimate().algorithm == "characters"
    thin = knapsack([Random(k).randrange(10**19, 10**20) for k in range(10)], 10**21)
    found = thin.estimate()
    assert found.algorithm == "enumerate" and found.seconds > 0
    assert repr(found).startswith('algorithm "enumerate", about') and found.reason in repr(found)
    assert "already" in knapsack([2, 4], 5).estimate().reason


def test_auto_goes_on_without_a_small_table_that_cannot_run():
    weights = [10**25 + 7, 2 * 10**25 + 1]
    counter = DeltaModularCounter.from_inequalities([[-1, 0], [0, -1], weights], [0, 0, 10**26])
    with pytest.raises(LimitError, match=r"2\^60"):
        counter.count("table")
    assert counter.estimate().algorithm != "table"
    assert counter.count("auto") == sum((10**26 - weights[1] * y) // weights[0] + 1 for y in range(5))
    # Many open rows, of which no partial sum is large.
    rows = [[RANDOM.randrange(10**12) for _ in range(3)] for _ in range(8)]
    bounds = [sum(row) - 1 for row in rows]
    cube = [[s * (i == j) for j in range(3)] for s in (-1, 1) for i in range(3)]
    counter = DeltaModularCounter.from_inequalities(cube + rows, [0, 0, 0, 1, 1, 1, *bounds])
    assert counter.count("table") == counter.count("auto") == 7


def test_a_wrong_estimate_only_costs_time(monkeypatch):
    monkeypatch.setattr(
        ConeJob, "estimate", lambda job, _: vars(job).update(seconds=1e-6, basis="a wild guess")
    )
    assert knapsack(ZERO_ONE, 20000, upper=[1] * 120).count("auto") == subset_sums(ZERO_ONE, 20000)


@pytest.mark.parametrize("threads", [1, 3])
@pytest.mark.parametrize("algorithm", ENDLESS)
def test_an_alarm_stops_every_method(algorithm, threads):
    before = threading.active_count()
    try:
        with pytest.raises(AlarmInterrupt):
            alarm(0.3)
            ENDLESS[algorithm].count(algorithm, threads=threads)
    finally:
        cancel_alarm()
    assert threading.active_count() == before


@pytest.mark.parametrize(
    "text",
    [
        "1 <= q[i] <= 30 for i in 1..30; distinct(q[i] + d*i for i in 1..30) for d in -1..1",
        "0 <= x[i] <= 10^6 for i in 1..12; distinct(i*x[i] + x[1] for i in 1..12)",
        "exists p[i] for i in 1..9: (0 <= p[i] <= 10^6 for i in 1..9) and "
        "distinct(p[i] for i in 1..9) and x = p[1]",
    ],
    ids=["search", "splitting", "isl"],
)
def test_an_alarm_stops_a_set(text):
    try:
        with pytest.raises(AlarmInterrupt):
            alarm(0.4)
            IntegerSet.from_constraints(text).count()
    finally:
        cancel_alarm()


@pytest.mark.parametrize(
    "call",
    [
        "counter(10**9).count('laurent')",
        "counter(10**9).exponential_series()",
        "counter(1).ehrhart_quasipolynomial()",
    ],
)
def test_no_alarm_within_sages_polynomials_harms_the_process(call):
    """Sage's own handler may jump out of malloc, whose lock matters once there has been a thread."""
    output = run_python(f"""
        import signal, threading
        from sage_deltacount import DeltaModularCounter
        from cysignals.alarm import AlarmInterrupt, cancel_alarm
        threading.Thread(target=threading.Event().wait, daemon=True).start()
        counter = lambda b: DeltaModularCounter.from_equations([[101, 113, 127, 139, 151, 163]], [b])
        counter(1).ehrhart_quasipolynomial()
        for k in range(100):
            try:
                # It repeats, because Python drops an exception that is raised in a weak reference's callback.
                signal.setitimer(signal.ITIMER_REAL, 0.02 + k / 5000, 1)
                while True:
                    {call}
            except AlarmInterrupt:
                cancel_alarm()
        print(counter(5000).count("laurent"), counter(1).ehrhart_quasipolynomial()(5000))
    """)
    assert output.split() == [str(denumerant([101, 113, 127, 139, 151, 163], 5000))] * 2


def test_an_interrupt_leaves_no_lock_taken():
    """It comes just after the calling thread has taken a lock of ``threading``: each one in turn."""
    output = run_python(
        """
        import signal, sys, threading
        from sage_deltacount import DeltaModularCounter
        counter = DeltaModularCounter.from_equations([[1] * 5], [10**6])
        for wait in range(16):
            def interrupt(frame, event, _):
                global wait
                if event == "c_return" and frame.f_code is threading.Condition.__enter__.__code__:
                    if (wait := wait - 1) == -1:
                        signal.raise_signal(signal.SIGINT)
            try:
                sys.setprofile(interrupt)
                counter.count("enumerate", threads=3)
            except KeyboardInterrupt:
                sys.setprofile(None)
        print(threading.active_count(), counter.count("characters", threads=3))
    """,
        timeout=60,
    )
    assert output.split() == ["1", str(comb(10**6 + 4, 4))]


def test_laurent_keeps_the_users_own_signal_handler():
    output = run_python("""
        import signal
        from sage_deltacount import DeltaModularCounter
        ticks = []
        signal.signal(signal.SIGALRM, handler := lambda *_: ticks.append(1))
        signal.setitimer(signal.ITIMER_REAL, 0.001, 0.001)
        count = DeltaModularCounter.from_equations([[31, 47, 59, 71]], [5000]).count("laurent")
        signal.setitimer(signal.ITIMER_REAL, 0)
        print(count, len(ticks) > 1, signal.getsignal(signal.SIGALRM) is handler)
    """)
    assert output.split() == [str(denumerant([31, 47, 59, 71], 5000)), "True", "True"]


def test_laurent_works_under_faulthandler():
    code = """
        from sage_deltacount import DeltaModularCounter
        print(DeltaModularCounter.from_equations([[1, 1]], [9]).count("laurent"))
    """
    assert run_python(code, env={**os.environ, "PYTHONFAULTHANDLER": "1"}).split() == ["10"]


def test_after_ctrl_c_the_same_counter_counts():
    output = run_python("""
        import os, signal, threading
        from math import comb
        from sage_deltacount import DeltaModularCounter
        counter = DeltaModularCounter.from_equations([[1] * 5], [10**6])
        timer = threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT))
        timer.start()
        try:
            counter.count("enumerate", threads=2)
        except KeyboardInterrupt:
            timer.join()
            print(threading.active_count(), counter.count("characters") == comb(10**6 + 4, 4))
    """)
    assert output.split() == ["1", "True"]


def test_progress_on_request_only(capsys):
    counter, expected = knapsack([3, 5, 7], 1000), denumerant([3, 5, 7], 1000)
    assert counter.count("characters") == counter.count("table", progress=False) == expected
    assert capsys.readouterr() == ("", "")
    before = threading.active_count()
    for algorithm in ("laurent", "characters", "table", "enumerate", "triangulation"):
        assert counter.count(algorithm, progress=True) == expected
        out, err = capsys.readouterr()
        assert out == "" and f"{algorithm}: 100%" in err
    assert threading.active_count() == before


def test_progress_appears_by_itself_on_a_terminal_but_not_in_a_pipe():
    code = """if True:
        from sage_deltacount import DeltaModularCounter
        from cysignals.alarm import AlarmInterrupt, alarm
        try:
            alarm(3)
            DeltaModularCounter.from_equations([[1] * 5], [10**6]).count("enumerate", threads=1)
        except AlarmInterrupt:
            pass
    """
    ours, theirs = pty.openpty()
    environment = {**os.environ, "TQDM_NCOLS": "80", "TQDM_NROWS": "24"}
    with subprocess.Popen([sys.executable, "-c", code], stderr=theirs, env=environment):
        os.close(theirs)
        assert subprocess.run([sys.executable, "-c", code], capture_output=True).stderr == b""
    assert b"enumerate:" in os.read(ours, 10000)
    os.close(ours)


def test_limits_name_themselves_and_can_be_raised(monkeypatch):
    monkeypatch.setenv("DELTACOUNT_MAX_DIMENSION", "2")
    with pytest.raises(LimitError, match=r"dimension is 3.*DELTACOUNT_MAX_DIMENSION"):
        knapsack([1, 1, 1], 2)
    monkeypatch.setenv("DELTACOUNT_MAX_DIMENSION", "3")
    assert knapsack([1, 1, 1], 2).count("characters") == 6
    monkeypatch.setenv("DELTACOUNT_MAX_ROWS", "2")
    with pytest.raises(LimitError, match="DELTACOUNT_MAX_ROWS"):
        DeltaModularCounter.from_system([[1, 1]] * 3)
    monkeypatch.setenv("DELTACOUNT_MAX_ROWS", "many")
    with pytest.raises(ValueError, match="whole number"):
        DeltaModularCounter.from_system([[1, 1]])


@needs_linux
def test_sage_survives_jobs_past_the_memory_limit():
    output = run_python("""
        import os, resource
        from sage_deltacount import DeltaModularCounter, LimitError
        used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
        resource.setrlimit(resource.RLIMIT_AS, (used + 2**29, used + 2**29))
        subsets = [10**15 + pow(3, k, 10**14 + 31) for k in range(90)]
        for weights, total, upper, algorithm in [
            ([10**9 + 7, 10**9 + 9, 10**9 + 21], 10**15, None, "laurent"),
            ([3001, 3011, 3019, 3023, 3037, 3041], 10**15, None, "laurent"),
            ([3, 5, 7], 10**15, None, "table"),
            ([3, 5, 7], 10**17, None, "table"),
            ([3, 5, 7], 2 * 10**8, None, "table"),
            (subsets, sum(subsets[:45]), [1] * 90, "table"),
        ]:
            try:
                DeltaModularCounter.from_equations([weights], [total], upper).count(algorithm)
            except LimitError as error:
                print(error)
        print(DeltaModularCounter.from_equations([[1, 1]], [10**15]).count("characters"))
    """)
    *errors, count = output.splitlines()
    assert ["DELTACOUNT_MAX_MEMORY_MB" in error for error in errors] == [True] * 6
    assert int(count) == 10**15 + 1


def test_an_estimate_leads_with_what_it_knows_and_names_each_method_once():
    def job(algorithm, seconds, is_lower_bound=False):
        made = KnownResult(algorithm, f"{seconds} units", None)
        made.seconds, made.is_lower_bound = seconds, is_lower_bound
        return made

    race = Race([])
    race.jobs = [
        job("table", 0.01, True),
        job("enumerate", 9e6),
        job("enumerate", 8e6),
        job("characters", 7200, True),
    ]
    assert repr(estimate._described(SimpleNamespace(races={0: race}), 0.42)) == (
        'algorithm "characters", at least 2 h: 7200 units; "enumerate" would take 93 days; '
        '"table" would take at least 10 ms; only a lower bound is known'
    )
