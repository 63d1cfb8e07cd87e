"""``python -m sage_deltacount``, the same as ``deltacount``."""

import sys

from .command import main

if __name__ == "__main__":
    sys.exit(main())
