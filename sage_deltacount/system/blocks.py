"""Independent blocks of variables, whose polyhedra multiply."""

from .rows import Row, System, support


def variable_blocks(system: System) -> list[list[int]]:
    """Group the variables that rows link, directly or through others."""
    block_of = [[variable] for variable in range(system.dimension)]
    for row in system.equations + system.inequalities + system.strict:
        if row.count(0) - (row[0] == 0) >= system.dimension - 1:
            continue
        first, *others = support(row)
        block = block_of[first]
        for variable in others:
            if block_of[variable] is not block:
                block += block_of[variable]
                for member in block_of[variable]:
                    block_of[member] = block
        if len(block) == system.dimension:
            return [sorted(block)]
    return [sorted(block) for variable, block in enumerate(block_of) if block[0] == variable]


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
