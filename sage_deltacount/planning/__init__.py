"""The choice of a method: estimates, and the race."""
