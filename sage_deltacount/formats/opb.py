"""OPB, the format of the pseudo-Boolean competitions. All variables are 0 or 1."""

import re
from typing import NoReturn

from .._host import integer_of
from ..limits import DIMENSION, ROWS
from ..model.building import Expression, Relation
from ..model.nodes import all_of, within
from ..system.polynomials import add_to
from .constraints import Reading, natural_order
from .text import quoted, warn

_TERM = re.compile(r"\s*([+-]? *[0-9]+)(?=[\s*~]|x[0-9])((?:[\s*]*~?[A-Za-z_]\w*)+)")
_RELATION = re.compile(r"\s*(>=|<=|=)\s*([+-]? *[0-9]+)\s*$")
_OBJECTIVE = re.compile(r"\s*(min|max)\s*:")
_NOT_READ = {
    "weights": re.compile(r"(?m)^\s*(\*\s*)?(w|p\s+weight)\s+[-~]?x?[0-9]+\s+[-0-9.]"),
    "a projection": re.compile(r"(?m)^\s*(\*\s*)?((p\s+show|ind|vp)\s+x?[0-9]|preserved?\s*:)"),
    "soft constraints": re.compile(r"(?m)^\s*(soft\s*:|\[)"),
}


class OpbReading(Reading):
    def __init__(self, name: str, lines: list[str]) -> None:
        super().__init__([])
        self._name, self._text = name, "\n".join(lines)
        for what, pattern in _NOT_READ.items():
            if match := pattern.search(self._text):
                self._fail(f"lines for {what} are not supported", match.end())
        header = re.search(r"(?m)^\s*\*.*?#variable\s*=\s*([0-9]{1,18})", self._text)
        announced = re.search(r"(?m)^\s*\*.*?#constraint\s*=\s*([0-9]{1,18})", self._text)
        self._text = re.sub(r"(?m)^[^\S\n]*\*.*", "", self._text)
        for statement in re.finditer(r"[^;]*;|[^;]+", self._text):
            if statement[0].strip():
                self._read(statement.start(), statement.end())
        if announced and len(self._parts) < int(announced[1]):
            warn(f"{name}: {announced[1]} constraints are announced, but it has {len(self._parts)}")
        if header:
            DIMENSION.check("the dimension is", declared := int(header[1]))
            usual, used = {f"x{j + 1}" for j in range(declared)}, set(self.builder.numbers)
            if not (used <= usual or len(used) == declared):
                self._fail(f"{min(used - usual)} is not among the {declared} variables that are declared", 0)
            for unused in usual if used <= usual else ():
                self.builder.named(unused)
        self.names = sorted(self.builder.numbers, key=natural_order)
        for j in self.builder.numbers.values():
            self._parts += [Relation({j: 1}, ">="), Relation({0: 1, j: -1}, ">=")]

    def _fail(self, cause: str, position: int) -> NoReturn:
        raise ValueError(f"{self._name}, line {self._text.count(chr(10), 0, position) + 1}: {cause}")

    def _product(self, literals: list[str]) -> Expression:
        forms = [
            {self.builder.named(word.lstrip("~")): -1 if word[0] == "~" else 1, 0: int(word[0] == "~")}
            for word in literals
        ]
        if len(forms) == 1:
            return dict(forms[0])
        self._obstacle = self._obstacle or f"{self._name}: a product of literals"
        return self.builder.truth(all_of([within(form, 1) for form in forms]))

    def _read(self, start: int, end: int) -> None:
        form, objective = Expression(), _OBJECTIVE.match(self._text, start, end)
        position = objective.end() if objective else start
        while term := _TERM.match(self._text, position, end):
            literals, position = re.findall(r"~?\w+", term[2]), term.end()
            for factors in [[literal] for literal in literals] if objective else [literals]:
                add_to(form, self._product(factors), integer_of(term[1].replace(" ", "")))
        rest = self._text[position:end]
        relation = rest[-1:] == ";" and _RELATION.match(rest[:-1])
        if not (rest.strip() == ";" if objective else relation):
            self._fail(
                f"expected a term such as +2 x1, or a relation and ;, but found {quoted(rest.strip())}",
                end - len(rest.lstrip()),
            )
        if relation:
            add_to(form, {0: -integer_of(relation[2].replace(" ", ""))})
            self._parts.append(
                Relation(add_to({}, form, -1 if relation[1] == "<=" else 1), relation[1].replace("<", ">"))
            )
            ROWS.check("the number of constraints is at least", len(self._parts))
