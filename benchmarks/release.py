"""The cost of a cone against that of an earlier commit, which is built here and timed in the same run."""

import json
import os
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

from sage_deltacount._kernels.arithmetic import available_kernels

from .instances import Instance
from .scaling import Line

_ROUNDS = 2
_TIMING = """
import json, sys, time
from sage_deltacount import DeltaModularCounter
counter = DeltaModularCounter.from_system(*json.load(sys.stdin))
start = time.perf_counter()
print(counter.count("characters", threads=1), time.perf_counter() - start)
"""


def _built(commit: str, output: Path) -> Path:
    folder = output / commit
    if not folder.exists():
        folder.mkdir()
        archive = subprocess.run(["git", "archive", commit], check=True, capture_output=True).stdout
        subprocess.run(["tar", "-x"], input=archive, cwd=folder, check=True)
    build = [sys.executable, "setup.py", "-q", "build_ext", "--inplace"]
    subprocess.run(build, cwd=folder, check=True, capture_output=True)
    return folder


def _time(instance: Instance, folder: Path, kernel: str) -> tuple[str, float]:
    count, seconds = subprocess.check_output(
        [sys.executable, "-c", _TIMING],
        input=json.dumps([instance.ieqs, instance.eqns]),
        cwd=folder,
        env={**os.environ, "DELTACOUNT_KERNEL": kernel},
        text=True,
    ).split()
    return count, float(seconds)


def lines(instances: list[Instance], commit: str, output: Path) -> Iterator[Line]:
    folders = _built(commit, output), Path.cwd()
    kernels = available_kernels()
    for kernel in kernels[:-1] or kernels:
        for instance in [instance for instance in instances if instance.kind == "walk"]:
            counts, times = zip(*[_time(instance, folder, kernel) for folder in folders * _ROUNDS])
            if len(set(counts)) > 1:
                raise ArithmeticError(f"the counts of {instance.name} differ")
            old, new = min(times[::2]), min(times[1::2])
            yield (
                f"{instance.name} by ``characters`` against {commit}, kernel {kernel}",
                f"{old / new:.1f} times as fast ({old:.2f} s, {new:.2f} s)",
            )
