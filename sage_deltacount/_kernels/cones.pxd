cimport cython
from libcpp.utility cimport pair
from libcpp.vector cimport vector

from .arithmetic cimport (
    Block, Field, Int, LANES, Lanes, Moduli, compare_magnitudes, compare_products, dot, exponentiate, fail,
    gcd, i64, inverse_mod, make_primitive, prime_factors, provide_factorials, provide_pole_logs, read_integer,
    read_integers, room, set_zero, subtract_row, u64, write_integer, write_integers,
)
from .linear cimport (
    Tableau, cell, copy_tableau, negate_row, pivot, read_tableau, reduce_rows, set_height, triangular_basis,
    write_rows,
)
from .running cimport Clock, Worker, tick

include "cones/cone.pxd"
include "cones/group.pxd"
include "cones/split.pxd"
include "cones/splitting_worker.pxd"
include "cones/walk.pxd"
include "cones/narrow_walk.pxd"
include "cones/walker.pxd"
include "cones/parameters.pxd"
include "cones/cone_series.pxd"
include "cones/totals.pxd"
