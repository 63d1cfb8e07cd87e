"""The process that runs isl: it never outlives ours, and its end is named."""

import os
import signal
import subprocess
import sys
import textwrap
import threading
import time
from pathlib import Path

import pytest

from sage_deltacount import IntegerSet, LimitError
from sage_deltacount.questions.projection import isl

HARD = "exists a, b, c, d, e: 0 <= a, b, c, d, e <= 10^7 and "
HARD += "x = 1009a + 2003b - 3001c + 4001d and y = 5003e - 701a + 907b + 1201c"


def is_running(pid):
    state = Path(f"/proc/{pid}/stat")
    return state.exists() and state.read_text().split()[2] != "Z"


@pytest.mark.skipif(sys.platform != "linux", reason="it looks into /proc")
@pytest.mark.parametrize("end", ["pass", "os.kill(os.getpid(), signal.SIGTERM)"])
def test_the_child_of_a_side_thread_ends_with_its_parent(end):
    code = f"""
        import os, signal, threading, time
        from sage_deltacount import IntegerSet
        from sage_deltacount.questions.projection import isl
        threading.Thread(target=IntegerSet.from_constraints({HARD!r}).count, daemon=True).start()
        time.sleep(0.7)
        print(*[child.pid for child in isl._ALL], flush=True)
        {end}
    """
    pid = int(subprocess.run([sys.executable, "-c", textwrap.dedent(code)], capture_output=True).stdout)
    deadline = time.time() + 5
    while is_running(pid) and time.time() < deadline:
        time.sleep(0.01)
    assert not is_running(pid)


def test_the_signal_that_ended_the_child_is_named(monkeypatch):
    monkeypatch.setattr(isl, "_IDLE", [child := isl._Child()])
    threading.Timer(0.3, os.kill, (child.pid, signal.SIGTERM)).start()
    with pytest.raises(RuntimeError, match="isl was ended by the signal SIGTERM"):
        IntegerSet.from_constraints(HARD).count()


def test_the_child_keeps_to_the_memory_limit(monkeypatch):
    monkeypatch.setenv("DELTACOUNT_MAX_MEMORY_MB", "8")
    monkeypatch.setattr(isl, "_IDLE", [])
    boxes = " and ".join([f"(x{j} < 0 or x{j} > 5)" for j in range(18)])
    with pytest.raises(LimitError, match="isl would need memory"):
        IntegerSet.from_constraints(f"{{ [{', '.join([f'x{j}' for j in range(18)])}] : {boxes} }}")


def test_long_numbers_reach_isl_and_come_back():
    S = IntegerSet.from_constraints("exists i, j: 0 <= i <= j <= 10^5000 and k = 2i + 2j")
    assert S.count("characters") == 2 * 10**5000 + 1
