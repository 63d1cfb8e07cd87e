"""The words of constraints in text, and a cursor on them whose errors point at their place."""

import re
from collections.abc import Collection
from itertools import pairwise
from typing import NoReturn

from .data import Data
from .text import quoted

# The kind is "number", "name", "end", or the sign or word itself. Then the text, and its start.
Token = tuple[str, str, int]

RELATIONS = frozenset(("<=", ">=", "<", ">", "=", "!=", "≡", "in", "not in"))
# What only a condition has.
LOGIC = RELATIONS.union(("and", "or", "not", "=>", "<=>", "exists", "distinct"))
OPENING, CLOSING = ("(", "|("), (")", "|)")
NAME = r"[^\W\d]\w*'*(?:\[[\w ,-]*\])*"

_LONGEST_SHOWN = 70
_SUBSCRIPTS = r"(?:\[(?:C|\[(?:C|\[C*\])*\])*\])*".replace("C", r"[\w ,+*/%^()-]")
_TOKEN = re.compile(
    rf"([0-9]{{1,3}}(?:_[0-9]{{3}})+\b|[0-9]+(?:\.(?!\.)[0-9]*)?|\.[0-9]+)|([^\W\d]\w*'*{_SUBSCRIPTS})"
    r"|<[=-]>|[=-]>|[<>=!]=|<>|\*\*|\|\||&&|//|\.\.(?:\.(?!0+\b))?|#[^\r\n]*|\r\n?|\n|\S"
)
_EXPONENT = re.compile(r"([eE])([+-]?)[0-9]+(\s*[\w*(\[]|\s*\.(?!\.))?")
_SYNONYMS = {
    **{"==": "=", "≤": "<=", "⩽": "<=", "≥": ">=", "⩾": ">=", "≠": "!=", "<>": "!=", "||": "or", "&&": "and"},
    **{"\N{MINUS SIGN}": "-", "·": "*", "\N{MULTIPLICATION SIGN}": "*", "**": "^", "\r": "\n", "\r\n": "\n"},
    **{
        "->": "=>",
        "⇒": "=>",
        "implies": "=>",
        "<->": "<=>",
        "⇔": "<=>",
        "iff": "<=>",
        "∈": "in",
        "∉": "not in",
    },
}
# The other words stay names of variables, unless what follows them rules that out.
_WORDS = {
    **dict.fromkeys(("and", "or", "not", "mod"), re.compile("")),
    **dict.fromkeys(
        ("abs", "min", "max", "sum", "floor", "ceil", "distinct", "any", "all"),
        re.compile(r"(?i) *\((?!\s*mod\b)"),
    ),
    "for": re.compile(r"[^\S\r\n]+(?!(?i:and|mod)\b)\w+(\s*,\s*\w+)*\s+in\b"),
    "exists": re.compile(r"(?i)[^\S\r\n]+(?!(and|or|mod)\b)[^\W\d]"),
}
# After an operand, these are words if this follows, and otherwise factors.
_AFTER_OPERANDS = {
    **dict.fromkeys(("implies", "iff"), re.compile(r"(?i)\s*(?!(and|or|mod|for)\b|\(\s*mod\b)[\w(|]")),
    "in": re.compile(r"\s*([{\[]|range *\(|((?!\bfor\b)[^;\r\n<>=≤≥]){0,200}\.\.)"),
}
_NEXT_WORD = re.compile(r"\s*(\w*)")
_GOING_ON = RELATIONS.union("+-*/%:", ("//", "..", "and", "or", "not", "=>", "<=>", "if"))
_OPERAND_ENDS = ("number", "name", *CLOSING)
# What other notations have, and how to write it here. These explain a constraint that cannot be read.
_ADVICE = {
    r"\bfor\s+(all\s+|each\s+)?\w+\s*(=|:|from\b)|\bfor ?all\b|∀": "write a loop as x[i] >= 0 for i in 1..3",
    r"=<": "write <= for at most",
    r"=>(?=\s*-?[\w.]+\s*($|and\b|,))": "that means implies; write >= for at least",
    r"\\[a-zA-Z]+": "LaTeX is not read; write <=, >=, !=, * and / as such",
    "[\N{HYPHEN}-\N{HORIZONTAL BAR}]": "that is a dash; write a minus as -",
    r"\.\.\.|…": "write a range as 1..6, and a long sum as sum(x[i] for i in 1..6)",
    r"(?<![\w,.\[])[0-9]{1,3}(,[0-9]{3})+(?![\w.])": "a comma ends a constraint; write a number as 1000",
    r"\bif\b.*\b(then|else)\b": "write a condition as A => B, and its truth in a term as (A)",
    r"\bin\s*\(": "write a set of values as {1, 2}, and a range as 1..6",
}


