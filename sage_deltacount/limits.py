"""The limits past which a job is refused, rather than left to exhaust the machine."""

import resource
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple, NoReturn

from ._kernels.running import Full, environment
from .machine import memory_of_container


class LimitError(ValueError):
    r"""
    A job is past a limit on its size. The message names the variable that raises the limit.

    EXAMPLES::

        sage: from sage_deltacount import DeltaModularCounter
        sage: DeltaModularCounter.from_equations([[1] * 5000], [1])
        Traceback (most recent call last):
        ...
        LimitError: the dimension is 5000, past the limit of 2000; to raise it, set the environment
        variable DELTACOUNT_MAX_DIMENSION (in a session, through os.environ)
    """


class Limit(NamedTuple):
    """A limit that an environment variable overrides."""

    variable: str
    default: int
    unit: str = ""

    def value(self) -> int:
        text = environment(self.variable)
        if text is None:
            return self.default
        if not (text.isascii() and text.isdigit()):
            raise ValueError(f"{self.variable} must be a whole number, not {text!r}")
        return int(text)

    def check(self, subject: str, amount: int) -> None:
        """Refuse an amount past the limit; ``subject`` begins the sentence that says so."""
        if amount > self.value():
            size = amount if amount < 10**15 else f"over 10^{(amount.bit_length() - 1) * 3 // 10}"
            self.refuse(f"{subject} {size}{self.unit},")

    def refusal(self, reason: str) -> LimitError:
        return LimitError(
            f"{reason} past the limit of {self.value()}{self.unit}; to raise it, set the environment "
            f"variable {self.variable} (in a session, through os.environ)"
        )

    def refuse(self, reason: str) -> NoReturn:
        raise self.refusal(reason) from None


MEGABYTE = 2**20

DIMENSION = Limit("DELTACOUNT_MAX_DIMENSION", 2000)
ROWS = Limit("DELTACOUNT_MAX_ROWS", 100_000)
# In a container, the other half is for Sage, the user's data, and estimates that fall short.
MEMORY = Limit(
    "DELTACOUNT_MAX_MEMORY_MB", min(2048, (memory_of_container() or 2**62) // 2 // MEGABYTE), " MB"
)
PERIOD = Limit("DELTACOUNT_MAX_PERIOD", 100_000)
CASES = Limit("DELTACOUNT_MAX_CASES", 200_000)
VALUES = Limit("DELTACOUNT_MAX_VALUES", 1_000_000)
MINORS = Limit("DELTACOUNT_MAX_MINORS", 2_000_000)


def _address_space_left() -> int | None:
    """Return the bytes that ``ulimit -v`` still allows, if it is set and the system tells."""
    cap, _ = resource.getrlimit(resource.RLIMIT_AS)
    if cap == resource.RLIM_INFINITY or not (usage := Path("/proc/self/statm")).exists():
        return None
    return cap - int(usage.read_text().split()[0]) * resource.getpagesize()


def fits_in_memory(size: int) -> bool:
    if size <= MEGABYTE:
        return True
    left = _address_space_left()
    return size // MEGABYTE <= MEMORY.value() and (left is None or size <= left)


def check_memory(user: str, size: int) -> None:
    """Refuse something that would take this many bytes. Sage's libraries abort when memory ends."""
    if not fits_in_memory(size):
        MEMORY.check(f"{user} would need memory of", size // MEGABYTE)
        raise memory_refusal(user, MemoryError())


def memory_refusal(user: str, error: MemoryError) -> LimitError:
    if isinstance(error, Full):
        return MEMORY.refusal(f"{user} would need memory")
    return LimitError(
        f"{user} would need more memory than this process can get, though no more than "
        f"{MEMORY.variable} allows; free some, or raise the process's limit (ulimit -v)"
    )


def memory_allowed() -> int:
    """Return the bytes that a kernel may take."""
    return min(MEMORY.value() * MEGABYTE, 2**62)


@contextmanager
def memory_errors(user: str) -> Iterator[None]:
    """Turn a kernel's lack of memory into a ``LimitError``."""
    try:
        yield
    except MemoryError as error:
        raise memory_refusal(user, error) from None


def check_shape(rows: int, dimension: int) -> None:
    """Refuse a system of this shape if it is too large, before it is built."""
    DIMENSION.check("the dimension is", dimension)
    ROWS.check("the number of rows is", rows)
    check_memory("the system", 48 * rows * dimension)
