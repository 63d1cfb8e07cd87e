"""Tables of partial sums."""

cimport cython
from libc.math cimport exp, log
from libc.stdlib cimport calloc, free
from libcpp.unordered_map cimport unordered_map

from .arithmetic cimport read_integer, read_integers

include "tables/records.pxi"
include "tables/step.pxi"
include "tables/table.pxi"
include "tables/join.pxi"
include "tables/walk.pxi"
include "tables/ordering.pxi"
include "tables/dense_table.pxi"
