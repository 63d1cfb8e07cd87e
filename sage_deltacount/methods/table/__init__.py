"""A table of partial sums, for bounded variables and small right-hand sides."""
