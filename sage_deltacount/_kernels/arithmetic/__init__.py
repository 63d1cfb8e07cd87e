"""Integers, residues and power series."""
