"""Deadlines, cancellation and signals."""

import os
import resource
import sys
import threading
from concurrent.futures import CancelledError
from contextlib import contextmanager

from cpython.exc cimport PyErr_CheckSignals
from libc.math cimport INFINITY
from libc.signal cimport SIG_DFL, SIG_IGN, SIGALRM, SIGINT, raise_, sig_atomic_t
from libc.stdlib cimport getenv
from posix.signal cimport sigaction, sigaction_t
from posix.time cimport CLOCK_MONOTONIC, clock_gettime, timespec

include "running/clock.pxi"
include "running/worker.pxi"
include "running/signals.pxi"
include "running/environment.pxi"
