"""Half-open simplices, for polytopes with few vertices and many facets."""
