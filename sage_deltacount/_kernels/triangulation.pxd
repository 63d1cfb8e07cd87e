cimport cython
from libcpp.vector cimport vector

from .arithmetic cimport (
    Field, Int, LANES, Lanes, Moduli, dot, i64, make_primitive, provide_blocks, read_integers, room, set_zero,
    subtract_row, u64,
)
from .cones cimport (
    Cone, ConeSeries, Group, Parameters, Splitter, SplittingWorker, Term, Totals, new_series, raise_vanishing,
    read_cone, take_last, write_cone,
)
from .running cimport Clock, tick

include "triangulation/simplex.pxd"
include "triangulation/parallelepiped.pxd"
