"""Splitting a formula into a signed sum of polyhedra."""
