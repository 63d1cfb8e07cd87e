"""The integer points of half-open simplices."""
