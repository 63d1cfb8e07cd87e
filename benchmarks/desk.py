"""What a user waits for at the desk: samples, and the start of the command."""

import subprocess
import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from timeit import repeat

from .instances import finches, knapsack
from .scaling import Line
from .tools import counter

_SAMPLES = 10_000


def lines() -> Iterator[Line]:
    for instance in (finches(), knapsack(10, 100, 10**6), knapsack(10, 100, 1000)):
        seconds = min(
            repeat(partial(counter(instance).random_points, _SAMPLES, threads=1), number=1, repeat=2)
        )
        yield f"{_SAMPLES} uniform points of {instance.name}", f"{seconds:.2g} s"
    command = [str(Path(sys.executable).with_name("deltacount")), "-e", "0 <= x <= y <= 1000"]
    plain, volume = (
        min(
            repeat(
                partial(subprocess.run, command + more, capture_output=True, check=True), number=1, repeat=5
            )
        )
        for more in ([], ["--volume"])
    )
    yield "The command on a triangle", f"{plain:.2g} s for the count, {volume:.2g} s for the volume"
