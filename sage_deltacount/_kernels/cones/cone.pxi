"""A simple cone as the kernels hold it, and as the plain data in which it travels."""


cdef extern from "<utility>" nogil:
    void swap_cones "std::swap"(Cone&, Cone&)


cdef int read_cone(Cone* cone, tuple data) except -1:
    rows, index, values, denominator, walls, cone.carried, cone.has_basis, cone.sign, cone.weight = data
    read_tableau(&cone.tableau, rows, len(rows[0]))
    read_integer(&cone.tableau.det, index)
    cone.values.clear()
    read_integers(&cone.values, values)
    cone.walls.clear()
    read_integers(&cone.walls, walls)
    return read_integer(&cone.denominator, denominator)


cdef tuple write_cone(Cone* cone):
    return (
        write_rows(&cone.tableau, 0, cone.tableau.height),
        write_integer(&cone.tableau.det),
        write_integers(cone.values.data(), cone.values.size()),
        write_integer(&cone.denominator),
        write_integers(cone.walls.data(), cone.walls.size()),
        cone.carried,
        cone.has_basis,
        cone.sign,
        cone.weight,
    )


cdef void take_last(Cone* cone, vector[Cone]* cones) noexcept nogil:
    swap_cones(cone[0], cones.back())
    cones.pop_back()


cdef int apex_denominator(Int* out, Cone* cone, int parameter) except -1 nogil:
    """Find the least step of the parameter that moves the apex by an integer vector."""
    cdef Tableau* tableau = &cone.tableau
    cdef int i, d = tableau.width - 1
    cdef Int* rhs = &cone.values[parameter * d]
    cdef Int common = cone.denominator
    # The rows of B and the characters' rows together generate all integer linear forms.
    for i in range(d):
        if common != Int(1):
            common = gcd(rhs[i], common)
    common = common * tableau.det
    for i in range(cone.carried, tableau.height):
        if common != Int(1):
            common = gcd(dot(cell(tableau, i, 1), rhs, d), common)
    out[0] = (cone.denominator * tableau.det).over(common)
    return 0
