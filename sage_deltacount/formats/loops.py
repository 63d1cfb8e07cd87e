"""
Loops in text. A loop reads its body again for each pass.

    loops = ("for" name "in" sum ".." sum)*
"""

import re
from collections.abc import Callable, Collection
from typing import Any, TypeVar

from ..limits import ROWS, LimitError
from ..model.building import Expression
from ..system.validation import Number
from .tokens import CLOSING, OPENING, Cursor

T = TypeVar("T")

DEEPEST_NESTING = 50


def constant(form: Expression) -> Number | None:
    return None if any(form) else form.get(0, 0)


class LoopParser(Cursor):
    """
    ``scope`` has the indices and the bound variables. ``indices`` has those of all loops so far, each with
    whether some loop repeats variables without using it.
    """

    def __init__(self, text: str, names: Collection[str]) -> None:
        super().__init__(text, names)
        self.scope: dict[str, Expression] = {}
        self.indices: dict[str, bool] = {}
        self._depth, self._repetitions, self._has_loops = 0, 1, "for" in text.lower()
        self._checked_loops: set[int] = set()

    def sum(self) -> Expression:
        raise NotImplementedError

    def nested(self, read: Callable[[], T]) -> T:
        self._depth += 1
        if self._depth > DEEPEST_NESTING:
            self.fail(f"the nesting is deeper than the limit of {DEEPEST_NESTING}", error=LimitError)
        result = read()
        self._depth -= 1
        return result

    def integer(self, read: Callable[[], Expression], what: str) -> int:
        position, value = self.position, constant(read())
        if value is None or value.denominator > 1:
            self.fail(f"{what} must be an integer", position)
        return int(value)

    def _first_loop(self, ends: Collection[str]) -> int | None:
        depth = 0
        for place in range(self.place, len(self.tokens)) if self._has_loops else ():
            kind = self.tokens[place][0]
            depth += (kind in OPENING or kind == "exists") - (kind in CLOSING or kind == ":")
            if depth < 0 or (not depth and kind not in CLOSING and (kind in ends or kind == "for")):
                return place if kind == "for" else None
        return None

    def repeated(self, read: Callable[[], T], ends: Collection[str]) -> list[T]:
        """Read an item once for each pass of the loops that follow it."""
        if (loop := self._first_loop(ends)) is None:
            return [read()]
        body, outer, repetitions, items = self.place, self.scope, self._repetitions, list[T]()
        scopes, indices = [outer], []
        self.go_to(loop)
        while self.kind == "for" and scopes:
            header, ranges, size = self.place, [], 0
            for self.scope in scopes:
                self.go_to(header + 1)
                index = self.require("name", "an index")[1]
                self.take()
                low = self.integer(self.sum, "the start of a range")
                self.require("..")
                ranges.append(range(low, self.integer(self.sum, "the end of a range") + 1))
                if (size := size + max(ranges[-1].stop - low, 0)) * repetitions > ROWS.value():
                    self.go_to(header)
                    self.located(ROWS.check, "the passes of the loops are at least", size * repetitions)
            indices.append(index)
            scopes = [
                {**scope, index: {0: i} if i else {}} for scope, values in zip(scopes, ranges) for i in values
            ]
        while not scopes and self.kind not in (*ends, *CLOSING, "end"):
            self._skip()
        after, self._repetitions = self.place, repetitions * len(scopes)
        if len(scopes) > 1 and body not in self._checked_loops:
            self._note_unused(indices, body, loop)
        for self.scope in scopes:
            self.go_to(body)
            items.append(read())
            if self.place != loop:
                self.expected("an operator or 'for'")
        self.scope, self._repetitions = outer, repetitions
        self.go_to(after)
        return items

    def _note_unused(self, indices: list[str], body: int, loop: int) -> None:
        self._checked_loops.add(body)
        names = [text for kind, text, _ in self.tokens[body : self.place] if kind == "name"]
        words = re.findall(r"\w+", " ".join(names))
        repeats = any(
            kind == "name" and text not in (*self.scope, *indices) for kind, text, _ in self.tokens[body:loop]
        )
        for index in indices:
            self.indices[index] = self.indices.get(index, False) or (repeats and words.count(index) == 1)

    def _skip(self) -> None:
        """Pass a token of loops that an empty range leaves unread, or a group in parentheses."""
        depth = int(self.take()[0] in OPENING)
        while depth and self.kind != "end":
            depth += (self.kind in OPENING) - (self.take()[0] in CLOSING)

    def located(self, call: Callable[..., T], *arguments: Any) -> T:
        """Give a limit's error the place."""
        try:
            return call(*arguments)
        except LimitError as error:
            self.fail(str(error), error=LimitError)
