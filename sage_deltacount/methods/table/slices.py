"""
Cutting a table into slices. A count is linear in the states of any layer, so any partition of them will do.

Slices repeat no work while the row that parts them is left alone.
"""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from .plan import Plan

WAYS, MOST_CUTS = 4, 6
# A cut by no row only puts the growth off, as the slices meet in the same states again.
_MOST_BLIND_CUTS = 2
# A cut for an executor must part this share of the work.
_LEAST_SHARE = 1 / 3


class Cut(NamedTuple):
    """
    After the layer at this place, keep one share of the states: by a row's residual, or else by all of them.
    """

    place: int
    row: int | None
    share: int = 0


Slice = tuple[Cut, ...]


def _rests(plan: Plan) -> Iterator[tuple[int, range]]:
    """Yield rows, each with the places of a layer that moves it and of the next, which leave it alone."""
    layers = plan.layers + plan.second_half
    touched = [{*layer.allowed, *[row for rows in layer.classes for row in rows]} for layer in layers]
    for row in range(len(plan.box.sums)):
        resting = [row in layer.windows and row not in own for layer, own in zip(layers, touched)]
        for is_resting, run in groupby(range(len(layers)), resting.__getitem__):
            places = list(run)
            if is_resting and places[0] and layers[places[0]].windows[row].size >= WAYS:
                yield row, range(places[0] - 1, places[-1] + 1)


def _parted(whole: Slice, cut: Cut) -> list[Slice]:
    return [(*whole, cut._replace(share=share)) for share in range(WAYS)]


def smaller_slices(plan: Plan, whole: Slice, place: int, excess: float) -> Sequence[Slice]:
    """
    Return slices for one that has run out of memory at this place, and seems ``excess`` times too large.

    Return none if cutting will not help.
    """
    if len(whole) == MOST_CUTS or excess > WAYS ** (MOST_CUTS - len(whole)) or place in (0, len(plan.layers)):
        return []
    used = {cut.row for cut in whole}
    cuts = [Cut(places[0], row) for row, places in _rests(plan) if place in places[1:] and row not in used]
    cuts += [Cut(place - 1, None)] * (not cuts and sum(cut.row is None for cut in whole) < _MOST_BLIND_CUTS)
    return _parted(whole, min(cuts)) if cuts else []


def slices_to_share(plan: Plan) -> list[Slice]:
    sizes = [layer.states for layer in plan.layers + plan.second_half]
    cuts = [(sum(sizes[places[1] : places.stop]), Cut(places[0], row)) for row, places in _rests(plan)]
    work, cut = max(cuts, default=(0, Cut(0, None)))
    return _parted((), cut) if work >= _LEAST_SHARE * sum(sizes) else [()]
