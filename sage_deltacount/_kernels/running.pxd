cimport cython
from libcpp.atomic cimport atomic

include "running/clock.pxd"
include "running/worker.pxd"
