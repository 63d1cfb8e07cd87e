"""The generating function of the integer points, in the short rational form."""
