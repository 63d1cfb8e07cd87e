"""Tables of partial sums."""

cimport cython
from libc.stdlib cimport calloc, free

include "tables/records.pxi"
include "tables/step.pxi"
include "tables/table.pxi"
include "tables/join.pxi"
include "tables/dense_table.pxi"
