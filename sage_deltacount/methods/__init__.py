"""The ways to count one polytope, a folder each. They offer jobs to the planner."""
