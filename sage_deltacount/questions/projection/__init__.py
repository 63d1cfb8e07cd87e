"""Removing quantifiers, by ourselves or by isl."""
