"""The fraction-free pivot, linear programming and lattices."""
