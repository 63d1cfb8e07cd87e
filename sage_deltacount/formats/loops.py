"""
Loops and lists in text. A loop reads its body again for each pass.

    loops  = ("for" names "in" values ["if" condition])*
    values = sum ".." sum | "range" "(" sums ")" | "{" items "}" | "[" items "]" | data
"""

import re
from collections.abc import Callable, Collection
from itertools import product
from typing import Any, NamedTuple

from ..limits import ROWS, LimitError
from ..model.building import Expression
from ..system.polynomials import add_to
from ..system.validation import Number
from .data import Data, Entry
from .text import T, quoted, warn
from .tokens import CLOSING, LOGIC, OPENING, RELATIONS, Cursor

DEEPEST_NESTING = 50


def constant(form: Expression) -> Number | None:
    return None if any(form) else form.get(0, 0)


class Interval(NamedTuple):
    """The integers from ``low`` to ``high``, which stands at the position ``end``."""

    low: Expression
    high: Expression
    end: int = 0


def _as_item(entry: Entry) -> Any:
    """Return a term, a word, or a tuple of these."""
    if isinstance(entry, tuple):
        return tuple(map(_as_item, entry[1]))
    return entry if isinstance(entry, str) else {0: entry} if entry else {}


class LoopParser(Cursor):
    """
    ``scope`` has the indices and the bound variables. ``indices`` has those of all loops so far, each with
    whether some loop repeats variables without using it.
    """

    def __init__(self, text: str, names: Collection[str], data: Data) -> None:
        super().__init__(text, names, data)
        self.scope: dict[str, Any] = {}
        self.indices: dict[str, bool] = {}
        self._depth, self._repetitions, self._has_loops = 0, 1, "for" in text.lower()
        self._checked_loops: set[int] = set()

    def sum(self) -> Expression:
        raise NotImplementedError

    def arguments(self) -> list[Expression]:
        raise NotImplementedError

    def entry(self) -> Entry | Expression:
        raise NotImplementedError

    def holds(self) -> bool:
        raise NotImplementedError

    def is_data(self) -> bool:
        stem = self.tokens[self.place][1].partition("[")[0]
        return self.kind == "name" and stem in self.data and stem not in self.scope

    def nested(self, read: Callable[[], T]) -> T:
        self._depth += 1
        if self._depth > DEEPEST_NESTING:
            self.fail(f"the nesting is deeper than the limit of {DEEPEST_NESTING}", error=LimitError)
        result = read()
        self._depth -= 1
        return result

    def _listed_values(self) -> list[Expression]:
        position, first = self.position, self.sum()
        return self.spelled_out(Interval(first, self.sum()), position) if self.accept("..") else [first]

    def values(self) -> Interval | list[Any]:
        """Read what follows ``in``."""
        (kind, text, position), place = self.tokens[self.place], self.place
        if kind == "(" and text != "(":
            items = list[Expression]()
            while self.take()[0] != ")" and self.kind != ")":
                items += [
                    item
                    for some in self.nested(lambda: self.repeated(self._listed_values, ","))
                    for item in some
                ]
                if self.kind != ",":
                    break
            if self.tokens[self.place][1] != (closing := "}" if text == "{" else "]"):
                self.expected(f"',' or '{closing}'")
            self.take()
            return items if text == "[" else list({frozenset(item.items()): item for item in items}.values())
        if text == "range" and self.tokens[place + 1][0] == "(" and self.take():
            if len(ends := self.nested(self.arguments)) in (1, 2):
                return Interval(ends[0] if len(ends) > 1 else {}, add_to({0: -1}, ends[-1]))
            numbers: list[Any] = list(map(constant, ends))
            if len(ends) != 3 or not numbers[2] or any(n is None or n.denominator > 1 for n in numbers):
                self.fail(
                    "range takes one or two terms, or three integers with a step that is not 0", position
                )
            return self._of_range(range(*map(int, numbers)))
        if self.is_data() and isinstance(table := self.entry(), tuple):
            return list(_as_item(table))
        self.go_to(place)
        low = self.sum()
        self.require("..")
        end = self.position
        return Interval(low, self.sum(), end)

    def _of_range(self, numbers: range) -> list[Expression]:
        self.located(
            ROWS.check, "the passes of the loops are at least", (numbers.stop - numbers.start) // numbers.step
        )
        return [{0: i} if i else {} for i in numbers]

    def spelled_out(self, values: Interval | list[Any], position: int) -> list[Any]:
        if not isinstance(values, Interval):
            return values
        low, high = map(constant, values[:2])
        if low is None or low.denominator > 1:
            self.fail("the start of a range must be an integer", position)
        if high is None or high.denominator > 1:
            self.fail("the end of a range must be an integer", values.end or position)
        return self._of_range(range(int(low), int(high) + 1))

    def _passes(self, indices: list[str], size: int) -> list[dict[str, Any]]:
        """Read the rest of a loop's header, and return its scopes. ``size`` passes have been made."""
        position, outer = self.position, self.scope
        values = self.spelled_out(self.values(), position)
        is_unpacked = len(indices) > 1 and any(isinstance(value, tuple) for value in values)
        size += len(values) ** (1 if is_unpacked else len(indices))
        self.located(ROWS.check, "the passes of the loops are at least", size * self._repetitions)
        scopes, condition = [], self.place
        for items in values if is_unpacked else product(values, repeat=len(indices)):
            if not isinstance(items, tuple) or len(items) != len(indices) or tuple in map(type, items):
                self.fail(
                    f"an item of this list does not have {len(indices)} entries, one for each index", position
                )
            self.scope = {**outer, **dict(zip(indices, items))}
            self.go_to(condition)
            if not self.accept("if") or self.holds():
                scopes.append(self.scope)
        return scopes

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
        scopes, indices = [outer], list[str]()
        self.go_to(loop)
        while self.accept("for"):
            names = [self.require("name", "an index")[1]]
            while self.accept(","):
                names.append(self.require("name", "an index")[1])
            header, inner = self.place + 1, list[dict[str, Any]]()
            for self.scope in scopes:
                self.go_to(header)
                inner += self._passes(names, len(inner))
            if not scopes:
                self.go_to(header)
                self._skip_until(*ends, *LOGIC, "if")
            if self.kind == "if":
                self._skip_until(*ends)
            scopes, indices = inner, indices + names
        after, self._repetitions = self.place, repetitions * len(scopes)
        if len(scopes) > 1 and body not in self._checked_loops:
            self._note_unused(indices, body, loop)
        if not scopes:
            self._doubt_dropped(indices, body, loop)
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

    def _doubt_dropped(self, indices: list[str], body: int, loop: int) -> None:
        """Warn if a loop without a pass takes away a constraint before a comma that has no index."""
        depth, words, is_relation = 0, set[str](), False
        for kind, text, position in self.tokens[body:loop]:
            depth += (kind in OPENING) - (kind in CLOSING)
            words.update(re.findall(r"\w+", text))
            is_relation |= kind in RELATIONS
            if kind == "," and not depth and is_relation and words.isdisjoint(indices):
                dropped = quoted(self.text[self.tokens[body][2] : position])
                warn(f"a loop has no pass, so {dropped} before its comma is left out; write ; to keep that")
                return

    def _skip_until(self, *ends: str) -> None:
        """Pass the part of a loop's header that an empty range leaves unread."""
        depth = 0
        while self.kind != "end" and (depth or self.kind not in (*ends, *CLOSING, ",", "for")):
            depth += (self.kind in OPENING) - (self.take()[0] in CLOSING)

    def located(self, call: Callable[..., T], *arguments: Any) -> T:
        """Give a limit's error the place."""
        try:
            return call(*arguments)
        except LimitError as error:
            self.fail(str(error), error=LimitError)
