"""
Sets of integer points, as a range for each of some linear forms in symbols and variables.

A form is primitive, and its last key has a positive coefficient. Variables have negative keys.
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import product
from math import gcd, lcm
from typing import Any

from ..._kernels.linear import LinearProgram
from ...system.lattice import divide_out_lines, solve_equations
from ...system.polynomials import Affine, add_to, normal_range
from ...system.rows import Row, System, negated
from .symbols import Evaluation, Items, Symbols

Range = tuple[int | None, int | None]
Domain = dict[Items, Range]
_Side = tuple[Items, int | None, int | None]  # one of the ends is None
_ALL: Range = (None, None)


def restrict(
    symbols: Symbols, domain: Domain, form: Affine, low: int | None = 0, high: int | None = None
) -> bool:
    """Add ``low <= form <= high``. Return False if that evidently leaves no point."""
    key, low, high = normal_range(form, low, high)
    if not key:
        return (low or 0) <= 0 <= (high or 0)
    if (last := key[-1][0]) > symbols.parameters and key[0][0] > 0:
        if key[-1][1] == 1:  # the floor can go
            inner, divisor = symbols.without_floor(dict(key), last)
            top = None if high is None else divisor * high + divisor - 1
            return restrict(symbols, domain, inner, None if low is None else divisor * low, top)
        if key in symbols.remainders:
            least, most, _ = symbols.remainders[key]
            if (low is not None and low > most) or (high is not None and high < least):
                return False
            low, high = (
                None if low is None or low <= least else low,
                None if high is None or high >= most else high,
            )
    old_low, old_high = domain.get(key, _ALL)
    low = old_low if low is None or (old_low is not None and old_low > low) else low
    high = old_high if high is None or (old_high is not None and old_high < high) else high
    if low is not None or high is not None:
        domain[key] = low, high
    return low is None or high is None or low <= high


def restricted(symbols: Symbols, domain: Domain, forms: Iterable[Affine]) -> Domain | None:
    """Return the part on which the forms are at least 0."""
    domain = dict(domain)
    return domain if all(restrict(symbols, domain, form) for form in forms) else None


def substituted(symbols: Symbols, domain: Domain, key: int, value: Affine) -> Domain | None:
    changed = [normal for normal in domain for k, _ in normal if k == key]
    rest = {normal: ends for normal, ends in domain.items() if normal not in changed}
    for normal in changed:
        form = dict(normal)
        if not restrict(symbols, rest, add_to(form, value, form.pop(key)), *domain[normal]):
            return None
    return rest


def bounds(domain: Domain) -> Iterator[Affine]:
    """Yield the forms that are at least 0."""
    for normal, (low, high) in domain.items():
        if low is not None:
            yield add_to(dict(normal), {0: -low})
        if high is not None:
            yield add_to({0: high} if high else {}, dict(normal), -1)


def violated(bound: Affine) -> Affine:
    return add_to({0: -1}, bound, -1)


def holds(domain: Domain, values: Evaluation) -> bool:
    return all(values.form(tuple(bound.items())) >= 0 for bound in bounds(domain))


def dense(form: Affine, keys: list[int]) -> Row:
    return (form.get(0, 0), *[form.get(key, 0) for key in keys])


def is_evidently_simple(symbols: Symbols, domain: Domain) -> bool:
    """Return whether the forms are coordinates of a lattice: each has a parameter that no later one has."""
    left = list(domain)
    if all(len(normal) == 1 and normal[0][0] <= symbols.parameters for normal in left):
        return True
    while left:
        keys = [key for normal in left for key, _ in normal]
        if max(keys) > symbols.parameters:
            return False
        rest = [normal for normal in left if not any(abs(a) == 1 and keys.count(k) == 1 for k, a in normal)]
        if len(rest) == len(left):
            return False
        left = rest
    return True


def _of_floors(symbols: Symbols, normals: list[Items]) -> Domain:
    """Return the ranges that define the floors in these forms."""
    keys, found = {key for normal in normals for key, _ in normal}, Domain()
    for normal, (low, high, symbol) in reversed(symbols.remainders.items()):
        if symbol in keys:
            found[normal] = low, high
            keys.update([key for key, _ in normal])
    return found


class Relaxation:
    """The domain over the reals, with its equations solved. ``sides`` has the bounds by their labels."""

    def __init__(self, symbols: Symbols, domain: Domain, asked: Sequence[Items] = ()) -> None:
        floors = _of_floors(symbols, [*domain, *asked]) if symbols.remainders else {}
        keys = sorted({key for normal in (*domain, *floors, *asked) for key, _ in normal})
        places = {key: place for place, key in enumerate(keys)}

        def entries_of(normal: Items) -> list[int]:
            entries = [0] * len(keys)
            for key, a in normal:
                entries[places[key]] = a
            return entries

        self.definitions, self.sides = 2 * len(floors), list[_Side]()
        inequalities, equations = list[Row](), list[Row]()
        for normal, (low, high) in (*floors.items(), *domain.items()):
            entries = entries_of(normal)
            if low is not None and low == high:
                equations.append((-low, *entries))
                continue
            if low is not None:
                self.sides.append((normal, low, None))
                inequalities.append((-low, *entries))
            if high is not None:
                self.sides.append((normal, None, high))
                inequalities.append((high, *negated(entries)))
        forms = tuple([(0, *entries_of(normal)) for normal in asked])
        solved = solve_equations(System(len(keys), tuple(inequalities), tuple(equations), forms))
        self.program: Any = None
        self.is_empty = True
        if solved is not None and solved[0] == 1:
            self.system = solved[1]
            program = LinearProgram(self.system.inequalities, self.system.dimension)
            if not program.pointed:
                self.system = divide_out_lines(self.system)
                program = LinearProgram(self.system.inequalities, self.system.dimension)
            self.program, self.is_empty = program, not program.feasible

    def ranges(self) -> list[Range]:
        """Return those of the forms that were asked for. Along a line, a form has entries beyond the rest."""
        width = self.system.dimension + 1
        return [
            _ALL if any(row[width:]) else self.program.range_of(row[:width])
            for row in self.system.coordinates
        ]


def without_redundancy(symbols: Symbols, domain: Domain | None, prune: bool = True) -> Domain | None:
    """Return the domain without redundant bounds, or None if linear programming finds no point."""
    if domain is None or is_evidently_simple(symbols, domain):
        return domain
    if (relaxation := Relaxation(symbols, domain)).is_empty:
        return None
    if not prune:
        return domain
    program, system, sides = relaxation.program, relaxation.system, relaxation.sides
    if implicit := [place for place in program.implicit_equations() if any(system.inequalities[place][1:])]:
        flat = {
            normal: (high if low is None else low,) * 2
            for normal, low, high in map(sides.__getitem__, implicit)
        }
        return without_redundancy(symbols, domain | flat)
    program.drop_redundant()
    kept = {normal: ends for normal, ends in domain.items() if ends[0] == ends[1]}
    for place in sorted(program.tight + program.loose):
        if place >= relaxation.definitions:
            normal, low, high = sides[place]
            kept[normal] = kept.get(normal, (low, None))[0], high
    return kept


def without_fixed_symbols(symbols: Symbols, domain: Domain, known: Domain) -> Domain:
    """Substitute each symbol that has one value. ``known`` has the same integer points, and more bounds."""
    keys = sorted({key for normal in domain for key, _ in normal}, reverse=True)
    ranges = Relaxation(symbols, known, [((key, 1),) for key in keys]).ranges()
    for key, (low, high) in zip(keys, ranges):
        if low is not None and low == high:
            rest = substituted(symbols, domain, key, {0: low})
            assert rest is not None
            restrict(symbols, domain := rest, {key: 1}, low, low)
    return domain


def evident_range(symbols: Symbols, domain: Domain, form: Affine) -> Range:
    """Bound a form by the range of its direction, or else term by term."""
    constant, normal = form.get(0, 0), sorted([item for item in form.items() if item[0]])
    common = gcd(*[a for _, a in normal]) * (1 if normal and normal[-1][1] > 0 else -1)
    key = tuple([(k, a // common) for k, a in normal])
    parts = (
        [(common, key)] if key in domain or key in symbols.remainders else [(a, ((k, 1),)) for k, a in normal]
    )
    least = most = constant
    for a, direction in parts:
        low, high = domain.get(direction, _ALL)
        if direction in symbols.remainders:
            first, last, _ = symbols.remainders[direction]
            low, high = first if low is None else low, last if high is None else high
        elif direction[0][0] > symbols.parameters and len(direction) == 1:
            inner, divisor = symbols.quotient(direction[0][0])
            low, high = (
                None if end is None else end // divisor for end in evident_range(symbols, domain, dict(inner))
            )
        if low is None or high is None:
            return _ALL
        least, most = least + min(a * low, a * high), most + max(a * low, a * high)
    return least, most


def short_floor(symbols: Symbols, domain: Domain, form: Affine, divisor: int) -> Affine:
    """Return the floor, which on the domain may be a constant, or differ by one from a floor that it has."""
    floor = symbols.floor(form, divisor)
    if (symbol := max(floor, default=0)) <= symbols.parameters or divisor == 1:
        return floor
    inner, divisor = symbols.quotient(symbol)
    others = [
        {key: 1}
        for normal in domain.keys() & symbols.remainders.keys()
        if (key := normal[-1][0]) < symbol and normal[-1][1] == divisor
    ]
    for other in ({}, *others):
        low, high = evident_range(symbols, domain, add_to(dict(inner), other, -divisor))
        if low is not None and high is not None and low // divisor == high // divisor:
            return add_to(floor, add_to({0: low // divisor}, other), floor.pop(symbol))
    return floor


def walls_around(symbols: Symbols, bound: Affine) -> tuple[Affine, Affine] | None:
    """
    Return a bound without floors that implies this one, and another that follows from it.

    Between the two, whether it holds is periodic. Return None if it is so everywhere.
    """
    linear, least, most = symbols.linear_part(bound)
    if not any(linear):
        return None
    scale = lcm(least.denominator, most.denominator, *[a.denominator for a in linear.values()])
    form = {key: int(scale * a) for key, a in linear.items()}
    # An integer above -1 is at least 0.
    return add_to({0: int(scale * least) + scale - 1}, form), add_to({0: int(scale * most)}, form)


def meet(symbols: Symbols, domain: Domain, forms: Iterable[Affine]) -> Domain | None:
    return without_redundancy(symbols, restricted(symbols, domain, forms), prune=False)


def difference(symbols: Symbols, domain: Domain, other: Domain) -> list[Domain]:
    """Return disjoint parts."""
    parts, inside = [], dict(domain)
    for bound in bounds(other):
        if (outside := meet(symbols, inside, [violated(bound)])) is not None:
            parts.append(outside)
        if not restrict(symbols, inside, bound):
            break
    return parts


def _bounds_by_side(symbols: Symbols, own: Domain, other: Domain) -> tuple[list[Affine], list[Affine]]:
    """Return the bounds that hold on the other domain, and the negations of the rest."""
    unsettled = {normal: ends for normal, ends in own.items() if other.get(normal) != ends}
    held, broken = list(bounds({normal: own[normal] for normal in own if normal not in unsettled})), []
    if not unsettled:
        return held, []
    relaxation = Relaxation(symbols, other, list(unsettled))
    ranges = [(1, 0)] * len(unsettled) if relaxation.is_empty else relaxation.ranges()
    for (normal, (low, high)), (least, most) in zip(unsettled.items(), ranges):
        for ends, is_implied in (
            ((low, None), None not in (low, least) and least >= low),  # type: ignore[operator]
            ((None, high), None not in (high, most) and most <= high),  # type: ignore[operator]
        ):
            for bound in bounds({normal: ends}):
                # Beside a bound on the same form, the negation may be an equation without integer points.
                if (
                    is_implied
                    or relaxation.is_empty
                    or (normal in other and meet(symbols, other, [violated(bound)]) is None)
                ):
                    held.append(bound)
                else:
                    broken.append(violated(bound))
    return held, broken


def joined(symbols: Symbols, first: Domain, second: Domain) -> Domain | None:
    """Return the union, if the bounds of each that hold on the other describe it."""
    for normal in first.keys() & second.keys():
        (a, b), (c, d) = first[normal], second[normal]
        if (b is not None and c is not None and c > b + 2) or (a is not None and d is not None and a > d + 2):
            return None
    held, beyond_first = _bounds_by_side(symbols, first, second)
    more, beyond_second = _bounds_by_side(symbols, second, first)
    envelope = restricted(symbols, {}, held + more)
    if envelope is None or any(
        meet(symbols, envelope, pair) is not None for pair in product(beyond_first, beyond_second)
    ):
        return None
    return without_redundancy(symbols, envelope)
