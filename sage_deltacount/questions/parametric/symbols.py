"""
What formulas are polynomials in: the parameters, floors of affine forms, tables by residue, and brackets.

Symbols are numbered from 1, the parameters first. Each is defined by earlier ones.
"""

from collections.abc import Sequence
from fractions import Fraction
from math import gcd, lcm, prod
from typing import Any, NamedTuple

from ...system.polynomials import Affine, Polynomial, add_to, of_affine, product_of

Items = tuple[tuple[Any, Any], ...]
_LONGEST_PRODUCT = 24


class Quotient(NamedTuple):
    """The floor of the form over the divisor."""

    form: Items
    divisor: int


class Cycle(NamedTuple):
    """The value that the form's residue picks."""

    form: Items
    values: tuple[int, ...]


class Bracket(NamedTuple):
    """A polynomial that is not multiplied out."""

    terms: Items


Definition = Quotient | Cycle | Bracket
_KINDS = (Quotient, Cycle, Bracket)


class Symbols:
    """Equal definitions get one number, so that terms merge."""

    def __init__(self, parameters: int) -> None:
        self.parameters = parameters
        self.definitions: dict[int, Definition] = {}
        self._numbers: dict[Definition, int] = {}
        # For a floor f of L / g: the linear part of L - g f, with its range and the floor's number.
        self.remainders: dict[Items, tuple[int, int, int]] = {}

    def _number(self, definition: Definition) -> int:
        if definition not in self._numbers:
            self._numbers[definition] = number = self.parameters + len(self._numbers) + 1
            self.definitions[number] = definition
            if isinstance(definition, Quotient):
                normal = (*[(key, -a) for key, a in definition.form if key], (number, definition.divisor))
                constant = dict(definition.form).get(0, 0)
                self.remainders[normal] = constant - definition.divisor + 1, constant, number
        return self._numbers[definition]

    def to_data(self) -> Any:
        return self.parameters, [(_KINDS.index(type(own)), *own) for own in list(self.definitions.values())]

    @classmethod
    def from_data(cls, data: Any) -> "Symbols":
        symbols = cls(data[0])
        for kind, *fields in data[1]:
            symbols._number(_KINDS[kind](*fields))
        return symbols

    def is_floor(self, symbol: int) -> bool:
        return isinstance(self.definitions[symbol], Quotient)

    def quotient(self, symbol: int) -> Quotient:
        definition = self.definitions[symbol]
        assert isinstance(definition, Quotient)
        return definition

    def floor(self, form: Affine, divisor: int) -> Affine:
        """Write the floor of a quotient as an integer form, plus or minus a floor in a normal form."""
        keys = sorted([key for key, a in form.items() if key and a % divisor])
        if not keys:
            return {key: a // divisor for key, a in form.items() if a // divisor}
        if (common := gcd(divisor, *[form[key] for key in keys])) > 1:
            return self.floor({key: a // common for key, a in form.items()}, divisor // common)
        if 2 * (form[keys[0]] % divisor) > divisor:  # floor(a / g) = -floor((g - 1 - a) / g)
            return add_to({}, self.floor(add_to({0: divisor - 1}, form, -1), divisor), -1)
        whole = {
            key: (2 * a + divisor - 1) // (2 * divisor) if key else a // divisor for key, a in form.items()
        }
        whole = {key: a for key, a in whole.items() if a}
        rest = add_to(dict(form), whole, -divisor)
        if keys[-1] > self.parameters and abs(rest[keys[-1]]) == 1:  # a floor within a floor is needless
            inner, inner_divisor = self.without_floor(rest, keys[-1])
            return add_to(whole, self.floor(inner, divisor * inner_divisor))
        return add_to(whole, {self._number(Quotient(tuple(sorted(rest.items())), divisor)): 1})

    def without_floor(self, form: Affine, symbol: int) -> tuple[Affine, int]:
        """Return a quotient whose floor is the form, in which this floor has the coefficient 1 or -1."""
        (inner, divisor), rest = self.quotient(symbol), dict(form)
        sign = rest.pop(symbol)
        return add_to(add_to({0: divisor - 1} if sign < 0 else {}, dict(inner), sign), rest, divisor), divisor

    def linear_part(self, form: Affine) -> tuple[dict[int, Fraction], Fraction, Fraction]:
        """Return the form with each floor unrounded, and the least and the most that rounding adds."""
        linear: dict[int, Fraction] = {}
        least = most = Fraction(0)
        for key, a in form.items():
            if key <= self.parameters:
                add_to(linear, {key: Fraction(a)})
                continue
            items, divisor = self.quotient(key)
            inner, low, high = self.linear_part(dict(items))
            ends = sorted([a * (low - divisor + 1) / divisor, a * high / divisor])
            linear, least, most = add_to(linear, inner, Fraction(a, divisor)), least + ends[0], most + ends[1]
        return linear, least, most

    def cycle(self, form: Affine, values: Sequence[int | Fraction]) -> Polynomial:
        """Return the value that the form's residue picks, as a multiple of a primitive table."""
        denominator = lcm(*[value.denominator for value in values])
        entries = [value.numerator * (denominator // value.denominator) for value in values]
        if len(set(entries)) == 1:
            return {(): values[0]} if values[0] else {}
        common = gcd(*entries) * (1 if next(filter(None, entries)) > 0 else -1)
        number = self._number(
            Cycle(tuple(sorted(form.items())), tuple([entry // common for entry in entries]))
        )
        return {(number,): Fraction(common, denominator)}

    def cycle_by_floors(self, cycle: Cycle) -> Polynomial:
        """The floor of ``(form - r) / m`` drops by 1 as ``r`` passes the form's residue."""
        form, values = dict(cycle.form), cycle.values
        total = {0: values[-1]} if values[-1] else {}
        for r, (before, value) in enumerate(zip(values[-1:] + values, values)):
            add_to(total, self.floor(add_to({0: -r} if r else {}, form), len(values)), value - before)
        return of_affine(total)

    def product(self, factors: Sequence[Polynomial]) -> Polynomial:
        """Multiply the factors out if that is short, and otherwise keep each in brackets."""
        sums = [len(factor) for factor in factors if len(factor) > 1]
        is_long = len(sums) > 1 and prod(sums) > _LONGEST_PRODUCT
        return product_of(map(self.bracket, factors) if is_long else factors)

    def bracket(self, polynomial: Polynomial) -> Polynomial:
        """Return the polynomial as a multiple of one symbol, whose values are integers."""
        if len(polynomial) <= 1:
            return polynomial
        denominator = lcm(*[value.denominator for value in polynomial.values()])
        terms = tuple(
            sorted([(monomial, int(value * denominator)) for monomial, value in polynomial.items()])
        )
        return {(self._number(Bracket(terms)),): Fraction(1, denominator) if denominator > 1 else 1}


class Evaluation(dict[int, Any]):
    """The values of the symbols at one point, each found when it is needed."""

    def __init__(self, symbols: Symbols, point: Sequence[int]) -> None:
        super().__init__(enumerate((1, *point)))
        self._symbols = symbols

    def __missing__(self, symbol: int) -> Any:
        definition = self._symbols.definitions[symbol]
        if isinstance(definition, Bracket):
            self[symbol] = self.polynomial(dict(definition.terms))
        elif isinstance(definition, Cycle):
            self[symbol] = definition.values[self.form(definition.form) % len(definition.values)]
        else:
            self[symbol] = self.form(definition.form) // definition.divisor
        return self[symbol]

    def form(self, items: Items) -> int:
        return sum([a * self[key] for key, a in items])

    def polynomial(self, polynomial: Polynomial) -> int | Fraction:
        return sum([value * prod([self[key] for key in monomial]) for monomial, value in polynomial.items()])
