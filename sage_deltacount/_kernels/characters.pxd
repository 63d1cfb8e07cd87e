cimport cython
from libcpp.string cimport string
from libcpp.unordered_map cimport unordered_map
from libcpp.vector cimport vector

from .arithmetic cimport (
    Block, Field, FractionSum, Int, LANES, Lanes, Moduli, RootTable, bit_length, divide_series, dot,
    exponentiate, i64, lift, provide_blocks, provide_factorials, recall_root, reciprocal, room, root_of_unity,
    root_table, set_zero, u128, u64,
)
from .cones cimport (
    Cone, ConeSeries, Group, Parameters, Splitter, Term, Totals, Walker, apex_denominator, new_series, read_cone, take_last, write_cone,
)
from .running cimport Clock, tick

include "characters/half_orbit.pxd"
include "characters/orbits.pxd"
include "characters/orbit_bound.pxd"
include "characters/by_fractions.pxd"
include "characters/by_logarithms.pxd"
include "characters/orbit_sum.pxd"
include "characters/orbit_series.pxd"
