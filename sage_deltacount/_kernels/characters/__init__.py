"""A cone's series as a sum over the characters of its group."""
