"""A cone's series as a sum over the characters of its group."""

from math import gcd, prod

cimport cython
from libcpp.algorithm cimport sort

from .arithmetic cimport read_integer, read_integers
from .linear cimport cell

include "characters/orbits.pxi"
include "characters/orbit_bound.pxi"
include "characters/by_fractions.pxi"
include "characters/by_logarithms.pxi"
include "characters/orbit_sum.pxi"
include "characters/orbit_series.pxi"
include "characters/cone_sum.pxi"
include "characters/pole_sum.pxi"
