"""The search for points."""
