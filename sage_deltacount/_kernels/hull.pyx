"""Convex hulls: their facets, and a triangulation."""

cimport cython
from libcpp.vector cimport vector

from .arithmetic cimport (
    Int, RowUpdate, dot, make_primitive, read_integer, read_integers, subtract_row, u64, write_integer,
    write_integers,
)
from .running cimport Clock, raise_full, tick

include "hull/double_description.pxi"
include "hull/placing.pxi"
