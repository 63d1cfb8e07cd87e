"""Compiled loops. They take and return plain Python data and know nothing of Sage."""
