"""SMT-LIB's linear integer arithmetic. A constant of sort Bool is a variable that is 0 or 1."""

import re
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from itertools import combinations, pairwise
from typing import Any, NamedTuple, NoReturn

from .._kernels.running import Clock
from ..limits import ROWS, LimitError
from ..model.building import Builder, Expression, Relation
from ..model.nodes import FALSE, TRUE, Node, all_of, any_of, equivalence, negation, within
from ..model.regions import Region
from ..system.polynomials import add_to
from .loops import constant
from .terms import MOST_BITS, bits
from .text import parse_number, quoted

_TOKEN = re.compile(r'[()]|;[^\n]*|\|[^|]*\||"(?:[^"]|"")*"|[^\s()|";]+|\S')
_BEGINNING = re.compile(
    r"(\s|;.*\n)*\(\s*((set-(logic|info|option)|(declare|define)-(const|fun|sort|data)\S*)"
    r"\s+[^\s<>=]|assert\s*(\(|true\b|false\b))"
)
_IDLE = re.compile(r"set-(logic|info|option)|check-sat(-assuming)?|get-[a-z-]+|echo|model-(add|del)")
_DEEPEST_NESTING, _STEPS_AN_ATOM, _NS_A_WORD = 200, 5, 2000
_ORDERS = {
    "<=": (-1, ">="),
    "<": (-1, ">"),
    ">=": (1, ">="),
    ">": (1, ">"),
    "=": (1, "="),
    "distinct": (1, "!="),
}
_CONNECTIVES = ("not", "and", "or", "=>", "xor")
_ARITHMETIC = ("+", "-", "*", "/", "div", "mod", "rem", "abs", "to_real", "to_int")
_ARITIES = {"not": 1, "abs": 1, "to_real": 1, "to_int": 1, "mod": 2, "rem": 2, "ite": 3}
# z3's relations between a weighted number of truths and a bound.
_COUNTING = {"at-most": "<=", "at-least": ">=", "pble": "<=", "pbge": ">=", "pbeq": "="}

Value = Expression | Node
Scope = dict[str, Any]


class _Tree(NamedTuple):
    """A word, or a list if ``word`` is "("."""

    word: str
    items: list["_Tree"]
    position: int


class _Macro(NamedTuple):
    arguments: list[tuple[str, str]]
    body: _Tree


