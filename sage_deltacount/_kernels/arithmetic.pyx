"""Integers, residues and power series."""

from functools import lru_cache

from cpython.long cimport PyLong_AsLongLongAndOverflow

include "arithmetic/integer.pxi"
include "arithmetic/field.pxi"
include "arithmetic/primes.pxi"
include "arithmetic/series.pxi"
include "arithmetic/waves.pxi"
