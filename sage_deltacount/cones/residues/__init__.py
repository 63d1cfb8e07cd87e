"""Sums modulo many primes, and the way back to the exact result."""
