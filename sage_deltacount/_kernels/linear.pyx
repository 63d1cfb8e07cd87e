"""Passes over rows, the fraction-free pivot, linear programming and lattices."""

cimport cython
from libc.math cimport fabs, rint

include "linear/rows.pxi"
include "linear/tableau.pxi"
include "linear/simplex.pxi"
include "linear/lattice.pxi"
include "linear/lll.pxi"
include "linear/program.pxi"