def plain_name(text: str) -> str:
    return text.replace(" ", "")


def names_in(text: str) -> list[str]:
    """Return what may be names, but for those that follow a number: they may be exponents."""
    return [plain_name(name) for name in re.findall(rf"(?<![\w.]){NAME}", re.sub("#.*", "", text))]


class Cursor:
    """
    ``names`` tell ``2e1`` from 20. ``kind`` is that of the token at ``place``.

    The braces or brackets of a list have the kinds of parentheses.
    """

    def __init__(self, text: str, names: Collection[str], data: Data) -> None:
        self.text, self.names, self.data, self.start = text, names, data, 0
        self.tokens = self.scan(0, len(text))
        if (
            len(self.tokens) > 2
            and (kept := [t for t in self.tokens if t[0] != "\n"])[0][0] == "{"
            and kept[-2][0] == "}"
        ):
            self.tokens = [token for token in self.tokens if token is not kept[0] and token is not kept[-2]]
        self.go_to(0)

    def scan(self, position: int, end: int) -> list[Token]:
        tokens: list[Token] = []
        kind, unclosed, bars, search = "\n", 0, 0, _TOKEN.search
        lists, loops = list[tuple[str, int]](), set[int]()  # what closes each list; the depths with a "for"
        while match := search(self.text, position, end):
            text, (start, position) = match[0], match.span()
            if match.lastindex == 1:
                if self.text.startswith(("e", "E"), position):
                    text += self._exponent(position, tokens)
                if "_" in text and text[text.index("_") :] in self.names:
                    text = text.partition("_")[0]
                kind, position = "number", start + len(text)
            elif match.lastindex == 2:
                kind = self._word(text.lower(), position, kind, unclosed in loops)
                if kind == "in" and tokens[-1][0] == "not":
                    kind, start = "not in", tokens.pop()[2]
                    text = self.text[start:position]
                loops.update([unclosed] * (kind == "for"))
            elif text == "|" or (text == "||" and (bars > 1 or kind not in _OPERAND_ENDS)):
                kind, position = "|)" if bars and kind in _OPERAND_ENDS else "|(", start + 1
                bars += 1 if kind == "|(" else -1
                if text == "||":
                    tokens.append((kind, "|", start))
                    bars, position = bars + (1 if kind == "|(" else -1), start + 2
            elif text[0] == "#" or (text[0] in "\r\n" and (unclosed or kind in _GOING_ON)):
                continue
            else:
                kind = _SYNONYMS.get(text, text)
                if kind in "{[" and tokens and tokens[-1][0] in ("in", "not in"):
                    lists.append(("}" if kind == "{" else "]", unclosed + 1))
                    kind = "("
                elif lists and lists[-1] == (kind, unclosed):
                    kind, _ = ")", lists.pop()
                if loops and kind in ";\n)":
                    loops.discard(unclosed)
                unclosed += (kind == "(") - (kind == ")")
            tokens.append((kind, text, start))
        return [*tokens, ("end", "", len(self.text[:end].rstrip()))]

    def _word(self, word: str, end: int, before: str, is_in_loop: bool) -> str:
        """Return the kind of a name, given that of the token before it."""
        if follows := _WORDS.get(word):
            return word if follows.match(self.text, end) else "name"
        if is_in_loop and word == "if" and before in _OPERAND_ENDS:
            return word
        if word not in _AFTER_OPERANDS or before not in (*_OPERAND_ENDS, *["not"] * (word == "in")):
            return "name"
        if word == "in" and (following := _NEXT_WORD.match(self.text, end)) and following[1] in self.data:
            return word
        is_signed = (
            word != "in" and before != "number" and self.text[end : end + 9].lstrip()[:1] in ("+", "-")
        )
        return (
            _SYNONYMS.get(word, word) if is_signed or _AFTER_OPERANDS[word].match(self.text, end) else "name"
        )

    def _exponent(self, position: int, before: list[Token]) -> str:
        """Return the ``e6`` of ``1e6``, unless that is a variable."""
        if not (match := _EXPONENT.match(self.text, position)):
            return ""
        exponent = match[0].removesuffix(match[3] or "")
        if (match[1] if match[2] else exponent) not in self.names:
            return "" if match[3] and match[3][0] not in "*( " else exponent
        if match[2] and (match[3] or " ")[0].isspace():
            self.start = max([after[2] for (kind, _, _), after in pairwise(before) if kind == ";"], default=0)
            self.fail(f"{match[1]} is a variable here, so write * before it, or 10^n", position)
        return ""

    @property
    def position(self) -> int:
        return self.tokens[self.place][2]

    def go_to(self, place: int) -> None:
        self.place, self.kind = place, self.tokens[place][0]

    def take(self) -> Token:
        self.place += 1
        self.kind = self.tokens[self.place][0]
        return self.tokens[self.place - 1]

    def accept(self, *kinds: str) -> Token | None:
        return self.take() if self.kind in kinds else None

    def require(self, kind: str, what: str = "") -> Token:
        return self.take() if self.kind == kind else self.expected(what or f"'{kind}'")

    def expected(self, what: str) -> NoReturn:
        if self.kind == "mod":
            self.fail(
                "mod must follow an equation; write a congruence as x = 1 mod 3, and a remainder as x % 3"
            )
        found = "nothing" if self.kind in ("end", "\n") else quoted(self.tokens[self.place][1])
        self.misread(f"expected {what}, but found {found}")

    def misread(self, cause: str, position: int | None = None) -> NoReturn:
        """Fail, with a better cause if the constraint is in another notation."""
        middle = self.position if position is None else position
        start = max([self.text.rfind(end, 0, middle) for end in ";\r\n"]) + 1
        line = re.split(r"[;#\r\n]", self.text[start : middle + 200])[0]
        for pattern, advice in _ADVICE.items():
            if match := re.search(pattern, line[-2000:]):
                self.fail(
                    f"found {quoted(match[0])}: {advice}", start + max(len(line) - 2000, 0) + match.start()
                )
        self.fail(cause, position)

    def fail(self, cause: str, position: int | None = None, error: type[ValueError] = ValueError) -> NoReturn:
        position = self.position if position is None else position
        line_start = max(self.text.rfind(end, 0, position) for end in "\r\n") + 1
        start = min(max(self.start, line_start), position)
        first = max(start, position - _LONGEST_SHOWN)
        shown = self.text[first:position] + re.split(r"[;\r\n]", self.text[position:][:_LONGEST_SHOWN])[0]
        dots = "..." * (first > start)
        line = dots + "".join([letter if letter.isprintable() else " " for letter in shown]).rstrip()
        caret = " " * (len(dots) + position - first) + "^"
        failure = error(f"{cause}, at position {position - start + 1} of the constraint\n  {line}\n  {caret}")
        vars(failure)["line"] = self.text.count("\n", 0, position) + 1  # for the error about a file
        raise failure from None
