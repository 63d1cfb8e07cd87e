"""Variables with equal columns as one: their sum, whose weights are the convolution of theirs."""

from bisect import bisect_right
from itertools import accumulate
from random import Random
from typing import NamedTuple

from ..._kernels.running import Clock
from ...system.box import Box, Lookup
from ...system.polynomials import convolved
from .plan import columns_of

# A merged variable has at most this many values.
_LONGEST_RANGE = 2000


class Group(NamedTuple):
    """The weights of the sum of some variables: of one ``variable``, or else of the two ``halves``."""

    weights: dict[int, int]
    variable: int
    halves: "tuple[Group, ...]" = ()


def _group(box: Box, members: list[int], largest: int) -> Group:
    if len(members) == 1:
        own = box.weights.get(members[0]) or (1,) * (min(box.largest[members[0]], largest) + 1)
        return Group({value: w for value, w in enumerate(own[: largest + 1]) if w}, members[0])
    left, right = (_group(box, half, largest) for half in (members[::2], members[1::2]))
    weights = {value: w for value, w in convolved(left.weights, right.weights).items() if value <= largest}
    return Group(weights, members[0], (left, right))


class Merging:
    """The ``box`` with the first variable of each of the ``groups`` for all of it, and the way back."""

    def __init__(self, box: Box) -> None:
        alike: dict[object, list[int]] = {}
        for j, column in columns_of(box).items():
            if not any(type(a) is Lookup for _, a in column):
                alike.setdefault(tuple(column), []).append(j)
        self.groups, self._largest, self.box = list[Group](), box.largest, box
        largest, weights, gone = list(box.largest), dict(box.weights), set[int]()
        for members in [members for members in alike.values() if len(members) > 1]:
            rows = [row for row in box.sums if members[0] in row.terms and not row.modulus]
            caps = [
                row.high // row.terms[members[0]]
                for row in rows
                if all(type(a) is int and a > 0 for a in row.terms.values())
            ]
            if (
                top := min([sum([box.largest[j] for j in members]), *[max(cap, 1) for cap in caps]])
            ) < _LONGEST_RANGE:
                self.groups.append(group := _group(box, members, top))
                for j in members:
                    largest[j], _ = 0, weights.pop(j, None)
                largest[members[0]], weights[members[0]] = (
                    top,
                    tuple([group.weights.get(v, 0) for v in range(top + 1)]),
                )
                gone.update(members[1:])
        if gone:
            sums = [
                row._replace(terms={j: a for j, a in row.terms.items() if j not in gone}) for row in box.sums
            ]
            self.box = box._replace(largest=largest, sums=sums, weights=weights)

    def split_marginals(self, marginals: dict[int, list[int]]) -> None:
        """Replace the weights of each group's values by those of its members'."""
        # With each group goes the weight of all else, for each value of its sum.
        stack = [(g, {v: marginals[g.variable][v] // w for v, w in g.weights.items()}) for g in self.groups]
        clock = Clock()
        while stack:
            group, outside = stack.pop()
            if not group.halves:
                size = self._largest[group.variable] + 1
                marginals[group.variable] = [outside.get(v, 0) * group.weights.get(v, 0) for v in range(size)]
            for own, other in zip(group.halves, group.halves[::-1]):
                clock.report(200 * len(outside))
                both = convolved(
                    {v: w for v, w in outside.items() if w}, {-v: w for v, w in other.weights.items()}
                )
                stack.append((own, {v: both.get(v, 0) for v in own.weights}))

    def split_points(self, points: list[list[int]], random: Random) -> None:
        """Share each group's value among its members, as their weights say."""
        stack, clock = list(self.groups), Clock()
        while stack:
            if not (group := stack.pop()).halves:
                continue
            (left, right), tables = group.halves, dict[int, list[int]]()
            values = list(left.weights)
            for point in points:
                if (total := point[left.variable]) not in tables:
                    tables[total] = list(
                        accumulate([w * right.weights.get(total - v, 0) for v, w in left.weights.items()])
                    )
                point[left.variable] = value = values[
                    bisect_right(tables[total], random.randrange(tables[total][-1]))
                ]
                point[right.variable] = total - value
                clock.report(2000)
            stack += group.halves
