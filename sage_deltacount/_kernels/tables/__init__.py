"""Tables of partial sums."""
