"""The search for points."""

import random
from itertools import accumulate
from operator import add, mul

cimport cython
from libc.math cimport INFINITY
from libc.string cimport memcmp, memcpy
from libcpp.algorithm cimport sort, upper_bound
from libcpp.random cimport mt19937_64
from libcpp.string cimport string
from libcpp.utility cimport pair
from libcpp.vector cimport vector

from .arithmetic cimport Int, dot, i64, u64, u128, read_integer, read_integers, write_integer, write_integers
from .linear cimport (
    INFEASIBLE, OPTIMUM, Tableau, blocking_row, cell, copy_tableau, increase, make_feasible, negate_row,
    pivot, solve, start_tableau,
)
from .running cimport Clock, Worker, raise_full, tick

include "enumeration/search.pxi"
include "enumeration/lifting.pxi"
include "enumeration/domains.pxi"
include "enumeration/circuit.pxi"
include "enumeration/components.pxi"
include "enumeration/rejection.pxi"
include "enumeration/rows.pxi"
