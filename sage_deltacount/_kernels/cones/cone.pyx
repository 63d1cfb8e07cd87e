"""A simple cone as the kernels hold it, and as the plain data in which it travels."""

from ..arithmetic.integer cimport dot, gcd, read_integer, read_integers, write_integer, write_integers
from ..linear.tableau cimport cell, read_tableau, write_rows


cdef int read_cone(Cone* cone, tuple data) except -1:
    rows, index, rhs, denominator, cone.forms, cone.has_basis, cone.sign, cone.weight = data
    read_tableau(&cone.tableau, rows, len(rhs) + 1)
    read_integer(&cone.tableau.det, index)
    cone.rhs.clear()
    read_integers(&cone.rhs, rhs)
    return read_integer(&cone.denominator, denominator)


cdef tuple write_cone(Cone* cone):
    return (
        write_rows(&cone.tableau, 0, cone.tableau.height),
        write_integer(&cone.tableau.det),
        write_integers(cone.rhs.data(), cone.rhs.size()),
        write_integer(&cone.denominator),
        cone.forms,
        cone.has_basis,
        cone.sign,
        cone.weight,
    )


cdef int apex_denominator(Int* out, Cone* cone) except -1 nogil:
    """Find the least q for which q times the apex is an integer point."""
    cdef Tableau* tableau = &cone.tableau
    cdef Int common = cone.denominator
    cdef int i
    # The rows of B and the characters' rows together generate all integer linear forms.
    for i in range(tableau.width - 1):
        common = gcd(cone.rhs[i], common)
    common = common * tableau.det
    for i in range(cone.forms, tableau.height):
        common = gcd(dot(cell(tableau, i, 1), cone.rhs.data(), tableau.width - 1), common)
    out[0] = (cone.denominator * tableau.det).over(common)
    return 0
