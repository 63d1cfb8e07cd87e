# The passes over rows of Python's integers that every question begins with. They decide small counts' time.

from cpython.exc cimport PyErr_CheckSignals


cpdef list support(row):
    """Return the variables that occur in the row."""
    cdef Py_ssize_t j
    return [j - 1 for j in range(1, len(row)) if row[j]]


def linked_variables(rows, Py_ssize_t dimension):
    """Group the variables that the rows link, directly or through others."""
    cdef list block, variables, block_of = [[j] for j in range(dimension)]
    for row in rows:
        PyErr_CheckSignals()
        variables = support(row)
        if len(variables) > 1:
            block = block_of[variables[0]]
            for j in variables:
                if block_of[j] is not block:
                    block += block_of[j]
                    for member in block_of[j]:
                        block_of[member] = block
            if len(block) == dimension:
                break
    return [sorted(block) for j, block in enumerate(block_of) if block[0] == j]


cpdef bint tighten_by_row(most, terms, lows, highs) except -1:
    """Bound each variable by what the constant and the others can add. Return whether anything changed."""
    cdef int unknown = 0
    cdef bint changed = False
    PyErr_CheckSignals()
    for j, a in terms:
        bound = highs[j] if a > 0 else lows[j]
        if bound is not None:
            most = most + a * bound
        elif (unknown := unknown + 1) > 1:
            return False
    for j, a in terms:
        bound, other = (highs[j], lows[j]) if a > 0 else (lows[j], highs[j])
        if bound is None or not unknown:
            rest = most - a * bound if bound else most
            if other is None or a * other + rest < 0:
                changed = True
                if a > 0:
                    lows[j] = -(rest // a)
                else:
                    highs[j] = rest // -a
    return changed


def propagate(inequalities, equations, list lows, list highs, int extra_passes):
    """Tighten the bounds, in as many passes as find a first bound, and some more."""
    cdef list terms, linking = []
    for sign, rows in ((1, inequalities), (1, equations), (-1, equations)):
        for row in rows:
            terms = [(j, sign * row[j + 1]) for j in support(row)]
            if len(terms) == 1:
                tighten_by_row(sign * row[0], terms, lows, highs)
            else:
                linking.append((sign * row[0], terms))
    while extra_passes:
        unknown = lows.count(None) + highs.count(None)
        if not sum([tighten_by_row(constant, terms, lows, highs) for constant, terms in linking]):
            break
        extra_passes -= unknown == lows.count(None) + highs.count(None)
