"""The search for points."""

import random

cimport cython
from libc.math cimport INFINITY
from libc.string cimport memcmp
from libcpp.algorithm cimport sort
from libcpp.utility cimport pair
from libcpp.vector cimport vector

from .arithmetic cimport Int, dot, i64, u64, u128, read_integer, read_integers, write_integer, write_integers
from .linear cimport (
    INFEASIBLE, OPTIMUM, Tableau, blocking_row, cell, copy_tableau, increase, make_feasible, negate_row,
    pivot, solve, start_tableau,
)
from .running cimport Clock, Worker, tick

include "enumeration/search.pxi"
include "enumeration/lifting.pxi"
include "enumeration/domains.pxi"
include "enumeration/components.pxi"
