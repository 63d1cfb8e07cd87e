"""The points with given indices, from a table whose layers are kept."""

from collections.abc import Callable
from random import Random

from ..._kernels.running import Clock
from ..._kernels.tables import Table, Walk
from ...limits import check_memory, memory_allowed
from ...running.method import Unsuited
from .layers import find_layers
from .plan import Plan
from .steps import Packer

_WORD = 2**64


def _marks(plan: Plan) -> tuple[list[int], dict[int, int], dict[int, list[int]]]:
    """
    Return a mark for each row and each variable's bound, and the variables by sums that tell columns apart.
    """
    random = Random(0)
    while True:
        marks, of_bound = [random.getrandbits(64) for _ in plan.box.sums], random.getrandbits(64)
        own, variables = (
            {j: plan.box.largest[j] * of_bound % _WORD for j in plan.columns},
            dict[int, list[int]](),
        )
        for j, column in plan.columns.items():
            variables.setdefault((own[j] + sum([a * marks[row] for row, a in column])) % _WORD, []).append(j)
        if len(variables) == len({(plan.box.largest[j], *column) for j, column in plan.columns.items()}):
            return marks, own, variables


def drawn_from_table(
    plan: Plan, number: int, below: Callable[[int], int], most_steps: float
) -> list[list[int]]:
    """Return uniform points of the plan's box, with 0 for the variables that no row has."""
    layers = plan.layers
    if plan.second_half:
        layers = find_layers(
            plan.box, plan.columns, [layer.variable for layer in layers + plan.second_half[::-1]]
        )
    table, packer, kept, size = Table(memory_allowed() // 2), Packer(plan.box, plan.columns), [], 0
    for layer in layers:
        if (most_steps := most_steps - (table.size + number) * layer.branches) < 0:
            raise Unsuited("the table has too many steps to walk back")
        check_memory("the layers of the table", 2 * (size := size + table.bytes() + 8 * number))
        kept.append((table.copy(), step := packer.step(layer)))
        for action, parts in zip((table.deal, table.add_variable), table.begin(step, 1)):
            for part in range(parts):
                action(part, Clock())
        table.end()
    total = table.total()
    walk = Walk([below(total) for _ in range(number)])
    while kept:
        walk.step_back(*kept.pop())
    marks, own, variables = _marks(plan)
    return walk.points(
        [row.high for row in plan.box.sums],
        marks,
        variables,
        len(plan.box.largest),
        [plan.columns[layer.variable] for layer in layers],
        [own[layer.variable] for layer in layers],
        [[(row, layer.windows[row].high) for row in layer.clamped] for layer in layers],
        [layer.classes for layer in layers],
    )
