"""Simple cones: finding them, splitting them, and adding up their terms."""

from operator import mod
from random import Random

cimport cython
from libc.math cimport INFINITY, exp2, fabs, lgamma, log, log2, pow
from libc.string cimport memcpy
from libcpp.unordered_map cimport unordered_map

include "cones/cone.pxi"
include "cones/group.pxi"
include "cones/split.pxi"
include "cones/splitting_worker.pxi"
include "cones/walk.pxi"
include "cones/narrow_walk.pxi"
include "cones/walker.pxi"
include "cones/sampling.pxi"
include "cones/bases.pxi"
include "cones/parameters.pxi"
include "cones/cone_series.pxi"
include "cones/totals.pxi"
