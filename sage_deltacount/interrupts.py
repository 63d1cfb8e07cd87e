"""
Holding Ctrl-C and Sage's ``alarm`` back until they can do no harm.

Sage answers them by jumping out of the C code that runs. Out of ``malloc`` or a polynomial's
constructor, that hangs or kills the process, and small operations are mostly those. An exception
within Python's ``threading`` can likewise leave a lock taken, for which a helper then waits for good.
"""

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from types import FrameType

from ._kernels.running.signals import SystemHandler, take_held


@contextmanager
def safe_interrupts(stop: Callable[[], None] | None = None) -> Iterator[None]:
    """
    Hold an interrupt back until Python has control again, then pass it to its own handler.

    With ``stop``, the handler's exception waits for the end of the block, which ``stop`` must hasten.
    """
    handler = signal.getsignal(signal.SIGINT)
    if threading.current_thread() is not threading.main_thread() or not callable(handler):
        yield
        return
    ctrl_c, alarm = SystemHandler(signal.SIGINT), SystemHandler(signal.SIGALRM)
    over = False
    postponed: list[BaseException] = []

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
        try:
            if not hand_back():
                handler(number, frame)
        except BaseException as error:
            if stop is None:
                raise
            postponed.append(error)
            stop()
        if not over:
            take_over()

    try:
        take_over()
        yield
    finally:
        over = True
        if signal.getsignal(signal.SIGINT) is pass_on:
            hand_back()
        stop = None  # The closures form a cycle, which must not keep the job's memory.
        if postponed:
            raise postponed.pop(0)