class _Reader:
    def __init__(self, name: str, text: str) -> None:
        self._name, self._text, self._builder = name, text, Builder()
        self._clock = Clock()  # which keeps to the memory limit
        self._globals: Scope = {"true": TRUE, "false": FALSE}
        self._sorts, self._numbers, self._parities = (
            {"Int": "Int", "Bool": "Bool"},
            dict[Node, Expression](),
            dict[Node, Expression](),
        )
        self._parts, self._depth, self._steps_left = (
            list[Node](),
            0,
            len(text) + _STEPS_AN_ATOM * ROWS.value(),
        )

    def _fail(self, cause: str, position: int, error: type[ValueError] = ValueError) -> NoReturn:
        line, column = self._text.count("\n", 0, position) + 1, position - self._text.rfind("\n", 0, position)
        raise error(f"{self._name}, line {line}: {cause}, at position {column}") from None

    def _trees(self) -> Iterator[_Tree]:
        """Yield the commands one by one, so that only one is in memory."""
        stack = [_Tree("(", [], 0)]
        for match in _TOKEN.finditer(self._text):
            word, start = match[0], match.start()
            if word in ("|", '"') or (word == ")" and len(stack) == 1):
                self._fail(f"this {word} has no partner", start)
            if word == ")":
                stack.pop()
            elif word[0] != ";":
                stack[-1].items.append(tree := _Tree(word, [], start))
                stack += [tree] * (word == "(")
            if len(stack) == 1 and stack[0].items:
                yield stack[0].items.pop()
            self._clock.report(_NS_A_WORD)
        if len(stack) > 1:
            self._fail("this ( is not closed", stack[-1].position)

    def _list(self, tree: _Tree, length: int | None = None) -> list[_Tree]:
        if tree.word != "(" or length not in (None, len(tree.items)):
            self._fail(f"expected a list{'' if length is None else f' of {length} items'}", tree.position)
        return tree.items

    def _symbol(self, tree: _Tree) -> str:
        if tree.word[0] in '("#:0123456789':
            self._fail(f"expected a name, found {quoted(tree.word)}", tree.position)
        return tree.word.strip("|")

    def _sort(self, tree: _Tree) -> str:
        if tree.word.strip("|") not in self._sorts:
            sort = " ".join([item.word for item in tree.items]) or tree.word
            self._fail(f"the sort {quoted(sort)} is not supported, only Int and Bool", tree.position)
        return self._sorts[tree.word.strip("|")]

    def _sorted_names(self, tree: _Tree) -> list[tuple[str, str]]:
        return [
            (self._symbol(name), self._sort(sort))
            for name, sort in [self._list(item, 2) for item in self._list(tree)]
        ]

    def _checked(self, value: Value, sort: str, tree: _Tree) -> Any:
        if isinstance(value, dict) != (sort == "Int"):
            self._fail(f"expected a term of sort {sort}", tree.position)
        return value

    def _variable(self, j: int, sort: str, parts: list[Node]) -> Value:
        parts += [within({j: 1}, 0, 1)] * (sort == "Bool")
        if sort == "Bool":
            self._numbers |= {within({j: 1}, 1): {j: 1}, within({j: -1}): {0: 1, j: -1}}
        return {j: 1} if sort == "Int" else within({j: 1}, 1)

    def _number(self, node: Node) -> Expression:
        """Return the truth as 0 or 1. A Boolean variable is that already."""
        return self._numbers.get(node) or self._builder.truth(node)

    def _indexed(self, head: _Tree, trees: Sequence[_Tree], scope: Scope) -> Node:
        _, (name, _, _), *indices = head.items
        numbers: list[Any] = [
            constant(self._checked(self._value(index, {}), "Int", index)) for index in indices
        ]
        size = len(trees) + 1 if name.startswith("pb") else 1
        if (
            len(numbers) != size
            or None in numbers
            or (name == "divisible" and (numbers[0] <= 0 or len(trees) != 1))
        ):
            self._fail(f"{name} cannot take these indices with {len(trees)} arguments", head.position)
        values = [
            self._checked(self._value(tree, scope), "Bool" if name in _COUNTING else "Int", tree)
            for tree in trees
        ]
        if name == "divisible":
            return self._builder.node(Relation(values[0], "=", numbers[0]))
        total: Expression = {}
        for factor, value in zip(numbers[1:] or [1] * len(values), values):
            add_to(total, self._number(value), factor)
        return self._compared(_COUNTING[name], [total, {0: numbers[0]}], "Int")

    def _value(self, tree: _Tree, scope: Scope) -> Value:
        self._depth, self._steps_left = self._depth + 1, self._steps_left - 1
        self._clock.report(_NS_A_WORD)
        if self._depth > _DEEPEST_NESTING:
            self._fail(
                f"the nesting is deeper than the limit of {_DEEPEST_NESTING}", tree.position, LimitError
            )
        if self._steps_left < 0:
            ROWS.refuse(f"{self._name}: expanding the definitions would need a number of terms")
        if tree.items and tree.items[0].word == "let":
            scope = dict(scope)
        while tree.items and tree.items[0].word == "let":  # generated files have long chains of them
            _, bindings, tree = self._list(tree, 3)
            pairs = [self._list(item, 2) for item in self._list(bindings)]
            scope |= {self._symbol(name): self._shared(self._value(term, scope)) for name, term in pairs}
        # A bare word is a number if it begins with a digit, and with a minus unless it is a name.
        is_number = tree.word[0].isdigit() or (
            tree.word[0] == "-" and tree.word not in scope and tree.word not in self._globals
        )
        if is_number and len(tree.word) < MOST_BITS and (number := parse_number(tree.word)) is not None:
            value: Value = {0: number} if number else {}
        elif tree.word[0].isdigit():
            self._fail(f"{quoted(tree.word)} is no number that can be read", tree.position)
        else:
            value = self._applied(*(tree.items or [tree]), scope=scope)
        self._depth -= 1
        return value

    def _shared(self, value: Value) -> Value:
        """Return a value that may be used again and again."""
        return value if isinstance(value, dict) else self._builder.abbreviated(value)

    def _applied(self, head: _Tree, *trees: _Tree, scope: Scope) -> Value:
        name = head.word.strip("|")
        known = scope.get(name, self._globals.get(name))
        if isinstance(known, _Macro) and len(trees) == len(known.arguments):
            values = {
                n: self._checked(self._value(tree, scope), sort, tree)
                for (n, sort), tree in zip(known.arguments, trees)
            }
            return self._value(known.body, values)
        if known is not None:
            return (
                known
                if not trees and not isinstance(known, _Macro)
                else self._fail(f"{quoted(name)} cannot take {len(trees)} arguments", head.position)
            )
        if (
            len(head.items) > 1
            and head.items[0].word == "_"
            and head.items[1].word in (*_COUNTING, "divisible")
        ):
            return self._indexed(head, trees, scope)
        if name == "as" and len(trees) == 2:
            return self._checked(self._value(trees[0], scope), self._sort(trees[1]), trees[0])
        if name == "!" and trees:
            value = self._value(trees[0], scope)
            self._globals.update(
                {self._symbol(label): value for key, label in pairwise(trees) if key.word == ":named"}
            )
            return value
        if name == "exists" and len(trees) == 2:
            parts, bound = (
                list[Node](),
                [(n, sort, self._builder.new_variable()) for n, sort in self._sorted_names(trees[0])],
            )
            body = self._value(trees[1], scope | {n: self._variable(j, sort, parts) for n, sort, j in bound})
            return self._builder.exists(
                [j for _, _, j in bound], all_of([*parts, self._checked(body, "Bool", trees[1])])
            )
        if name not in (*_ORDERS, *_CONNECTIVES, *_ARITHMETIC, "ite"):
            what = " ".join([item.word for item in head.items]) or name
            self._fail(f"{quoted(what)} is not declared, or not supported", head.position)
        fewest = (
            2 if name in (*_ORDERS, "/", "div", "=>") and name != "distinct" else name not in ("and", "or")
        )
        if len(trees) < fewest or len(trees) != _ARITIES.get(name, len(trees)):
            self._fail(f"{name} cannot take {len(trees)} arguments", head.position)
        arguments: list[Any] = [self._value(tree, scope) for tree in trees]
        is_free = name in ("=", "distinct", "ite") and not isinstance(arguments[-1], dict)
        sort = "Bool" if is_free or name in _CONNECTIVES else "Int"
        for place, (argument, tree) in enumerate(zip(arguments, trees)):
            self._checked(argument, "Bool" if name == "ite" and not place else sort, tree)
        if name in _ORDERS:
            return self._compared(name, arguments, sort)
        return (
            self._connected(name, arguments)
            if sort == "Bool"
            else self._computed(name, arguments, head.position)
        )

    def _compared(self, name: str, values: list[Any], sort: str) -> Node:
        if name == "distinct":
            ROWS.check("the number of pairs that must differ is", len(values) * (len(values) - 1) // 2)
        pairs, (sign, kind) = (
            combinations(values, 2) if name == "distinct" else pairwise(values),
            _ORDERS[name],
        )
        if sort == "Bool":
            return all_of([equivalence(a, negation(b) if kind == "!=" else b) for a, b in pairs])
        return all_of(
            [self._builder.node(Relation(add_to(add_to({}, a, sign), b, -sign), kind)) for a, b in pairs]
        )

    def _connected(self, name: str, nodes: list[Node]) -> Node:
        if name == "ite":
            return any_of([all_of(nodes[:2]), all_of([negation(nodes[0]), nodes[2]])], "split")
        if name == "=>":
            return any_of([*map(negation, nodes[:-1]), nodes[-1]])
        if name == "xor":
            return self._parity(nodes)
        return negation(nodes[0]) if name == "not" else (all_of if name == "and" else any_of)(nodes)

    def _parity(self, nodes: list[Node]) -> Node:
        """A long ``xor``, also a nested one, is a sum modulo 2."""
        total: Expression = {}
        for node in nodes:
            add_to(total, self._parities.get(node) or self._number(node))
        if len(nodes) == 2 and self._parities.keys().isdisjoint(nodes):
            odd = equivalence(nodes[0], negation(nodes[1]))
        else:
            odd = self._builder.node(Relation(add_to({0: -1}, total), "=", 2))
        self._parities[odd] = total
        return odd

    def _computed(self, name: str, terms: list[Any], position: int) -> Expression:
        builder, result = self._builder, terms[0]
        unary: dict[str, Callable[[Expression], Expression]] = {
            "-": lambda term: add_to({}, term, -1),
            "abs": lambda term: builder.maximum([term, add_to({}, term, -1)]),
            "to_int": builder.floor,
        }
        if name == "ite":
            return terms[1] if result is TRUE else terms[2] if result is FALSE else builder.choice(*terms)
        if len(terms) == 1:
            return unary.get(name, dict)(result)
        for term in terms[1:]:
            if name in "+-":
                result = add_to(dict(result), term, 1 if name == "+" else -1)
            elif name == "*":
                if any(result) and any(term):
                    self._fail("a product of variables is not linear", position)
                result = (
                    add_to({}, result, term.get(0, 0)) if any(result) else add_to({}, term, result.get(0, 0))
                )
            elif not (divisor := constant(term)):
                self._fail(f"{name} must be by a number other than 0", position)
            elif name == "/":
                result = add_to({}, result, 1 / Fraction(divisor))
            elif name in ("mod", "rem"):
                sign = -1 if name == "rem" and divisor < 0 else 1
                result = add_to({}, builder.remainder(result, max(divisor, -divisor)), sign)
            else:
                result = add_to(
                    {}, builder.quotient(result, max(divisor, -divisor)), 1 if divisor > 0 else -1
                )
            if max(map(bits, result.values()), default=0) > MOST_BITS:
                self._fail(f"a number has over {MOST_BITS} bits, the limit in text", position, LimitError)
        return result

    def _declare(self, command: str, tree: _Tree) -> None:
        _, symbol, *rest = self._list(
            tree, {"declare-const": 3, "declare-fun": 4, "define-const": 4, "define-fun": 5}[command]
        )
        if (name := self._symbol(symbol)) in self._globals:
            self._fail(f"{quoted(name)} is declared twice", symbol.position)
        if command == "declare-fun" and self._list(rest[0]):
            self._fail(f"the function {quoted(name)} has arguments, which is not supported", symbol.position)
        if command.startswith("declare"):
            self._globals[name] = self._variable(self._builder.named(name), self._sort(rest[-1]), self._parts)
        elif command == "define-fun" and (arguments := self._sorted_names(rest[0])):
            self._sort(rest[1])
            self._globals[name] = _Macro(arguments, rest[2])
        else:
            self._globals[name] = self._checked(
                self._shared(self._value(rest[-1], {})), self._sort(rest[-2]), rest[-1]
            )

    def region(self) -> Region:
        for tree in self._trees():
            command = [*self._list(tree), tree][0].word
            if command == "exit":
                break
            if command == "assert":
                term = self._list(tree, 2)[1]
                self._parts.append(self._checked(self._value(term, {}), "Bool", term))
            elif command in ("declare-const", "declare-fun", "define-const", "define-fun"):
                self._declare(command, tree)
            elif command == "define-sort":
                _, symbol, parameters, sort = self._list(tree, 4)
                self._list(parameters, 0)
                self._sorts[self._symbol(symbol)] = self._sort(sort)
            elif not _IDLE.fullmatch(command):
                self._fail(f"the command {quoted(command)} is not supported", tree.position)
        return self._builder.region(all_of(self._parts), list(self._builder.numbers))


def is_smtlib(text: str) -> bool:
    return bool(_BEGINNING.match(text))


def read_smtlib(name: str, lines: list[str]) -> Region:
    return _Reader(name, "\n".join(lines)).region()
