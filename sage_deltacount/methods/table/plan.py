"""Ways to fill a table: the order, whether to sort, and where to meet."""

from collections import Counter
from collections.abc import Generator, Iterator
from itertools import accumulate, zip_longest
from typing import Any, NamedTuple

from ...system.box import Box, Lookup
from .layers import Layer, find_layers, layer_seconds
from .orders import annealed_orders, greedy_orders
from .steps import fits_words
from .symmetry import Column, classes_by_step, with_alike_bounds

_FEW_ROWS = 3
# Looking for interchangeable rows costs the cube of the number of rows that a variable has.
_TALLEST_COLUMN = 40
# Sorting and searching, for each state of two tables that are joined: from the profile of a subset sum.
_SECONDS_TO_JOIN = 2e-7


class Plan(NamedTuple):
    """With ``second_half``, the two lists of layers give two tables, which are joined."""

    box: Box
    columns: dict[int, Column]
    layers: list[Layer]
    second_half: list[Layer]
    grid: Any = None  # the ``Grid`` of a plan for margins, whose box is its own

    def join_seconds(self, exponent: float = 1) -> float:
        halves = (self.layers, self.second_half) if self.second_half else ()
        return _SECONDS_TO_JOIN * sum([half[-1].states ** exponent for half in halves])

    def seconds(self, exponent: float = 1) -> float:
        halves = (layer_seconds(half, 1, exponent) for half in (self.layers, self.second_half))
        return sum(map(sum, halves)) + self.join_seconds(exponent)

    def describe(self) -> str:
        layers = self.layers + self.second_half
        tables = "two tables that meet in the middle, each" if self.second_half else "a table"
        size, rows = max(layer.states for layer in layers), max(layer.largest_class for layer in layers)
        return f"{tables} of perhaps {size:.3g} partial sums" + f", with {rows} interchangeable rows" * (
            rows > 1
        )


def _can_join(box: Box, left: Layer, right: Layer) -> bool:
    rows = [box.sums[row] for row in left.windows]
    return (
        len(left.groups) == len(right.groups) == len(rows) > 0
        and not any(row.modulus for row in rows)
        and sum(row.width != 0 for row in rows) <= 1
    )


def _meeting(whole: Plan) -> Iterator[Plan]:
    """Yield the plan that fills tables from both ends, if that is cheaper."""
    box, columns, forwards, *_ = whole
    backwards = find_layers(box, columns, [layer.variable for layer in reversed(forwards)])
    to_left, to_right = (list(accumulate(layer_seconds(layers))) for layers in (forwards, backwards))
    best, least = 0, to_left[-1]
    for cut in range(1, len(forwards)):
        left, right = forwards[cut - 1], backwards[-cut - 1]
        seconds = to_left[cut - 1] + to_right[-cut - 1] + _SECONDS_TO_JOIN * (left.states + right.states)
        if seconds < least and _can_join(box, left, right):
            best, least = cut, seconds
    if best:
        yield Plan(box, columns, forwards[:best], backwards[:-best])


def columns_of(box: Box) -> dict[int, Column]:
    columns: dict[int, Column] = {}
    for number, row in enumerate(box.sums):
        for j, a in row.terms.items():
            columns.setdefault(j, []).append((number, a))
    return columns


def _skeleton(box: Box) -> Box:
    """Return what orders the variables: the rows without the statistic, with slopes for lookups."""

    def slope(a: Any) -> int:
        return -((min(a) - max(a)) // (len(a) - 1)) if type(a) is Lookup else a

    rows = box.sums[: len(box.sums) - box.has_statistic]
    return box._replace(
        sums=[row._replace(terms={j: slope(a) for j, a in row.terms.items()}) for row in rows]
    )


def plans(box: Box, may_sort: bool = True, may_meet: bool = True) -> Iterator[Plan | None]:
    """Yield plans, the likeliest first, and None after a step that found none. The first step finds one."""
    columns, skeleton = columns_of(box), box
    has_lookups = any(type(a) is Lookup for column in columns.values() for _, a in column)
    if has_lookups or box.has_statistic:
        skeleton = _skeleton(box)
    kinds = Counter([(row.width, *sorted(row.terms.values())) for row in skeleton.sums if len(row.terms) > 2])
    may_sort = may_sort and not has_lookups and max(kinds.values(), default=0) > 1
    alike = (
        with_alike_bounds(box) if may_sort and max(map(len, columns.values())) <= _TALLEST_COLUMN else None
    )
    alike = alike if alike and fits_words(alike) else None
    may_meet = may_meet and not box.has_statistic and sum(row.width is None for row in box.sums) <= 1
    seen: list[list[int]] = []

    def in_order(order: list[int], alike: Box | None) -> Generator[Plan | None, None, bool]:
        """Return whether annealing may do better: it knows no symmetry, and one field is the least."""
        if order in seen:
            yield None
            return True
        seen.append(order)
        if alike:
            layers = find_layers(alike, columns, order, classes_by_step(alike, columns, order))
            yield Plan(alike, columns, layers, [])
            classes = sorted([layer.largest_class for layer in layers])
            # Tight bounds, sweeps and a meeting may be worth more than sorting a few rows.
            if classes[-1] > _FEW_ROWS:
                return classes[len(classes) // 2] <= _FEW_ROWS
        yield (plan := Plan(box, columns, find_layers(box, columns, order), []))
        # With more rows than half the variables, the rows bound the states, and two halves have as many.
        if may_meet and 2 * len(box.sums) <= len(order):
            yield from _meeting(plan)
        return any(len(layer.groups) > 1 for layer in plan.layers)

    outline = columns if skeleton is box else columns_of(skeleton)
    greedy = greedy_orders(skeleton, outline)
    anneals = yield from in_order(first := next(greedy), alike)
    for annealed, order in zip_longest(annealed_orders(skeleton, outline, first) if anneals else (), greedy):
        yield from in_order(annealed, None) if annealed else ()
        yield from in_order(order, alike) if order else ()
