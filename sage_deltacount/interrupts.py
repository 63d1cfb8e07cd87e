"""
Safe interrupts for long runs of small operations on Sage's objects.

Sage answers Ctrl-C and ``alarm`` by jumping out of the C code that runs. Out of ``malloc`` or a
polynomial's constructor, that hangs or kills the process, and small operations are mostly those.
"""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from types import FrameType

from ._kernels.signals import SystemHandler, take_held


@contextmanager
def interrupts_between_operations() -> Iterator[None]:
    """Hold an interrupt back until Python has control again, then pass it to its own handler."""
    handler = signal.getsignal(signal.SIGINT)
    if threading.current_thread() is not threading.main_thread() or not callable(handler):
        yield
        return
    ctrl_c, alarm = SystemHandler(signal.SIGINT), SystemHandler(signal.SIGALRM)
    over = False

    # Python's handler of SIGALRM is left alone: on the way back, the signal would be fatal for a moment.
    def take_over() -> None:
        signal.signal(signal.SIGINT, pass_on)
        ctrl_c.hold()
        alarm.hold()

    def hand_back() -> bool:
        """Return whether a signal was held, and is now delivered."""
        alarm.restore()
        signal.signal(signal.SIGINT, handler)
        ctrl_c.restore()
        if held := take_held():
            signal.raise_signal(held)
        return bool(held)

    def pass_on(number: int, frame: FrameType | None) -> None:
        if not hand_back():
            handler(number, frame)
        if not over:
            take_over()

    try:
        take_over()
        yield
    finally:
        over = True
        if signal.getsignal(signal.SIGINT) is pass_on:
            hand_back()
