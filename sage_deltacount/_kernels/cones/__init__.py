"""Simple cones: finding them, splitting them, and adding up their terms."""
