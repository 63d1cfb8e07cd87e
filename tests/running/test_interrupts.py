"""Every public call holds interrupts back until they are safe, and loses none."""

import inspect
from functools import cached_property

import pytest
from oracles import run_python

import sage_deltacount
from sage_deltacount.interrupts import guarded
from sage_deltacount.storage import _KINDS

GUARD = guarded(print).__code__


def public_calls():
    """Yield the functions of the package, and the methods of all classes whose objects a user can hold."""
    exported = [getattr(sage_deltacount, name) for name in sage_deltacount.__all__]
    yield from [(call.__name__, call) for call in exported if inspect.isfunction(call)]
    for cls in {*_KINDS.values(), *filter(inspect.isclass, exported)}:
        if issubclass(cls, (tuple, Exception)):  # these only hold results
            continue
        ours = [base for base in cls.__mro__ if base.__module__.startswith("sage_deltacount")]
        for name, member in [item for base in ours for item in vars(base).items()]:
            call = member.func if isinstance(member, cached_property) else getattr(member, "__func__", member)
            if inspect.isfunction(call) and (name.endswith("_") or not name.startswith("_")):
                yield f"{cls.__name__}.{name}", call


def test_every_public_call_is_guarded():
    calls = dict(public_calls())
    assert {"avoiding_vector", "QuasiPolynomial.__call__", "SimpleCone.group"} <= set(calls)
    assert [name for name, call in calls.items() if call.__code__ is not GUARD] == []


@pytest.mark.parametrize(
    "call",
    ["q(10**50)", "q.constituent(7)", "repr(q)", "for _ in counter.points(): pass", "counter.unrank(99)"],
)
def test_no_alarm_is_lost_or_does_harm(call):
    output = run_python(f"""
        import signal, threading, time
        from sage_deltacount import DeltaModularCounter
        from cysignals.alarm import AlarmInterrupt
        threading.Thread(target=threading.Event().wait, daemon=True).start()
        counter = DeltaModularCounter.from_equations([[1] * 4], [100])
        q = DeltaModularCounter.from_equations([[2, 3, 4, 6, 12]], [1]).ehrhart_quasipolynomial()
        {call}
        caught = 0
        for k in range(400):
            try:
                end = time.time() + 5
                signal.setitimer(signal.ITIMER_REAL, 0.001 + k / 400_000)
                while time.time() < end:
                    {call}
                break
            except AlarmInterrupt:
                caught += 1
        print(caught, q(12))
    """)
    assert output.split() == ["400", "12"]


@pytest.mark.parametrize("is_long", [False, True])
def test_an_interrupt_that_a_finaliser_drops_is_raised_again(is_long):
    output = run_python(f"""
        import signal
        from sage_deltacount import DeltaModularCounter
        from sage_deltacount._kernels.running import Clock
        clock = Clock()
        class Row(list):
            def __del__(self):
                signal.raise_signal(signal.SIGINT)
                for _ in range(10): pass
        class Rows:
            def __iter__(self):
                Row()
                while {is_long}:
                    clock.report(1e4)
                yield [1, 1]
        try:
            DeltaModularCounter.from_system(Rows())
        except KeyboardInterrupt:
            print("interrupted")
    """)
    assert output.split() == ["interrupted"]


@pytest.mark.parametrize("name", ["SIGINT", "SIGALRM"])
def test_an_event_loop_hears_of_a_signal_once(name):
    output = run_python(f"""
        import asyncio, os, signal
        from sage_deltacount import DeltaModularCounter
        class Rows:
            def __iter__(self):
                os.kill(os.getpid(), signal.{name})
                yield [1, 1]
        async def main():
            for number in (signal.SIGINT, signal.SIGALRM):
                asyncio.get_running_loop().add_signal_handler(number, print, number.name)
            DeltaModularCounter.from_system(Rows())
            await asyncio.sleep(0.1)
        asyncio.run(main())
    """)
    assert output.split() == [name]


@pytest.mark.parametrize("call", ["for _ in C: pass", "for _ in S: pass", "f(5)", "(1, 2) in S"])
def test_no_ctrl_c_from_another_process_is_lost(call):
    sender = "import os, sys, time\nfor k, _ in enumerate(sys.stdin):"
    sender += "time.sleep(k % 20 / 2e4); os.kill(os.getppid(), 2)"
    output = run_python(f"""
        import subprocess, sys, time
        from sage_deltacount import CountingFunction, DeltaModularCounter, IntegerSet
        C = DeltaModularCounter.from_constraints("0 <= x <= y <= 30")
        S = IntegerSet.from_constraints("0 <= x <= y <= 30; x != 3")
        f = CountingFunction.from_constraints("0 <= x <= n", "n")
        {call}
        caught = 0
        sender = subprocess.Popen([sys.executable, "-c", {sender!r}], stdin=subprocess.PIPE, bufsize=0)
        for k in range(300):
            try:
                end = time.time() + 5
                sender.stdin.write(b"\\n")
                while time.time() < end:
                    {call}
                break
            except KeyboardInterrupt:
                caught += 1
        print(caught)
    """)
    assert output.split() == ["300"]


def test_a_table_on_an_executor_of_our_process_stops():
    output = run_python("""
        import os, random, signal, threading
        from concurrent.futures import ThreadPoolExecutor
        from sage_deltacount import DeltaModularCounter
        from sage_deltacount.running import whole
        whole._FIRST_ALLOWANCE = 1000
        rows = [random.Random(i).choices(range(5), k=60) for i in range(5)]
        C = DeltaModularCounter.from_equations(rows, [180] * 5, upper=3)
        timer = threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT))
        try:
            with ThreadPoolExecutor(2) as pool:
                futures, submit = [], pool.submit
                def noted(*call):
                    futures or timer.start()
                    futures.append(submit(*call))
                    return futures[-1]
                pool.submit = noted
                C.count("table", executor=pool)
        except KeyboardInterrupt:
            print({type(future.exception()).__name__ for future in futures if not future.cancelled()})
    """)
    assert output.split() == ["{'CancelledError'}"]
