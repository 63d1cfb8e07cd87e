"""The questions that linear programming answers about a system before anything is counted."""


cdef int find(vector[int]* labels, int label, int size) noexcept:
    cdef int i
    for i in range(size):
        if labels[0][i] == label:
            return i
    return -1


cdef int append_slacks(Tableau* tableau, object labels) except -1:
    """Append the sum of these slacks as a row, and return its place."""
    cdef int place, row = tableau.height
    set_height(tableau, row + 1)
    tableau.affine = row + 1
    for label in labels:
        place = find(&tableau.basic, label, tableau.constraints)
        if place >= 0:
            subtract_row(cell(tableau, row, 0), Int(-1), cell(tableau, place, 0), tableau.width)
        else:
            place = find(&tableau.cobasic, label, tableau.width)
            cell(tableau, row, place)[0] = cell(tableau, row, place)[0] + tableau.det
    return row


@cython.final
cdef class LinearProgram:
    """
    The system ``b + a.x >= 0`` for rows ``(b, *a)``, held at one of its vertices.

    A row is named by its place in ``rows``. The methods need ``pointed`` and ``feasible``.
    Trials run on a copy, so several threads may ask, except for :meth:`drop_redundant`.
    """

    cdef Tableau tableau
    cdef readonly bint pointed, feasible

    def __cinit__(self, rows, int dimension):
        cdef Clock clock = Clock()
        self.pointed = start_tableau(&self.tableau, rows, dimension, clock)
        self.feasible = self.pointed and solve(&self.tableau, -1, OPTIMUM, clock) != INFEASIBLE

    @property
    def tight(self):
        """The rows that make up the basis, in the order of the columns."""
        return tuple(self.tableau.cobasic)[1:]

    @property
    def loose(self):
        """The other rows."""
        return tuple(self.tableau.basic)[:self.tableau.constraints]

    def dictionary(self):
        """Return det, and det times the loose slacks and the coordinates, in the tight slacks."""
        cdef Tableau* tableau = &self.tableau
        return (
            write_integer(&tableau.det),
            write_rows(tableau, 0, tableau.constraints),
            write_rows(tableau, tableau.constraints, tableau.height),
        )

    def largest_slack(self, labels):
        """Return the floor of the maximum of the sum of these slacks, or None if there is none."""
        cdef Tableau trial
        copy_tableau(&trial, &self.tableau, self.tableau.constraints)
        cdef int row = append_slacks(&trial, labels)
        if solve(&trial, row, OPTIMUM, Clock()):
            return None
        return write_integer(cell(&trial, row, 0)) // write_integer(&trial.det)

    def range_of(self, form):
        """Return the least and the largest integer in the range of a row, or None for an end that it lacks."""
        cdef Tableau trial
        cdef vector[Int] entries
        cdef int j, row = self.tableau.constraints
        read_integers(&entries, form)
        copy_tableau(&trial, &self.tableau, row)
        set_height(&trial, row + 1)
        cell(&trial, row, 0)[0] = Int(0) - entries[0] * trial.det
        for j in range(1, trial.width):
            if entries[j].sign():
                subtract_row(cell(&trial, row, 0), entries[j], cell(&self.tableau, row + j - 1, 0), trial.width)
        ends = []
        for sign in (-1, 1):
            ray = solve(&trial, row, OPTIMUM, Clock())
            ends.append(None if ray else sign * (write_integer(cell(&trial, row, 0)) // write_integer(&trial.det)))
            negate_row(&trial, row)
        return tuple(ends)

    def growing_rows(self):
        """Return the rows whose slacks grow along some one ray: none for a polytope."""
        cdef Tableau trial
        copy_tableau(&trial, &self.tableau, self.tableau.constraints)
        cdef int ray = solve(&trial, append_slacks(&trial, self.tight), OPTIMUM, Clock())
        cdef int i
        if not ray:
            return set()
        return {trial.cobasic[ray]} | {
            trial.basic[i] for i in range(trial.constraints) if cell(&trial, i, ray).sign()
        }

    def implicit_equations(self):
        """Return the rows that are tight on the whole polyhedron."""
        cdef Tableau trial
        cdef Clock clock = Clock()
        cdef int i, row
        copy_tableau(&trial, &self.tableau, self.tableau.constraints)
        undecided = {trial.basic[i] for i in range(trial.constraints) if not cell(&trial, i, 0).sign()}
        if not undecided:
            return set()
        undecided.update(self.tight)
        # The slacks are not negative, so their sum stays at zero only if each of them does.
        while undecided:
            set_height(&trial, trial.constraints)
            row = append_slacks(&trial, undecided)
            ray = increase(&trial, row, POSITIVE, trial.width, clock)
            if not ray and not cell(&trial, row, 0).sign():
                break
            undecided.discard(trial.cobasic[ray])
            for i in range(trial.constraints):
                if cell(&trial, i, 0).sign() or cell(&trial, i, ray).sign():
                    undecided.discard(trial.basic[i])
        return undecided

    def drop_redundant(self, facets=None):
        """Keep only the facets of a polyhedron of full dimension. Their labels may be known."""
        cdef Tableau* tableau = &self.tableau
        cdef Clock clock = Clock()
        cdef int row, column
        for row in reversed(range(0 if facets is None else tableau.constraints)):
            if tableau.basic[row] not in facets:
                self.drop(row)
        for label in sorted(set(self.tight + self.loose).difference(facets or ()), reverse=True):
            column = find(&tableau.cobasic, label, tableau.width)
            if column > 0:
                row = blocking_row(tableau, column, -1)
                if row < 0 or cell(tableau, row, 0).sign():
                    continue
                pivot(tableau, row, column, clock)
            row = find(&tableau.basic, label, tableau.constraints)
            if self.is_implied(row, clock):
                self.drop(row)

    cdef int drop(self, int row) except -1:
        cdef Tableau* tableau = &self.tableau
        cdef int i
        tableau.constraints -= 1
        swap_rows(tableau, row, tableau.constraints)
        tableau.basic[row] = tableau.basic[tableau.constraints]
        for i in range(tableau.constraints + 1, tableau.height):
            swap_rows(tableau, i - 1, i)
        return set_height(tableau, tableau.height - 1)

    cdef int is_implied(self, int row, Clock clock) except -1:
        """Return whether the row's slack cannot be negative while the other constraints hold."""
        cdef Tableau trial
        copy_tableau(&trial, &self.tableau, self.tableau.constraints)
        trial.constraints -= 1
        swap_rows(&trial, row, trial.constraints)
        trial.basic[row] = trial.basic[trial.constraints]
        negate_row(&trial, trial.constraints)
        if solve(&trial, trial.constraints, POSITIVE, clock):
            return False
        return cell(&trial, trial.constraints, 0).sign() <= 0
