"""Readers for the files of LattE, cdd and lrs, and Normaliz."""
