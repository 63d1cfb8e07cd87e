"""
Holding Ctrl-C and Sage's ``alarm`` back until they can do no harm.

Sage answers them by jumping out of the C code that runs. Out of ``malloc`` or a polynomial's
constructor, that hangs or kills the process, and small operations are mostly those. So every public
call runs under a guard, which notes the signal and hands it to Sage once Python has control again.
"""

import _signal  # The wrappers in `signal` try each handler as an enum, which takes most of a small call.
import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cached_property, wraps
from types import FrameType, FunctionType
from typing import Any, ClassVar, TypeVar, cast

from ._kernels.running import SystemHandler, begin_call, end_call, take_held
from .limits import memory_allowed, memory_refusal

Function = TypeVar("Function", bound=Callable[..., Any])
Class = TypeVar("Class", bound=type)


class _Guard:
    """Stands between the two signals and the handlers that they had when it was made."""

    active: ClassVar["_Guard | None"] = None

    def __init__(self) -> None:
        self._in_system = [SystemHandler(signal.SIGINT), SystemHandler(signal.SIGALRM)]
        self._in_python: dict[int, Any] = {signal.SIGINT: _signal.getsignal(signal.SIGINT)}
        # Setting a handler that Python has not had would make the signal fatal for a moment, on the way back.
        if callable(handler := _signal.getsignal(signal.SIGALRM)):
            self._in_python[signal.SIGALRM] = handler
        self._is_over = False
        self.interrupt: BaseException | None = None
        self.stop: Callable[[], None] | None = None

    def take_over(self) -> None:
        for number in self._in_python:
            _signal.signal(number, self._pass_on)
        # Python's own handler waits by itself. Holding it too would wake an event loop twice.
        pythons = SystemHandler(signal.SIGINT)
        for handler in self._in_system:
            if handler.is_other_than(pythons):
                handler.hold()

    def hand_back(self) -> bool:
        """Return whether a signal was held, and is now delivered."""
        for handler in reversed(self._in_system):
            if _signal.getsignal(handler.number) == self._pass_on:
                _signal.signal(handler.number, self._in_python[handler.number])
            handler.restore()
        if held := take_held():
            signal.raise_signal(held)
        return bool(held)

    def _pass_on(self, number: int, frame: FrameType | None) -> None:
        try:
            if not self.hand_back():
                self._in_python[number](number, frame)
        except BaseException as interrupt:
            self.interrupt = interrupt
            if self.stop is None:
                _Guard.active = None
                raise
            self.stop()
        if not self._is_over:
            self.take_over()

    def raise_interrupt(self) -> None:
        """Raise an interrupt that was postponed, or that Python dropped, as it does in a finaliser."""
        if self.interrupt is not None:
            try:
                raise self.interrupt
            finally:
                self.interrupt = None

    def end(self) -> None:
        self._is_over, _Guard.active = True, None
        if _signal.getsignal(signal.SIGINT) == self._pass_on:
            self.hand_back()


def _in_main_thread() -> bool:
    return threading.current_thread() is threading.main_thread()


def _under_guard(function: Callable[..., Any], arguments: Any, options: Any) -> Any:
    guard = _Guard()
    try:
        _Guard.active = guard
        guard.take_over()
        result = function(*arguments, **options)
    except BaseException:
        guard.interrupt = None
        raise
    finally:
        guard.end()
    guard.raise_interrupt()
    return result


def guarded(function: Function) -> Function:
    """Run the function under a guard, and within the memory limit."""

    @wraps(function)
    def public_call(*arguments: Any, **options: Any) -> Any:
        in_main_thread = _in_main_thread()
        if _Guard.active and in_main_thread:
            return function(*arguments, **options)
        begin_call(memory_allowed)
        try:
            if in_main_thread and callable(_signal.getsignal(signal.SIGINT)):
                return _under_guard(function, arguments, options)
            return function(*arguments, **options)
        except MemoryError as error:
            refusal = memory_refusal("this call", error)
        finally:
            end_call()
        raise refusal  # outside the handler, whose traceback would keep the memory taken

    return cast(Function, public_call)


def guarded_class(cls: Class) -> Class:
    """Guard each method and property that a user can reach: those whose names are not private."""
    for name, member in list(vars(cls).items()):
        if name.startswith("_") and not name.endswith("_"):
            continue
        if isinstance(member, FunctionType):
            setattr(cls, name, guarded(member))
        elif isinstance(member, classmethod):
            setattr(cls, name, classmethod(guarded(member.__func__)))
        elif isinstance(member, cached_property):
            member.func = guarded(member.func)
    return cls


@contextmanager
def postponed_interrupts(stop: Callable[[], None]) -> Iterator[None]:
    """
    Let an interrupt only call ``stop``, and raise it after the block.

    An exception within Python's ``threading`` can leave a lock taken, for which a helper waits for good.
    """
    guard = _Guard.active if _in_main_thread() else None
    if guard is None:
        yield
        return
    try:
        guard.stop = stop
        yield
    finally:
        guard.stop = None
        guard.raise_interrupt()


@contextmanager
def immediate_interrupts() -> Iterator[None]:
    """Let Sage jump, for a long call into it that would otherwise not stop at all."""
    guard = _Guard.active if _in_main_thread() else None
    if guard is not None:
        guard.hand_back()
    yield
    if guard is not None:
        guard.take_over()
