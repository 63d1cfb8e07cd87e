"""Measuring a call in a process of its own, under limits on time and memory."""

import multiprocessing
import os
import resource
import signal
import tempfile
from collections.abc import Callable
from contextlib import suppress
from multiprocessing.connection import Connection
from pathlib import Path
from time import perf_counter
from typing import Any, NamedTuple

MEMORY_LIMIT = 6 * 2**30
# A quick call is repeated, and its best time counts: the first pays for the fork's page faults.
_REPEATS, _SECONDS_FOR_REPEATS = 5, 1.0

# The peak of a program that the call started, which reports it here.
program_peaks: list[float] = []


class Measurement(NamedTuple):
    """``status`` is "ok", "timeout" or what went wrong. Memory is what came on top of Sage."""

    status: str
    seconds: float
    megabytes: float = 0.0
    answer: Any = None


def megabytes(field: str, process: int | str = "self") -> float:
    """Return a figure of the process's status, or 0 if there is none."""
    with suppress(OSError):
        for line in Path(f"/proc/{process}/status").read_text().splitlines():
            if line.startswith(f"{field}:"):
                return int(line.split()[1]) / 1024
    return 0.0


def _child(call: Callable[[], Any], sender: Connection, folder: str, repeats: int) -> None:
    os.setsid()
    os.chdir(folder)
    os.dup2(os.open(os.devnull, os.O_WRONLY), 2)
    with suppress(ValueError, OSError):  # macOS refuses it
        resource.setrlimit(resource.RLIMIT_AS, (MEMORY_LIMIT, MEMORY_LIMIT))
    before = megabytes("VmRSS")
    times: list[float] = []
    try:
        while len(times) < repeats and sum(times) < _SECONDS_FOR_REPEATS:
            start = perf_counter()
            answer = call()
            times.append(perf_counter() - start)
    except Exception as error:
        sender.send(Measurement("out of memory" if isinstance(error, MemoryError) else "failed", 0.0))
    else:
        sender.send(Measurement("ok", min(times), max([megabytes("VmHWM") - before, *program_peaks]), answer))


def measure(call: Callable[[], Any], limit: float, repeat: bool = True) -> Measurement:
    receiver, sender = multiprocessing.Pipe(duplex=False)
    with tempfile.TemporaryDirectory() as folder:
        process = multiprocessing.get_context("fork").Process(
            target=_child, args=(call, sender, folder, _REPEATS if repeat else 1)
        )
        process.start()
        sender.close()
        try:
            finished = receiver.poll(max(limit, 2 * _SECONDS_FOR_REPEATS * repeat))
            return receiver.recv() if finished else Measurement("timeout", limit)
        except EOFError:
            return Measurement("failed", 0.0)
        finally:
            process.kill()  # it may not have its own group yet
            with suppress(ProcessLookupError, PermissionError):  # the latter from macOS, for a zombie
                assert process.pid is not None
                os.killpg(process.pid, signal.SIGKILL)
            process.join()
