"""Deadlines, cancellation and signals."""
