cimport cython
from libcpp.atomic cimport atomic
from libcpp.utility cimport pair
from libcpp.vector cimport vector

from .arithmetic cimport Int, add_multiple, add_words, bit_length, i64, subtract_words, u64, write_integer
from .running cimport Clock, raise_full, tick

include "tables/records.pxd"
include "tables/step.pxd"
include "tables/table.pxd"
