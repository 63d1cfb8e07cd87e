"""Distributions of statistics, marginals, and the weights of points."""
