"""Independent blocks of variables, whose polyhedra multiply."""

from .._kernels.linear import linked_variables
from .rows import Row, System, support


def variable_blocks(system: System) -> list[list[int]]:
    """Group the variables that rows link, directly or through others."""
    return linked_variables(system.equations + system.inequalities + system.strict, system.dimension)


def split_blocks(system: System) -> list[tuple[list[int], System]]:
    """Return each block's variables and its system. Rows without variables go to the first."""
    blocks = variable_blocks(system)
    if len(blocks) <= 1:
        return [(list(range(system.dimension)), system)]
    place = {variable: number for number, block in enumerate(blocks) for variable in block}

    def distribute(rows: tuple[Row, ...]) -> list[tuple[Row, ...]]:
        parts: list[list[Row]] = [[] for _ in blocks]
        for row in rows:
            number = place[min(support(row), default=blocks[0][0])]
            parts[number].append((row[0], *[row[variable + 1] for variable in blocks[number]]))
        return [tuple(part) for part in parts]

    parts = zip(blocks, *map(distribute, (system.inequalities, system.equations, system.strict)))
    return [
        (block, System(len(block), closed, equations, (), strict))
        for block, closed, equations, strict in parts
    ]
