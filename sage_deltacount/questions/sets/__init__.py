"""Questions about sets that are no polyhedra."""
