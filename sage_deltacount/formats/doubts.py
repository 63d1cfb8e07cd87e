"""Text that has a meaning, but probably not the one that was meant. Each doubt shows both."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator
from itertools import pairwise
from typing import NamedTuple

from .text import quoted
from .tokens import CLOSING, OPENING, RELATIONS, Token, plain_name

_CONSTANTS = frozenset(["inf", "infty", "infinity", "oo", "pi", "nan", "true", "false"])
_FUNCTIONS = re.compile(r"(?i)(abs|mod|min|max|floor|ceil|ceiling|sum|total|sqrt|gcd|quotient|boole)\[")
_BREAKS = frozenset((";", "\n", ",", "and", "or", "not", ":", "for", "end", "=>", "<=>", "if"))
_IDENTIFIER, _NUMBERED = re.compile(r"[^\W\d]\w*"), re.compile(r"(-?[0-9]+[],[]+)+")
_NOTHING: Token = ("\n", "", 0)

_LABEL = "{} is a number in its constraint, not a label; write a factor with *, and a label after #"
_IN_CHAIN = "'{0} {1}' is a product in one chain, not where two constraints meet; write {0}*{1} or {0}; {1}"
_NEW_LINE = "the line {} is a new constraint, not the rest of the last; end that with ; or else with the {}"
_COMMA_AND_OR = "'A, B or C' is '(A and B) or C', not 'A and (B or C)'; write 'A and B or C', or 'A; B or C'"
_COMMA_AND_ARROW = "'A, B => C, D' is '(A and B) => (C and D)'; write that, or part the constraints with ;"
_LISTED = "'{0}{1}, {2}{3}' is the two constraints '{0}{1}; {2}{3}'; write that, or '{0}{1}{3}; {0}{2}{3}'"
_VARIABLE = "{!r} is a variable of its own, not {}; if so, list it in variables, and otherwise write {}"
UNUSED_INDEX = "a loop repeats the same variables for each {0}; write x[{0}] for one each, or no loop"


class _Chain(NamedTuple):
    """The tokens of the ``sides`` of a chain of relations, its ``signs``, and the token before it."""

    before: Token
    sides: list[list[Token]]
    signs: list[str]

    def direction(self) -> str:
        """Return "<" or ">" if all signs agree on that, and otherwise nothing."""
        kinds = {sign[0] for sign in self.signs}
        return kinds.pop() if kinds in ({"<"}, {">"}) else ""


class ListedBounds(NamedTuple):
    """A place such as ``0 <= x, y <= 5``, and the whole text as if that bounded both names."""

    message: str
    other_text: str
    is_likely: bool


def _chains(tokens: list[Token]) -> Iterator[_Chain]:
    """Yield those at each level of brackets. A side keeps the brackets within it, but not their content."""
    stack = [_Chain(_NOTHING, [[]], [])]
    for token in tokens:
        if (kind := token[0]) in CLOSING and len(stack) > 1:
            yield stack.pop()
        if kind in _BREAKS:
            yield stack.pop()
            stack.append(_Chain(token, [[]], []))
        elif kind in RELATIONS:
            stack[-1].signs.append(kind)
            stack[-1].sides.append([])
        else:
            stack[-1].sides[-1].append(token)
            if kind in OPENING:
                stack.append(_Chain(token, [[]], []))


def _end(token: Token) -> int:
    return token[2] + len(token[1])


class Doubts:
    """The doubts about one text that has been read. The ``constants`` are names, but of no variable."""

    def __init__(self, text: str, tokens: list[Token], constants: Collection[str]) -> None:
        self._text, self._tokens, self._constants = text, [_NOTHING, *tokens, *tokens[-1:]], constants
        self._chains = [chain for chain in _chains(tokens) if chain.signs and all(chain.sides)]

    def _variables(self, side: list[Token]) -> set[str]:
        names = _IDENTIFIER.findall(re.sub(r"\[[^]]*]", "", self._text[side[0][2] : _end(side[-1])]))
        return set(names).difference(self._constants)

    def _shown(self, first: Token, last: Token) -> str:
        return quoted(" ".join(self._text[first[2] : _end(last)].split()), 60)

    def _indent(self, token: Token) -> int:
        line = self._text[self._text.rfind("\n", 0, token[2]) + 1 : _end(token)]
        return len(line) - len(line.lstrip())

    def _of_number(self, place: int, uses: Counter[str]) -> Iterator[str]:
        before, number, after, beyond = self._tokens[place - 1 : place + 3]
        if number[1][-1] == "." and before[0] in (";", "\n") and after[0] not in (*RELATIONS, "*"):
            yield _LABEL.format(quoted(number[1]))
        elif after[0] == "name" and uses[after[1]] == 1:
            product = f"{self._shown(number, after)} is the product {number[1]}*{after[1]}"
            if number[1] == "0" and re.fullmatch("[xXbo][0-9a-fA-F]+", after[1]):
                yield f"{product}, not a number; write that with *, or the number in decimals"
            elif (
                (beyond[0] in _BREAKS or after[1] in ("implies", "iff"))
                and after[2] > _end(number)
                and len(after[1]) > 1
            ):
                yield f"{product} with a new variable; write that with *, or leave the word out"
        elif before[0] == "|(" and after[0] == "|)" and beyond[0] in ("name", *OPENING):
            yield f"|{number[1]}| is a factor, not the start of bars within bars; write those with abs(...)"
        elif before[1] == "(" and after[0] == ")" and number[1].isdigit():
            earlier = self._tokens[place - 2]
            leads = earlier[0] in (";", "\n") and beyond[0] in ("name", "+", "-", *OPENING)
            trails = earlier[0] in ("number", "name", *CLOSING)
            if (leads and beyond[2] > _end(after)) or (trails and before[2] > _end(earlier)):
                yield _LABEL.format(self._shown(before, after))

    def _of_chain(self, chain: _Chain) -> Iterator[str]:
        if len(chain.signs) > 1 and set(chain.signs) == {"!="}:
            shown = self._shown(chain.sides[0][0], chain.sides[-1][-1])
            yield f"{shown} parts only neighbours, not all pairs; write it with 'and', or as distinct(...)"
        for side, (first, *rest) in pairwise(chain.sides[:-1]):
            is_spaced = (
                rest
                and first[0] == "number"
                and rest[0][0] in ("name", *OPENING)
                and rest[0][2] > _end(first)
            )
            if is_spaced and self._variables(side):
                yield _IN_CHAIN.format(first[1], rest[0][1])

    def _of_neighbours(self, earlier: _Chain, chain: _Chain) -> Iterator[str]:
        last, (first, *rest) = earlier.sides[-1][-1], chain.sides[0]
        if chain.before[0] == "," and last[0] == first[0] == "number" and _end(last) + 1 == first[2]:
            if re.match("[0-9]{3}(?![0-9])", first[1]) or not any(map(self._variables, earlier.sides)):
                shown = self._shown(last, first)
                yield f"the comma in {shown} parts two constraints; write ; for that, or else 1000 or 2.5"
        elif chain.before[0] == "\n" and first[0] in ("+", "-") and rest:
            is_loose = first[0] == "+" or rest[0][2] > _end(first) or self._indent(first) > self._indent(last)
            if is_loose and (
                self._variables(earlier.sides[-1]) or not any(map(self._variables, chain.sides))
            ):
                yield _NEW_LINE.format(self._shown(first, chain.sides[-1][-1]), first[1])

    def _of_commas(self) -> Iterator[str]:
        """Doubt a choice of which only some cases are lists: it looks like a list with a choice in it."""
        has_comma, has_arrow = [False], False
        for earlier, chain in pairwise([*self._chains, _Chain(_NOTHING, [], [])]):
            kind, _, start = chain.before
            if (
                kind in (",", "or", "and", "=>", "<=>")
                and not self._text[_end(earlier.sides[-1][-1]) : start].strip()
            ):
                has_comma += [False] * (kind == "or")
                has_comma[-1] |= kind == ","
                has_arrow |= ">" in kind
                continue
            if any(has_comma) and (has_arrow or not all(has_comma)):
                yield _COMMA_AND_ARROW if has_arrow else _COMMA_AND_OR
            has_comma, has_arrow = [False], False

    def messages(self, uses: Counter[str]) -> Iterator[str]:
        """Yield the doubts, given how often each name stands in all texts."""
        for place, (kind, _, start) in enumerate(self._tokens):
            if kind == "number":
                yield from self._of_number(place, uses)
            elif kind == "-" and self._text.startswith("-- ", start):
                yield "'--' is a plus sign, not the start of a comment; write + or #"
        for earlier, chain in zip([None, *self._chains], self._chains):
            yield from self._of_chain(chain)
            yield from self._of_neighbours(earlier, chain) if earlier else ()
        yield from self._of_commas()

    def listed_bounds(self) -> Iterator[ListedBounds]:
        text = self._text
        for first, second in pairwise(self._chains):
            (x, *more), (y, *others) = first.sides[-1], second.sides[0]
            is_list = not (more or others) and x[0] == y[0] == "name" and text[_end(x) : y[2]].strip() == ","
            if is_list and x[1] != y[1] and first.direction() == second.direction() != "":
                low, high = text[first.sides[-2][0][2] : x[2]], text[_end(y) : _end(second.sides[1][-1])]
                own, other = self._variables(first.sides[-2]), self._variables(second.sides[1])
                both = f"{text[: _end(x)]}{high} and {low}{text[y[2] :]}"
                yield ListedBounds(_LISTED.format(low, x[1], y[1], high), both, not own or bool(own & other))


def name_uses(tokens: list[Token]) -> Counter[str]:
    return Counter([plain_name(text) for kind, text, _ in tokens if kind == "name"])


def doubts_about_names(
    names: Collection[str], indices: Collection[str], parameters: Collection[str], uses: Counter[str]
) -> Iterator[str]:
    """Yield the doubts about these variables, which the user has not listed."""
    numbered, spellings = defaultdict[str, str](str), dict[tuple[str, ...], str]()
    for name in reversed(list(names)):
        stem, _, subscript = name.partition("[")
        numbered[stem] = name if _NUMBERED.fullmatch(subscript) else numbered[stem]
    for name in names:
        stem, bracket, subscript = name.partition("[")
        key = tuple([word.lstrip("0") for word in re.findall(r"[^\W\d_]+|-?[0-9]+", name)])
        if name.lower() in _CONSTANTS:
            yield _VARIABLE.format(name, "a constant", "a number, or no bound")
        elif _FUNCTIONS.match(name):
            yield _VARIABLE.format(name, "a function", "abs(x), x % 3 and so on")
        elif len(key) > 1 and (twin := spellings.setdefault(key, name)) != name:
            yield _VARIABLE.format(name, f"the same as {twin}", twin)
        elif len(name) == 2 and uses[name] == 1 and all(letter in names for letter in name):
            yield _VARIABLE.format(name, "a product", "it linearly")
        elif (parts := stem.rpartition("_"))[0] and parts[2] in indices:
            yield _VARIABLE.format(name, f"one for each {parts[2]}", f"{parts[0]}[{parts[2]}]")
        elif numbered[stem] and not bracket:
            yield _VARIABLE.format(name, f"{numbered[stem]} and the others", f"{name}[i] in a loop")
        elif bracket and not _NUMBERED.fullmatch(subscript):
            is_term = any(
                w in names or w in indices or w in parameters for w in _IDENTIFIER.findall(subscript)
            )
            if is_term or (numbered[stem] and "," not in numbered[stem]):
                yield _VARIABLE.format(name, "the one that its subscript picks", "a number or a loop's index")
