"""
Safe interrupts for long runs of small operations on Sage's objects.

Sage answers Ctrl-C and ``alarm`` by jumping out of the C code that runs. If that is ``malloc``, its
lock stays taken and the process hangs for good. Many small polynomials spend much of their time there.
"""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from ._kernels.signals import SystemHandler


@contextmanager
def interrupts_between_operations() -> Iterator[None]:
    """Hold an interrupt back until Python has control again, then pass it to its own handler."""
    in_main_thread = threading.current_thread() is threading.main_thread()
    originals = {
        number: (handler, SystemHandler(number))
        for number in (signal.SIGINT, signal.SIGALRM)
        if in_main_thread and (handler := signal.getsignal(number)) is not None
    }

    def take_over() -> None:
        for number in originals:
            signal.signal(number, pass_on)

    def hand_back() -> None:
        for number, (handler, system_handler) in originals.items():
            signal.signal(number, handler)
            system_handler.restore()

    def pass_on(number: int, _: object) -> None:
        hand_back()
        signal.raise_signal(number)
        if not over:
            take_over()

    over = False
    try:
        take_over()
        yield
    finally:
        over = True
        hand_back()
