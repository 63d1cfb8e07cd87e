"""This tree beside any commit, which is built here and timed in the same run, so that a loss shows early."""

import pickle
import subprocess
import sys
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from statistics import median

from .instances import Instance
from .scaling import Line

_ROUNDS, _LOSS = 2, 1.5
# It runs in the other tree too, so it uses only what is released.
_TIMING = """
import pickle, sys, time
from fractions import Fraction
from sage_deltacount import DeltaModularCounter as Counter
from cysignals.alarm import alarm, cancel_alarm
cases, limit = pickle.load(sys.stdin.buffer)
for ieqs, eqns, points, question in cases:
    times, answer, points = [], None, [[Fraction(a, q) for a in rest] for q, *rest in points or ()]
    try:
        alarm(limit)
        while len(times) < 20 and sum(times) < 0.2:
            start = time.perf_counter()
            counter = Counter.from_vertices(points) if points else Counter.from_system(ieqs, eqns)
            if question == "ehrhart":
                answer = counter.ehrhart_quasipolynomial(threads=1)(1000)
            else:
                answer = getattr(counter, question)(threads=1)
            times.append(time.perf_counter() - start)
    except (KeyboardInterrupt, AttributeError, ValueError):
        pass
    cancel_alarm()
    print(min(times, default="inf"), answer)
"""


def _built(commit: str, output: Path) -> Path:
    name = subprocess.check_output(["git", "rev-parse", "--short", commit], text=True).strip()
    if not (folder := output / name).exists():
        folder.mkdir()
        subprocess.run(
            ["tar", "-x"], input=subprocess.check_output(["git", "archive", name]), cwd=folder, check=True
        )
    build = [sys.executable, "setup.py", "-q", "build_ext", "--inplace"]
    subprocess.run(build, cwd=folder, check=True, capture_output=True)
    return folder


def _run(instances: list[Instance], folder: Path, limit: float) -> list[tuple[float, str]]:
    cases = [(case.ieqs, case.eqns, case.points, case.question) for case in instances]
    output = subprocess.check_output(
        [sys.executable, "-c", _TIMING], input=pickle.dumps((cases, limit)), cwd=folder
    )
    return [(float(seconds), answer) for seconds, answer in map(str.split, output.decode().splitlines())]


def lines(instances: list[Instance], commit: str, output: Path, limit: float) -> Iterator[Line]:
    runs = [_run(instances, folder, limit) for folder in (_built(commit, output), Path.cwd()) * _ROUNDS]
    ratios = defaultdict(list)
    for instance, results in zip(instances, zip(*runs)):
        if len({answer for _, answer in results} - {"None"}) > 1:
            raise ArithmeticError(f"the answers for {instance.name} differ")
        old, new = (min(min(results[side::2])[0], limit) for side in (0, 1))
        ratios[instance.kind].append(new / old)
        if new > _LOSS * old:
            yield f"Loss on {instance.name}", f"{new / old:.2f} times the time ({old:.3g} s, {new:.3g} s)"
    for kind, found in ratios.items():
        yield (
            f"Class {kind}",
            f"{median(found):.2f} times the time of {commit} in the median, {max(found):.2f} at worst",
        )
