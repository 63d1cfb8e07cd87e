"""Polynomials and statistics in named variables, from text or from Sage."""

from collections.abc import Sequence
from typing import Any, NoReturn

from ..limits import check_memory
from ..model.building import Builder, Expression
from ..model.nodes import Node, all_of, variables_of, within
from ..system.polynomials import Polynomial, add_to, times
from ..system.validation import exact_number
from .data import Data
from .loops import constant
from .relations import Parser

_HIGHEST_POWER = 10_000


class _PolynomialParser(Parser):
    """Each product of variables is a variable of its own."""

    def __init__(self, text: str, names: Sequence[str], data: Data) -> None:
        super().__init__(text, names, set(names), Builder(), data)
        self._monomials = [(), *[(self.builder.named(name),) for name in names]]
        self._numbers = {monomial: j for j, monomial in enumerate(self._monomials)}

    def _as_polynomial(self, form: Expression) -> Polynomial:
        return {self._monomials[j]: a for j, a in form.items()}

    def _multiplied(self, form: Expression, other: Expression, position: int) -> Expression:
        check_memory("the weight", 200 * len(form) * len(other))
        terms = times(self._as_polynomial(form), self._as_polynomial(other))
        for monomial in terms.keys() - self._numbers.keys():
            self._numbers[monomial] = len(self._monomials)
            self._monomials.append(monomial)
        return {self._numbers[monomial]: a for monomial, a in terms.items()}

    def _raised(self, base: Expression, exponent: Expression, position: int) -> Expression:
        if (k := constant(exponent)) is None or k.denominator > 1 or not 0 <= k <= _HIGHEST_POWER:
            self.fail("this power is no polynomial", position)
        power: Expression = {0: 1}
        for _ in range(int(k)):
            power = self._multiplied(power, base, position)
        return power

    def applied(self, function: str, terms: list[Expression], position: int) -> Expression:
        if any(map(any, terms)):
            self.fail(
                f"{function} of a variable is no polynomial; give it a name in the constraints", position
            )
        return super().applied(function, terms, position)

    def as_term(self, node: Node, position: int) -> Expression:
        return (
            self.applied("a condition", [{1: 1}], position)
            if variables_of(node)
            else self.builder.truth(node)
        )

    def _exists(self) -> NoReturn:
        self.fail("a polynomial has no quantifier")

    def looked_up(self, cases: Any, position: int) -> Expression:
        return self.applied("data", [{1: 1}], position)

    def polynomial(self) -> Polynomial:
        return self._as_polynomial(self.whole_term())


class NoPolynomialError(TypeError, ValueError):
    """Counters have raised the first for this, and sets the second."""


def read_polynomial(
    given: Any, names: Sequence[str], first: int = 0, by_order: bool = False, data: Data | None = None
) -> Polynomial:
    """
    Return text, a constant or a Sage polynomial as a polynomial whose keys count the names from 1.

    Sage's variables are matched by their names or, if there is one for each name from ``first`` on,
    ``by_order``. That is also tried if a name is unknown.
    """
    if isinstance(given, str) or hasattr(given, "is_relational"):
        return _PolynomialParser(str(given), names, data or {}).polynomial()
    try:
        if not hasattr(given, "variables") or not hasattr(given, "dict"):
            return add_to({}, {(): exact_number(given, "f")})
        own, total = list(given.parent().variable_names()), Polynomial()
        unknown = sorted(set(map(str, given.variables())).difference(names))
        if by_order and len(own) != len(names):
            raise ValueError(
                f"f is a polynomial in {len(own)} variables, but the points have {len(names)} coordinates"
            )
        if unknown and len(own) != len(names) - first:
            raise ValueError(f"{unknown[0]!r} in the weight is not among the variables ({', '.join(names)})")
        for exponents, value in given.dict().items():
            powers = list(map(int, exponents if hasattr(exponents, "__iter__") else [exponents]))
            if min(powers, default=0) < 0 or not value.parent().is_exact():
                raise TypeError("it has a negative power, or a coefficient that is not exact")
            keys = [
                first + j if unknown or by_order else names.index(own[j])
                for j, k in enumerate(powers)
                for _ in range(k)
            ]
            total[tuple(sorted([key + 1 for key in keys]))] = exact_number(value, "a coefficient")
        return total
    except TypeError as error:
        raise NoPolynomialError(
            f"f must be over QQ, but {str(given)[:40]!r} is no polynomial of that kind: {error}"
        ) from None


def read_statistics(
    given: Sequence[Any], names: Sequence[str], taken: int, data: Data
) -> tuple[list[Expression], Node]:
    """
    Return the terms, and the definitions of their hidden variables, whose numbers follow those taken.

    A further term is 1 where the subscripts of data are among its indices, and 0 elsewhere.
    """
    builder, terms, confinements = Builder(taken), [], []
    builder.numbers.update({name: j for j, name in enumerate(names, 1)})
    for text in given:
        if not (isinstance(text, str) or hasattr(text, "variables")):
            raise TypeError(f'a statistic must be text such as "x + 2y", not {type(text).__name__}')
        parser = Parser(str(text), names, builder.numbers.keys(), builder, data)
        terms.append(parser.whole_term())
        confinements += parser.confinements
    terms.append(builder.truth(all_of(confinements)))
    hidden = [within({j: 1}) for term in terms for j in term if j > taken]
    return terms, all_of(builder.definitions_for(hidden).values())
