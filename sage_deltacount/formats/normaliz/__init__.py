"""Normaliz's files: their syntax in ``blocks``, and what they mean in ``meaning``."""
