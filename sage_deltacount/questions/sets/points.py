"""The points of a set: membership, listing, and drawing."""

from collections.abc import Callable, Iterator, Sequence
from functools import cache, partial
from heapq import merge
from math import prod

from ...methods.splitting.cases import leaves
from ...model.nodes import Atom, Node, all_of, as_system, conjuncts, holds_at, mapped, substitution, within
from ...model.presolve import is_bounded, presolved
from ...model.regions import Region
from ...running.method import Unsuited
from ...running.runner import Runner
from ..points.listing import points_in, runs_of_points
from ..points.ranking import locate
from ..projection.boxing import box_of, small_points
from ..projection.counting import count_formula
from ..projection.quantifiers import lifted, without_quantifiers

INFINITELY_MANY = "the set has infinitely many points"
# A draw from the box that fails this often costs less than the counts of one unranking.
_MOST_TRIALS = 2000


def count_of(region: Region, runner: Runner, algorithm: str = "auto") -> int | None:
    region = without_quantifiers(region, runner)
    return count_formula(region.whole(), region.variables(), runner, algorithm)


def has_point(region: Region, runner: Runner) -> bool:
    return count_formula(*lifted(region, runner), runner, one_is_enough=True) != 0


def at(region: Region, values: Sequence[int]) -> Region:
    """Fix the first variables. They stay, as 0."""
    change = substitution({j: {0: value} for j, value in enumerate(values, 1)})
    zeros = [within({j: 1}, 0, 0) for j in range(1, len(values) + 1)]
    return Region(
        region.names, mapped(region.definitions, change), all_of([mapped(region.formula, change), *zeros])
    )


def _merged(node: Node, variables: list[int]) -> Iterator[tuple[int, ...] | None]:
    """Merge the points of the cases. Forbidden hyperplanes are thin, so they only filter."""
    holes = [
        part
        for part in conjuncts(node)
        if isinstance(part, Atom) and not part.is_inside and part.low == part.high
    ]
    root = presolved(frozenset(variables), [part for part in conjuncts(node) if part not in holes])
    if root and holes and not is_bounded(root):
        root, holes = presolved(frozenset(variables), [node]), []
    streams = []
    for _, leaf in leaves(root, takes_away=False):
        order, forms = sorted(leaf.variables), leaf.forms(variables)
        # The coordinates get the negative numbers, and so come first.
        links = [within({**form, -place: -1}, 0, 0) for place, form in enumerate(forms, 1)]
        runs = runs_of_points(as_system([*leaf.rows, *links], [*range(-1, -len(forms) - 1, -1), *order]))
        streams.append(points_in(runs))
    for point in merge(*streams):
        yield point if holds_at(all_of(holes), dict(zip(variables, point))) else None


def points_in_order(region: Region, runner: Runner) -> Iterator[tuple[int, ...] | None]:
    """Hidden coordinates may follow, and None is a pause. An infinite set is refused now."""
    named = list(range(1, len(region.names) + 1))
    try:
        node, variables = lifted(region, runner)
        return small_points(node, named, variables[len(named) :])
    except Unsuited:
        region = without_quantifiers(region, runner)
    root = presolved(frozenset(region.variables()), [region.whole()])
    if root and not is_bounded(root) and count_of(region, runner) is None:
        raise ValueError(f"{INFINITELY_MANY}, so they have no lexicographic order")
    return _merged(region.whole(), region.variables())


def drawn_points(region: Region, number: int, below: Callable[[int], int], runner: Runner) -> list[list[int]]:
    """``below(n)`` draws from ``range(n)``."""
    region = without_quantifiers(region, runner)
    node, variables, dimension = region.whole(), region.variables(), len(region.names)

    @cache
    def count(prefix: tuple[int, ...], beyond: int | None = None) -> int | None:
        rows = [within({j: 1}, value, value) for j, value in enumerate(prefix, 1)]
        last = [within({len(prefix) + 1: 1}, None, beyond - 1)] if beyond is not None else []
        return count_formula(all_of([node, *rows, *last]), variables, runner)

    if not (total := count(())):
        raise ValueError(
            "the set has no point to choose" if total == 0 else f"{INFINITELY_MANY}, so none is uniform"
        )
    box = box_of(node, variables)

    def by_trials(box: list[tuple[int, int]]) -> list[int]:
        while True:
            point = [low + below(high - low + 1) for low, high in box]
            if holds_at(node, dict(zip(variables, point))):
                return point

    def by_counts(index: int) -> list[int]:
        point: tuple[int, ...] = ()
        for j in range(dimension):
            before, size = partial(count, point), count(point)
            low, high = box[j] if box else (-2, 2)
            while not box and (before(low) or before(high + 1) != size):
                low, high = -low * low, high * high
            value, skipped, _ = locate(before, index, low, high, size)  # type: ignore[arg-type]
            point, index = (*point, value), index - skipped
        return list(point)

    if box and prod([high - low + 1 for low, high in box]) <= _MOST_TRIALS * total:
        return [by_trials(box) for _ in range(number)]
    return [by_counts(below(total)) for _ in range(number)]
