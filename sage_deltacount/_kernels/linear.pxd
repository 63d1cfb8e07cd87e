from libcpp.vector cimport vector

from .arithmetic cimport (
    Int, RowUpdate, compare_magnitudes, compare_products, dot, i64, read_integer, read_integers, subtract_row,
    try_subtract_product, write_integer, write_integers,
)
from .running cimport Clock, tick

include "linear/tableau.pxd"
include "linear/simplex.pxd"
include "linear/lattice.pxd"
include "linear/lll.pxd"
