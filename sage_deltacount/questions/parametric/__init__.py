"""Counts as functions of parameters: chambers, and a formula on each."""
