"""Enumeration, for thin polytopes with few points."""
