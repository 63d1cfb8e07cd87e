"""Sums over the points, and volumes."""
