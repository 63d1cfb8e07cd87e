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
from types import FunctionType
from typing import Any, ClassVar, TypeVar, cast

from ._kernels.running import begin_call, end_call, hold_signals, insist_on, release_signals
from .limits import LimitError, memory_allowed, memory_refusal

Function = TypeVar("Function", bound=Callable[..., Any])
Class = TypeVar("Class", bound=type)

# Python calls us as the handler of the first of these that nobody uses. The signal itself is never sent.
_SPARE_SIGNALS = (signal.SIGURG, signal.SIGVTALRM, signal.SIGXCPU)


class _Guard:
    """The state of the public call that runs in the main thread."""

    active: ClassVar["_Guard | None"] = None
    interrupt: BaseException | None = None
    stop: Callable[[], None] | None = None

    def raise_interrupt(self) -> None:
        """Raise an interrupt that was postponed, or that Python dropped, as it does in a finaliser."""
        if self.interrupt is not None:
            insist_on(None)
            try:
                raise self.interrupt
            finally:
                self.interrupt = None


def _hold() -> None:
    for number in _SPARE_SIGNALS:
        if (handler := _signal.getsignal(number)) == _signal.SIG_DFL:
            _signal.signal(number, handler := _deliver)
        if handler is _deliver:
            return hold_signals(number)


def _deliver(*_: object) -> None:
    """Run the handlers of the signals that are held, and go on holding unless one ends the call."""
    guard = _Guard.active
    try:
        release_signals()
    except BaseException as interrupt:
        if guard is None:
            raise
        guard.interrupt = interrupt
        if guard.stop is None:
            _Guard.active = None
            insist_on(interrupt)
            raise
        guard.stop()
    if guard is not None:
        _hold()


def _in_main_thread() -> bool:
    return threading.current_thread() is threading.main_thread()


def _under_guard(function: Callable[..., Any], arguments: Any, options: Any) -> Any:
    guard = _Guard()
    try:
        _Guard.active = guard
        _hold()
        return function(*arguments, **options)
    finally:
        _Guard.active = None
        try:
            release_signals()
        finally:
            guard.raise_interrupt()


def guarded(function: Function) -> Function:
    """Run the function under a guard, and within the memory limit."""

    @wraps(function)
    def public_call(*arguments: Any, **options: Any) -> Any:
        in_main_thread = _in_main_thread()
        if _Guard.active and in_main_thread:
            return function(*arguments, **options)
        try:
            begin_call(memory_allowed)
            if in_main_thread:
                return _under_guard(function, arguments, options)
            return function(*arguments, **options)
        except MemoryError as error:
            refusal = memory_refusal("this call", error)
        except RecursionError:
            refusal = LimitError("the input is nested more deeply than sys.getrecursionlimit() allows")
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
        release_signals()
    yield
    if guard is not None:
        _hold()
