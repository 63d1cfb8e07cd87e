from libc.stdint cimport int64_t as i64, uint64_t as u64
from libc.string cimport memset
from libcpp.memory cimport shared_ptr
from libcpp.string cimport string
from libcpp.unordered_map cimport unordered_map
from libcpp.vector cimport vector

from .running cimport Clock, tick

include "arithmetic/integer.pxd"
include "arithmetic/field.pxd"
include "arithmetic/primes.pxd"
include "arithmetic/series.pxd"
