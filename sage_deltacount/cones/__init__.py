"""The simple vertex cones as Sage objects, and directions that avoid their edges."""
