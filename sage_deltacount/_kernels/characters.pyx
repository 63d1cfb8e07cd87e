"""A cone's series as a sum over the characters of its group."""

cimport cython
from libcpp.algorithm cimport sort

from .linear cimport cell

include "characters/orbits.pxi"
include "characters/orbit_bound.pxi"
include "characters/by_fractions.pxi"
include "characters/by_logarithms.pxi"
include "characters/orbit_sum.pxi"
include "characters/orbit_series.pxi"
include "characters/cone_sum.pxi"
