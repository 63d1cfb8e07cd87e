"""The integer points of half-open simplices."""

cimport cython
from libc.math cimport INFINITY
from libcpp.algorithm cimport sort
from libcpp.map cimport map
from libcpp.string cimport string

from .linear cimport Tableau, cell, pivot, read_tableau, set_height

include "triangulation/simplex.pxi"
include "triangulation/parallelepiped.pxi"
include "triangulation/simplex_sum.pxi"
