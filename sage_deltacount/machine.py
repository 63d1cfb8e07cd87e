"""What this process may use of the machine: a container's share, where there is one."""

import os
import sys
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path, PurePosixPath

_GROUPS, _OUR_GROUPS = Path("/sys/fs/cgroup"), Path("/proc/self/cgroup")


def _folders(controller: str) -> Iterator[Path]:
    """Yield our control group and those above it, in either version. Other systems than Linux have none."""
    with suppress(OSError, ValueError):
        for line in _OUR_GROUPS.read_text().splitlines():
            _, controllers, group = line.split(":", 2)
            if not controllers or controller in controllers.split(","):
                path = PurePosixPath(group.lstrip("/"))
                for above in (path, *path.parents):
                    yield _GROUPS / (controllers and controller) / above


def _numbers(folder: Path, *names: str) -> list[int]:
    """Return the numbers in these files, or nothing if one is missing or sets no limit."""
    with suppress(OSError, ValueError):
        numbers = [int(word) for name in names for word in (folder / name).read_text().split()]
        if min(numbers) > 0:
            return numbers
    return []


@cache
def _cpu_quota() -> int | None:
    found = [
        _numbers(folder, "cpu.max") or _numbers(folder, "cpu.cfs_quota_us", "cpu.cfs_period_us")
        for folder in _folders("cpu")
    ]
    return min([-(-pair[0] // pair[1]) for pair in found if len(pair) == 2], default=None)


@cache
def memory_of_container() -> int | None:
    """Return its limit in bytes."""
    names = ("memory.max", "memory.limit_in_bytes")
    return min(
        [n for folder in _folders("memory") for name in names for n in _numbers(folder, name)], default=None
    )


def usable_cores() -> int:
    # Python heeds these two itself only from version 3.13 on.
    stated = str(sys._xoptions.get("cpu_count") or os.environ.get("PYTHON_CPU_COUNT", ""))
    if stated.isascii() and stated.isdigit() and int(stated):
        return int(stated)
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return min(cores, _cpu_quota() or cores)
