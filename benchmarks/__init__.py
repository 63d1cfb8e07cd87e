"""This package beside LattE, barvinok and Normaliz. Run it as ``python -m benchmarks``."""

import sage_deltacount  # noqa: F401  (starts Sage, before the modules import from it)
